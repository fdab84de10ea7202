import type { Oid } from "../../format/hash.ts";
import type { LoginOptions } from "../../remote/transport.ts";
import type { SubmoduleListener } from "../shared/submodule/types.ts";

/** Which submodules to work on. */
export interface SubmoduleOptions extends SubmoduleListener {
  /** Pathspecs. Without any, every submodule. */
  paths?: readonly string[];
}

/** Options of {@linkcode syncSubmodules}. */
export interface NestedSubmoduleOptions extends SubmoduleOptions {
  /** Go on into the submodules of submodules. */
  recursive?: boolean;
}

/** Options of {@linkcode listSubmodules}. */
export interface ListSubmodulesOptions extends Omit<NestedSubmoduleOptions, "onSubmodule"> {
  /** Give each submodule a `description` of this commit. */
  describe?: "head" | "recorded";
}

/** A submodule, and how it stands to its superproject's index. */
export interface Submodule {
  /** Its name in `.gitmodules`. */
  name: string;
  /** Its path from the top of the outermost superproject. */
  path: string;
  /** The top of its own superproject's worktree. */
  superproject: string;
  /** `uninitialized` is inactive or not checked out; `different` has another commit checked out. */
  state: "same" | "different" | "uninitialized" | "unmerged";
  /** The commit that the superproject's index has. */
  recorded: Oid;
  /** The commit that is checked out. */
  head?: Oid;
  /** A name for the commit, such as `v1.2-3-g1a2b3c4` or `heads/main`. */
  description?: string;
}

/** How a missing submodule is cloned. */
export interface SubmoduleCloneOptions extends LoginOptions {
  /** Get only this many commits of history. */
  depth?: number;
  /** Get only one branch. By default, true with `depth`. */
  singleBranch?: boolean;
  /** Make partial clones. */
  filter?: "blob:none";
}

/** Options of {@linkcode updateSubmodules}. */
export interface UpdateSubmodulesOptions extends NestedSubmoduleOptions, SubmoduleCloneOptions {
  /** First register the submodules that are not yet. */
  init?: boolean;
  /** How to get to the commit. By default `submodule.<name>.update`, else `checkout`. */
  mode?: "checkout" | "merge" | "rebase";
  /** Go to the tip of the submodule's remote branch, not to the recorded commit. */
  remote?: boolean;
  /** False fetches nothing into the submodules that are cloned already. */
  fetch?: boolean;
  /** Throw changes to tracked files away. */
  force?: boolean;
  /** False clones all history even where `.gitmodules` says `shallow`. */
  recommendShallow?: boolean;
  /** How many to clone at once. By default `submodule.fetchJobs`, else 1. */
  jobs?: number;
}

/** Options of {@linkcode addSubmodule}. */
export interface AddSubmoduleOptions extends SubmoduleListener, LoginOptions {
  /** Where it comes from. `./` and `../` start at the superproject's remote. */
  url: string;
  /** Where it goes. By default, the last name in the URL. */
  path?: string;
  /** By default its path. */
  name?: string;
  /** The branch to start at, which `update --remote` then follows. */
  branch?: string;
  /** Get only this many commits of history. */
  depth?: number;
  /** Allow an ignored path, and reuse a repository of that name in `.git/modules/`. */
  force?: boolean;
}

/** Options of {@linkcode deinitSubmodules}. */
export interface DeinitSubmodulesOptions extends SubmoduleOptions {
  /** Every submodule. This or `paths` must be given. */
  all?: boolean;
  /** Delete files even if they have changes. */
  force?: boolean;
}

/** Options of {@linkcode setSubmodule}. */
export interface SetSubmoduleOptions extends SubmoduleListener {
  /** The submodule's path. */
  path: string;
  /** Its new URL. */
  url?: string;
  /** The branch for `update --remote`; `null` for the remote's default. */
  branch?: string | null;
}
