/**
 * `add` scans the worktree for what the pathspec matches, and worktree/add/ stores the blobs and
 * updates the index. add/checks.ts reports the pathspecs that match nothing, or only paths that
 * are ignored or outside the sparse checkout.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { Pathspec } from "../format/pattern/pathspec.ts";
import { isRegularFile, Mode } from "../format/object/tree.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex } from "../store/index/io.ts";
import { parsePathspec } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { nameNotUtf8 } from "../worktree/disk.ts";
import { IgnoreRules } from "../worktree/rules/ignore.ts";
import { scanFiles } from "../worktree/status/scan.ts";
import { readSparsePatterns } from "../worktree/rules/sparse.ts";
import {
  applySteps,
  intentToAddSteps,
  type StagingStep,
  stepsForTracked,
  stepsForUntracked,
} from "../worktree/add/stage.ts";
import { Worktree } from "../worktree/worktree.ts";
import { checkNamedPaths, namedButIgnored, refuseLeftOut } from "./add/checks.ts";
import type { Failures } from "./add/failures.ts";

/** Options of {@linkcode add}. */
export interface AddOptions {
  /** Pathspecs, from the directory that the repository was opened in. Without any, everything. */
  paths?: readonly string[];
  /** Leave untracked files alone. */
  trackedOnly?: boolean;
  /** Keep the entries of files that were deleted. */
  ignoreRemoval?: boolean;
  /** Add ignored files too. */
  force?: boolean;
  /** Also change paths outside the sparse checkout. */
  sparse?: boolean;
  /** Record only that the new files will be added, and no content. */
  intentToAdd?: boolean;
  /** Stage every tracked file anew under the current line-end rules. Implies `trackedOnly`. */
  renormalize?: boolean;
  /** Set or clear the executable bit of the matching files, in the index only. */
  executable?: boolean;
  /**
   * Stage the other files when some cannot be, and only then fail, with `io` and those `paths`.
   * The default is `add.ignoreErrors`.
   */
  ignoreErrors?: boolean;
  /** Tell what would happen, and change nothing. */
  dryRun?: boolean;
}

/** What {@linkcode add} did. */
export interface AddResult {
  /** The paths whose entries changed: tracked ones first, each group sorted. */
  files: AddedFile[];
}

/** One path that {@linkcode add} changed. */
export interface AddedFile {
  /** From the top of the repository. */
  path: string;
  /** Whether it was put into the index or taken out. */
  action: "add" | "remove";
}

/**
 * Stages new, changed and deleted files. As in git, naming a path that is ignored or outside the
 * sparse checkout fails with `path_ignored` once the other paths have been staged.
 */
export async function add(repo: Repository, options: AddOptions = {}): Promise<AddResult> {
  repo.requireWorktree();
  const pathspec = parsePathspec(repo, options.paths);
  using locked = await lockIndex(repo);
  const worktree = new Worktree(repo, locked.index);
  const { config } = repo;
  const ignoresErrors = options.ignoreErrors ??
    config.boolean(config.lastKey("add.ignoreErrors", "add.ignore-errors"));
  const failures = ignoresErrors
    ? new (await import("./add/failures.ts")).Failures(repo)
    : undefined;
  const { untracked, ignored } = await findNewFiles(worktree, pathspec, options, failures);
  const outside = checkNamedPaths(worktree, pathspec, untracked, options);

  const isInCheckout = options.sparse ? undefined : readSparsePatterns(repo);
  const isAllowed = ({ path }: StagingStep) => isInCheckout?.(path) ?? true;
  const updates = (await stepsForTracked(worktree, pathspec, options.renormalize))
    .filter(isAllowed).filter(({ now }) => now ? !options.intentToAdd : !options.ignoreRemoval);
  const wanted = await stepsForUntracked(worktree, untracked, failures?.record);
  const additions = wanted.filter(isAllowed);
  for (const step of wanted) if (!isAllowed(step)) outside.push(step.path);

  const packsBefore = repo.objects.packs.length;
  const apply = (steps: StagingStep[]) =>
    applySteps(worktree, failures?.withoutUnreadable(steps) ?? steps, options);
  const done = options.intentToAdd
    ? [...await apply(updates), ...intentToAddSteps(worktree, additions)]
    : await apply([...updates, ...additions]);
  if (options.executable !== undefined) setExecutable(locked.index, pathspec, options.executable);
  // Intent-to-add entries name the empty blob, so it has to exist.
  if (options.intentToAdd && !options.dryRun) await repo.objects.write("blob", new Uint8Array());
  if (!options.dryRun) await locked.commit();
  if (repo.objects.packs.length > packsBefore) {
    await (await import("../store/pack/consolidate.ts")).autoConsolidate(repo);
  }

  warnOfEmbeddedRepositories(repo, additions);
  failures?.throwIfAny();
  refuseLeftOut(ignored, outside);
  return { files: done.map(({ path, now }) => ({ path, action: now ? "add" : "remove" })) };
}

async function findNewFiles(
  worktree: Worktree,
  pathspec: Pathspec,
  options: AddOptions,
  failures: Failures | undefined,
): Promise<{ untracked: string[]; ignored: string[] }> {
  if (options.trackedOnly || options.renormalize) return { untracked: [], ignored: [] };
  const { repo, index } = worktree;
  const rules = options.force ? undefined : await IgnoreRules.inRepository(repo, index);
  const scan = await scanFiles(worktree, { tracked: index.table, rules, pathspec });
  for (const path of scan.nonUtf8) {
    if (!failures) throw nameNotUtf8(path);
    failures.record(path, nameNotUtf8(path));
  }
  const ignored = rules ? namedButIgnored(worktree, rules, pathspec) : [];
  return { untracked: scan.untracked, ignored };
}

function setExecutable(index: Index, pathspec: Pathspec, isExecutable: boolean): void {
  const mode = isExecutable ? Mode.executable : Mode.file;
  const matching = index.matching(pathspec).filter((entry) =>
    entry.stage === 0 && !entry.skipWorktree
  );
  const other = matching.find((entry) => !isRegularFile(entry.mode));
  if (other) {
    throw new GitsnapError("invalid_argument", `cannot chmod '${other.path}': not a regular file`, {
      data: { path: other.path },
    });
  }
  index.update({ put: matching.map((entry) => ({ ...entry, mode })) });
}

function warnOfEmbeddedRepositories(
  { context }: Repository,
  additions: readonly StagingStep[],
): void {
  for (const { path, now } of additions) {
    if (now?.mode !== Mode.gitlink) continue;
    context.notice(
      "warning",
      `adding embedded git repository: ${path}\n` +
        "Only its commit id is recorded: a clone of this repository will not have its files.",
    );
  }
}
