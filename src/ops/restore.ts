/**
 * `restore` matches the pathspec against the source and the index, turns each match into a
 * checkout step (worktree/checkout/), and applies the steps to the index, the files or both.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import type { IndexEntry } from "../format/index/file.ts";
import { Mode } from "../format/object/tree.ts";
import { pathNotMatched, type Pathspec, pathToMatch } from "../format/pattern/pathspec.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { resolveTree } from "../history/revision/resolve.ts";
import { isSameVersion } from "../history/diff/trees.ts";
import { listTreeFiles } from "../history/tree/files.ts";
import { runHook } from "../store/hooks/hooks.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex } from "../store/index/io.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { planSteps } from "../worktree/checkout/plan.ts";
import {
  applyStepsToIndex,
  revertingSteps,
  type Step,
  stepTo,
} from "../worktree/checkout/steps.ts";
import { checkTreeShape } from "../worktree/checkout/check_trees.ts";
import { isSkipped } from "../worktree/rules/sparse.ts";
import { Worktree } from "../worktree/worktree.ts";
import { submodulePlanner } from "./shared/submodule/recursion.ts";
import type { RecurseOptions } from "./shared/submodule/types.ts";

/** Options of {@linkcode restore}. */
export interface RestoreOptions extends RecurseOptions {
  /** The pathspecs to restore. Each must match something. */
  paths: readonly string[];
  /** The tree-ish to restore from. By default the index, or HEAD with `staged`. */
  source?: string;
  /** Restore the index. */
  staged?: boolean;
  /** Restore the files. This is the default unless `staged` is given. */
  worktree?: boolean;
  /** Keep the paths that the source lacks, as `checkout` does, instead of removing them. */
  overlay?: boolean;
  /** What to do with a conflicted path: write one side of it, or leave it. By default it is refused. */
  conflicts?: "ours" | "theirs" | "skip";
}

/** What {@linkcode restore} did. */
export interface RestoreResult {
  /** The paths that were written or removed. */
  paths: string[];
  /** The exit code of the post-checkout hook, which cannot undo anything; 0 without one. */
  hookExitCode: number;
}

/** What the pathspec matches: paths that get another version, and entries that stay as they are. */
interface Matches {
  steps: Step[];
  same: IndexEntry[];
}

/** Puts files, their index entries or both back as a source has them. Changes to them are lost. */
export async function restore(repo: Repository, options: RestoreOptions): Promise<RestoreResult> {
  const { staged = false, worktree: writesFiles = options.staged === undefined } = options;
  const source = options.source ?? (staged ? "HEAD" : undefined);
  checkOptions({ ...options, staged, worktree: writesFiles, source });
  const tree = source === undefined ? undefined : await resolveTree(repo, source);

  using locked = await lockIndex(repo);
  const { index } = locked;
  const pathspec = parsePathspec(repo, options.paths).preferringNames(index);
  const worktree = new Worktree(repo, index);
  const { steps, same } = await matchPaths(worktree, pathspec, tree, options);
  const conflicts = index.table.special().filter(({ stage }) => stage !== 0);
  const applied = writesFiles ? [...steps, ...await revertingSteps(worktree, same)] : steps;
  if (!writesFiles) applyStepsToIndex(index, applied);
  else {
    const submodules = await submodulePlanner(repo, options.recurseSubmodules);
    const policy = { action: "restore", overwrites: "all", submodules, unchanged: same } as const;
    await (await planSteps(worktree, applied, policy)).apply();
  }
  // Writing one side of a conflict does not resolve it.
  if (!tree) index.update({ put: conflicts });
  if (staged || !tree) await locked.commit();
  locked[Symbol.dispose]();

  const head = repo.refs.head().oid ?? repo.hash.zeroOid;
  return {
    paths: applied.map(({ path }) => path).sort(compareText),
    hookExitCode: await runHook(repo, "post-checkout", { args: [head, head, "0"] }),
  };
}

function checkOptions({ paths, staged, worktree, source, conflicts }: RestoreOptions): void {
  const problem = paths.length === 0
    ? "name the paths to restore, or '.' for all"
    : !staged && !worktree
    ? "neither the index nor the files are to be restored"
    : source !== undefined && (conflicts === "ours" || conflicts === "theirs")
    ? `'${conflicts}' is a side of a conflict in the index, so it cannot come from '${source}'`
    : undefined;
  if (problem) throw new GitsnapError("invalid_argument", problem);
}

async function matchPaths(
  worktree: Worktree,
  pathspec: Pathspec,
  tree: Oid | undefined,
  options: RestoreOptions,
): Promise<Matches> {
  const { index, repo } = worktree;
  await refuseReplacedFiles(repo);
  if (tree) await checkTreeShape(repo.objects, tree, index, pathspec);
  const files = await listTreeFiles(repo.objects, tree, pathspec);
  const matches: Matches = { steps: [], same: [] };
  for (const { path, ...version } of files) {
    const [current] = index.stagesOf(path);
    if (!isSameVersion(current, version) || current.stage !== 0 || current.intentToAdd) {
      matches.steps.push({ ...stepTo(path, undefined, version), current });
    } else if (!isSkipped(worktree, current)) matches.same.push(current);
  }

  const inTree = new Set(files.map(({ path }) => path));
  const named = (tree && options.overlay ? [] : index.matching(pathspec.withoutExclusions()))
    .filter((entry) => !inTree.has(entry.path) && !isSkipped(worktree, entry));
  const others = named.filter(({ path, mode }) => pathspec.matches(path, mode === Mode.gitlink));
  const paths = [...matches.steps, ...matches.same, ...named].map(({ path }) => path);
  pathspec.requireMatches(paths.map((path) => pathToMatch({ path, mode: index.get(path)?.mode })));
  if (paths.length === 0) throw pathNotMatched(pathspec.items);
  for (const entry of others.filter(({ stage }) => stage === 0)) {
    if (tree) matches.steps.push(stepTo(entry.path, entry));
    else matches.same.push(entry);
  }
  for (const path of new Set(others.filter(({ stage }) => stage !== 0).map(({ path }) => path))) {
    if (options.conflicts !== "skip") matches.steps.push(stepToSide(index, path, options));
    else repo.context.notice("warning", `path '${path}' is unmerged`);
  }
  return matches;
}

function stepToSide(index: Index, path: string, { conflicts, overlay }: RestoreOptions): Step {
  const side = index.get(path, conflicts === "ours" ? 2 : 3);
  if (conflicts && (side || !overlay)) return stepTo(path, index.stagesOf(path)[0], side);
  const problem = conflicts ? `does not have ${conflicts.slice(0, -1)} version` : "is unmerged";
  throw new GitsnapError("conflict", `path '${path}' ${problem}`, {
    hint: "Take a side that it has with --ours or --theirs, or resolve it with 'add' or 'rm'.",
    data: { paths: [path] },
  });
}
