import { basename, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, displayRefName } from "../../format/refs/name.ts";
import { editConfigFile } from "../../store/config/files.ts";
import { runHook } from "../../store/hooks/hooks.ts";
import { lockIndex } from "../../store/index/io.ts";
import { appendReflog } from "../../store/refs/reflog.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import { branchesInUse, listWorktrees } from "../../store/worktrees.ts";
import { lstat, makeDirectory, readFile } from "../../system/files.ts";
import { replaceFile } from "../../system/pending_file.ts";
import { share } from "../../system/sharing.ts";
import { checkoutTree } from "../../worktree/checkout/checkout.ts";
import { Destination } from "../shared/destination.ts";
import { applyBranchPlan } from "../shared/refs/create_branch.ts";
import { resetUpdates } from "../shared/refs/reflog.ts";
import { chooseDestination, guessRemoteBranch } from "../switch.ts";
import {
  absolutePath,
  checkNewPlace,
  deleteRecord,
  openLinked,
  prepareLinks,
  setLock,
  writeLinks,
} from "./links.ts";
import type { AddWorktreeOptions, AddWorktreeResult } from "./types.ts";

/** Checks a branch or commit out in a new linked worktree. A failure leaves nothing behind. */
export async function addWorktree(
  repo: Repository,
  options: AddWorktreeOptions,
): Promise<AddWorktreeResult> {
  refuseContradictions(options);
  const path = absolutePath(repo, options.path);
  const displaced = checkNewPlace(repo, path, options);
  const { branch, oid, creation } = await chooseHead(repo, basename(path), options);
  if (branch && (creation?.previous || !options.force)) refuseBranchInUse(repo, branch);

  const gitDir = unusedGitDir(repo, basename(path));
  using files = new Destination(path);
  using record = new Destination(gitDir);
  // Until the worktree is whole, the lock keeps another process from pruning it.
  setLock(gitDir, "initializing");
  fillGitDir(repo, gitDir, branch);
  writeLinks(gitDir, path, prepareLinks(repo, options.relativePaths));
  using linked = openLinked(repo, path);
  if (!branch) await updateRefs(linked, [{ name: "HEAD", to: oid!, noFollow: true, reason: "" }]);
  const checksOut = options.checkout !== false;
  const checkOut = () => checksOut ? checkOutFiles(linked, oid) : Promise.resolve();
  await (creation ? applyBranchPlan(repo, creation, checkOut) : checkOut());
  if (branch && oid) appendReflog(linked, "HEAD", { from: undefined, to: oid, message: "" });
  if (oid && checksOut) await updateRefs(linked, resetUpdates(linked, oid, oid, "HEAD"));
  setLock(gitDir, options.lock);
  files.keep();
  record.keep();
  if (displaced) deleteRecord(repo, displaced.gitDir);

  const args = [repo.hash.zeroOid, oid!, "1"];
  return {
    path,
    isBare: false,
    branch: branch && displayRefName(branch),
    oid,
    locked: options.lock,
    branchWas: creation?.previous ? "reset" : creation || !oid ? "created" : undefined,
    upstream: creation?.upstream,
    hookExitCode: oid && checksOut ? await runHook(linked, "post-checkout", { args }) : 0,
  };
}

function refuseContradictions(options: AddWorktreeOptions): void {
  const { path, target, create, detach, orphan, track, checkout } = options;
  const problem = path === ""
    ? "the path of a worktree cannot be empty"
    : detach && create !== undefined
    ? "cannot both create a branch and detach HEAD"
    : orphan && (detach || target !== undefined || track !== undefined || checkout === false) &&
      "an orphan branch starts empty, so it goes with no commit, --detach, --track or --no-checkout";
  if (problem) throw new GitsnapError("invalid_argument", problem);
}

/** As for `switch`, but without a target the branch is the one named after the directory. */
async function chooseHead(
  repo: Repository,
  directoryName: string,
  options: AddWorktreeOptions,
): ReturnType<typeof chooseDestination> {
  const { refs, config } = repo;
  const { detach, forceCreate, track } = options;
  let { target, create } = options;
  if (options.orphan) return await chooseDestination(repo, { orphan: create ?? directoryName });
  if (target === undefined && create === undefined && !detach) {
    const guesses = options.guessRemote ?? config.boolean("worktree.guessRemote") ?? false;
    if (refs.oid(BRANCHES + directoryName)) target = directoryName;
    else [create, target] = [directoryName, guessRemoteBranch(repo, directoryName, guesses)];
  }
  if (create !== undefined) {
    // Only a repository without any branch gets an orphan unasked.
    if (refs.head().oid || refs.list(BRANCHES).length > 0) target ??= "HEAD";
    return await chooseDestination(repo, { target, create, forceCreate, track });
  }
  const head = await chooseDestination(repo, {
    target,
    detach: detach || target === "HEAD" || target === "@" || "if-needed",
    guess: true,
    ignoreOtherWorktrees: true,
  });
  if (track === undefined) return head;
  if (!head.creation) {
    throw new GitsnapError("invalid_argument", "--[no-]track needs a new branch", {
      hint: "Name one with -b.",
    });
  }
  const remoteBranch = guessRemoteBranch(repo, target!, true);
  return await chooseDestination(repo, { target: remoteBranch, create: target, track });
}

function refuseBranchInUse(repo: Repository, branch: string): void {
  const path = branchesInUse(listWorktrees(repo)).get(branch)?.path;
  if (path === undefined) return;
  const message = `'${displayRefName(branch)}' is already checked out at '${path}'`;
  throw new GitsnapError("branch_in_use", message, {
    hint: "Start another branch from it with -b <name>, or use --detach.",
    data: { ref: branch, worktree: path },
  });
}

/** The id is part of ref names such as `worktrees/<id>/HEAD`, so it must be valid in one. */
function unusedGitDir({ commonDir }: Repository, directoryName: string): string {
  const id = directoryName.replace(/\.{2,}/g, ".")
    // deno-lint-ignore no-control-regex
    .replace(/^\.|[\x00-\x20\x7f~^:?*[\\]|(?<=@)\{/g, "-")
    .replace(/(\.lock)+$/, "").replace(/^@$/, "-");
  for (let count = 0;; count++) {
    const gitDir = join(commonDir, "worktrees", `${id}${count || ""}`);
    if (!lstat(gitDir)) return gitDir;
  }
}

/** A new worktree inherits the sparse checkout and the own config of the one that it is added from. */
function fillGitDir(repo: Repository, gitDir: string, branch: string | undefined): void {
  share(gitDir);
  makeDirectory(join(gitDir, "refs"));
  replaceFile(join(gitDir, "commondir"), "../..\n");
  // A HEAD that is to be detached starts at a ref that does not exist.
  repo.refs.ofWorktree(gitDir).backend.initialize(branch ?? "refs/worktree/none");
  const inherit = (name: string) => {
    const content = readFile(join(repo.gitDir, name));
    if (content) replaceFile(join(gitDir, name), content);
    return content !== undefined;
  };
  if (repo.config.boolean("core.sparseCheckout")) inherit("info/sparse-checkout");
  if (repo.config.boolean("extensions.worktreeConfig") && inherit("config.worktree")) {
    editConfigFile(join(gitDir, "config.worktree"), (editor) => {
      for (const key of ["core.bare", "core.worktree"]) editor.unset(key);
    });
  }
}

async function checkOutFiles(linked: Repository, commit: Oid | undefined): Promise<void> {
  using locked = await lockIndex(linked);
  if (commit) {
    const { tree } = await linked.objects.readCommit(commit);
    await checkoutTree(linked, locked.index, { to: tree, localChanges: "discard" });
  }
  await locked.commit();
}
