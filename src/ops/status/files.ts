/** The tracked half of `status`: joins what is staged and what is not, path by path. */
import { LARGE_BLOB } from "../../base/limits.ts";
import { compareText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import type { Pathspec } from "../../format/pattern/pathspec.ts";
import { Mode } from "../../format/object/tree.ts";
import { configuredRenames } from "../../history/diff/rename_settings.ts";
import { detectRenames, type RenameOptions } from "../../history/diff/renames.ts";
import { diffTreeToIndex } from "../../history/diff/index.ts";
import { type Change, kindOfChange, versionOf } from "../../history/diff/trees.ts";
import { MemoryObjects } from "../../store/objects/objects.ts";
import { describeFile, type FileChange, findChanges } from "../../worktree/status/changes.ts";
import type { StatWorkers } from "../../worktree/status/stat_files.ts";
import {
  submoduleDirtyState,
  type SubmoduleIgnore,
  submoduleIgnores,
} from "../../worktree/status/submodules.ts";
import type { Worktree } from "../../worktree/worktree.ts";
import type { ConflictStatus, FileStatus, StatusOptions } from "./types.ts";

export async function fileStatuses(
  worktree: Worktree,
  tree: Oid | undefined,
  pathspec: Pathspec,
  options: StatusOptions,
  workers?: StatWorkers,
): Promise<FileStatus[]> {
  const { repo: { objects }, index, config } = worktree;
  const configured = configuredRenames(config, "status");
  const renames = options.renames === false ? undefined : configured ?? (options.renames && {});
  const ownIgnoreOf = await submoduleIgnores(worktree);
  const ignoreOf = (path: string): SubmoduleIgnore =>
    options.ignoreSubmodules ?? ownIgnoreOf(path) ??
      (options.untracked === "no" ? "untracked" : "none");
  const changes = (await findChanges(worktree, pathspec, workers)).filter(({ entry, now }) =>
    now || entry.mode !== Mode.gitlink || ignoreOf(entry.path) !== "all"
  );
  const staged = (await diffTreeToIndex(objects, tree, index, pathspec))
    .filter((change) => options.ignoreSubmodules !== "all" || !isSubmodule(change));

  const files = new Map<string, FileStatus>();
  for (const change of renames ? await detectRenames(objects, staged, renames) : staged) {
    const { path, oldPath, similarity, before: head, after: index } = change;
    const versions = { head, index, worktreeMode: index?.mode };
    files.set(path, { path, staged: kindOfChange(change), oldPath, similarity, ...versions });
  }
  const unstaged = await unstagedChanges(worktree, changes, renames);
  const submodules = await submoduleChanges(worktree, changes, pathspec, ignoreOf);
  for (const change of [...unstaged, ...submodules]) {
    const { path, oldPath, similarity, before, after, submodule } = change;
    const file = files.get(path) ?? { path, head: before };
    const source = oldPath === undefined ? {} : { oldPath, similarity };
    const versions = { index: before ?? file.index, worktreeMode: after?.mode };
    files.set(path, { ...file, unstaged: kindOfChange(change), ...source, ...versions, submodule });
  }
  return [...files.values()].sort((a, b) => compareText(a.path, b.path));
}

export function conflictStatuses(worktree: Worktree, pathspec: Pathspec): ConflictStatus[] {
  const { index, disk } = worktree;
  return index.conflictedPaths().filter((path) => pathspec.matches(path)).map((path) => {
    const [base, ours, theirs] = ([1, 2, 3] as const).map((n) => versionOf(index.get(path, n)));
    const now = describeFile(worktree, { path, ...(ours ?? theirs ?? base)! }, disk.lstat(path));
    return { path, base, ours, theirs, worktreeMode: now?.mode };
  });
}

type UnstagedChange = Change & Pick<FileStatus, "submodule">;

function isSubmodule({ before, after }: Change): boolean {
  return before?.mode === Mode.gitlink || after?.mode === Mode.gitlink;
}

function staysSubmodule({ entry, now }: FileChange): boolean {
  return entry.mode === Mode.gitlink && now?.mode === Mode.gitlink && !entry.intentToAdd;
}

/** The changes from index to worktree. A file's id is zero, unless it may be a rename's target. */
async function unstagedChanges(
  worktree: Worktree,
  found: readonly FileChange[],
  renames: RenameOptions | undefined,
): Promise<UnstagedChange[]> {
  const { hash, repo } = worktree;
  const objects = new MemoryObjects(hash, repo.objects);
  const mayBeRenamed = renames && found.some(({ now }) => !now);
  const changes: Change[] = [];
  const candidates: Change[] = [];
  for (const { entry, now } of found.filter((change) => !staysSubmodule(change))) {
    const { path } = entry;
    const before = entry.intentToAdd && now ? undefined : versionOf(entry);
    const isReadable = now && now.mode !== Mode.gitlink && now.disk.size <= LARGE_BLOB;
    if (mayBeRenamed && !before && isReadable) {
      const conversion = await worktree.conversionOf(path, now.mode);
      const { readAsBlob } = await import("../../worktree/add/store_files.ts");
      const data = await readAsBlob(worktree, { path, disk: now.disk, conversion });
      candidates.push({ path, after: { mode: now.mode, oid: await objects.write("blob", data) } });
    } else if (!now) candidates.push({ path, before });
    else changes.push({ path, before, after: { mode: now.mode, oid: hash.zeroOid } });
  }
  return changes.concat(renames ? await detectRenames(objects, candidates, renames) : candidates);
}

async function submoduleChanges(
  worktree: Worktree,
  found: readonly FileChange[],
  pathspec: Pathspec,
  ignoreOf: (path: string) => SubmoduleIgnore,
): Promise<UnstagedChange[]> {
  const entries = worktree.index.table.special().filter((entry) =>
    entry.mode === Mode.gitlink && entry.stage === 0 && !entry.skipWorktree &&
    pathspec.matches(entry.path, true)
  );
  const changeAt = new Map(found.map((change) => [change.entry.path, change]));
  const changes: UnstagedChange[] = [];
  for (const entry of entries) {
    const { path } = entry;
    const change = changeAt.get(path);
    const ignore = ignoreOf(path);
    if (ignore === "all" || (change && !staysSubmodule(change))) continue;
    const submodule = {
      newCommits: !!change,
      ...await submoduleDirtyState(worktree, path, ignore),
    };
    if (!submodule.newCommits && !submodule.modified && !submodule.untracked) continue;
    changes.push({ path, before: versionOf(entry), after: versionOf(entry), submodule });
  }
  return changes;
}
