/** What a filter is: the step that the `filter` attribute names, built in or a program. */
import type { Chunks } from "../../base/bytes.ts";
import type { Oid } from "../../format/hash.ts";
import type { Config } from "../../store/config/config.ts";
import type { Index } from "../../store/index/index.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import type { Rereadable } from "../../system/spool.ts";

/** Where a filter works. `publish` and `hash-object` may have no repository. */
export interface FilterHost {
  context: Context;
  config: Config;
  repo?: Repository;
  /** The directory that paths start from, and that programs run in. */
  top?: string;
  /** During a checkout, the index that is about to be in force. */
  index?: Index;
}

export interface FileToClean {
  path: string;
  /** Whether the result will be stored. Otherwise it is only compared or shown. */
  isStored: boolean;
}

export interface FileToSmudge {
  path: string;
  /** The blob that is being written. */
  oid: Oid;
}

/** Opened for one batch of files, on the main thread, and given one file at a time. */
export interface Filter {
  /** From the worktree to the repository. The result is read once, to its end. */
  clean(file: FileToClean, content: Rereadable): Chunks;
  /** From the repository to the worktree. */
  smudge(file: FileToSmudge, content: Rereadable): Chunks;
  /**
   * Is told all of a checkout's files before the worktree changes, and throws if one cannot be
   * smudged. They are then streamed into place. Without this, all are smudged first and spooled.
   */
  prepare?(files: readonly FileToSmudge[]): Promise<void>;
  /** Its failure is then only a warning, and the content passes unfiltered. */
  isOptional?: boolean;
  close?(): Promise<void>;
}
