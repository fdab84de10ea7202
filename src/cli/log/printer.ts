/**
 * Prints commits for `log` and `reflog`, which start in run.ts, and for `show`. walk_flags.ts and
 * merge_flags.ts read which commits and diffs to show, and style.ts how. `CommitPrinter` here
 * prints each in a named format (named_formats.ts) or by `--format` (template.ts, placeholders.ts),
 * beside the lines of `--graph` (graph.ts). dot.ts writes Graphviz instead.
 *
 * The formats draw on decoration_text.ts for ref names, signature_text.ts, trailers.ts, and
 * columns.ts for padding and wrapping.
 *
 * @module
 */
import { unsupported } from "../../base/error.ts";
import { isAscii, printable } from "../../base/text.ts";
import type { LogEntry } from "../../ops/shared/log/types.ts";
import type { DiffFormat, DiffRequest } from "../diff/flags.ts";
import type { DiffPrinter } from "../diff/printer.ts";
import type { Session } from "../session.ts";
import type { Graph } from "./graph.ts";
import { heading, namedFormatText, reflogLines } from "./named_formats.ts";
import { signatureLines } from "./signature_text.ts";
import type { CommitStyle } from "./style.ts";
import { compileTemplate } from "./template.ts";
import { markOf } from "./walk_flags.ts";

/** Prints commits one after another, with what stands between them and, if asked, the graph. */
export class CommitPrinter {
  /** Whether the next entry must be parted from something before it. */
  hasPrinted = false;
  readonly #style: CommitStyle;
  readonly #diffFormat: DiffFormat;
  readonly #diffs: DiffPrinter | undefined;
  readonly #graph: Graph | undefined;
  readonly #fillTemplate: ReturnType<typeof compileTemplate>;
  readonly #entryEnd: string;
  #endedLine = true;

  /** Loads the printers of diffs and of the graph only if they are wanted. */
  static async create(
    session: Session,
    style: CommitStyle,
    diff?: DiffRequest,
    hasGraph = false,
  ): Promise<CommitPrinter> {
    const diffFormat = diff?.format ?? {};
    const diffs = diff?.isShown
      ? new (await import("../diff/printer.ts")).DiffPrinter(session, diffFormat)
      : undefined;
    const graph = hasGraph ? new (await import("./graph.ts")).Graph(session.out) : undefined;
    return new CommitPrinter(style, diffFormat, diffs, graph);
  }

  private constructor(
    style: CommitStyle,
    diffFormat: DiffFormat,
    diffs?: DiffPrinter,
    graph?: Graph,
  ) {
    this.#style = style;
    this.#diffFormat = diffFormat;
    this.#diffs = diffs;
    this.#graph = graph;
    this.#fillTemplate = compileTemplate(style);
    this.#entryEnd = diffFormat.nulTerminated ? "\0" : "\n";
  }

  print(given: LogEntry): Promise<void> | void {
    const { out, format, template, isTerminated } = this.#style;
    const entry = out.isTerminal
      ? { ...escapeForTerminal({ ...given, diff: undefined }), diff: given.diff }
      : given;
    const side = markOf(entry, this.#style);
    const graph = this.#graph;
    graph?.add(entry.oid, entry.edges ?? [], side === "+" ? undefined : side);
    if (this.hasPrinted && !isTerminated) this.#endEntry();
    this.hasPrinted = true;

    if (graph) out.write(graph.nextRow());
    const text = this.#text(entry, side && !graph ? `${side} ` : "");
    refuseConversion(text, this.#style.otherEncoding);
    this.#writeBesideGraph(text);
    if (isTerminated && (format !== "template" || template !== "")) this.#endEntry();
    if (entry.diff && this.#diffs) return this.#printDiff(entry.diff, this.#diffs);
  }

  #text(entry: LogEntry, side: string): string {
    const style = this.#style;
    const signatures = style.showsSignatures ? signatureLines(entry, style.out) : "";
    if (style.format === "template") {
      return signatures + this.#fillTemplate(entry, this.#graph?.width ?? 0);
    }
    const start = heading(entry, style, side) + (style.format === "oneline" ? " " : "\n") +
      signatures;
    if (!entry.reflog) return start + namedFormatText(entry, style);
    const move = reflogLines(entry.reflog, style);
    return start + move + (style.format === "oneline" ? "" : namedFormatText(entry, style));
  }

  /** The first line goes beside the commit's row. Rows that are left over follow the last. */
  #writeBesideGraph(text: string): void {
    const graph = this.#graph;
    const { out } = this.#style;
    this.#endedLine = text.endsWith("\n");
    out.write(graph ? text.replace(/\n(?!$)/g, () => `\n${graph.nextRow()}`) : text);
    while (graph && !graph.isFinished) {
      out.write(this.#endedLine ? `${graph.nextRow()}\n` : `\n${graph.nextRow()}`);
    }
  }

  #endEntry(): void {
    const row = this.#endedLine && this.#entryEnd === "\n" ? this.#graph?.spacerRow() : "";
    this.#style.out.write((row ?? "") + this.#entryEnd);
  }

  async #printDiff(diff: NonNullable<LogEntry["diff"]>, diffs: DiffPrinter): Promise<void> {
    const { out, format, template } = this.#style;
    const graph = this.#graph;
    const margin = graph && { width: graph.width, next: () => graph.spacerRow() };
    const hasText = format !== "template" || template !== "";
    if (diff.combined && hasText) out.write((margin?.next() ?? "") + this.#entryEnd);
    else if (diff.files.length > 0 && hasText && format !== "oneline") {
      out.line(
        (margin?.next() ?? "") + (this.#diffFormat.patch && this.#diffFormat.stat ? "---" : ""),
      );
    }
    await diffs.printCommit(diff, margin);
  }
}

/** ASCII is the same in every encoding but those with wider units. */
function refuseConversion(text: string, encoding: string | undefined): void {
  if (!encoding || (isAscii(text) && !/^(utf-?(16|32)|ucs)/i.test(encoding))) return;
  throw unsupported(`a log in ${encoding}`, "Run gitsnap with -c i18n.logOutputEncoding=UTF-8.");
}

/** A copy of `data` with control characters escaped, so that no text in it can drive a terminal. */
export function escapeForTerminal<Data>(data: Data): Data {
  const clean = (text: string) => printable(text.replaceAll("\r\n", "\n"));
  return JSON.parse(
    JSON.stringify(data),
    (_, value) => typeof value === "string" ? clean(value) : value,
  );
}
