import { pathFrom } from "../../base/repo_path.ts";
import { byteLength, printable } from "../../base/text.ts";
import type { GrepFile, GrepLine } from "../../ops/grep/types.ts";
import type { Session } from "../session.ts";

export interface GrepStyle {
  /** The directory that paths are shown from. */
  prefix: string;
  hidesNames?: boolean;
  showsLineNumbers?: boolean;
  showsColumns?: boolean;
  onlyMatching?: boolean;
  nulTerminated?: boolean;
  /** Each file's name stands once, above its lines. */
  hasHeadings?: boolean;
  /** An empty line parts files. */
  hasBreaks?: boolean;
  /** `--` parts lines that are not neighbours. */
  hasContext?: boolean;
}

const KINDS = {
  match: { sign: ":", text: "grep.selected", match: "grep.matchSelected" },
  context: { sign: "-", text: "grep.context", match: "grep.matchContext" },
  function: { sign: "=", text: "grep.function", match: "grep.matchContext" },
} as const;

/** Prints what `grep` found, file by file. */
export class GrepPrinter {
  readonly #session: Session;
  readonly #style: GrepStyle;
  #hasPrintedLines = false;

  constructor(session: Session, style: GrepStyle) {
    this.#session = session;
    this.#style = style;
  }

  printName(file: GrepFile): void {
    this.#session.out.write(this.#name(file) + (this.#style.nulTerminated ? "\0" : "\n"));
  }

  printCount(file: GrepFile): void {
    const name = this.#style.hidesNames ? "" : this.#name(file) + this.#separator(":");
    this.#session.out.line(`${name}${file.count}`);
  }

  async printLines(file: GrepFile): Promise<void> {
    const { out } = this.#session;
    const { hasBreaks, hasContext, hasHeadings, hidesNames } = this.#style;
    const name = this.#name(file);
    if (!file.lines) return out.line(`Binary file ${name} matches`);
    const gap = out.paint("grep.separator", "--");
    if (this.#hasPrintedLines && (hasBreaks || hasContext)) out.line(hasBreaks ? "" : gap);
    this.#hasPrintedLines = true;
    if (hasHeadings) out.line(name);
    let last: number | undefined;
    for (const line of file.lines) {
      if (hasContext && last !== undefined && line.line > last + 1) out.line(gap);
      last = line.line;
      this.#printLine(hasHeadings || hidesNames ? undefined : name, line);
      const draining = out.drain();
      if (draining) await draining;
    }
  }

  #printLine(name: string | undefined, { line, kind, text, matches }: GrepLine): void {
    const { out } = this.#session;
    const { showsLineNumbers, showsColumns, onlyMatching } = this.#style;
    const slots = KINDS[kind];
    const separator = this.#separator(slots.sign);
    const start = (name === undefined ? "" : name + separator) +
      (showsLineNumbers ? out.paint("grep.lineNumber", `${line}`) + separator : "");
    const column = (at: number) =>
      showsColumns && kind === "match"
        ? out.paint("grep.column", `${byteLength(text.slice(0, at)) + 1}`) + separator
        : "";
    const part = (from: number, to?: number) => {
      const piece = text.slice(from, to);
      return out.isTerminal ? printable(piece.replace(/\r$/, "")) : piece;
    };
    const plain = (from: number, to?: number) =>
      out.palette?.of(slots.text) ? out.paintAndReset(slots.text, part(from, to)) : part(from, to);
    let [painted, done] = ["", 0];
    for (const [from, to] of matches.filter(([from, to]) => from < to)) {
      const match = out.paint(slots.match, part(from, to));
      if (onlyMatching) out.line(start + column(from) + match);
      else painted += plain(done, from) + match;
      done = to;
    }
    if (onlyMatching) return;
    out.line(start + column(matches[0]?.[0] ?? 0) + painted + plain(done));
  }

  #name({ path, revision }: GrepFile): string {
    const { prefix, nulTerminated } = this.#style;
    const relative = path && pathFrom(prefix, path);
    const shown = nulTerminated ? relative : this.#session.quote(relative);
    return this.#session.out.paint("grep.filename", [revision, shown].filter(Boolean).join(":"));
  }

  #separator(sign: string): string {
    return this.#style.nulTerminated ? "\0" : this.#session.out.paint("grep.separator", sign);
  }
}
