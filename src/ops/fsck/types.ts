import type { Oid } from "../../format/hash.ts";
import type { ObjectType } from "../../format/object/object.ts";

/** Options of {@linkcode fsck}. */
export interface FsckOptions {
  /** Count as errors the faults that plain `git fsck` only warns of. True by default. */
  strict?: boolean;
  /** Count what reflogs name as in use. True by default. */
  reflogs?: boolean;
}

/** Something that is wrong with a repository. */
export interface FsckProblem {
  /**
   * What it is about: an object that is `corrupt` (unreadable, or not what its id says), `malformed`
   * or `missing`; a `pack` or its index; a `ref`; a `head` that is on no branch; a `reflog`; or the
   * `index`.
   */
  kind: "corrupt" | "malformed" | "missing" | "pack" | "ref" | "head" | "reflog" | "index";
  /** Only an error makes the repository unsound. */
  severity: "error" | "warning";
  /** What is wrong, naming the object, ref or file. */
  message: string;
  /** The object concerned. */
  oid?: Oid;
  /** Its type, where that is known. */
  type?: ObjectType;
  /** For a malformed object, git's name for the fault, which `fsck.<fault>` can turn off. */
  fault?: string;
}

/** An object that nothing in use leads to. That is no fault. */
export interface UnreachableObject {
  /** Its id. */
  oid: Oid;
  /** Its type. */
  type: ObjectType;
  /** Whether no other object names it either, as with the tip of a deleted branch. */
  dangling: boolean;
}

/** What {@linkcode fsck} found. */
export interface FsckResult {
  /** Whether there is no error. */
  ok: boolean;
  /** How many sound objects there are. */
  objects: number;
  /** The errors and warnings. */
  problems: FsckProblem[];
  /** The objects that `gc` will remove in time, sorted by id. */
  unreachable: UnreachableObject[];
}
