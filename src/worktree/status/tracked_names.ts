import { compareText, encodeText } from "../../base/text.ts";
import { lowerAscii } from "../../format/pattern/glob.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { EntryTable, type Range } from "../../format/index/table.ts";
import { Mode } from "../../format/object/tree.ts";

/** Tells, one directory at a time, which names the index has there. */
export class TrackedNames {
  /** Folds a name's case under `core.ignoreCase`, as in the sets that `namesIn` returns. */
  readonly fold: (name: string) => string;
  readonly #table: EntryTable;
  readonly #submodules: Set<string>;
  /** Each subdirectory's range in the table, noted while its parent was listed. */
  readonly #ranges = new Map<string, Range>();

  constructor(entries: EntryTable | readonly IndexEntry[], ignoresCase = false) {
    this.fold = ignoresCase ? lowerAscii : (name) => name;
    this.#table = entries instanceof EntryTable && !ignoresCase ? entries : new EntryTable(
      entries.slice().map((entry) => ({ ...entry, path: this.fold(entry.path) }))
        .sort((a, b) => compareText(a.path, b.path)),
    );
    const submodules = this.#table.special().filter(({ mode }) => mode === Mode.gitlink);
    this.#submodules = new Set(submodules.map(({ path }) => path));
  }

  namesIn(directory: string): Record<"files" | "directories", Set<string>> {
    const table = this.#table;
    const prefix = directory === "" ? "" : `${this.fold(directory)}/`;
    const { start, end } = this.#ranges.get(prefix) ?? table.rangeStartingWith(prefix);
    const names = { files: new Set<string>(), directories: new Set<string>() };
    for (let at = start; at < end;) {
      const path = table.pathAt(at);
      const slash = path.indexOf("/", prefix.length);
      if (slash < 0) {
        names.files.add(asListed(path.slice(prefix.length)));
        at++;
        continue;
      }
      names.directories.add(asListed(path.slice(prefix.length, slash)));
      const inner = path.slice(0, slash + 1);
      const range = { start: at, end: table.endOfRun(inner, at, end) };
      this.#ranges.set(inner, range);
      at = range.end;
    }
    return names;
  }

  isSubmodule(path: string): boolean {
    return this.#submodules.has(this.fold(path));
  }
}

/** A name as a directory listing spells it: with U+FFFD for bytes that are not UTF-8. */
function asListed(name: string): string {
  return name.isWellFormed() ? name : new TextDecoder().decode(encodeText(name));
}
