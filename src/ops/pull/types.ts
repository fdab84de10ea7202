import type { FetchOptions } from "../fetch.ts";
import type { MergeOptions, MergeResult } from "../merge.ts";
import type { RebaseResult, ResumeRebaseOptions, TodoEditor } from "../rebase.ts";
import type { FetchResult } from "../shared/fetch/result.ts";
import type { SubmoduleEvent, SubmoduleListener } from "../shared/submodule/types.ts";

/** Options of {@linkcode pull}. */
export interface PullOptions
  extends
    Omit<FetchOptions, "append" | "dryRun" | "writeFetchHead">,
    Omit<MergeOptions, "revision" | "message">,
    Pick<ResumeRebaseOptions, "runCommand">,
    SubmoduleListener {
  /**
   * Whether to rebase instead of merging. By default `branch.<name>.rebase`, then `pull.rebase`.
   * `"merges"` refuses where a merge would be dropped, and `"interactive"` needs `editTodo`.
   */
  rebase?: boolean | "merges" | "interactive";
  /** Changes the todo list, if the rebase is interactive. */
  editTodo?: TodoEditor;
  /** Called after the fetch, even if the merge or rebase then fails. */
  onFetched?: (result: FetchResult) => void;
}

/** What {@linkcode pull} did. It has either `merge` or `rebase`. */
export interface PullResult {
  /** What was fetched. */
  fetch: FetchResult;
  /** The merge or fast-forward. */
  merge?: MergeResult;
  /** The rebase. */
  rebase?: RebaseResult;
  /** What `recurseSubmodules` or `submodule.recurse` then did to submodules. */
  submodules?: SubmoduleEvent[];
}
