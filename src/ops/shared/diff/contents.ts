import { encodeText } from "../../../base/text.ts";
import { isRegularFile, Mode } from "../../../format/object/tree.ts";
import { combinedHunks } from "../../../history/diff/combined.ts";
import { plainHeading } from "../../../history/diff/headings.ts";
import { makeHunks } from "../../../history/diff/hunks.ts";
import { Lines } from "../../../history/diff/lines/lines.ts";
import { readTextBlob } from "../../../history/diff/read_text.ts";
import { diffLines, type LineDiffOptions } from "../../../history/diff/lines/diff.ts";
import type { Version } from "../../../history/diff/trees.ts";
import type { Config } from "../../../store/config/config.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { DiffDriver, DiffDrivers } from "./drivers.ts";
import type { DiffSettings, FileDiff } from "./types.ts";

/** Git takes a larger file for binary without looking, unless `core.bigFileThreshold` is set. */
const BIG_FILE = 512 * 1024 * 1024;

/** How lines are compared: as `settings` say, and otherwise as config does. */
export function lineDiffOptions(config: Config, settings: DiffSettings): LineDiffOptions {
  const algorithm = settings.algorithm ??
    config.choice("diff.algorithm", ["default", "myers", "minimal", "patience", "histogram"]);
  return {
    algorithm: algorithm === "default" ? "myers" : algorithm,
    indentHeuristic: settings.indentHeuristic ?? config.boolean("diff.indentHeuristic") ?? true,
    ignoreSpace: settings.ignoreSpace,
  };
}

/** Adds to a file's diff what only its contents can tell. */
export class ContentDiffer {
  readonly #objects: Objects;
  readonly #config: Config;
  readonly #drivers: DiffDrivers;
  readonly #settings: DiffSettings;
  readonly #options: LineDiffOptions & { context: number; interHunkContext: number };
  readonly #countOptions: LineDiffOptions;
  readonly #bigFile: number;

  constructor(objects: Objects, config: Config, drivers: DiffDrivers, settings: DiffSettings) {
    this.#objects = objects;
    this.#config = config;
    this.#drivers = drivers;
    this.#settings = settings;
    this.#bigFile = config.integer("core.bigFileThreshold") ?? BIG_FILE;
    this.#options = {
      ...lineDiffOptions(config, settings),
      context: Math.max(0, settings.context ?? config.integer("diff.context") ?? 3),
      interHunkContext: Math.max(0, config.integer("diff.interHunkContext") ?? 0),
    };
    this.#countOptions = { ...this.#options, countsOnly: true };
  }

  async describe(file: FileDiff, withHunks: boolean): Promise<FileDiff> {
    const described = await this.#describeLines(file, withHunks);
    const { words } = this.#settings;
    const { path, oldPath = path, hunks, parents } = described;
    if (!words || !hunks || parents) return described;
    const { withWords } = await import("../../../history/diff/words.ts");
    const pattern = await this.#drivers.wordPattern([oldPath, path], words);
    return { ...described, hunks: hunks.map((hunk) => withWords(hunk, pattern)) };
  }

  async #describeLines(file: FileDiff, withHunks: boolean): Promise<FileDiff> {
    const { path, oldPath = path, before, after, dirty } = file;
    if (file.kind === "unmerged") return file;
    if (file.parents) return withHunks ? await this.#describeCombined(file) : file;
    if (withHunks && file.kind === "typeChanged") return await this.#describeHalves(file);

    const older = await this.#driverOf(oldPath, before);
    const newer = await this.#driverOf(path, after);
    const { headingOf } = older.headingOf === plainHeading ? newer : older;
    const hunksOf = (a: Lines, b: Lines, edits = diffLines(a, b, this.#options)) =>
      makeHunks(a, b, edits, { ...this.#options, headingOf });
    const a = await this.#linesOf(before, older);
    const b = a && await this.#linesOf(after, newer, dirty);
    let described: FileDiff;
    if (a && b) {
      const options = withHunks || this.#settings.check ? this.#options : this.#countOptions;
      const edits = before?.oid === after?.oid && !dirty ? [] : diffLines(a, b, options);
      const counted = before?.oid === after?.oid ? [] : edits;
      described = {
        ...file,
        additions: counted.reduce((sum, { bStart, bEnd }) => sum + bEnd - bStart, 0),
        deletions: counted.reduce((sum, { aStart, aEnd }) => sum + aEnd - aStart, 0),
        hunks: withHunks ? hunksOf(a, b, edits) : undefined,
      };
      if (this.#settings.check) {
        const { findProblems } = await import("./check.ts");
        described.problems = findProblems(
          { a, b, edits },
          await this.#drivers.attributes.of(path),
          this.#config,
        );
      }
    } else {
      const binary = { before: await this.#sizeOf(before), after: await this.#sizeOf(after) };
      described = { ...file, binary };
    }
    if (!withHunks) return described;

    // As in git, `textconv` changes the hunks, and the counts stay those of the file's own bytes.
    const oldText = await this.#convertedLines(oldPath, before, older);
    const newText = await this.#convertedLines(path, after, newer, file.unstaged);
    if (!oldText && !newText) return await this.#withBinaryHunks(described);
    const from = oldText ?? a;
    const to = newText ?? await this.#linesOf(after, newer, dirty);
    if (!from || !to) return await this.#withBinaryHunks(described);
    return { ...described, hunks: hunksOf(from, to) };
  }

  async #withBinaryHunks(file: FileDiff): Promise<FileDiff> {
    const { before, after } = file;
    if (!this.#settings.binary || !file.binary || before?.oid === after?.oid) return file;
    const { formatBinaryHunks } = await import("../../../format/patch/binary.ts");
    const read = (side?: Version) => side ? this.#objects.readBlob(side.oid) : new Uint8Array();
    return { ...file, binaryHunks: formatBinaryHunks(await read(before), await read(after)) };
  }

  async #describeHalves(file: FileDiff): Promise<FileDiff> {
    const { path, oldPath = path, before } = file;
    const halves = [
      await this.describe({ path: oldPath, kind: "deleted", before }, true),
      await this.describe({ ...file, kind: "added", oldPath: undefined, before: undefined }, true),
    ];
    return { ...await this.describe(file, false), halves };
  }

  async #describeCombined(file: FileDiff): Promise<FileDiff> {
    const { path, after } = file;
    if (!after && file.unstaged) return { ...file, hunks: [] };
    const befores = file.parents!.map(({ before }) => before);
    const driver = await this.#driverOf(path, after ?? befores[0]);
    const files: (Lines | undefined)[] = [];
    for (const [i, version] of [after, ...befores].entries()) {
      const converted = await this.#convertedLines(path, version, driver, i === 0 && file.unstaged);
      files.push(converted ?? await this.#linesOf(version, driver));
    }
    if (!files.every((lines) => lines !== undefined)) {
      return {
        ...file,
        binary: { before: await this.#sizeOf(befores[0]), after: await this.#sizeOf(after) },
      };
    }
    return { ...file, hunks: combinedHunks(files.slice(1), files[0], this.#options) };
  }

  async #driverOf(path: string, version: Version | undefined): Promise<DiffDriver> {
    if (!version || !isRegularFile(version.mode)) return { headingOf: plainHeading };
    return await this.#drivers.of(path);
  }

  async #convertedLines(
    path: string,
    version: Version | undefined,
    driver: DiffDriver,
    unstaged?: boolean,
  ): Promise<Lines | undefined> {
    if (!version || this.#settings.skipTextconv) return undefined;
    const side = { ...version, path, unstaged };
    const text = await this.#drivers.convertToText(driver, this.#objects, side);
    return text && new Lines(text);
  }

  /** The lines of one version; `undefined` for a binary file. */
  async #linesOf(
    version: Version | undefined,
    { isBinary }: DiffDriver,
    isDirty = false,
  ): Promise<Lines | undefined> {
    if (!version) return new Lines(new Uint8Array());
    const { mode, oid } = version;
    if (mode === Mode.gitlink) {
      return new Lines(encodeText(`Subproject commit ${oid}${isDirty ? "-dirty" : ""}\n`));
    }
    if (this.#settings.text || isBinary === false) {
      return new Lines(await this.#objects.readBlob(oid));
    }
    const data = isBinary ? undefined : await readTextBlob(this.#objects, oid, this.#bigFile);
    return data && new Lines(data);
  }

  async #sizeOf(version: Version | undefined): Promise<number> {
    return version && version.mode !== Mode.gitlink
      ? (await this.#objects.info(version.oid)).size
      : 0;
  }
}
