import type { ErrorCode } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";

/** What a fetch did about one ref. */
export interface FetchedRef {
  /** `fetched` means that only FETCH_HEAD records it; `failed`, that it could not be written. */
  status:
    | "fetched"
    | "up-to-date"
    | "new"
    | "fast-forward"
    | "forced"
    | "pruned"
    | "rejected"
    | "failed";
  /** Why it was rejected or failed. */
  reason?: string;
  /** Its full name on the remote, or the id that was asked for. Absent when it was pruned. */
  remoteRef?: string;
  /** The full name of the local ref, if there is one. */
  localRef?: string;
  /** What the local ref held before. */
  oldOid?: Oid;
  /** What the remote's ref holds. */
  oid?: Oid;
  /** Whether FETCH_HEAD offers it for merging. */
  forMerge: boolean;
}

/** What a fetch from one remote did. */
export interface FetchResult {
  /** The remote's name; absent when a URL was given. */
  remote?: string;
  /** Its URL, without any login. */
  url: string;
  /** False when a ref was rejected or failed, or a submodule did. The others are updated all the same. */
  ok: boolean;
  /** The pruned refs, then those for merging, then the rest. */
  refs: FetchedRef[];
  /** The fetches that followed in submodules, at any depth. Absent if there were none. */
  submodules?: FetchedSubmodule[];
}

/** A fetch in a submodule. It has either `result` or `error`. */
export interface FetchedSubmodule {
  /** The submodule's path. */
  path: string;
  /** What was fetched. */
  result?: FetchResult;
  /** What went wrong. */
  error?: { code: ErrorCode; message: string; hint?: string };
}
