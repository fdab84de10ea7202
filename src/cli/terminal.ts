import { maskLogins } from "../base/mask.ts";
import { encodeText, printable } from "../base/text.ts";
import { onInterrupt } from "../system/cleanup.ts";
import type { Notice, Progress } from "../system/context.ts";
import { writeToStream } from "../system/standard_streams.ts";
import { ProgressMeter } from "./progress.ts";

function sanitize(text: string): string {
  return printable(maskLogins(text));
}

/** Standard error: messages, progress and prompts, with logins masked and controls escaped. */
export class Terminal {
  /** Whether there is a person to ask. */
  readonly isInteractive: boolean;
  showsProgress: boolean;
  readonly #isTerminal: boolean;
  readonly #meter = new ProgressMeter();
  /** While a line of progress is on the screen: calls off its removal at an interrupt. */
  #cancelCleanup: (() => void) | undefined;

  constructor(isTerminal: boolean = Deno.stderr.isTerminal()) {
    this.isInteractive = isTerminal && Deno.stdin.isTerminal();
    this.showsProgress = this.#isTerminal = isTerminal;
  }

  /** Obeys a command's `--progress` and `--quiet`. As in git, the first outranks the second. */
  chooseProgress({ progress, quiet }: Record<string, unknown>): void {
    if (progress !== undefined || quiet) this.showsProgress = Boolean(progress);
    this.#meter.showsEveryTransfer = Boolean(progress);
  }

  say(text: string): void {
    this.clearProgress();
    this.send(`${sanitize(text)}\n`);
  }

  notice({ kind, text }: Notice): void {
    if (kind === "remote") this.say(text.replace(/^/gm, "remote: "));
    else this.say(kind === "warning" ? `warning: ${text}` : text);
  }

  progress(progress: Progress): void {
    if (!this.showsProgress) return;
    const line = this.#meter.update(progress);
    if (!line) return;
    if (line.isLast) return this.say(line.text);
    // Programs that read progress expect git's form: no escapes, and the CR at the end.
    if (!this.#isTerminal) return this.send(`${sanitize(line.text)}\r`);
    this.send(`\r${sanitize(line.text)}\x1b[K`);
    this.#cancelCleanup ??= onInterrupt(() => this.clearProgress());
  }

  clearProgress(): void {
    if (!this.#cancelCleanup) return;
    this.send("\r\x1b[K");
    this.#cancelCleanup();
    this.#cancelCleanup = undefined;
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
