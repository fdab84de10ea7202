/** What the hunk picker prints and reads. As in git, its prompts go to standard output. */
import { GitsnapError } from "../../base/error.ts";
import { decodeText, encodeText, linesWithEnds, printable } from "../../base/text.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import type { Palette } from "../colors.ts";
import type { DiffFormat } from "../diff/flags.ts";
import { LineColors } from "../diff/line_colors.ts";
import { printHeader, printHunk } from "../diff/patch.ts";
import type { DiffWriter } from "../diff/writer.ts";
import { readAnswer, readKey } from "../input/answer.ts";
import { RESET } from "../output.ts";
import type { Session } from "../session.ts";
import type { Offer } from "./offers.ts";

/** What picking a hunk does, as in "Discard this hunk from worktree". */
export interface Wording {
  verb: "Stage" | "Unstage" | "Discard" | "Apply" | "Stash";
  where?: string;
  /** The hunk is applied in reverse. */
  undoes?: boolean;
}

type Tone = "prompt" | "header" | "help" | "error";

const MODE_LINES = /^.{0,24}(?:old|new) mode \d{6}.{0,4}\n/gm;

export class Screen {
  readonly session: Session;
  readonly wording: Wording;
  readonly #palette: Palette | undefined;
  readonly #writer: Omit<DiffWriter, "write">;

  constructor(session: Session, wording: Wording = { verb: "Apply" }) {
    this.session = session;
    this.wording = wording;
    session.useColor("interactive");
    this.#palette = session.out.palette;
    session.useColor("diff");
    const format: DiffFormat = { prefixes: wording.verb === "Apply" ? ["b/", "a/"] : ["a/", "b/"] };
    const colors = session.out.isColored ? new LineColors(session, format) : undefined;
    this.#writer = { session, host: session.repo, format, colors, ids: new ShortIds(session.repo) };
  }

  say(tone: Tone, text: string): void {
    this.session.out.line(this.#paint(tone, text));
  }

  /** The answer, or `undefined` at the end of input. `isKey` lets `interactive.singleKey` end it. */
  async ask(question: string, isKey = false): Promise<string | undefined> {
    const { out, config } = this.session;
    out.write(this.#paint("prompt", question));
    await out.flush();
    if (!isKey || !config.boolean("interactive.singleKey") || !Deno.stdin.isTerminal()) {
      return (await readAnswer())?.trim();
    }
    const key = (await readKey())?.trim();
    out.line(printable(key ?? ""));
    return key;
  }

  async confirm(question: string): Promise<boolean> {
    while (true) {
      const answer = await this.ask(question, true) ?? "n";
      if (/^[yn]/i.test(answer)) return /^y/i.test(answer);
    }
  }

  /** Prints an offer or, without one, the file's header. */
  async show(file: FileDiff, offer?: Offer): Promise<void> {
    await this.#writer.colors?.startFile(file.path);
    const [first, ...others] = file.halves ?? [file];
    const whole = this.#render((writer) => printHeader(writer, first));
    const header = whole.replace(MODE_LINES, "");
    const body = this.#render((writer) => {
      if (offer?.hunk) printHunk(writer, offer.hunk);
      else if (offer?.kind === "mode change") writer.write(whole.match(MODE_LINES)!.join(""));
      else if (offer?.kind === "type change") {
        for (const half of [first, ...others]) {
          if (half !== first) printHeader(writer, half);
          for (const hunk of half.hunks ?? []) printHunk(writer, hunk);
        }
      }
    });
    // A filter gets the header each time, since it may go by the file's name.
    const lines = linesWithEnds(await this.#filtered(header + body));
    this.session.out.write(lines.slice(offer ? linesWithEnds(header).length : 0).join(""));
  }

  #render(print: (writer: DiffWriter) => void): string {
    const parts: string[] = [];
    print({ ...this.#writer, write: (text) => parts.push(text) });
    return parts.join("");
  }

  /** As in git, `interactive.diffFilter` applies only to a coloured diff. */
  async #filtered(text: string): Promise<string> {
    const { config, context, out, repo } = this.session;
    const filter = out.isColored && config.program("interactive.diffFilter");
    if (!filter) return text;
    const options = { input: encodeText(text), cwd: repo.worktree, stderr: "inherit" } as const;
    const { exitCode, stdout } = await runProgram(context, shellCommand(filter), options);
    const shown = decodeText(stdout);
    if (exitCode === 0 && linesWithEnds(shown).length === linesWithEnds(text).length) return shown;
    const problem = exitCode === 0 ? "changed the number of lines" : `ended with ${exitCode}`;
    throw new GitsnapError("program_failed", `interactive.diffFilter ${problem}`, {
      hint: "It must print one line for each that it reads. Nothing has changed.",
    });
  }

  #paint(tone: Tone, text: string): string {
    return this.#palette ? this.#palette.of(`interactive.${tone}`) + text + RESET : text;
  }
}
