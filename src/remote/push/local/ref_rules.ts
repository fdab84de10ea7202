/** The rules by which a repository refuses the update of one ref. The reasons are git's words. */
import { hasCode } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { BRANCHES, isWellFormedRefName } from "../../../format/refs/name.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { hasHook, runHook } from "../../../store/hooks/hooks.ts";
import { Repository } from "../../../store/repository.ts";
import { readShallow } from "../../../store/shallow.ts";
import { branchesInUse, listWorktrees, type WorktreeInfo } from "../../../store/worktrees.ts";
import type { RefCommand } from "../types.ts";

const POLICIES = ["refuse", "true", "warn", "ignore", "false", "updateInstead"] as const;

export class RefRules {
  readonly #repo: Repository;
  readonly #commitCache: CommitCache;
  readonly #checkedOut: ReadonlyMap<string, WorktreeInfo>;
  readonly #currentBranch: string | undefined;

  constructor(repo: Repository) {
    this.#repo = repo;
    this.#commitCache = new CommitCache(repo.objects, readShallow(repo));
    this.#checkedOut = branchesInUse(listWorktrees(repo));
    this.#currentBranch = repo.refs.head().branch;
  }

  /** Why the config or the `update` hook refuses `command`, if one does. */
  async checkUpdate(command: RefCommand): Promise<string | undefined> {
    const { name, from, to } = command;
    // A ref directly under `refs/` is a slip, which may be deleted but not made.
    if (!(to ? /^refs\/.+\/./s : /^refs\//).test(name) || !isWellFormedRefName(name)) {
      return "funny refname";
    }
    if (this.#checkedOut.has(name) && this.#denies("receive.denyCurrentBranch", name)) {
      return "branch is currently checked out";
    }
    const refusal = name.startsWith(BRANCHES) && await this.#checkBranchUpdate(command);
    if (refusal) return refusal;
    const { zeroOid } = this.#repo.hash;
    const hook = { args: [name, from ?? zeroOid, to ?? zeroOid], isReceiving: true };
    if (await runHook(this.#repo, "update", hook) !== 0) {
      return "hook declined";
    }
  }

  /** Under `updateInstead`, moves the files of a checked-out branch along, or says why not. */
  async updateWorktree({ name, from, to }: RefCommand): Promise<string | undefined> {
    const { config, context } = this.#repo;
    const worktree = this.#checkedOut.get(name);
    if (!worktree || !to) return;
    if (config.choice("receive.denyCurrentBranch", POLICIES) !== "updateInstead") return;
    if (this.#repo.refs.oid(name) !== from) return "failed to update ref";
    using repo = Repository.at(worktree.path, context);
    if (!repo?.worktree || repo.refs.head().branch !== name) {
      return "branch is currently checked out";
    }
    if (!hasHook(repo, "push-to-checkout")) {
      return await (await import("./update_instead.ts")).updateInstead(repo, from, to);
    }
    const hook = { args: [to], isReceiving: true, env: { GIT_WORK_TREE: repo.worktree } };
    if (await runHook(repo, "push-to-checkout", hook) !== 0) {
      return "push-to-checkout hook declined";
    }
  }

  async #checkBranchUpdate({ name, from, to }: RefCommand): Promise<string | undefined> {
    const { config, objects, context } = this.#repo;
    if (!to) {
      if (from && config.boolean("receive.denyDeletes")) return "deletion prohibited";
      const isCurrent = from && (name === this.#currentBranch || this.#checkedOut.has(name));
      const isDenied = isCurrent && this.#denies("receive.denyDeleteCurrent", name);
      return isDenied ? "deletion of the current branch prohibited" : undefined;
    }
    if ((await objects.info(to)).type !== "commit") {
      context.notice("remote", `error: the branch ${name} can only point to a commit`);
      return "failed to update ref";
    }
    const mustGoForward = from && config.boolean("receive.denyNonFastForwards");
    if (mustGoForward && !await this.#isFastForward(from, to)) return "non-fast-forward";
  }

  #isFastForward(from: Oid, to: Oid): Promise<boolean> {
    return isAncestor(this.#commitCache, from, to).catch((error) => {
      if (hasCode(error, "missing_object", "wrong_object_type")) return false;
      throw error;
    });
  }

  #denies(key: string, branch: string): boolean {
    const { config, context } = this.#repo;
    const policy = config.choice(key, POLICIES) ?? "refuse";
    const isDenied = policy === "refuse" || policy === "true" ||
      (policy === "updateInstead" && key === "receive.denyDeleteCurrent");
    if (policy === "warn") {
      context.notice("remote", `warning: changing the current branch ${branch}`);
    }
    if (isDenied) {
      const hint = `Push to another branch or a bare repository, or set ${key} there.`;
      context.notice("remote", `error: refusing to change the current branch ${branch}\n${hint}`);
    }
    return isDenied;
  }
}
