import { compareText, encodeText, isAscii } from "../../base/text.ts";
import { lowerAscii } from "../../format/pattern/glob.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { EntryTable, firstFrom, type Range } from "../../format/index/table.ts";
import { Mode } from "../../format/object/tree.ts";

/** The character after `/`: what is below `name` sorts from `name/` up to `name0`. */
const AFTER_SLASH = "0";

/** Tells, one directory at a time, which names the index has there. */
export class TrackedNames {
  /** Folds a name's case under `core.ignoreCase`. */
  readonly fold: (name: string) => string;
  readonly #table: EntryTable;
  readonly #submodules: Set<string>;

  constructor(entries: EntryTable | readonly IndexEntry[], ignoresCase = false) {
    this.fold = ignoresCase ? lowerAscii : (name) => name;
    this.#table = entries instanceof EntryTable && !ignoresCase ? entries : new EntryTable(
      entries.slice().map((entry) => ({ ...entry, path: this.fold(entry.path) }))
        .sort((a, b) => compareText(a.path, b.path)),
    );
    const submodules = this.#table.special().filter(({ mode }) => mode === Mode.gitlink);
    this.#submodules = new Set(submodules.map(({ path }) => path));
  }

  namesIn(directory: string): TrackedDirectory {
    return new TrackedDirectory(this.#table, directory === "" ? "" : `${this.fold(directory)}/`);
  }

  isSubmodule(path: string): boolean {
    return this.#submodules.size > 0 && this.#submodules.has(this.fold(path));
  }
}

/**
 * What the index has in one directory, for names that `fold` has given. Each is searched for in the
 * table's bytes: a string and a set member for every entry would cost more than the listing does.
 */
class TrackedDirectory {
  readonly #table: EntryTable;
  readonly #prefix: string;
  readonly #range: Range;
  /** How much of each path in the range a search can skip. Only in ASCII is a character a byte. */
  readonly #skipped: number;
  #nonUtf8: Set<string> | undefined;

  constructor(table: EntryTable, prefix: string) {
    this.#table = table;
    this.#prefix = prefix;
    this.#range = {
      start: firstFrom(table, prefix),
      end: prefix === "" ? table.length : firstFrom(table, prefix.slice(0, -1) + AFTER_SLASH),
    };
    this.#skipped = isAscii(prefix) ? prefix.length : 0;
  }

  hasFile(name: string): boolean {
    const rest = this.#rest(name);
    const at = this.#firstFrom(rest);
    return (at < this.#range.end && this.#table.comparePath(at, rest, this.#skipped) === 0) ||
      this.#hasNonUtf8(name);
  }

  hasDirectory(name: string): boolean {
    const rest = this.#rest(name);
    return this.#firstFrom(`${rest}/`) < this.#firstFrom(rest + AFTER_SLASH) ||
      this.#hasNonUtf8(`${name}/`);
  }

  #firstFrom(rest: string): number {
    return firstFrom(this.#table, rest, this.#range, this.#skipped);
  }

  #rest(name: string): string {
    return this.#skipped > 0 ? name : this.#prefix + name;
  }

  /** A listing spells bytes that are not UTF-8 as U+FFFD. A directory's `name` ends in a slash. */
  #hasNonUtf8(name: string): boolean {
    if (!name.includes("\ufffd")) return false;
    this.#nonUtf8 ??= new Set(
      this.#table.slice(this.#range.start, this.#range.end)
        .map(({ path }) => path.slice(this.#prefix.length).replace(/\/.*/s, "/"))
        .filter((own) => !own.isWellFormed())
        .map((own) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(encodeText(own))),
    );
    return this.#nonUtf8.has(name);
  }
}
