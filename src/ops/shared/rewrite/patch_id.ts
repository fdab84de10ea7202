/** Finds commits that make the same change, as `git cherry` does. */
import { encodeText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import type { Pathspec } from "../../../format/pattern/pathspec.ts";
import { type Change, diffTrees } from "../../../history/diff/trees.ts";
import type { CommitCache, CommitNode } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Differ } from "../diff/differ.ts";
import type { FileDiff } from "../diff/types.ts";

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
