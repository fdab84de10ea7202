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
