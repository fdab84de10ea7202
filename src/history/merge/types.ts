import type { Oid } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/entries.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { DiffAlgorithm } from "../diff/lines/diff.ts";
import type { RenameOptions } from "../diff/renames.ts";
import type { Version } from "../diff/trees.ts";
import type { MergeNote, SubmoduleProblem } from "./messages.ts";

/** Positions in a `Triple`. Each is one less than the stage in the index. */
export const BASE = 0;
export const OURS = 1;
export const THEIRS = 2;

export type Side = typeof OURS | typeof THEIRS;
export type Triple<T> = [base: T, ours: T, theirs: T];

export const SIDES: readonly Side[] = [OURS, THEIRS];

export function opposite(side: Side): Side {
  return side === OURS ? THEIRS : OURS;
}

export type ConflictStyle = "merge" | "diff3" | "zdiff3";

/** How one file's lines are merged, as its attributes say. */
export interface MergeDriver {
  kind: "text" | "binary" | "union";
  markerSize?: number;
  /** A program that merges in place of `kind`, whatever the content. */
  run?(input: DriverInput): Promise<DriverOutput>;
}

export interface DriverInput {
  contents: Triple<Uint8Array>;
  labels: Triple<string>;
  markerSize: number;
}

export interface DriverOutput {
  data: Uint8Array;
  isClean: boolean;
}

/** A blob's content as today's attributes would store it at `path`. */
export type Renormalize = (path: string, oid: Oid) => Promise<Uint8Array>;

/** `mergeSettings` in `src/ops/` reads these from a repository. Left out, they are git's defaults. */
export interface MergeSettings {
  conflictStyle?: ConflictStyle;
  algorithm?: DiffAlgorithm;
  /** Settles conflicting lines, binary files and symlinks for one side. */
  favor?: "ours" | "theirs";
  renames?: RenameOptions | false;
  /** What becomes of a file that is added to a directory which the other side renamed. */
  directoryRenames?: "conflict" | "move" | "stay";
  /** `isInner` is set while merge bases are merged into one. */
  driverOf?: (path: string, isInner: boolean) => Promise<MergeDriver>;
  /** Set under `merge.renormalize`, and called once for the trees of each merge. */
  renormalizer?: (objects: Objects, trees: { ours: Oid; theirs: Oid }) => Promise<Renormalize>;
  /** Picks the commit of a submodule that contains the other one. */
  mergeSubmodule?: (
    path: string,
    commits: [base: Oid | undefined, ours: Oid, theirs: Oid],
  ) => Promise<Oid | { problem: SubmoduleProblem }>;
}

export interface TreeMergeOptions extends MergeSettings {
  /** What conflict markers and notes call the three versions. */
  labels: { base: string; ours: string; theirs: string };
  /** Above 0 while merge bases are merged into one, where a conflict is kept and not reported. */
  depth?: number;
}

/** A path that the merge could not settle, with the versions for the index's three stages. */
export interface MergeConflict {
  /** Its path from the top of the repository. */
  path: string;
  /** The common ancestor's version. */
  base?: Version;
  /** The version of the side that is merged into. */
  ours?: Version;
  /** The version of the side that is merged in. */
  theirs?: Version;
}

export interface TreeMerge {
  /** What the worktree is to hold, with markers in conflicted files. */
  tree: Oid;
  /** An unclear directory rename makes a merge unclean without any conflicted path. */
  isClean: boolean;
  /** The conflicted paths, in index order. */
  conflicts: MergeConflict[];
  /** The conflicts as entries for the index. */
  stages: Pick<IndexEntry, "path" | "mode" | "oid" | "stage">[];
  /** What the merge did or could not do, sorted by path. */
  notes: MergeNote[];
}

/** The name of a side in markers and notes. */
export function labelOf({ labels }: TreeMergeOptions, side: Side): string {
  return side === OURS ? labels.ours : labels.theirs;
}

/** What the steps of one merge share. */
export interface MergeState {
  objects: Objects;
  options: TreeMergeOptions;
  renormalize?: Renormalize;
  notes: MergeNote[];
}
