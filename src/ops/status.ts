/**
 * `status` compares HEAD, the index and the worktree. status/files.ts reports the tracked paths and
 * the conflicts; this file adds the branch, its upstream, and untracked and ignored files.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import type { Pathspec } from "../format/pattern/pathspec.ts";
import { displayRefName } from "../format/refs/name.ts";
import { shortRefName } from "../history/revision/ref_lookup.ts";
import type { Config } from "../store/config/config.ts";
import type { Index } from "../store/index/index.ts";
import { indexPath, readIndex, saveRefreshedIndex } from "../store/index/io.ts";
import { operationInProgress } from "../store/operation_state.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Head } from "../store/refs/refs.ts";
import { upstreamOf } from "../store/config/remotes.ts";
import type { Repository } from "../store/repository.ts";
import { IgnoreRules } from "../worktree/rules/ignore.ts";
import { type Scan, scanFiles, warnOfNonUtf8Names } from "../worktree/status/scan.ts";
import { startStatWorkers, type StatWorkers } from "../worktree/status/stat_files.ts";
import { Worktree } from "../worktree/worktree.ts";
import { conflictStatuses, fileStatuses } from "./status/files.ts";
import type { Status, StatusOptions, UpstreamStatus } from "./status/types.ts";

export type { Status, StatusOptions } from "./status/types.ts";

/** Tells how HEAD, the index and the files differ. It may save fresh stat data in the index. */
export async function status(repo: Repository, options: StatusOptions = {}): Promise<Status> {
  using workers = options.paths?.length
    ? undefined
    : startStatWorkers(repo.context, indexPath(repo));
  const index = await readIndex(repo);
  const result = await statusOf(repo, index, repo.refs.head().oid, options, workers);
  await saveRefreshedIndex(repo, index);
  return result;
}

/** As `status`, for any index, and against the commit `base`: the parent, when amending. */
export async function statusOf(
  repo: Repository,
  index: Index,
  base: Oid | undefined,
  options: StatusOptions = {},
  workers?: StatWorkers,
): Promise<Status> {
  options = { ...options, untracked: options.untracked ?? configuredUntracked(repo.config) };
  if (options.untracked === "no" && options.ignored === "matching") {
    throw new GitsnapError("invalid_argument", "--ignored=matching needs untracked files shown");
  }
  const worktree = new Worktree(repo, index);
  const pathspec = parsePathspec(repo, options.paths);
  const head = repo.refs.head();
  const tree = base && (await repo.objects.readCommit(base)).tree;
  // Side by side: this thread reads directories while a worker looks at the tracked files.
  const [files, { untracked, ignored }] = await Promise.all([
    fileStatuses(worktree, tree, pathspec, options, workers),
    findOthers(worktree, pathspec, options),
  ]);
  return {
    branch: head.branch && displayRefName(head.branch),
    oid: head.oid,
    upstream: await upstreamStatus(repo, head, options.aheadBehind),
    operation: operationInProgress(repo),
    files,
    conflicts: conflictStatuses(worktree, pathspec),
    untracked,
    ignored,
  };
}

export function configuredUntracked(config: Config): NonNullable<StatusOptions["untracked"]> {
  const mode = config.choice("status.showUntrackedFiles", ["no", "normal", "all", "true", "false"]);
  return mode === "false" ? "no" : mode === "true" ? "normal" : mode ?? "normal";
}

/** How a branch stands to its upstream, if it has one. */
export async function upstreamStatus(
  repo: Repository,
  { branch, oid }: Head,
  counts = true,
): Promise<UpstreamStatus | undefined> {
  const ref = branch && upstreamOf(repo, branch)?.trackingRef;
  if (!ref) return undefined;
  const name = shortRefName(repo, ref);
  const theirs = repo.refs.oid(ref);
  if (!oid || !theirs) return { name, state: "gone" };
  if (oid === theirs) return { name, state: "same", ahead: 0, behind: 0 };
  if (!counts) return { name, state: "different" };
  const { aheadBehind } = await import("../history/walk/ancestry.ts");
  const { CommitCache } = await import("../history/walk/commit_cache.ts");
  return { name, state: "different", ...await aheadBehind(CommitCache.of(repo), oid, theirs) };
}

async function findOthers(
  worktree: Worktree,
  pathspec: Pathspec,
  options: StatusOptions,
): Promise<Omit<Scan, "nonUtf8">> {
  if (options.untracked === "no") return { untracked: [], ignored: [] };
  const { repo, index } = worktree;
  const scan = await scanFiles(worktree, {
    tracked: index.table,
    rules: await IgnoreRules.inRepository(repo, index),
    pathspec,
    collapses: options.untracked === "normal",
    ignored: options.ignored,
  });
  warnOfNonUtf8Names(repo.context, scan);
  // A directory in the place of a tracked file is already reported, as that file's change.
  const isOther = (path: string) =>
    !path.endsWith("/") || index.stagesOf(path.slice(0, -1)).length === 0;
  return { untracked: scan.untracked.filter(isOther), ignored: scan.ignored.filter(isOther) };
}
