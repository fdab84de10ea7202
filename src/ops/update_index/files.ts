/** The steps that compare entries with their files. */
import { compareText } from "../../base/text.ts";
import { Mode } from "../../format/object/tree.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { applySteps, type StagingStep } from "../../worktree/add/stage.ts";
import { nameNotUtf8 } from "../../worktree/disk.ts";
import { compareEntries, describeFile, findChanges } from "../../worktree/status/changes.ts";
import type { Worktree } from "../../worktree/worktree.ts";
import { cannotUpdate, checkMayAdd } from "./entries.ts";
import type { IndexStep, StaleEntry } from "./types.ts";

/** Stages exactly these paths, and returns those that were removed. */
export async function stageFiles(
  worktree: Worktree,
  paths: readonly string[],
  step: IndexStep,
): Promise<Set<string>> {
  const steps: StagingStep[] = [];
  const removed = new Set<string>();
  for (const path of new Set(paths)) {
    await worktree.context.checkpoint();
    const staging = stagingStep(worktree, path, step);
    if (staging?.now) steps.push(staging);
    else if (staging) removed.add(path);
  }
  // A file may take the place of a directory that the same step removes, and the reverse.
  worktree.index.update({ remove: removed });
  for (const { path } of steps) checkMayAdd(worktree.index, path, step);
  await applySteps(worktree, steps, { dryRun: step.infoOnly });
  return removed;
}

/** `undefined` leaves the entry as it is. */
function stagingStep(worktree: Worktree, path: string, step: IndexStep): StagingStep | undefined {
  const { index } = worktree;
  if (!path.isWellFormed()) throw nameNotUtf8(path);
  worktree.refuseForeignPath(path, path);
  const entry = index.get(path);
  if (entry?.skipWorktree) return step.remove && !step.keepSkipWorktree ? { path } : undefined;
  const known = entry ?? index.get(path, 2) ?? index.stagesOf(path)[0];
  const disk = worktree.disk.lstat(path);
  const now = describeFile(worktree, known ?? { path, mode: Mode.file }, disk);
  if (disk?.kind === "other") throw cannotUpdate(path, "it is no file, symlink or repository");
  if (disk && !known && (!now || (now.commit && index.hasDirectory(path)))) {
    throw cannotUpdate(path, "it is a directory", "Name the files in it.");
  }
  if (!now) {
    if (step.remove) return { path };
    throw cannotUpdate(path, "it does not exist", "Give --remove to take it out of the index.");
  }
  checkSafePath(path, now.mode);
  if (now.mode === Mode.gitlink) return now.commit ? { path, now } : undefined;
  const isUnchanged = entry?.mode === now.mode && !entry.intentToAdd &&
    worktree.matchesStat(entry, now.disk) && !index.isRacy(entry);
  return isUnchanged || entry?.assumeValid ? undefined : { path, now };
}

export async function refreshEntries(worktree: Worktree, step: IndexStep): Promise<StaleEntry[]> {
  const { index } = worktree;
  const ignored = new Set(step.ignore);
  const changes = await findChanges(worktree);
  if (step.really) {
    const assumed = index.entries.filter((it) => it.assumeValid && !it.skipWorktree && !it.stage);
    const found = await compareEntries(worktree, assumed);
    const disproved = found.changes.filter(({ now }) => now).map(({ entry }) => entry);
    index.update({
      put: [...found.refreshed, ...disproved.map((entry) => ({ ...entry, assumeValid: false }))],
    });
    for (const change of found.changes) changes.push(change);
  }
  const stale: StaleEntry[] = [
    ...index.conflictedPaths().map((path) => ({ path, reason: "unmerged" as const })),
    ...changes.filter(({ entry }) => entry.mode !== Mode.gitlink || !ignored.has("submodules"))
      .map(({ entry: { path }, now }): StaleEntry => (
        { path, reason: now || worktree.disk.lstat(path) ? "modified" : "missing" }
      )),
  ];
  return stale.filter(({ reason }) => !ignored.has(reason))
    .sort((a, b) => compareText(a.path, b.path));
}
