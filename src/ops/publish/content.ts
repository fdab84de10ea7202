/**
 * The files to publish: their common shape, the globs that filter them, and files given in memory.
 */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths, baseName } from "../../base/repo_path.ts";
import { encodeText } from "../../base/text.ts";
import { hasWildcard } from "../../format/pattern/glob.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { parseIgnoreFile } from "../../format/pattern/ignore_file.ts";
import { hashObject, type ObjectStream } from "../../format/object/object.ts";
import { type FileMode, Mode } from "../../format/object/tree.ts";
import type { EntrySink } from "../../worktree/add/store_files.ts";

/** A file that is given in memory: its content, or that with a mode. */
export type MemoryFile = string | Uint8Array | {
  /** The bytes, or text to store as UTF-8. For a symlink, its target. */
  content: string | Uint8Array;
  /** An ordinary file, an executable or a symlink. */
  mode?: "100644" | "100755" | "120000";
};

/** The files to publish, whether they are on disk or in memory. */
export interface Content {
  isSingleFile: boolean;
  files: { path: string; mode: FileMode }[];
  /** The paths that were given as `null`, to be removed. */
  removed?: string[];
  /**
   * The blob of each file, in the same order. Only the remote can say which hash to use. Files on
   * disk give `sink` their pack entries in the same pass.
   */
  hash(hash: HashAlgorithm, sink?: EntrySink): Promise<{ oid: Oid; open(): ObjectStream }[]>;
  /** For files on disk: gives `sink` the pack entries of those whose positions are wanted. */
  deflate?(
    hash: HashAlgorithm,
    sink: EntrySink,
    isWanted: (i: number) => boolean,
  ): Promise<unknown>;
}

export type PathFilter = (path: string, isDirectory: boolean) => boolean;

/**
 * Builds a filter from globs in gitignore syntax. Whatever lies in a matching directory matches
 * too. Each glob is tried on the whole path and, inside the directory `base`, on the path from
 * there.
 */
export function pathFilter(globs: readonly string[] = [], base = ""): PathFilter {
  // Here a leading `#` starts no comment, and people write `./name` for `/name`.
  const lines = globs.map((glob) => glob.replace(/^#/, "\\#").replace(/^(!?)\.\//, "$1/"));
  const patterns = parseIgnoreFile(lines.join("\n"));
  // A glob such as `.*` is about the names inside `base`, and not about `base` itself.
  const forBase = patterns.filter(({ text }) => !hasWildcard(text) || /\/./.test(text));
  const matches: PathFilter = (path, isDirectory) => {
    const isBelow = base === "" || path.startsWith(`${base}/`);
    const spellings = base !== "" && isBelow ? [path, path.slice(base.length + 1)] : [path];
    const last = (isBelow ? patterns : forBase).findLast(({ test }) =>
      spellings.some((spelling) => test(spelling, baseName(path), isDirectory))
    );
    return last?.isNegated === false;
  };
  return (path, isDirectory) =>
    patterns.length > 0 &&
    (matches(path, isDirectory) || [...ancestorPaths(path)].some((above) => matches(above, true)));
}

export function contentInMemory(
  given: Readonly<Record<string, MemoryFile | null>>,
  isExcluded: PathFilter,
): Content {
  const removed = Object.keys(given).filter((path) => given[path] === null);
  const files = Object.entries(given)
    .filter(([path, file]) => file !== null && !isExcluded(path, false))
    .map(([path, file]) => {
      const isBare = typeof file === "string" || file instanceof Uint8Array;
      const { content, mode = Mode.file } = isBare ? { content: file } : { ...file };
      const data = typeof content === "string" ? encodeText(content) : content;
      if (!(data instanceof Uint8Array)) throw badFile(path, "its content is not text or bytes");
      if (!/^(100644|100755|120000)$/.test(mode)) throw badFile(path, `its mode is ${mode}`);
      const above = [...ancestorPaths(path)].find((other) =>
        Object.hasOwn(given, other) && given[other] !== null
      );
      if (above !== undefined) throw badFile(path, `'${above}' is given as a file too`);
      return { path, mode: String(mode) as FileMode, data };
    });
  return {
    isSingleFile: false,
    files,
    removed,
    hash: (hash) =>
      Array.fromAsync(files, async ({ data }) => ({
        oid: await hashObject(hash, "blob", data),
        open: (): ObjectStream => ({ type: "blob", size: data.length, chunks: [data] }),
      })),
  };
}

function badFile(path: string, problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", `cannot publish '${path}': ${problem}`, {
    data: { path },
  });
}
