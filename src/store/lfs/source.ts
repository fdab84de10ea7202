import type { Config } from "../config/config.ts";
import type { LfsObject } from "./store.ts";

/** Where a checkout gets the LFS objects that it lacks. The operation in charge sets it up. */
export interface LfsSource {
  /** Puts the objects into the store, or fails and names those that it could not get. */
  download(objects: readonly LfsObject[], config: Config): Promise<void>;
  /** The user asked for the content, which overrules `GIT_LFS_SKIP_SMUDGE` and `--skip`. */
  isRequested?: boolean;
  /** The operation chose the paths itself, so `lfs.fetchInclude` and `lfs.fetchExclude` do not apply. */
  hasChosenPaths?: boolean;
}
