import type { Oid } from "../../../format/hash.ts";
import type { Identity } from "../../../format/object/identity.ts";
import type { CommitDiff, DiffSettings } from "../diff/types.ts";
import type { SignatureCheck } from "../../../store/signature/types.ts";
import type { Note } from "../../../history/notes.ts";

/** Where a walk starts or stops, beyond what the text of one revision can say. */
export interface RevisionSet {
  /** A revision or a range. */
  revision?: string;
  /** In place of `revision`, every ref of a kind. `"all"` includes `HEAD`. */
  refs?: "all" | "branches" | "tags" | "remotes";
  /** Of those refs, only the ones whose short names fit this wildcard pattern. */
  pattern?: string;
  /** Leave out what would be included, and the other way round. */
  not?: boolean;
}

/** Which commits to list, and in what order. */
export interface HistoryOptions {
  /** Revisions and ranges, such as `main`, `^v1.0` or `main..topic`. By default `HEAD`. */
  revisions?: readonly (string | RevisionSet)[];
  /** Only the commits that change these paths, with history simplified as git does. */
  paths?: readonly string[];
  /** With `paths`, also look at merged lines whose changes to them did not last. */
  fullHistory?: boolean;
  /** Only the named commits, not their ancestors, unless there is a range. */
  noWalk?: boolean;
  /** Follow only the first parent of merges. */
  firstParent?: boolean;
  /** Only commits with at least this many parents: 2 gives the merges. */
  minParents?: number;
  /** Only commits with at most this many parents: 1 leaves merges out. */
  maxParents?: number;
  /** Only commits made since this date, such as `2024-01-31` or `2 weeks ago`. */
  since?: string;
  /** Only commits made up to this date. */
  until?: string;
  /** Only commits whose author's `Name <email>` fits one of these patterns. */
  author?: readonly string[];
  /** The same for the committer. */
  committer?: readonly string[];
  /** Only commits with a line in their message that fits one of these patterns. */
  grep?: readonly string[];
  /** Each of the `grep` patterns must fit. */
  allMatch?: boolean;
  /** Only the commits that `grep` would leave out. */
  invertGrep?: boolean;
  /** Patterns fit either letter case. */
  ignoreCase?: boolean;
  /** Patterns are POSIX or Perl regular expressions, or text. By default `grep.patternType`. */
  patternSyntax?: "basic" | "extended" | "fixed" | "perl";
  /** Only the commits from `A`, or only those from `B`, of `A...B`. */
  side?: "left" | "right";
  /** What to do with a commit of `A...B` that makes the same change as one on the other side. */
  equivalent?: "omit" | "mark";
  /** No parent before its children, and then by `"date"` or, `"topo"`, each line kept together. */
  order?: "date" | "topo";
  /** Pass over this many commits first. */
  skip?: number;
  /** List at most this many. */
  maxCount?: number;
  /** Turn the finished list around. */
  reverse?: boolean;
  /** With `paths`, give as parents the nearest ancestors that are listed. */
  rewriteParents?: boolean;
}

/** A commit's place in a list. */
export interface ListedCommit {
  /** Its id. */
  oid: Oid;
  /** Its parents; none at the boundary of a shallow clone. */
  parents: Oid[];
  /** Set if it comes from the `A` of `A...B`. */
  left?: true;
  /** With `equivalent: "mark"`: set if the other side has a commit with the same change. */
  equivalent?: true;
}

/** What to find out about each commit, besides what it holds. */
export interface CommitDetails {
  /** Tell which refs point to it. */
  decorate?: boolean;
  /** Read its note from `git notes`. */
  notes?: boolean;
  /** Check its signature, and those of the tags that it merged. */
  signatures?: boolean;
  /** Give people their names from `.mailmap`. By default `log.mailmap`, else true. */
  mailmap?: boolean;
  /** Find what it changed, in this way. */
  diff?: DiffSettings;
  /** What a merge is compared with. By default nothing in `log`, and `"combined"` in `show`. */
  mergeDiff?: "off" | "first-parent" | "combined";
}

/** Options of `log`. */
export interface LogOptions extends HistoryOptions, CommitDetails {
  /** Trace the one file in `paths` back through its renames. */
  follow?: boolean;
  /** Lists where the refs in `revisions` have pointed, latest first, in place of their ancestors. */
  walkReflogs?: boolean;
  /** For a drawing: order the commits topologically, rewrite their parents and give `edges`. */
  graph?: boolean;
}

/** A commit in full. */
export interface LogEntry extends ListedCommit {
  /** The id of its tree. */
  tree: Oid;
  /** Who wrote it, and when. */
  author: Identity;
  /** Who committed it, and when. */
  committer: Identity;
  /** The whole message. */
  message: string;
  /** The people as the commit has them, where the mailmap has a line for either. */
  recorded?: { author: Identity; committer: Identity };
  /** Its other headers, such as `gpgsig`, if it has any. */
  headers?: [name: string, value: string][];
  /** With `decorate`: what points to it, in git's order. */
  refs?: Decoration[];
  /** With `notes`: its note, if it has one. */
  note?: string;
  /** With `notes`: all its notes, if one is in another ref than `refs/notes/commits`. */
  notes?: Note[];
  /** With `signatures`: the check of its signature, if it has one. */
  signature?: SignatureCheck;
  /** With `signatures`: the signed tags that it merged, each with the commit that it names. */
  mergedTags?: { name: string; object: Oid; signature: SignatureCheck }[];
  /** With `walkReflogs`: the move that led to it. */
  reflog?: ReflogMove;
  /** With `graph`: the parents that a drawing has lines to. */
  edges?: Oid[];
  /** With `diff`: what it changed. */
  diff?: CommitDiff;
}

/** One move of a ref. */
export interface RefChange {
  /** How many moves have come since: the `n` of `<ref>@{n}`. */
  index: number;
  /** Where the ref pointed afterwards. */
  oid: Oid;
  /** Where it pointed before, unless this move created it. */
  previous?: Oid;
  /** Who moved it, and when. */
  committer: Identity;
  /** Why, such as `commit: Fix the build`. */
  message: string;
}

/** The entry of a reflog that brought a commit into a log. */
export interface ReflogMove extends RefChange {
  /** The name under which the reflog was asked for. */
  ref: string;
  /** How that name said where to start, if it did: as `main@{2}` or as `main@{yesterday}`. */
  selector?: "index" | "date";
}

/** A label on a commit. */
export interface Decoration {
  /** What it is. The last two say that the commit's parents or content are not the stored ones. */
  kind: "head" | "branch" | "remote" | "tag" | "stash" | "other" | "grafted" | "replaced";
  /** The ref's full name; for the last two kinds, the kind. */
  name: string;
  /** Set on the branch that `HEAD` is on, which then has no label of its own. */
  current?: true;
}
