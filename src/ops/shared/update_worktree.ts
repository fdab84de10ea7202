import { lockIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { checkoutTree, type Move } from "../../worktree/checkout/checkout.ts";

/** Moves the index and the files, or refuses and changes nothing. */
export async function updateWorktree(repo: Repository, move: Move): Promise<void> {
  using locked = await lockIndex(repo);
  await checkoutTree(repo, locked.index, { action: "merge", ...move });
  await locked.commit();
}
