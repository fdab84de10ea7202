/** The files to publish: their common shape, and files that are given in memory. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { encodeText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { hashObject, type ObjectStream } from "../../format/object/object.ts";
import { type FileMode, Mode } from "../../format/object/tree.ts";
import type { EntrySink } from "../../worktree/add/store_files.ts";
import type { PathFilter } from "./globs.ts";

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
