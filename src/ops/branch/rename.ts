import { GitsnapError } from "../../base/error.ts";
import { isInside } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { checkRefUpdates, updateRefs } from "../../store/refs/transaction.ts";
import { appendReflog } from "../../store/refs/reflog.ts";
import type { Repository } from "../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../store/worktrees.ts";
import {
  currentBranch,
  noSuchBranch,
  refuseToReplace,
  typedBranchRef,
} from "../shared/refs/branch_names.ts";

/** Options of {@linkcode renameBranch}. */
export interface RenameBranchOptions {
  /** The present short name. By default the current branch. */
  name?: string;
  /** The new short name. */
  newName: string;
  /** Replace a branch that has the new name. */
  force?: boolean;
}

/** What {@linkcode renameBranch} did. */
export interface RenameBranchResult {
  /** The old short name. */
  name: string;
  /** The new short name. */
  newName: string;
}

/** Renames a branch, with its log and settings, in every worktree that has it checked out. */
export async function renameBranch(
  repo: Repository,
  options: RenameBranchOptions,
): Promise<RenameBranchResult> {
  const from = options.name ? await typedBranchRef(repo, options.name) : currentBranch(repo);
  const to = await typedBranchRef(repo, options.newName);
  const [name, newName] = [displayRefName(from), displayRefName(to)];
  const oid = repo.refs.oid(from);
  const worktrees = listWorktrees(repo);
  const followers = worktrees.filter(({ refs }) => refs.head().branch === from);
  if (!oid && followers.length === 0) throw noSuchBranch(name);
  if (repo.refs.read(from)?.target) {
    throw new GitsnapError("invalid_argument", `'${name}' is a symbolic ref`, {
      hint: "Rename the branch that it leads to.",
    });
  }
  if (from === to) return { name, newName };
  if (repo.refs.oid(to)) refuseToReplace(repo, to, options);
  if (followers.length === 0 && branchesInUse(worktrees).has(from)) {
    throw new GitsnapError("branch_in_use", `'${name}' is being rebased or bisected`, {
      hint: "Finish that first.",
    });
  }

  const message = `Branch: renamed ${from} to ${to}`;
  repo.checkConfigEditable();
  if (oid) checkRefUpdates(repo, [{ name: from, to: null, noFollow: true, reason: message }]);
  using locks = new DisposableStack();
  const heads = followers.map(({ refs }) => locks.use(refs.backend.begin(repo.config)));
  for (const head of heads) head.lock("HEAD");
  if (oid) await moveRef(repo, from, to, oid, message);
  if (oid && followers.some(({ isCurrent }) => isCurrent)) {
    appendReflog(repo, "HEAD", { from: oid, to: repo.hash.zeroOid, message });
    appendReflog(repo, "HEAD", { from: undefined, to: oid, message });
  }
  for (const head of heads) head.commit([{ name: "HEAD", to: { target: to } }]);
  repo.editConfig((config) => config.renameSection(`branch.${name}`, `branch.${newName}`));
  return { name, newName };
}

async function moveRef(
  repo: Repository,
  from: string,
  to: string,
  oid: Oid,
  reason: string,
): Promise<void> {
  const log = repo.refs.backend.saveLog(from);
  const put = async (name: string) => {
    await updateRefs(repo, [{ name, to: oid, noFollow: true, reason }]);
    log.restoreAs(name);
  };
  const dropOld = () =>
    updateRefs(repo, [{ name: from, to: null, expected: oid, noFollow: true, reason }]);

  // The new name comes first, so that a crash loses nothing, unless it needs the old one's place.
  const [a, b] = [from.toLowerCase(), to.toLowerCase()];
  if (a === b || isInside(a, b) || isInside(b, a)) {
    await dropOld();
    await put(to).catch(async (error) => {
      await put(from);
      throw error;
    });
  } else {
    await put(to);
    await dropOld();
  }
  appendReflog(repo, to, { from: oid, to: oid, message: reason });
}
