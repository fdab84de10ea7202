/**
 * SSH: the system's client runs the service on the server, and we talk to it through pipes.
 * `command.ts` builds the client's command line. When the client fails, its standard error is the
 * only word on why, so that text is matched against known causes.
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import type { ErrorCode, GitsnapError } from "../../base/error.ts";
import { decodeText, printable } from "../../base/text.ts";
import { encodePackets, FLUSH } from "../../format/pkt_line.ts";
import type { Settings } from "../../store/config/config.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import type { Context } from "../../system/context.ts";
import { type ChildProcess, startProgram } from "../../system/program.ts";
import { type Advertisement, readAdvertisement } from "../protocol/advertisement.ts";
import { PacketReader } from "../protocol/packet_reader.ts";
import { asUnclear, connectionLost, TransportError, withRetries } from "../retry.ts";
import { StallGuard } from "../stall.ts";
import type { Connection, ConnectOptions, Service } from "../transport.ts";
import type { SshUrl } from "../url.ts";
import { sshCommand } from "./command.ts";

const KEPT_STDERR = 8 * 1024;
/** How long ssh gets to end by itself, in milliseconds. */
const EXIT_GRACE_MS = 2000;

export async function connectSsh(
  settings: Settings,
  url: SshUrl,
  service: Service,
  protocol: string | undefined,
  { remote }: ConnectOptions,
): Promise<Connection> {
  const command = await sshCommand(settings, url, service, remote);
  return await withRetries(settings, async () => {
    const child = startProgram(settings.context, command, { env: { GIT_PROTOCOL: protocol } });
    const connection = new SshConnection(settings, child, url, service);
    try {
      await connection.discover();
      return connection;
    } catch (error) {
      await connection[Symbol.asyncDispose]();
      throw error;
    }
  });
}

class SshConnection implements Connection {
  readonly isStateless = false;
  advertisement!: Advertisement;
  readonly #context: Context;
  readonly #child: ChildProcess;
  readonly #url: SshUrl;
  readonly #service: Service;
  readonly #guard: StallGuard;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<Uint8Array>;
  readonly #errors: ReadableStreamDefaultReader<Uint8Array>;
  readonly #reader: PacketReader = new PacketReader(this.#read());
  readonly #ended: Promise<unknown>;
  readonly #withdrawCleanup = onInterrupt(() => this.#kill());
  /** The end of what ssh wrote to standard error, and the part that the user has yet to see. */
  #stderrTail = "";
  #unshownStderr = "";
  #state: "starting" | "idle" | "busy" | "used" = "starting";
  /** While we work on what to send, the server's silence is no stall. */
  #sending: Promise<void> = Promise.resolve();

  constructor(settings: Settings, child: ChildProcess, url: SshUrl, service: Service) {
    this.#context = settings.context;
    this.#child = child;
    this.#url = url;
    this.#service = service;
    this.#guard = new StallGuard(settings);
    this.#input = child.stdin.getWriter();
    this.#output = child.stdout.getReader();
    this.#errors = child.stderr.getReader();
    this.#ended = Promise.all([child.status, this.#collectErrors()]);
  }

  async discover(): Promise<void> {
    this.advertisement = await readAdvertisement(this.#reader, this.#context);
    this.#state = "idle";
  }

  async request<T>(
    body: Uint8Array | Chunks,
    read: (answer: PacketReader) => Promise<T>,
  ): Promise<T> {
    this.#state = "busy";
    try {
      // The server may answer while we still write, and would block if nobody read.
      this.#sending = this.#write(body instanceof Uint8Array ? [body] : body);
      const [answer] = await Promise.all([read(this.#reader), this.#sending]);
      this.#state = this.advertisement.version === 2 ? "idle" : "used";
      return answer;
    } catch (error) {
      throw this.#service === "git-receive-pack" ? asUnclear(error) : error;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // A flush tells a waiting server that we want nothing more.
    if (this.#state === "idle") this.#input.write(encodePackets([FLUSH])).catch(() => {});
    this.#input.close().catch(() => {});
    if (this.#state === "idle" || this.#state === "used") await this.#awaitEnd();
    this.#kill();
    await Promise.allSettled([this.#output.cancel(), this.#errors.cancel(), this.#ended]);
    this.#withdrawCleanup();
    this.#showStderr();
  }

  async #write(chunks: Chunks): Promise<void> {
    for await (const chunk of chunks) {
      // When the pipe breaks, the reading side learns why.
      const written = this.#input.write(chunk).then(() => true, () => false);
      if (!await this.#guard.wait(written)) return;
    }
  }

  async *#read(): AsyncGenerator<Uint8Array> {
    while (true) {
      const reading = this.#output.read();
      await Promise.race([reading, this.#sending]);
      // At the start, ssh may be waiting for the user's passphrase.
      const isAsking = this.#state === "starting" && this.#context.prompt !== undefined;
      const { done, value } = await (isAsking ? reading : this.#guard.wait(reading));
      if (done) break;
      yield value;
    }
    const succeeded = await this.#awaitEnd() && (await this.#child.status).success;
    await this.#context.checkpoint();
    if (this.#state === "starting") {
      throw failureToStart(this.#url, this.#stderrTail, this.#takeUnshown());
    }
    if (!succeeded) throw connectionLost();
  }

  async #collectErrors(): Promise<void> {
    for (let next = await this.#errors.read(); !next.done; next = await this.#errors.read()) {
      this.#stderrTail = (this.#stderrTail + decodeText(next.value)).slice(-KEPT_STDERR);
      this.#unshownStderr = (this.#unshownStderr + decodeText(next.value)).slice(-KEPT_STDERR);
      // The user may have to act on ssh's message now, as by touching a security key.
      if (this.#context.prompt) this.#showStderr();
    }
  }

  #showStderr(): void {
    const text = this.#takeUnshown();
    if (text) this.#context.notice("program", text);
  }

  #takeUnshown(): string {
    const text = printable(this.#unshownStderr.replaceAll("\r\n", "\n").trim());
    this.#unshownStderr = "";
    return text;
  }

  /** Whether ssh ended in time. */
  #awaitEnd(): Promise<boolean> {
    const { promise, resolve } = Promise.withResolvers<boolean>();
    const timer = setTimeout(() => resolve(false), EXIT_GRACE_MS);
    this.#ended.then(() => resolve(true), () => resolve(true));
    return promise.finally(() => clearTimeout(timer));
  }

  #kill(): void {
    try {
      this.#child.kill();
    } catch {
      // The ssh process has ended already.
    }
  }
}

/** ssh tells why it ended only in words. */
const CAUSES: [RegExp, ErrorCode, problem: string, hint: string][] = [
  [
    /host key verification failed/i,
    "authentication_failed",
    "the host key is not trusted for",
    "Check the server's key, and add it to ~/.ssh/known_hosts.",
  ],
  [
    /permission denied|permission to .* denied|authentication failures/i,
    "authentication_failed",
    "authentication failed for",
    "Check that your key has access, and is loaded in ssh-agent if it has a passphrase.",
  ],
  [
    /not appear to be a git repo|repository not found|could not be found|does not exist/i,
    "remote_not_found",
    "repository not found:",
    "Check the path, and that your key has access.",
  ],
  [
    /DENIED by|access denied|not allowed to|not authorized|unauthorized/i,
    "authentication_failed",
    "access denied to",
    "The server knows your key. Check the path, and that the key has this permission.",
  ],
  [/^/, "network", "cannot reach", "Check the host, the port and the network."],
];

/** ssh ended before the server had spoken. The cause is read from `stderr`; `quoted` is shown. */
export function failureToStart(
  { destination, path }: SshUrl,
  stderr: string,
  quoted: string,
): GitsnapError {
  const url = `${destination.replace(/^.*@/, "")}:${path}`;
  const [, code, problem, hint] = CAUSES.find(([pattern]) => pattern.test(stderr))!;
  const transient = code === "network" && /connection (reset|closed)|broken pipe/i.test(stderr);
  const message = `${problem} '${url}'${quoted && `\n${quoted}`}`;
  return new TransportError(code, message, { hint, data: { url }, facts: { transient } });
}
