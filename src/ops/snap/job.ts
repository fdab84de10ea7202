import type { Oid } from "../../format/hash.ts";
import type { Change } from "../../history/diff/trees.ts";
import type { Index } from "../../store/index/index.ts";
import type { Repository } from "../../store/repository.ts";
import type { Inspection } from "../shared/push/inspection.ts";
import type { SnapTarget } from "./target.ts";
import type { SnapOptions } from "./types.ts";

/** What the steps of one snap share. */
export interface SnapJob {
  repo: Repository;
  target: SnapTarget;
  options: SnapOptions;
  /** HEAD before this run's commit. */
  start: Oid | undefined;
  /** The index after staging. */
  staged?: Index;
  /** This run's commit, once it is made. */
  committed?: { oid: Oid; changes: Change[] };
  /** The full name of the tag to make. */
  tag: string | undefined;
  inspection: Inspection;
}
