import type { Oid } from "../format/hash.ts";
import { lockIndex } from "../store/index_io.ts";
import type { Repository } from "../store/repository.ts";
import { checkoutTree, type Move } from "../worktree/checkout.ts";

/** Moves the index and the files, or refuses and changes nothing. */
export async function moveFiles(repo: Repository, move: Move): Promise<void> {
  using locked = await lockIndex(repo);
  await checkoutTree(repo, locked.index, { action: "merge", ...move });
  await locked.commit();
}

/** An absent commit has the empty tree. */
export async function treeOf({ objects, hash }: Repository, commit: Oid | undefined): Promise<Oid> {
  return commit ? (await objects.readCommit(commit)).tree : hash.emptyTree;
}
