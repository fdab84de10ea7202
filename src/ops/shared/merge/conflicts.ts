/** Lists the conflicts of a merge, for results and for MERGE_MSG. */
import { type CleanupMode, SCISSORS_NOTE } from "../../../format/object/message.ts";
import type { TreeMerge } from "../../../history/merge/types.ts";
import type { Repository } from "../../../store/repository.ts";
import { cleanupMode, commentCharFor, commented } from "../commit/edit_message.ts";

export function conflictedPaths({ conflicts }: TreeMerge): string[] {
  return conflicts.map(({ path }) => path);
}

/** What follows the proposed message after a conflict. */
export function conflictComment(
  repo: Repository,
  merge: TreeMerge,
  cleanup?: CleanupMode | "default",
): string {
  if (merge.isClean) return "";
  const lines = ["Conflicts:", ...conflictedPaths(merge).map((path) => `\t${path}`)];
  // This mode keeps comments, so the list must stand below the line.
  if (cleanupMode(repo, cleanup, true) === "scissors") lines.unshift(SCISSORS_NOTE);
  return `\n${commented(lines.join("\n"), commentCharFor(repo))}`;
}
