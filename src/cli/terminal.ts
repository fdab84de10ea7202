import { maskLogins } from "../base/mask.ts";
import { encodeText, printable } from "../base/text.ts";
import type { Notice, Progress } from "../system/context.ts";
import { writeToStream } from "../system/standard_streams.ts";

/** Work that ends sooner than this shows no progress at all. */
const PROGRESS_DELAY = 500;
const PROGRESS_INTERVAL = 100;

function sanitize(text: string): string {
  return printable(maskLogins(text));
}

/** Standard error: messages, progress and prompts, with logins masked and controls escaped. */
export class Terminal {
  /** Whether there is a person to ask. */
  readonly isInteractive: boolean;
  showsProgress: boolean;
  #nextProgressAt: number = performance.now() + PROGRESS_DELAY;
  #isProgressShown = false;

  constructor(isTerminal: boolean = Deno.stderr.isTerminal()) {
    this.isInteractive = isTerminal && Deno.stdin.isTerminal();
    this.showsProgress = isTerminal;
  }

  say(text: string): void {
    this.clearProgress();
    this.send(`${sanitize(text)}\n`);
  }

  notice({ kind, text }: Notice): void {
    if (kind === "remote") this.say(text.replace(/^/gm, "remote: "));
    else this.say(kind === "warning" ? `warning: ${text}` : text);
  }

  progress({ phase, done, total, bytes }: Progress): void {
    if (!this.showsProgress) return;
    if (done === total) return this.clearProgress();
    if (performance.now() < this.#nextProgressAt) return;
    this.#nextProgressAt = performance.now() + PROGRESS_INTERVAL;
    const count = total ? `${Math.floor(100 * done / total)}% (${done}/${total})` : `${done}`;
    const amount = bytes === undefined ? "" : `, ${(bytes / 2 ** 20).toFixed(1)} MiB`;
    this.send(`\r${sanitize(phase)}: ${count}${amount}\x1b[K`);
    this.#isProgressShown = true;
  }

  clearProgress(): void {
    if (this.#isProgressShown) this.send("\r\x1b[K");
    this.#isProgressShown = false;
  }

  async ask(question: string, { secret }: { secret: boolean }): Promise<string | undefined> {
    this.clearProgress();
    // `promptSecret` asks on standard output, which must not go into a file or a pipe.
    if (secret && Deno.stdout.isTerminal()) {
      const { promptSecret } = await import("@std/cli/prompt-secret");
      return promptSecret(sanitize(question), { mask: "" }) ?? undefined;
    }
    const { readAnswer, readHiddenAnswer } = await import("./input/answer.ts");
    const showQuestion = () => this.send(`${sanitize(question)} `);
    if (secret) return await readHiddenAnswer(showQuestion).finally(() => this.send("\n"));
    showQuestion();
    return await readAnswer();
  }

  protected send(text: string): void {
    try {
      writeToStream(Deno.stderr, encodeText(text));
    } catch {
      // With standard error closed there is nowhere left to complain.
    }
  }
}
