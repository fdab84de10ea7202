/** `-S` and `-G`: picks the files whose change adds or removes some text. */
import { LARGE_BLOB } from "../../../base/limits.ts";
import { decodeForSearch, encodeText } from "../../../base/text.ts";
import { isRegularFile, Mode } from "../../../format/object/tree.ts";
import { compileRegex } from "../../../format/pattern/posix_regex.ts";
import type { Pattern } from "../../../format/pattern/regex_machine.ts";
import { diffWithoutContext } from "../../../history/diff/lines/diff.ts";
import { Lines } from "../../../history/diff/lines/lines.ts";
import { readTextBlob } from "../../../history/diff/read_text.ts";
import type { Version } from "../../../history/diff/trees.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import type { DiffDrivers } from "./drivers.ts";
import type { DiffSettings, FileDiff, PickaxeOptions } from "./types.ts";

export class Pickaxe {
  readonly #objects: Objects;
  readonly #drivers: DiffDrivers;
  readonly #settings: DiffSettings;
  readonly #options: PickaxeOptions;
  readonly #pattern: Pattern;

  constructor(
    objects: Objects,
    drivers: DiffDrivers,
    settings: DiffSettings,
    options: PickaxeOptions,
  ) {
    const { pattern, mode = "text", ignoreCase } = options;
    this.#objects = objects;
    this.#drivers = drivers;
    this.#settings = settings;
    this.#options = options;
    this.#pattern = compileRegex(pattern, {
      syntax: mode === "text" ? "fixed" : "extended",
      ignoreCase,
    });
  }

  async pick(files: FileDiff[]): Promise<FileDiff[]> {
    const picked: FileDiff[] = [];
    for (const file of files) {
      if (!await this.#isPicked(file)) continue;
      if (this.#options.allFiles) return files;
      picked.push(file);
    }
    return picked;
  }

  async #isPicked(
    { kind, path, oldPath = path, before, after, unstaged }: FileDiff,
  ): Promise<boolean> {
    if (kind === "unmerged" || kind === "combined" || before?.oid === after?.oid) return false;
    const a = await this.#read(oldPath, before);
    const b = a && await this.#read(path, after, unstaged);
    if (!a || !b) return false;
    if (this.#options.mode !== "lines") {
      return this.#count(a) !== this.#count(b);
    }
    if (![a, b].some((data) => this.#pieces(data).some(this.#pattern.mayMatch))) return false;
    const [older, newer] = [new Lines(a), new Lines(b)];
    return diffWithoutContext(a, b).some(({ aStart, aEnd, bStart, bEnd }) =>
      [...older.texts(aStart, aEnd), ...newer.texts(bStart, bEnd)]
        .some((line) => this.#pattern.test(line.replace(/\n$/, "")))
    );
  }

  /** Plain text may span lines. A regular expression fits within one. */
  #count(data: Uint8Array): number {
    const isRegex = this.#options.mode === "regex";
    const parts = this.#pieces(data).filter(this.#pattern.mayMatch)
      .flatMap((text) => isRegex ? text.replace(/\n$/, "").split("\n") : [text]);
    let count = 0;
    for (const part of parts) {
      for (
        let from = 0, match;
        from <= part.length && (match = this.#pattern.find(part, from));
        count++
      ) {
        from = Math.max(match[1], match[0] + 1);
      }
    }
    return count;
  }

  /** A large file is cut after newlines or NULs, since no string can hold all of it. */
  *#pieces(data: Uint8Array): Generator<string> {
    for (let start = 0, end; start < data.length; start = end) {
      const length = data.subarray(start + LARGE_BLOB).findIndex((byte) =>
        byte === 0x0a || byte === 0
      );
      end = length < 0 ? data.length : start + LARGE_BLOB + length + 1;
      yield decodeForSearch(data.subarray(start, end), this.#options.pattern.isWellFormed());
    }
  }

  /** `undefined` for a binary file whose lines would have to be compared. */
  async #read(
    path: string,
    version: Version | undefined,
    unstaged?: boolean,
  ): Promise<Uint8Array | undefined> {
    if (!version || version.mode === Mode.tree) return new Uint8Array();
    const { mode, oid } = version;
    if (mode === Mode.gitlink) return encodeText(`Subproject commit ${oid}\n`);
    const { skipTextconv, text } = this.#settings;
    const driver = isRegularFile(mode) ? await this.#drivers.of(path) : undefined;
    const converted = driver && !skipTextconv &&
      await this.#drivers.convertToText(driver, this.#objects, { ...version, path, unstaged });
    if (converted) return converted;
    if (this.#options.mode !== "lines" || text || driver?.isBinary === false) {
      return await this.#objects.readBlob(oid);
    }
    return driver?.isBinary ? undefined : await readTextBlob(this.#objects, oid);
  }
}
