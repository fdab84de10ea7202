import { type ErrorCode, hasCode } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { displayRefName } from "../../../format/refs/name.ts";
import { updateRefs } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";

/** What deleting several branches or tags did. As in git, one that is refused stops no other. */
export interface DeleteRefsResult {
  /** Each short name, and what it pointed to. */
  deleted: { name: string; oid: Oid }[];
  /** Each name that stays, with the code, message and hint that an error would have. */
  refused: { name: string; code: ErrorCode; message: string; hint?: string }[];
}

/** `check` gives the ref that a name means, or throws the reason why it must stay. */
export async function deleteRefs(
  repo: Repository,
  names: readonly string[],
  check: (name: string) => Promise<{ name: string; oid: Oid }> | { name: string; oid: Oid },
): Promise<DeleteRefsResult> {
  const toDelete = new Map<string, Oid>();
  const refused: DeleteRefsResult["refused"] = [];
  for (const name of names) {
    try {
      const ref = await check(name);
      toDelete.set(ref.name, ref.oid);
    } catch (error) {
      if (!hasCode(error, "not_found", "not_merged", "branch_in_use", "invalid_ref_name")) {
        throw error;
      }
      refused.push({ name, code: error.code, message: error.message, hint: error.hint });
    }
  }
  await updateRefs(
    repo,
    Array.from(
      toDelete,
      ([name, expected]) => ({ name, to: null, expected, noFollow: true, reason: "" }),
    ),
  );
  const deleted = Array.from(toDelete, ([ref, oid]) => ({ name: displayRefName(ref), oid }));
  return { deleted, refused };
}
