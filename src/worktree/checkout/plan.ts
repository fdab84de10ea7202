/** Checks that a checkout's steps lose no work and write no unsafe path, and then applies them. */
import { isAbsolute, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths, baseName, isInside } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { checkSafePath, refuseCaseCollisions } from "../../format/safe_path.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { Index } from "../../store/index/index.ts";
import { removeAll } from "../../system/files.ts";
import { IS_LINUX } from "../../system/platform.ts";
import { deleteFiles } from "./delete_files.ts";
import { IgnoreRules } from "../rules/ignore.ts";
import { readWorktreeRules } from "../rules/rule_files.ts";
import type { Worktree } from "../worktree.ts";
import { prepareWrites, writeFiles } from "./write_files.ts";
import { Obstacles } from "./obstacles.ts";
import { applyStepsToIndex, type Step } from "./steps.ts";

export interface CheckoutPlan {
  /**
   * Changes the files, and the index in memory. `beforeChange` runs when the filters and downloads
   * have succeeded, and no file has changed yet.
   */
  apply(beforeChange?: () => Promise<void>): Promise<void>;
}

interface Policy {
  action: string;
  /** Which work may be lost. `"unmarked"` spares skip-worktree and assume-unchanged files. */
  overwrites: "nothing" | "unmarked" | "all";
  protectsIgnored?: boolean;
  protectsUntracked?: boolean;
  submodules?: SubmodulePlanner;
  /** Entries that have no step, but whose submodules are to lose their changes too. */
  unchanged?: readonly IndexEntry[];
}

/** Checks that the submodules can follow the steps. Without one, their files are left alone. */
export type SubmodulePlanner = (
  worktree: Worktree,
  steps: readonly Step[],
  policy: Pick<Policy, "action" | "unchanged"> & { discards: boolean },
) => Promise<SubmodulePlan>;

export interface SubmodulePlan {
  /** Empties the submodules that go, before the superproject's files are written. */
  remove(): Promise<void>;
  /** Moves the others, afterwards. */
  move(): Promise<void>;
}

export async function planSteps(
  worktree: Worktree,
  wanted: readonly Step[],
  policy: Policy,
): Promise<CheckoutPlan> {
  const { steps, warnings } = IS_LINUX
    ? { steps: wanted, warnings: [] }
    : (await import("./left_out.ts")).leaveOutImpossibleFiles(worktree, wanted);
  const { repo, index, context, config, top } = worktree;
  const removed = new Set(steps.filter(({ next }) => !next).map(({ path }) => path));
  for (const path of removed) checkSafePath(path);
  for (const { path, next } of steps) if (next) checkSafePath(path, next.mode);
  const indexAfter = (some: readonly Step[]) => {
    const after = new Index(index.table);
    applyStepsToIndex(after, some);
    return after;
  };

  const onDisk = steps.filter(({ isIndexOnly }) => !isIndexOnly);
  const written = onDisk.filter(({ next, isOutsideSparse }) => next && !isOutsideSparse);
  if (config.boolean("core.ignoreCase")) refuseCollisions(written, indexAfter(steps));
  const submodules = await policy.submodules?.(worktree, steps, {
    action: policy.action,
    discards: policy.overwrites !== "nothing",
    unchanged: policy.unchanged,
  });
  const writes = await prepareWrites(
    repo,
    written.map(({ next }) => next!),
    indexAfter(
      steps.filter(({ path }) => path.includes(".gitattributes") || path === ".lfsconfig"),
    ),
    (path) => removed.has(path) ? undefined : readWorktreeRules(context, top, path),
  );
  const obstacles = new Obstacles(worktree, onDisk, writes.directories);
  refuseToRemoveDirectories(worktree, obstacles);
  await refuseToLoseWork(worktree, obstacles, policy);

  async function makeRoom(): Promise<void> {
    await submodules?.remove();
    await deleteFiles(worktree, obstacles.deleted);
    for (const path of obstacles.cleared) {
      await context.checkpoint();
      removeAll(join(top, path));
    }
  }

  return {
    async apply(beforeChange) {
      const usesTempFiles = policy.overwrites === "nothing";
      const stats = await writeFiles(repo, writes, {
        top,
        usesTempFiles,
        async makeRoom() {
          await beforeChange?.();
          await makeRoom();
        },
      });
      applyStepsToIndex(index, steps, stats);
      for (const warning of warnings) context.notice("warning", warning);
      await submodules?.move();
    },
  };
}

function refuseCollisions(written: readonly Step[], after: Index): void {
  refuseCaseCollisions(
    written.filter(({ current }) => !current).map(({ path }) => path),
    after.entries.filter(({ skipWorktree }) => !skipWorktree).map(({ path }) => path),
  );
}

/** Even a forced checkout spares the current directory and nested repositories. */
function refuseToRemoveDirectories({ repo }: Worktree, { cleared, repositories }: Obstacles): void {
  if (repositories.length > 0) {
    throw refusal("a file would replace these repositories", repositories, "Move them away.");
  }
  const holdingCwd = [...cleared].filter((path) => isInside(`${repo.prefix}/`, path));
  if (holdingCwd.length > 0) {
    throw refusal("a file would replace the current directory", holdingCwd, "Run it from the top.");
  }
}

async function refuseToLoseWork(
  { repo, index }: Worktree,
  obstacles: Obstacles,
  { action, overwrites, protectsIgnored, protectsUntracked }: Policy,
): Promise<void> {
  if (overwrites === "all") return;
  const guarded = obstacles.tracked.filter(({ skipWorktree, assumeValid }) =>
    overwrites === "nothing" ||
    (!repo.config.boolean("core.sparseCheckout") && (skipWorktree || assumeValid))
  );
  const changed = await obstacles.changedPaths(guarded);
  if (changed.length > 0) throw localChangesError(changed, action);
  if ((overwrites !== "nothing" && !protectsUntracked) || obstacles.untracked.size === 0) return;

  const rules = protectsIgnored ? undefined : await IgnoreRules.inRepository(repo, index);
  const precious = [...obstacles.untracked].filter((path) => !isExpendable(path, obstacles, rules));
  const untracked = await obstacles.withoutUpToDate(precious);
  if (untracked.length === 0) return;
  throw refusal(
    `the following untracked working tree files would be overwritten or removed by ${action}`,
    untracked,
    "Move or remove them, or stash them with 'gitsnap stash -u', then try again.",
  );
}

/**
 * Whether an untracked file may be overwritten, which it may if it is ignored. Inside a directory
 * that is replaced, git counts only the patterns of `.gitignore` files.
 */
function isExpendable(
  path: string,
  { cleared, partlyWritten }: Obstacles,
  rules?: IgnoreRules,
): boolean {
  const match = rules?.match(path, false);
  if (!match || match.pattern.isNegated) return false;
  if ([...ancestorPaths(path)].some((directory) => partlyWritten.has(directory))) return false;
  const isProjectRule = baseName(match.source) === ".gitignore" && !isAbsolute(match.source);
  return isProjectRule || ![...ancestorPaths(path)].some((directory) => cleared.has(directory));
}

export function localChangesError(paths: readonly string[], action: string): GitsnapError {
  return refusal(
    `your local changes to the following files would be overwritten by ${action}`,
    paths,
    "Commit your changes or stash them, then try again.",
  );
}

function refusal(problem: string, unsorted: readonly string[], hint: string): GitsnapError {
  const paths = [...new Set(unsorted)].sort(compareText);
  return new GitsnapError("local_changes", `${problem}:\n\t${paths.join("\n\t")}`, {
    hint,
    data: { paths },
  });
}
