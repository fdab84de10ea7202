/** The types that the library's options and results are made of. */
export type { ErrorCode } from "./base/error.ts";
export type { ObjectFormat, Oid } from "./format/hash.ts";
export type { GitDate, Identity } from "./format/object/identity.ts";
export type { FileStat, Stage } from "./format/index/file.ts";
export type { CleanupMode } from "./format/object/message.ts";
export type { ObjectType } from "./format/object/object.ts";
export type { FileMode } from "./format/object/tree.ts";
export type { Hunk, HunkLine, LineRange } from "./format/patch/hunk.ts";
export type { IgnoredSpace } from "./history/diff/lines/lines.ts";
export type { DiffAlgorithm } from "./history/diff/lines/diff.ts";
export type { MergeNote, SubmoduleProblem } from "./history/merge/messages.ts";
export type { MergeConflict } from "./history/merge/types.ts";
export type { ChangeKind, Version } from "./history/diff/trees.ts";
export type { AddedFile, AddOptions, AddResult } from "./ops/add.ts";
export type { BlameHunk, BlameOptions } from "./ops/blame/types.ts";
export type { GrepFile, GrepLine, GrepOptions, GrepPattern } from "./ops/grep/types.ts";
export type { ShortlogGroup, ShortlogKey, ShortlogOptions } from "./ops/shortlog.ts";
export type { CreateBranchOptions, CreateBranchResult } from "./ops/shared/refs/create_branch.ts";
export type { DeleteBranchesOptions } from "./ops/branch/delete.ts";
export type { BranchInfo, ListBranchesOptions } from "./ops/branch/list.ts";
export type { RenameBranchOptions, RenameBranchResult } from "./ops/branch/rename.ts";
export type { BranchUpstream } from "./ops/shared/refs/upstream.ts";
export type { SetUpstreamOptions, SetUpstreamResult } from "./ops/branch.ts";
export type { CatFileOptions, StoredObject } from "./ops/cat_file.ts";
export type { CheckIgnoreOptions, IgnoreCheck, IgnoreRule } from "./ops/check_ignore.ts";
export type { CheckoutIntoOptions, CheckoutIntoResult } from "./ops/checkout_into.ts";
export type * from "./ops/clean/types.ts";
export type * from "./ops/worktree/types.ts";
export type { CloneOptions, CloneResult } from "./ops/clone.ts";
export type { CommitOptions } from "./ops/commit/types.ts";
export type { CommitResult } from "./ops/shared/commit/make.ts";
export type { MessageDraft, MessageEditor } from "./ops/shared/commit/edit_message.ts";
export type {
  ConfigEditResult,
  ConfigLocation,
  ConfigType,
  GetConfigOptions,
  RenameConfigSectionOptions,
  SetConfigOptions,
} from "./ops/config/types.ts";
export type { ApplyPatchOptions, ApplyPatchResult, PatchedFile } from "./ops/apply/types.ts";
export type { WhitespaceProblem } from "./ops/shared/patch/content.ts";
export type { DescribeOptions, Description } from "./ops/describe.ts";
export type { DiffPathsOptions } from "./ops/diff_paths.ts";
export type { DiffOptions } from "./ops/diff.ts";
export type {
  CommitDiff,
  DiffSettings,
  FileDiff,
  FileDiffKind,
  LineProblem,
  ParentVersion,
  PickaxeOptions,
} from "./ops/shared/diff/types.ts";
export type { FetchAllOptions, FetchFailure, FetchOptions } from "./ops/fetch.ts";
export type { FetchedRef, FetchResult } from "./ops/shared/fetch/result.ts";
export type { FsckOptions, FsckProblem, FsckResult, UnreachableObject } from "./ops/fsck/types.ts";
export type { GcOptions, GcResult } from "./ops/gc.ts";
export type { HashObjectOptions, HashObjectResult } from "./ops/hash_object.ts";
export type { InitOptions, InitResult } from "./ops/init.ts";
export type {
  CommitDetails,
  Decoration,
  HistoryOptions,
  ListedCommit,
  LogEntry,
  LogOptions,
  ReflogMove,
  RevisionSet,
} from "./ops/shared/log/types.ts";
export type {
  FetchLfsOptions,
  FetchLfsResult,
  InstallLfsOptions,
  InstallLfsResult,
  LfsFile,
  PullLfsOptions,
} from "./ops/lfs/types.ts";
export type { TrackLfsResult } from "./ops/lfs/track.ts";
export type { LfsPathOptions } from "./store/lfs/config.ts";
export type { ListedAs, ListedFile, LsFilesOptions, StagedFile } from "./ops/ls_files.ts";
export type { LsRemoteOptions, RemoteRef } from "./ops/ls_remote.ts";
export type { ListedTreeEntry, LsTreeOptions } from "./ops/ls_tree.ts";
export type { ContinueOptions } from "./ops/shared/merge/in_progress.ts";
export type { MergeStyle } from "./ops/shared/merge/options.ts";
export type { MergeOptions, MergeResult } from "./ops/merge/types.ts";
export type { IsAncestorOptions, MergeBaseOptions } from "./ops/merge_base.ts";
export type { MoveOptions, MoveResult } from "./ops/mv.ts";
export type { PickOptions, PickResult, PickStyle } from "./ops/cherry_pick/types.ts";
export type { PickStep } from "./ops/shared/rewrite/step.ts";
export type { MemoryFile } from "./ops/publish/content.ts";
export type {
  PublishOptions,
  PublishResult,
  UpdateCallback,
  UpdateOptions,
} from "./ops/publish/types.ts";
export type { GetFile, GetOptions, GetResult } from "./ops/get/types.ts";
export type { PullOptions, PullResult } from "./ops/pull/types.ts";
export type {
  Lease,
  PushDestination,
  PushedRef,
  PushOptions,
  PushResult,
  PushStatus,
} from "./ops/shared/push/types.ts";
export type { PreviewCommitOptions } from "./ops/preview_commit.ts";
export type {
  RebaseOptions,
  RebaseResult,
  RebaseStop,
  ResumeRebaseOptions,
  TodoEditor,
} from "./ops/rebase/types.ts";
export type { RefChange, ReflogOptions } from "./ops/reflog.ts";
export type { DeleteRefsResult } from "./ops/shared/refs/delete.ts";
export type { RefFilter } from "./ops/shared/refs/filter.ts";
export type * from "./ops/remote/types.ts";
export type { ResetMode, ResetOptions, ResetResult } from "./ops/reset.ts";
export type { RestoreOptions, RestoreResult } from "./ops/restore.ts";
export type { ParsedRevision, RevParseOptions } from "./ops/rev_parse.ts";
export type { RemoveOptions, RemoveResult } from "./ops/rm.ts";
export type { ShownObject, ShownTag, ShownTree, ShowOptions } from "./ops/show.ts";
export type { ListedRef, ShowRefOptions } from "./ops/show_ref.ts";
export type { SendWarning } from "./ops/shared/push/inspection.ts";
export type { SnapOptions, SnapResult } from "./ops/snap/types.ts";
export type { ApplyStashOptions, ApplyStashResult } from "./ops/stash/apply.ts";
export type { BranchFromStashOptions } from "./ops/stash/branch.ts";
export type { DropStashOptions, StashEntry, StoreStashOptions } from "./ops/stash/entries.ts";
export type { PushStashOptions } from "./ops/stash/push.ts";
export type { ShowStashOptions } from "./ops/stash/show.ts";
export type {
  ConflictStatus,
  FileStatus,
  Status,
  StatusOptions,
  SubmoduleStatus,
  UpstreamStatus,
} from "./ops/status/types.ts";
export type { FetchedSubmodule } from "./ops/shared/fetch/result.ts";
export type { PushedSubmodule } from "./ops/shared/push/types.ts";
export type * from "./ops/shared/submodule/types.ts";
export type * from "./ops/submodule/types.ts";
export type { HeadPosition, SwitchOptions, SwitchResult } from "./ops/switch/types.ts";
export type { CreateTagOptions, CreateTagResult, ListTagsOptions, TagInfo } from "./ops/tag.ts";
export type { LoginOptions } from "./remote/transport.ts";
export type { ConfigEntry, ConfigScope } from "./store/config/config.ts";
export type { PendingOperation } from "./store/operation_state.ts";
export type { Repository } from "./store/repository.ts";
export type { ContextOptions, Notice, Progress } from "./system/context.ts";
export type { VerifiedTag } from "./ops/verify_tag.ts";
export type { SignatureCheck } from "./store/signature/types.ts";
export type { Note } from "./history/notes.ts";
export type { ReadFileOptions, ResolveRevisionOptions } from "./ops/read.ts";
export type {
  NewTreeEntry,
  WriteBlobOptions,
  WriteCommitOptions,
  WriteRefOptions,
  WriteTreeOptions,
} from "./ops/write.ts";
export type { ObjectCounts } from "./ops/count_objects.ts";
export type { ForEachRefOptions, RefWithFields } from "./ops/for_each_ref.ts";
export type { NamedRevision, NameRevOptions } from "./ops/name_rev.ts";
export type { DiffTreeOptions, TreeDiff } from "./ops/diff_tree.ts";
export type { WriteTreeFromIndexOptions } from "./ops/write_tree.ts";
export type * from "./ops/update_index/types.ts";
export type {
  RefEdit,
  SymbolicRefOptions,
  WriteRefsOptions,
  WrittenRef,
} from "./ops/update_ref.ts";
