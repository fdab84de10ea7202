/**
 * Prints diffs. flags.ts reads the flags into a `DiffFormat`, and `DiffPrinter` here prints each
 * format that is asked for: patches (patch.ts), `--stat` (stat.ts), and names, `--raw`, `--numstat`
 * and `--summary` (listings.ts).
 *
 * @module
 */
import { unsupported } from "../../base/error.ts";
import { Mode } from "../../format/object/tree.ts";
import type { CommitDiff, FileDiff } from "../../ops/shared/diff/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Session } from "../session.ts";
import type { DiffFormat } from "./flags.ts";
import { printName, printNumstat, summaryLines } from "./listings.ts";
import type { DiffWriter } from "./writer.ts";
import { printPatch } from "./patch.ts";

/** What stands to the left of every line, as the graph of `log` does. */
export interface Margin {
  width: number;
  next(): string;
}

/** Prints changed files in every format that is asked for. One printer serves many diffs. */
export class DiffPrinter {
  readonly #writer: DiffWriter;
  #margin: Margin | undefined;

  constructor(session: Session, format: DiffFormat) {
    if (format.patch && format.allowsExternal) refuseExternalDiff(session);
    const write = (text: string) =>
      session.out.write(this.#margin ? this.#margin.next() + text : text);
    this.#writer = { session, format, ids: new ShortIds(session.repo), write };
  }

  /** A patch alone is printed file by file as they come; other listings wait for all. */
  async print(files: Iterable<FileDiff> | AsyncIterable<FileDiff>, margin?: Margin): Promise<void> {
    this.#margin = margin;
    if (!hasListing(this.#writer.format)) return await this.#printPatches(files);
    const all = await Array.fromAsync(files);
    const plain = all.filter(({ parents }) => !parents);
    const conflicts = all.filter(({ parents }) => parents);
    if (!this.#printNames(conflicts)) await this.#printPatches(conflicts);
    const listed = [this.#printNames(plain), await this.#printStats(plain)];
    await this.#printPatches(plain, listed.includes(true));
  }

  /** Prints a commit's diff. A merge's stats are against its first parent, the rest against all. */
  async printCommit({ files, combined }: CommitDiff, margin?: Margin): Promise<void> {
    if (!combined) return await this.print(files, margin);
    this.#margin = margin;
    await this.#printStats(files);
    this.#printNames(combined);
    if (combined.length > 0) await this.#printPatches(combined, hasListing(this.#writer.format));
  }

  #printNames(files: readonly FileDiff[]): boolean {
    if (!this.#writer.format.names) return false;
    for (const file of files) printName(this.#writer, file);
    return files.length > 0;
  }

  /** Prints `--numstat`, `--stat`, `--shortstat` and `--summary`. Returns whether there was any. */
  async #printStats(files: readonly FileDiff[]): Promise<boolean> {
    const writer = this.#writer;
    const { stat, shortstat, numstat, summary } = writer.format;
    if (files.length === 0) return false;
    if (numstat) { for (const file of files) printNumstat(writer, file); }
    if (stat || shortstat) {
      const { printStat, printTotals } = await import("./stat.ts");
      if (stat) {
        printStat(writer, files, this.#statWidth());
        printTotals(writer, files);
      }
      if (shortstat) printTotals(writer, files);
    }
    const lines = summary ? files.flatMap((file) => summaryLines(writer.session, file)) : [];
    for (const line of lines) writer.write(`${line}\n`);
    return Boolean(numstat || stat || shortstat) || lines.length > 0;
  }

  async #printPatches(
    files: Iterable<FileDiff> | AsyncIterable<FileDiff>,
    followsListing = false,
  ): Promise<void> {
    const { session, format, write } = this.#writer;
    if (!format.patch) return;
    if (followsListing) write(format.nulTerminated ? "\0" : "\n");
    for await (const file of files) {
      if ((file.after ?? file.before)?.mode === Mode.gitlink) refuseSubmoduleFormat(session);
      printPatch(this.#writer, file);
      await session.out.drain();
    }
  }

  #statWidth(): number {
    const { session: { context, out }, format } = this.#writer;
    if (format.statWidth) return format.statWidth;
    const columns = Number.parseInt(context.env.COLUMNS ?? "") ||
      (out.isTerminal && Deno.stdout.isTerminal() && Deno.consoleSize().columns) || 80;
    return columns - (this.#margin?.width ?? 0);
  }
}

/** Whether anything but a patch is printed. */
function hasListing({ names, stat, shortstat, numstat, summary }: DiffFormat): boolean {
  return Boolean(names || stat || shortstat || numstat || summary);
}

function refuseExternalDiff({ config, context }: Session): void {
  const hint = "Use --no-ext-diff for gitsnap's own patch, or use git.";
  if (context.env.GIT_EXTERNAL_DIFF) throw unsupported("GIT_EXTERNAL_DIFF", hint);
  if (config.string("diff.external")) throw unsupported("diff.external", hint);
}

function refuseSubmoduleFormat({ config }: Session): void {
  const style = config.string("diff.submodule") ?? "short";
  if (style === "short") return;
  throw unsupported(`diff.submodule=${style}`, "Run gitsnap with -c diff.submodule=short.");
}
