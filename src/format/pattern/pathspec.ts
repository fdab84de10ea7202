/**
 * A pathspec picks paths. Each item is a path, which also picks all below it, or a wildcard pattern
 * in which `*` crosses directories. Magic goes in front, as `:(exclude,icase)pattern`, or in short
 * as `:!pattern` and `:/pattern`.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { ancestorPaths, parentPath } from "../../base/repo_path.ts";
import { compileGlob, lowerAscii } from "./glob.ts";
import { type FileMode, Mode } from "../object/tree.ts";

const MAGIC = ["top", "exclude", "literal", "glob", "icase"] as const;

export type Magic = Partial<Record<typeof MAGIC[number], boolean>>;

export interface PathspecItem extends Magic {
  /** The item as the user typed it, for messages. */
  original: string;
  /** The pattern, from the top of the repository. A final `/` asks for a directory. */
  pattern: string;
  /** How much of the pattern is the current directory, whose name holds no wildcards. */
  prefixLength?: number;
}

export function splitMagic(text: string): { magic: Magic; pattern: string } {
  if (!text.startsWith(":")) return { magic: {}, pattern: text };
  const long = /^:\(([^)]*)\)(.*)$/s.exec(text);
  if (long) return { magic: parseMagicWords(long[1], text), pattern: long[2] };
  if (text.startsWith(":(")) {
    throw new GitsnapError("invalid_argument", `missing ')' after the pathspec magic in '${text}'`);
  }
  const [, signs, pattern] = /^:([!"#%&',\-/;<=>@^_`~]*):?(.*)$/s.exec(text)!;
  const unknown = /[^/!^]/.exec(signs)?.[0];
  if (unknown) throw unsupportedMagic(unknown, text);
  return { magic: { top: signs.includes("/"), exclude: /[!^]/.test(signs) }, pattern };
}

function parseMagicWords(words: string, text: string): Magic {
  const magic: Magic = {};
  for (const word of words.split(",").filter(Boolean)) {
    const known = MAGIC.find((name) => name === word);
    if (!known) throw unsupportedMagic(word, text);
    magic[known] = true;
  }
  if (magic.literal && magic.glob) {
    throw new GitsnapError("invalid_argument", `'literal' and 'glob' conflict in '${text}'`);
  }
  return magic;
}

function unsupportedMagic(name: string, text: string): GitsnapError {
  return unsupported(`the pathspec magic '${name}' in '${text}'`, `Use ${MAGIC.join(", ")}.`);
}

/** The part of an item's pattern before its first wildcard. */
export function fixedStart({ pattern, literal, prefixLength = 0 }: PathspecItem): string {
  const wildcard = literal ? -1 : pattern.slice(prefixLength).search(/[*?[\\]/);
  return wildcard < 0 ? pattern : pattern.slice(0, prefixLength + wildcard);
}

interface Pattern {
  item: PathspecItem;
  /** Every match starts with this; in lower case for `icase`. */
  start: string;
  test(path: string, isDirectory: boolean): boolean;
}

/** Plain paths are looked up, not tried in turn, so that thousands of arguments stay cheap. */
class ItemSet {
  readonly #plain: Map<string, PathspecItem[]>;
  readonly #leadingToPlain = new Set<string>();
  readonly #patterns: Pattern[];
  /** What every match starts with: a quick way to rule most paths out. */
  readonly sharedStart: string;

  constructor(items: readonly PathspecItem[]) {
    const isPlain = (item: PathspecItem) => !item.icase && fixedStart(item) === item.pattern;
    this.#plain = Map.groupBy(items.filter(isPlain), ({ pattern }) => pattern.replace(/\/$/, ""));
    this.#patterns = items.filter((item) => !isPlain(item)).map(compilePattern);
    for (const path of this.#plain.keys()) {
      for (const ancestor of ancestorPaths(path)) this.#leadingToPlain.add(ancestor);
    }
    const starts = items.map((item) => item.icase ? "" : fixedStart(item).replace(/\/$/, ""));
    let [shared = ""] = starts;
    for (const start of starts) while (!start.startsWith(shared)) shared = shared.slice(0, -1);
    this.sharedStart = shared.replace(/[\ud800-\udbff]$/, "");
  }

  /** Whether an item picks `path` and passes `accept`. */
  some(path: string, isDirectory: boolean, accept = (_item: PathspecItem) => true): boolean {
    if (this.#plain.size > 0 && path.startsWith(this.sharedStart)) {
      for (let at = path;; at = parentPath(at)) {
        for (const item of this.#plain.get(at) ?? []) {
          const fits = isDirectory || at !== path || !item.pattern.endsWith("/");
          if (fits && accept(item)) return true;
        }
        if (at === "") break;
      }
    }
    for (const { item, test } of this.#patterns) {
      if (test(path, isDirectory) && accept(item)) return true;
    }
    return false;
  }

  mayMatchBelow(directory: string): boolean {
    if (this.#leadingToPlain.has(directory) || this.some(directory, true)) return true;
    return this.#patterns.some(({ item, start }) => {
      const below = `${item.icase ? lowerAscii(directory) : directory}/`;
      return below.startsWith(start) || start.startsWith(below);
    });
  }
}

function compilePattern(item: PathspecItem): Pattern {
  const fold = item.icase ? lowerAscii : (text: string) => text;
  const prefix = item.pattern.slice(0, item.prefixLength ?? 0);
  const start = fold(fixedStart(item));
  const whole = fold(item.pattern);
  const below = whole.endsWith("/") || whole === "" ? whole : `${whole}/`;
  const matchesRest = compileGlob(item.pattern.slice(start.length), {
    pathname: item.glob,
    ignoreCase: item.icase,
  });

  function test(path: string, isDirectory: boolean): boolean {
    if (!path.startsWith(prefix)) return false;
    const text = fold(path);
    // A name that holds wildcard characters is also picked by spelling it out.
    if (text === whole || text.startsWith(below)) return true;
    if (isDirectory && `${text}/` === whole) return true;
    return text.startsWith(start) && matchesRest(text.slice(start.length));
  }

  return { item, start, test };
}

export class Pathspec {
  static readonly all: Pathspec = new Pathspec([]);

  readonly items: readonly PathspecItem[];
  /** Whether the pathspec matches every path. */
  readonly isAll: boolean;
  readonly #included: ItemSet;
  readonly #excluded: ItemSet;

  /** Without an item that includes, everything is included. */
  constructor(items: readonly PathspecItem[]) {
    const included = items.filter((item) => !item.exclude);
    const excluded = items.filter((item) => item.exclude);
    if (included.length === 0) included.push({ original: ".", pattern: "" });
    this.items = items;
    this.isAll = excluded.length === 0 && included.some(({ pattern }) => pattern === "");
    this.#included = new ItemSet(included);
    this.#excluded = new ItemSet(excluded);
  }

  /** What every path that is picked starts with. */
  get sharedStart(): string {
    return this.#included.sharedStart;
  }

  /** Picks exactly these repository paths and what is below them; with none, everything. */
  static ofPaths(paths: readonly string[]): Pathspec {
    return new Pathspec(paths.map((path) => ({ original: path, pattern: path, literal: true })));
  }

  /** Where `[id].ts` is the name of a tracked file, it does not also pick `i.ts`. */
  preferringNames(index: { stagesOf(path: string): readonly unknown[] }): Pathspec {
    const isName = (item: PathspecItem) => !item.exclude && index.stagesOf(item.pattern).length > 0;
    return new Pathspec(this.items.map((item) => isName(item) ? { ...item, literal: true } : item));
  }

  /** What to look for a match with: an item counts even if all that it names is excluded. */
  withoutExclusions(): Pathspec {
    return new Pathspec(this.items.filter(({ exclude }) => !exclude));
  }

  /** `isDirectory` lets `name/` pick a directory or a submodule itself. */
  matches(path: string, isDirectory = false): boolean {
    return this.isAll ||
      (this.#included.some(path, isDirectory) && !this.#excluded.some(path, isDirectory));
  }

  /** False only when nothing below `directory` can match, so that a walk may skip it. */
  mayMatchBelow(directory: string): boolean {
    return this.isAll || directory === "" || this.#included.mayMatchBelow(directory);
  }

  /** The including items that pick none of `paths`, in which a directory ends in `/`. */
  unmatchedItems(paths: Iterable<string>): PathspecItem[] {
    const left = new Set(this.items.filter((item) => !item.exclude));
    for (const path of paths) {
      if (left.size === 0) break;
      const isDirectory = path.endsWith("/");
      this.#included.some(isDirectory ? path.slice(0, -1) : path, isDirectory, (item) => {
        left.delete(item);
        return false;
      });
    }
    return [...left];
  }

  /** Fails with `path_not_matched` if an item picks none of `paths`. */
  requireMatches(paths: Iterable<string>): void {
    const items = this.unmatchedItems(paths);
    if (items.length > 0) throw pathNotMatched(items);
  }
}

/** An entry's path as `unmatchedItems` takes it: a submodule counts as a directory. */
export function pathToMatch({ path, mode }: { path: string; mode?: FileMode }): string {
  return mode === Mode.gitlink ? `${path}/` : path;
}

export function pathNotMatched(items: readonly PathspecItem[]): GitsnapError {
  const paths = items.map(({ original }) => original);
  return new GitsnapError("path_not_matched", `pathspec '${paths[0]}' did not match any files`, {
    hint: "Paths count from the current directory. 'gitsnap status' shows which there are.",
    data: { paths },
  });
}
