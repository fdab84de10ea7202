/**
 * Prints diffs. flags.ts reads the flags into a `DiffFormat`, and `DiffPrinter` here prints each
 * format that is asked for: patches (patch.ts), `--stat` (stat.ts), and names, `--raw`, `--numstat`
 * and `--summary` (listings.ts). Each gets a `DiffWriter` (writer.ts).
 *
 * A patch's lines are coloured by line_colors.ts, or shown by the word in words.ts. external.ts
 * and submodule_log.ts write in place of a patch. no_index.ts and ignore_submodules.ts serve the
 * flags of those names.
 *
 * @module
 */
import { unsupported } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { Mode } from "../../format/object/tree.ts";
import { type DiffHost, repositoryOf } from "../../ops/shared/diff/host.ts";
import { relativeDirectory } from "../../ops/shared/diff/scope.ts";
import type { CommitDiff, FileDiff } from "../../ops/shared/diff/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Session } from "../session.ts";
import type { ExternalDiff } from "./external.ts";
import type { DiffFormat } from "./flags.ts";
import { printName, printNumstat, summaryLines, withBothNames } from "./listings.ts";
import type { DiffWriter } from "./writer.ts";
import { printPatch } from "./patch.ts";

/** What stands to the left of every line, as the graph of `log` does. */
export interface Margin {
  width: number;
  next(): string;
}

const UNSTORED_IDS: DiffWriter["ids"] = {
  defaultLength: 7,
  shorten: (oid, length) => oid.slice(0, length),
};

/** Prints changed files in every format that is asked for. One printer serves many diffs. */
export class DiffPrinter {
  /** How many files a trusted external diff has found to be equal after all. */
  equalFiles = 0;
  readonly #writer: DiffWriter;
  #external: ExternalDiff | false | undefined;
  readonly #relativeTo: string;
  #margin: Margin | undefined;

  constructor(session: Session, format: DiffFormat, host: DiffHost = session.repo) {
    const write = (text: string) =>
      session.out.write(this.#margin ? this.#margin.next() + text : text);
    this.#relativeTo = relativeDirectory(host, format);
    const repo = repositoryOf(host);
    const ids = repo ? new ShortIds(repo) : UNSTORED_IDS;
    this.#writer = { session, host, format, ids, write };
  }

  /** A patch alone is printed file by file as they come; other listings wait for all. */
  async print(files: Iterable<FileDiff> | AsyncIterable<FileDiff>, margin?: Margin): Promise<void> {
    this.#margin = margin;
    if (this.#writer.format.check) return await this.#printProblems(files);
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

  async #printProblems(files: Iterable<FileDiff> | AsyncIterable<FileDiff>): Promise<void> {
    const { session, write } = this.#writer;
    const colors = await this.#colors();
    for await (const file of files) {
      if (!file.problems?.length) continue;
      failOnProblems(session, { files: [file] });
      await colors?.startFile(file.path);
      const { path } = this.#asShown(file);
      for (const { line, problem, text } of file.problems) {
        const end = problem.endsWith("marker") ? "" : ".";
        write(`${session.out.isTerminal ? printable(path) : path}:${line}: ${problem}${end}\n`);
        const added = text?.replace(/\n$/, "");
        if (added !== undefined) write(`${colors?.paintAdded(added) ?? `+${added}`}\n`);
      }
      await session.out.drain();
    }
  }

  async #colors(): Promise<DiffWriter["colors"]> {
    const { session, format, host } = this.#writer;
    if (!session.out.isColored) return undefined;
    return this.#writer.colors ??= new (await import("./line_colors.ts")).LineColors(
      session,
      format,
      host,
    );
  }

  #printNames(files: readonly FileDiff[]): boolean {
    if (!this.#writer.format.names) return false;
    for (const file of files) printName(this.#writer, this.#asShown(file));
    return files.length > 0;
  }

  /** Prints `--numstat`, `--stat`, `--shortstat` and `--summary`. Returns whether there was any. */
  async #printStats(given: readonly FileDiff[]): Promise<boolean> {
    const files = given.map((file) => this.#asShown(file));
    const writer = this.#writer;
    const { stat, shortstat, numstat, summary } = writer.format;
    if (files.length === 0) return false;
    const named = files.map((file) => withBothNames(writer, file));
    if (numstat) { for (const file of named) printNumstat(writer, file); }
    if (stat || shortstat) {
      const { printStat, printTotals } = await import("./stat.ts");
      if (stat) {
        printStat(writer, named, this.#statWidth());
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
    const external = await this.#externalDiff();
    const colors = await this.#colors();
    // An external diff is told how many files there are, and lines move between files.
    const all = external || colors?.movedMode ? await Array.fromAsync(files) : undefined;
    if (all) colors?.findMoves(all);
    let number = 0;
    for await (const file of all ?? files) {
      const position = { number: ++number, total: all?.length ?? 0 };
      const program = external && await external.programFor(file);
      if (program) {
        if (!await external.run(program, file, position)) this.equalFiles++;
        continue;
      }
      if (showsSubmoduleLog(this.#writer, file)) {
        await (await import("./submodule_log.ts")).printSubmoduleLog(this.#writer, file);
        continue;
      }
      if (colors) await colors.startFile(file.path);
      printPatch(this.#writer, this.#asShown(file));
      await session.out.drain();
    }
  }

  /** For `--quiet`: whether there is a file that no trusted external diff finds to be equal. */
  async hasDifference(files: AsyncIterable<FileDiff>): Promise<boolean> {
    const external = await this.#externalDiff();
    for await (const file of files) {
      const program = external && await external.programFor(file);
      if (!program || !program.trustsExitCode) return true;
      if (await external.run(program, file, { number: 1, total: 1 }, true)) return true;
    }
    return false;
  }

  async #externalDiff(): Promise<ExternalDiff | false> {
    const { session, format } = this.#writer;
    return this.#external ??= format.allowsExternal === true && namesExternalDiff(session) &&
      new (await import("./external.ts")).ExternalDiff(this.#writer);
  }

  #statWidth(): number {
    const { session, format } = this.#writer;
    return format.statWidth || session.width - (this.#margin?.width ?? 0);
  }

  /** With `diff.relative`, paths are shown from the current directory. */
  #asShown(file: FileDiff): FileDiff {
    const start = this.#relativeTo.length;
    if (start === 0) return file;
    const { path, oldPath, halves } = file;
    return {
      ...file,
      path: path.slice(start),
      oldPath: oldPath?.slice(start),
      halves: halves?.map((half) => this.#asShown(half)),
    };
  }
}

/** `--check` ends with 2 if it finds anything, under `--json` too. A combined diff is not checked. */
export function failOnProblems(session: Session, diff: CommitDiff | undefined): void {
  if (!diff?.combined && diff?.files.some((file) => file.problems?.length)) session.exitCode = 2;
}

/** Whether anything but a patch is printed. */
function hasListing({ names, stat, shortstat, numstat, summary }: DiffFormat): boolean {
  return Boolean(names || stat || shortstat || numstat || summary);
}

function namesExternalDiff({ config, context }: Session): boolean {
  return Boolean(context.env.GIT_EXTERNAL_DIFF) ||
    config.entries.some(({ key }) => /^diff\.(external|.*\.command)$/.test(key));
}

function showsSubmoduleLog(
  { session, format }: DiffWriter,
  { before, after, parents }: FileDiff,
): boolean {
  const modes = [before, after].flatMap((version) => version?.mode ?? []);
  if (parents || modes.length === 0 || modes.some((mode) => mode !== Mode.gitlink)) return false;
  const style = format.submodule ??
    session.config.choice("diff.submodule", ["short", "log", "diff"]);
  if (style !== "diff") return style === "log";
  throw unsupported("diff.submodule=diff", "Give --submodule=log or --submodule=short.");
}
