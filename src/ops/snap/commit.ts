import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { treeOf } from "../../history/tree/files.ts";
import { resolveIdentity } from "../../store/identity.ts";
import type { Index } from "../../store/index/index.ts";
import { lockIndex, readIndex } from "../../store/index/io.ts";
import { writeIndexTree } from "../../store/index/write_tree.ts";
import { commit } from "../commit.ts";
import { createCommit } from "../shared/commit/create.ts";
import { DEFAULT_MESSAGE } from "./checks.ts";
import { inspectStaged } from "./inspect.ts";
import type { SnapJob } from "./job.ts";
import { refuseTakenTag } from "./new_tag.ts";

/**
 * Commits what is staged, if there is anything, and returns the commit to push. If `strict` or a
 * taken tag refuses the commit, the index is `unstaged` again.
 */
export async function commitStaged(job: SnapJob, unstaged: Index): Promise<Oid | undefined> {
  const { repo, start, tag, options } = job;
  const { message = DEFAULT_MESSAGE, author, signoff, allowEmpty, sign, noVerify } = options;
  const index = job.staged = await readIndex(repo);
  const changes = await diffTreeToIndex(repo.objects, await treeOf(repo, start), index);
  const needsCommit = changes.length > 0 || allowEmpty;
  try {
    if (options.strict) await inspectStaged(job, changes);
    if (tag && needsCommit) await refuseTakenTag(job, tag);
  } catch (error) {
    using locked = await lockIndex(repo);
    locked.index = unstaged;
    unstaged.isDirty = true;
    await locked.commit();
    throw error;
  }
  if (!needsCommit) return start;
  if (options.dryRun) {
    const tree = await writeIndexTree(repo.objects, index);
    const parents = start ? [start] : [];
    const person = resolveIdentity(repo, "author", author);
    const draft = { tree, parents, message, author: person, sign: false };
    return (await createCommit(repo, repo.objects, draft)).oid;
  }
  try {
    await commit(repo, { message, author, signoff, allowEmpty, sign, noVerify });
  } catch (error) {
    // A formatter in the pre-commit hook can undo every change.
    if (!hasCode(error, "nothing_to_commit")) throw error;
  }
  return repo.refs.head().oid;
}
