import type { LoginOptions } from "../../remote/transport.ts";

/** A named remote. Its URLs are rewritten by `insteadOf`, and a login in them reads `***`. */
export interface RemoteInfo {
  /** Its name, such as `origin`. */
  name: string;
  /** Its URLs, of which a fetch uses the first. */
  urls: string[];
  /** The URLs that a push goes to. */
  pushUrls: string[];
  /** In a partial clone: what fetches leave out, such as `blob:none`. */
  filter?: string;
}

/** Which remote is meant. */
export interface RemoteName {
  /** Its name, such as `origin`. */
  name: string;
}

/** Options of {@linkcode renameRemote}. */
export interface RenameRemoteOptions extends RemoteName {
  /** Its new name. */
  newName: string;
}

/** What {@linkcode addRemote} sets up. */
export interface AddRemoteOptions extends RemoteName {
  /** Its URL or path. */
  url: string;
  /** The branches to fetch. By default, all. */
  branches?: readonly string[];
  /** Fetch every tag, or none. By default, those that point into what is fetched. */
  tags?: boolean;
}

/** What {@linkcode setRemoteUrl} changes. */
export interface SetRemoteUrlOptions extends RemoteName {
  /** The new URL or, to delete, a regular expression. */
  url: string;
  /** Replace a URL (the default), add one more, or delete those that match. */
  action?: "replace" | "add" | "delete";
  /** A regular expression for the URL to replace, when there are several. */
  old?: string;
  /** Change the URLs for pushing only. */
  push?: boolean;
}

/** Options of {@linkcode setRemoteBranches}. */
export interface SetRemoteBranchesOptions extends RemoteName {
  /** The branches to fetch from now on. Each may hold a `*`. */
  branches: readonly string[];
  /** Fetch these as well as the present ones. */
  add?: boolean;
}

/** Options of {@linkcode showRemote}. */
export interface ShowRemoteOptions extends RemoteName, LoginOptions {
  /** False reports only what is known here, and does not contact the remote. */
  query?: boolean;
}

/** A remote, and how this repository stands to it. A `state` is absent if it was not queried. */
export interface ShownRemote extends RemoteInfo {
  /** The branch that its HEAD is on; several if it does not tell, and absent if not queried. */
  heads?: string[];
  /** Its branches that the refspecs fetch. A stale one, which it has lost, has its local name. */
  branches: { name: string; state?: "tracked" | "new" | "stale" | "skipped" }[];
  /** The local branches that pull from it. */
  pulls: {
    branch: string;
    upstreams: string[];
    action: "merge" | "rebase" | "rebase-merges" | "rebase-interactive";
  }[];
  /** Whether a push mirrors all refs. */
  isMirror: boolean;
  /** What its push refspecs send. With neither name, that is the branches that both sides have. */
  pushes: {
    source?: string;
    destination?: string;
    force: boolean;
    state?: "create" | "delete" | "up-to-date" | "fast-forward" | "out-of-date";
  }[];
}

/** Options of {@linkcode pruneRemote}. */
export interface PruneRemoteOptions extends RemoteName, LoginOptions {
  /** Only report what would be deleted. */
  dryRun?: boolean;
}

/** Options of {@linkcode setRemoteHead}. */
export interface SetRemoteHeadOptions extends RemoteName, LoginOptions {
  /** The branch, or `null` to delete the ref. By default the remote is asked. */
  branch?: string | null;
}

/** What {@linkcode setRemoteHead} did. */
export interface RemoteHead {
  /** The branch that the ref names now; absent if it was deleted. */
  branch?: string;
  /** The branch that it named before, if any. */
  previous?: string;
}
