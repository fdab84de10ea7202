import { compareText, encodeText } from "../base/text.ts";
import { lowerAscii } from "../format/glob.ts";
import type { IndexEntry } from "../format/index_file.ts";
import { type EntryList, firstFrom } from "../format/index_table.ts";
import { Mode } from "../format/tree.ts";

/** Tells, one directory at a time, which names the index has there. */
export class TrackedNames {
  /** Spells a name as the sets do. */
  readonly fold: (name: string) => string;
  readonly #entries: EntryList<Pick<IndexEntry, "path" | "mode">>;

  constructor(entries: EntryList, ignoresCase = false) {
    this.fold = ignoresCase ? lowerAscii : (name) => name;
    this.#entries = !ignoresCase ? entries : entries.slice()
      .map(({ path, mode }) => ({ path: lowerAscii(path), mode }))
      .sort((a, b) => compareText(a.path, b.path));
  }

  /** `files` has every entry, and so includes `submodules`. */
  in(directory: string): Record<"files" | "submodules" | "directories", Set<string>> {
    const entries = this.#entries;
    const prefix = directory === "" ? "" : `${this.fold(directory)}/`;
    const files = new Set<string>(),
      submodules = new Set<string>(),
      directories = new Set<string>();
    // "0" is the character after "/".
    const end = directory === "" ? entries.length : firstFrom(entries, `${prefix.slice(0, -1)}0`);
    for (let at = firstFrom(entries, prefix); at < end;) {
      const { path, mode } = entries.at(at)!;
      const slash = path.indexOf("/", prefix.length);
      const name = asListed(path.slice(prefix.length, slash < 0 ? undefined : slash));
      (slash < 0 ? files : directories).add(name);
      if (slash < 0 && mode === Mode.gitlink) submodules.add(name);
      at = slash < 0 ? at + 1 : firstFrom(entries, `${path.slice(0, slash)}0`);
    }
    return { files, submodules, directories };
  }
}

/** A name as a directory listing spells it: with U+FFFD for bytes that are not UTF-8. */
function asListed(name: string): string {
  return name.isWellFormed() ? name : new TextDecoder().decode(encodeText(name));
}
