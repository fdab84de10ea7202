import { Mode } from "../../format/object/tree.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { listTreeFiles, type TreeFile } from "../../history/tree/files.ts";
import { Index } from "../../store/index/index.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { checkTreeShape } from "../../worktree/checkout/check_trees.ts";

/** `entry` itself, or the files below it. Callers may write them, so checkout's rules apply. */
export async function listFiles(objects: Objects, entry: TreeFile): Promise<TreeFile[]> {
  if (entry.mode !== Mode.tree) return [entry];
  await checkTreeShape(objects, entry.oid, new Index());
  const files = await listTreeFiles(objects, entry.oid);
  for (const { path, mode } of files) checkSafePath(path, mode);
  return files;
}
