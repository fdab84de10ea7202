/**
 * The long-running filter protocol of gitattributes(5): one program filters many files. Every list
 * and every content is a run of pkt-lines that ends with a flush.
 *
 *     > git-filter-client, version=2      < git-filter-server, version=2
 *     > capability=…                      < capability=…
 *     > command=…, pathname=…  > content  < status=…  < content  < a new status, or an empty list
 */
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import {
  dataPackets,
  encodePackets,
  FLUSH,
  type Marker,
  packetText,
  splitPackets,
} from "../../format/pkt_line.ts";
import type { Context } from "../../system/context.ts";
import {
  type ChildProcess,
  type ProgramOptions,
  relayStderr,
  startProgram,
  stopProgram,
} from "../../system/program.ts";

export type FilterCommand = "clean" | "smudge";

export type FilterRequest = { command: FilterCommand; pathname: string; blob?: Oid };

/** No list of the protocol comes near this many lines. */
const LONGEST_LIST = 1000;

interface Running {
  child: ChildProcess;
  input: WritableStreamDefaultWriter<Uint8Array>;
  answers: FilterAnswers;
  capabilities: string[];
  relayed(): Promise<void>;
}

/** Starts its program when first needed, and again after that broke the protocol or died. */
export class FilterProcess {
  readonly #start: () => ChildProcess;
  readonly #context: Context;
  #running: Running | undefined;

  constructor(context: Context, command: readonly string[], options: ProgramOptions) {
    this.#context = context;
    this.#start = () => startProgram(context, command, options);
  }

  async accepts(command: FilterCommand): Promise<boolean> {
    try {
      const { capabilities } = this.#running ?? await this.#shakeHands();
      return capabilities.includes(`capability=${command}`);
    } catch (error) {
      await this.#kill();
      throw error;
    }
  }

  /** Filters one file, for a command that the process `accepts`. */
  async *run(request: FilterRequest, content: Chunks): AsyncGenerator<Uint8Array> {
    const running = this.#running!;
    let status: string | undefined;
    try {
      await this.#sendList(Object.entries(request).map(([key, value]) => `${key}=${value}`));
      for await (const chunk of content) {
        for (const packet of dataPackets(chunk)) await this.#send(packet);
      }
      await this.#sendList([]);
      status = yield* running.answers.filtered();
    } finally {
      // An exchange that broke off leaves the two sides out of step.
      if (status === undefined) await this.#kill();
    }
    if (status === "success") return;
    if (status === "abort") {
      const aborted = `capability=${request.command}`;
      running.capabilities = running.capabilities.filter((line) => line !== aborted);
    }
    throw failed(`it answered with the status '${printable(status)}'`);
  }

  /** Closes the program's input, which tells it to end, and waits for that. */
  async stop(): Promise<void> {
    if (!this.#running) return;
    const { child, input, answers, relayed } = this.#running;
    this.#running = undefined;
    await input.close().catch(() => {});
    await child.status;
    await answers.close();
    await relayed();
  }

  async #kill(): Promise<void> {
    if (this.#running) stopProgram(this.#running.child);
    await this.stop();
    await this.#context.checkpoint();
  }

  async #shakeHands(): Promise<Running> {
    const child = this.#start();
    const answers = new FilterAnswers(child.stdout);
    const relayed = relayStderr(this.#context, child);
    const input = child.stdin.getWriter();
    const running: Running = this.#running = { child, input, answers, capabilities: [], relayed };
    await this.#sendList(["git-filter-client", "version=2"]);
    if ((await answers.list()).join() !== "git-filter-server,version=2") {
      throw failed("it does not speak version 2 of the filter protocol");
    }
    await this.#sendList(["capability=clean", "capability=smudge"]);
    running.capabilities = await answers.list();
    return running;
  }

  #sendList(lines: readonly string[]): Promise<void> {
    return this.#send(encodePackets([...lines.map((line) => `${line}\n`), FLUSH]));
  }

  async #send(bytes: Uint8Array): Promise<void> {
    await this.#running!.input.write(bytes).catch(() => Promise.reject(endedEarly()));
  }
}

/** Reads what a filter process writes. */
export class FilterAnswers {
  readonly #packets: AsyncGenerator<Uint8Array | Marker>;

  constructor(output: Chunks) {
    this.#packets = splitPackets(output);
  }

  async list(): Promise<string[]> {
    const lines: string[] = [];
    for await (const packet of this.#untilFlush()) {
      if (lines.push(packetText(packet)) > LONGEST_LIST) throw failed("its answer does not end");
    }
    return lines;
  }

  /** Gives one file's content, and returns its final status. */
  async *filtered(): AsyncGenerator<Uint8Array, string> {
    const status = await this.#status() ?? "";
    if (status !== "success") return status;
    yield* this.#untilFlush();
    return await this.#status() ?? status;
  }

  async close(): Promise<void> {
    await this.#packets.return(undefined);
  }

  async #status(): Promise<string | undefined> {
    const key = "status=";
    return (await this.list()).findLast((line) => line.startsWith(key))?.slice(key.length);
  }

  async *#untilFlush(): AsyncGenerator<Uint8Array> {
    while (true) {
      const { done, value } = await this.#packets.next().catch((error) => {
        throw hasCode(error, "protocol") ? failed("its answer is not in pkt-line format") : error;
      });
      if (done) throw endedEarly();
      if (typeof value === "number") return;
      yield value;
    }
  }
}

function endedEarly(): GitsnapError {
  return failed("it ended before it had answered");
}

function failed(problem: string): GitsnapError {
  return new GitsnapError("program_failed", problem);
}
