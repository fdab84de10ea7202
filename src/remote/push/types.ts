/**
 * A push, and the receiver that takes it: a server, or a repository on this machine.
 *
 * @module
 */
import type { LazyList } from "../../base/lazy_list.ts";
import type { Oid } from "../../format/hash.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { PackItem, ReadyEntries } from "../../store/pack/pack_objects.ts";
import type { PackSource } from "../fetch/types.ts";
import type { Advertisement } from "../protocol/advertisement.ts";

/** Moves the ref `name`, if it is still at `from`. `undefined` stands for "does not exist". */
export interface RefCommand {
  name: string;
  from: Oid | undefined;
  to: Oid | undefined;
}

export interface PushRequest {
  commands: readonly RefCommand[];
  objects: Objects;
  /** What the receiver lacks, as `listObjects` finds it. */
  items: LazyList<PackItem>;
  /** The finished entries of some of the `items`, which spare a pack for a server that work. */
  ready?: ReadyEntries;
  /** The sender's shallow commits. */
  shallow?: readonly Oid[];
  /** All the commands succeed, or none. */
  atomic?: boolean;
  /** Text for the receiver's hooks. */
  pushOptions?: readonly string[];
}

/** The receiving end of a push. Hold it with `await using`. */
export interface Receiver extends AsyncDisposable {
  readonly advertisement: Advertisement;
  /** Carries out the push, once only. Returns, by ref, the reason for each refused command. */
  receive(request: PushRequest): Promise<Map<string, string>>;
  /** Connects to the same repository again, which gives a fresh advertisement of its refs. */
  reopen(): Promise<Receiver>;
  /** For a server: connects to the same repository for fetching, to read its history. */
  openSource?(): Promise<PackSource>;
}
