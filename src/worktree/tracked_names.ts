import { compareText, encodeText } from "../base/text.ts";
import { lowerAscii } from "../format/glob.ts";
import type { IndexEntry } from "../format/index_file.ts";
import { EntryTable, firstFrom } from "../format/index_table.ts";
import { Mode } from "../format/tree.ts";

/** Tells, one directory at a time, which names the index has there. */
export class TrackedNames {
  /** Spells a name as the sets do. */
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

  in(directory: string): Record<"files" | "directories", Set<string>> {
    const table = this.#table;
    const prefix = directory === "" ? "" : `${this.fold(directory)}/`;
    const names = { files: new Set<string>(), directories: new Set<string>() };
    for (let at = firstFrom(table, prefix); at < table.length;) {
      const path = table.pathAt(at);
      if (!path.startsWith(prefix)) break;
      const slash = path.indexOf("/", prefix.length);
      const name = asListed(path.slice(prefix.length, slash < 0 ? undefined : slash));
      (slash < 0 ? names.files : names.directories).add(name);
      // "0" is the character after "/".
      at = slash < 0 ? at + 1 : firstFrom(table, `${path.slice(0, slash)}0`);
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
