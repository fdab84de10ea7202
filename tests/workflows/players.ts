/** The programs that run a workflow's commands. */
import { Dir } from "../support/sandbox.ts";
import { ANSWERS, type Command, shellWords } from "./step.ts";

export interface Outcome {
  code: number;
  /** Standard output and standard error. */
  output: string;
}

export type Player = (command: Command, directory: string, time: number) => Promise<Outcome>;

/** One shell that stays, because it starts a program far more cheaply than Deno does. */
export class Shell {
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<Uint8Array>;
  #last: Promise<Outcome> | undefined;

  constructor(env: Record<string, string>) {
    this.#process = new Deno.Command("sh", { env, clearEnv: true, stdin: "piped", stdout: "piped" })
      .spawn();
    this.#input = this.#process.stdin.getWriter();
    this.#output = this.#process.stdout.getReader();
  }

  /** Scripts run one after the other. */
  run(directory: string, script: string): Promise<Outcome> {
    return this.#last = Promise.resolve(this.#last).then(() => this.#runNow(directory, script));
  }

  async #runNow(directory: string, script: string): Promise<Outcome> {
    await this.#input.write(new TextEncoder().encode(
      `cd ${shellWords([directory])} && { ${script}\n} 2>&1 </dev/null; printf '\\0%d\\0' $?\n`,
    ));
    for (let text = "";;) {
      const { value, done } = await this.#output.read();
      if (done) throw new Error(`the shell ended during: ${script}`);
      text += new TextDecoder().decode(value);
      const end = /\0(\d+)\0$/.exec(text);
      if (end) return { code: Number(end[1]), output: text.slice(0, end.index) };
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#input.close();
    await this.#output.cancel();
    await this.#process.status;
  }
}

export const REFRESH = "git update-index -q --unmerged --refresh >/dev/null";

/** With these git takes a file that was only touched for a changed one, and refuses. */
const TRUSTS_STAT_DATA = /^(--merge|--keep|--abort|--skip|create)$/;

export function gitPlayer(shell: Shell): Player {
  return ({ args }, directory, time) => {
    const refresh = args.some((word) => TRUSTS_STAT_DATA.test(word)) ? `${REFRESH};` : "";
    const dates = `GIT_AUTHOR_DATE='${time} +0000' GIT_COMMITTER_DATE='${time} +0000'`;
    const input = args.includes("--patch") ? `printf %s ${shellWords([ANSWERS])} |` : "";
    const line = `${input} ${dates} git ${shellWords(args)}`;
    // While any branch has moved, git leaves the depth of the others as it is, against its manual.
    const again = args.some((word) => word.startsWith("--depth")) ? `&& ${line}` : "";
    return shell.run(directory, `${refresh} ${line} ${again}`);
  };
}

export function gitsnapPlayer(env: Record<string, string>): Player {
  return async ({ args }, directory, time) => {
    const dates = { GIT_AUTHOR_DATE: `${time} +0000`, GIT_COMMITTER_DATE: `${time} +0000` };
    const dir = new Dir(directory, { ...env, ...dates });
    const { code, stdout, stderr } = args.includes("--patch")
      ? await dir.spawnGitsnap(args, { input: ANSWERS })
      : await dir.tryGitsnap(...args);
    return { code, output: stdout + stderr };
  };
}
