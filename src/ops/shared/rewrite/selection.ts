/** Chooses the commits that a rebase replays. */
import { encodeText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Pathspec } from "../../../format/pattern/pathspec.ts";
import { mergeBases } from "../../../history/walk/ancestry.ts";
import type { CommitCache, CommitNode } from "../../../history/walk/commit_cache.ts";
import { refuseShallowBoundary } from "../../../history/walk/shallow_boundary.ts";
import { sortTopologically } from "../../../history/walk/topological.ts";
import { type Change, diffTrees } from "../../../history/diff/trees.ts";
import { Walk } from "../../../history/walk/walk.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Differ } from "../diff/differ.ts";
import type { FileDiff } from "../diff/types.ts";

export interface Selection {
  /** Oldest first, without merges. */
  commits: Oid[];
  /** Those left out because the upstream has a commit with the same patch. */
  alreadyUpstream: Oid[];
  hasMerges: boolean;
}

/** The commits of `head` that neither `upstream` nor `forkPoint` has. */
export async function selectCommits(
  repo: Repository,
  commitCache: CommitCache,
  { head, upstream, forkPoint }: { head: Oid; upstream: Oid; forkPoint?: Oid },
): Promise<Selection> {
  const exclude = forkPoint ? [upstream, forkPoint] : [upstream];
  const all = await new Walk(commitCache, { include: [head], exclude }).all();
  const ours = sortTopologically(all, "topo").filter(isNoMerge).reverse();
  const theirs = ours.length === 0
    ? []
    : await new Walk(commitCache, { include: [upstream], exclude: [head] }).all();
  const equivalent = await findPatchEquivalent(repo, commitCache, ours, theirs.filter(isNoMerge));
  const commits = ours.map(({ oid }) => oid).filter((oid) => !equivalent.has(oid));
  // If our commits reach a root, the merge base may lie beyond a shallow boundary.
  if (ours.some(({ oid, parents }) => parents.length === 0 && !equivalent.has(oid))) {
    await refuseShallowBoundary(
      commitCache,
      [...commits, ...theirs.map(({ oid }) => oid)],
      "rebase",
    );
  }
  return { commits, alreadyUpstream: [...equivalent], hasMerges: ours.length < all.length };
}

/** Where `head` left `ref`, even if that has been rewritten since: its reflog tells where it was. */
export async function findForkPoint(
  { refs, objects }: Repository,
  commitCache: CommitCache,
  ref: string,
  head: Oid,
): Promise<Oid | undefined> {
  const logged = new Set(refs.log(ref).flatMap(({ from, to }) => [from, to]));
  const formerTips = [...logged].filter((oid) => objects.has(oid));
  const [base, secondBase] = formerTips.length > 0
    ? await mergeBases(commitCache, head, formerTips)
    : [];
  return !secondBase && logged.has(base) ? base : undefined;
}

export function isNoMerge({ parents }: CommitNode): boolean {
  return parents.length < 2;
}

/**
 * The commits of `ours` whose patch id is also that of one in `theirs`. Patches are costly, so they
 * are made only for commits that change the same paths.
 */
export async function findPatchEquivalent(
  repo: Repository,
  commitCache: CommitCache,
  ours: readonly CommitNode[],
  theirs: readonly CommitNode[],
  pathspec?: Pathspec,
): Promise<Set<Oid>> {
  const equivalent = new Set<Oid>();
  if (theirs.length === 0) return equivalent;
  const changesOf = async ({ oid, parents: [parent] }: CommitNode) => {
    await repo.context.checkpoint();
    const before = parent && (await commitCache.read(parent)).tree;
    const changes = await diffTrees(
      repo.objects,
      before,
      (await commitCache.read(oid)).tree,
      pathspec,
    );
    return { oid, changes, paths: changes.map(({ path }) => path).join("\0") };
  };
  const candidates = (await Array.fromAsync(ours, changesOf)).filter(({ paths }) => paths !== "");
  const ourPaths = new Set(candidates.map(({ paths }) => paths));
  const [sharedPaths, theirPatches] = [new Set<string>(), new Set<string>()];
  let differ: Differ | undefined;
  const identify = async (changes: Change[]) =>
    await patchId(
      repo,
      differ ??= new (await import("../diff/differ.ts")).Differ(repo, {
        renames: false,
        context: 3,
        skipTextconv: true,
        relative: false,
        orderFile: "",
      }),
      changes,
    );
  for (const commit of theirs) {
    const { changes, paths } = await changesOf(commit);
    if (!ourPaths.has(paths)) continue;
    sharedPaths.add(paths);
    theirPatches.add(await identify(changes));
  }
  for (const { oid, changes, paths } of candidates) {
    if (sharedPaths.has(paths) && theirPatches.has(await identify(changes))) equivalent.add(oid);
  }
  return equivalent;
}

/** An id that is the same for two patches that differ only in line numbers and white space. */
async function patchId(repo: Repository, differ: Differ, changes: Change[]): Promise<string> {
  const normalize = ({ path, before, after, hunks, halves, binary }: FileDiff) => [
    path,
    before?.mode === after?.mode ? [] : [before?.mode, after?.mode],
    binary || halves || !hunks
      ? [before?.oid, after?.oid]
      : hunks.flatMap(({ lines }) =>
        lines.map(({ marker, text }) => marker + text.replace(/[ \t\r\n]/g, ""))
      ),
  ];
  const files = await Array.fromAsync(differ.describe(await differ.classify(changes)), normalize);
  return await repo.hash.digest(encodeText(JSON.stringify(files)));
}
