/**
 * What a fetch asks for, and the source that answers: a server, or a repository on this machine.
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { RemoteRefs } from "../protocol/list_refs.ts";
import type { HaveSource } from "./negotiate.ts";

export interface PackRequest {
  wants: readonly Oid[];
  /** The commits to offer as `have` lines. Without it, none are offered. */
  haves?: HaveSource;
  /** Our shallow commits. */
  shallow?: ReadonlySet<Oid>;
  /**
   * The depth to fetch: this many commits from each want or, if relative, from our shallow commits.
   */
  deepen?: { depth: number; isRelative?: boolean };
  /** What to leave out, such as `blob:none`. Only for a source that `canFilter`. */
  filter?: string;
  /** Also send the annotated tags of what is sent. */
  includeTags?: boolean;
  /** Deltas may build on what we have. */
  thin?: boolean;
}

/** The commits that become shallow with a pack, and those that stop being shallow. */
export interface ShallowUpdate {
  shallow: Oid[];
  unshallow: Oid[];
}

/** Reads a pack to its end. After a passing failure it is called again, and must start afresh. */
export type PackReceiver<T> = (pack: Chunks, boundary: ShallowUpdate) => Promise<T>;

export interface PackSource extends AsyncDisposable {
  readonly hash: HashAlgorithm;
  readonly canFilter: boolean;
  readonly canDeepen: boolean;
  /** Whether an object that no ref names may be asked for. The answer can still be no. */
  readonly allowsAnyOidInWant: boolean;
  /** The source's objects, for direct reads, when it is a repository on this machine. */
  readonly objects?: Objects;
  listRefs(prefixes?: readonly string[]): Promise<RemoteRefs>;
  fetchPack<T>(request: PackRequest, receive: PackReceiver<T>): Promise<T>;
}
