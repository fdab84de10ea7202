import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { Mode } from "../format/object/tree.ts";
import { findInTree } from "../history/tree/files.ts";
import { readIndex, saveRefreshedIndex } from "../store/index/io.ts";
import { writeIndexTree } from "../store/index/write_tree.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode writeTreeFromIndex}. */
export interface WriteTreeFromIndexOptions {
  /** Give the tree of this directory, named from the top. */
  prefix?: string;
  /** Allow entries whose objects are not stored. */
  missingOk?: boolean;
}

/** Stores the index as trees, as `git write-tree` does, and returns the id of the top one. */
export async function writeTreeFromIndex(
  repo: Repository,
  options: WriteTreeFromIndexOptions = {},
): Promise<Oid> {
  const { objects } = repo;
  const index = await readIndex(repo);
  const top = await writeIndexTree(objects, index, options);
  await saveRefreshedIndex(repo, index);
  const directory = options.prefix?.replace(/\/+$/, "");
  if (!directory) return top;
  const found = await findInTree(objects, top, directory);
  if (found?.mode === Mode.tree) return found.oid;
  throw new GitsnapError("not_found", `the index has no directory '${directory}'`);
}
