import { Mode } from "../../format/object/tree.ts";
import { readSparsePatterns } from "../rules/sparse.ts";
import { compareEntries } from "../status/changes.ts";
import type { Worktree } from "../worktree.ts";
import type { Step } from "./steps.ts";

/** Marks the steps outside the patterns, and adds one for each file that enters or leaves them. */
export async function followSparsePatterns(
  worktree: Worktree,
  steps: readonly Step[],
  visible: ReadonlySet<string>,
): Promise<readonly Step[]> {
  const includes = readSparsePatterns(worktree.repo);
  if (!includes) return steps;
  const markSparse = (step: Step): Step => {
    if (!step.next) return step;
    const isOutsideSparse = !visible.has(step.path) &&
      !includes(step.path, step.next.mode === Mode.gitlink);
    return { ...step, next: { ...step.next, skipWorktree: isOutsideSparse }, isOutsideSparse };
  };

  const changing = new Set(steps.map(({ path }) => path));
  const others = worktree.index.entries
    .filter(({ path, stage, mode }) => stage === 0 && mode !== Mode.gitlink && !changing.has(path));
  const isPresent = ({ path }: { path: string }) => worktree.disk.lstat(path) !== undefined;
  const entering = others.filter((entry) => entry.skipWorktree && includes(entry.path));
  const leaving = others.filter((entry) =>
    !includes(entry.path) && (!entry.skipWorktree || isPresent(entry))
  );
  const { changes } = await compareEntries(worktree, leaving.filter(isPresent));
  const changed = new Set(changes.map(({ entry }) => entry));
  for (const { path } of changed) {
    worktree.context.notice("warning", `'${path}' has changes, so the sparse checkout keeps it`);
  }
  return [
    ...steps.map(markSparse),
    ...[...entering, ...leaving].map((current) => {
      const step = { path: current.path, current, next: current };
      const stays = changed.has(current) || (includes(current.path) && isPresent(current));
      if (!stays) return markSparse(step);
      return { ...step, next: { ...current, skipWorktree: false }, isIndexOnly: true };
    }),
  ];
}
