/** Finds the work in a submodule that its removal or update would lose. No `ignore` hides any. */
import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { childPath } from "../../../base/repo_path.ts";
import { printable } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import { diffTreeToIndex } from "../../../history/diff/index.ts";
import { treeOf } from "../../../history/tree/files.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { readIndex } from "../../../store/index/io.ts";
import type { Head } from "../../../store/refs/refs.ts";
import type { Repository } from "../../../store/repository.ts";
import { listDirectory } from "../../../system/files.ts";
import { Disk } from "../../../worktree/disk.ts";
import { IgnoreRules } from "../../../worktree/rules/ignore.ts";
import { findChanges } from "../../../worktree/status/changes.ts";
import { scanFiles } from "../../../worktree/status/scan.ts";
import { Worktree } from "../../../worktree/worktree.ts";
import { gitlinkEntries, openSubmodule } from "./submodule.ts";

export interface LocalWork {
  /** Tracked paths that differ from the submodule's HEAD. */
  changed: string[];
  untracked: string[];
}

/** The work at and below `path`, by paths in `repo`. Ignored files count only on request. */
export async function findLocalWork(
  repo: Repository,
  path: string,
  { countsIgnored = false } = {},
): Promise<LocalWork> {
  const below = (paths: readonly string[]) => paths.map((inner) => childPath(path, inner));
  using submodule = openSubmodule(repo, path);
  if (!submodule) {
    const isDirectory = new Disk(repo.worktree!).lstat(path)?.kind === "directory";
    const strays = isDirectory ? listDirectory(join(repo.worktree!, path)) : [];
    return { changed: [], untracked: below(strays.map(({ name }) => name)) };
  }
  const index = await readIndex(submodule);
  const worktree = new Worktree(submodule, index);
  const tree = await treeOf(submodule, submodule.refs.head().oid);
  const changed = [
    ...index.conflictedPaths(),
    ...(await diffTreeToIndex(submodule.objects, tree, index)).map((change) => change.path),
    ...(await findChanges(worktree)).map(({ entry }) => entry.path),
  ];
  const rules = countsIgnored ? undefined : await IgnoreRules.inRepository(submodule, index);
  const scan = await scanFiles(worktree, { tracked: index.table, rules });
  const nested = [];
  for (const entry of gitlinkEntries(index)) {
    nested.push(await findLocalWork(submodule, entry.path, { countsIgnored }));
  }
  return {
    changed: below([...changed, ...nested.flatMap((work) => work.changed)]),
    untracked: below([...scan.untracked, ...scan.nonUtf8, ...nested.flatMap((it) => it.untracked)]),
  };
}

/** For `rm` and `deinit`, which delete the whole directory. */
export async function refuseToDeleteWork(repo: Repository, path: string): Promise<void> {
  const { changed, untracked } = await findLocalWork(repo, path);
  const paths = [...new Set([...changed, ...untracked])];
  if (paths.length === 0) return;
  const problem = `the submodule '${printable(path)}' has changes that are not committed`;
  throw new GitsnapError("local_changes", `${problem}:\n\t${paths.map(printable).join("\n\t")}`, {
    hint: "Commit or stash them there, or use -f to discard them.",
    data: { paths },
  });
}

/** A submodule's HEAD is usually detached, so commits that were made there are easily forgotten. */
export async function warnOfCommitsLeftBehind(
  submodule: Repository,
  path: string,
  { branch, oid }: Head,
): Promise<void> {
  if (branch || !oid) return;
  const wasMadeHere = submodule.refs.log("HEAD").some((entry) =>
    entry.to === oid && /^(commit|merge|rebase|cherry-pick|revert|pull|am)\b/.test(entry.message)
  );
  if (!wasMadeHere) return;
  const tips: Oid[] = submodule.refs.list().map((ref) => ref.peeled ?? ref.oid);
  const kept = await submodule.objects.commitsAmong([submodule.refs.head().oid!, ...tips]);
  if (await isAncestor(CommitCache.of(submodule), oid, kept)) return;
  submodule.context.notice(
    "warning",
    `the submodule '${printable(path)}' has left a commit behind that is on no branch.\n` +
      `To keep it, run there: gitsnap branch <new-branch-name> ${oid}`,
  );
}
