/**
 * Prints `status`, in the format that print.ts chooses. This file has the long one, which is also the
 * comment in a commit message's template: head.ts gives its lines on the branch, operation.ts those
 * on a stopped merge or rebase, and hints.ts the form of its advice. short.ts has the others.
 *
 * @module
 */
import { pathFrom } from "../../base/repo_path.ts";
import type { ChangeKind } from "../../history/diff/trees.ts";
import { commentCharFor, commented } from "../../ops/shared/commit/edit_message.ts";
import { configuredUntracked, status as readStatus } from "../../ops/status.ts";
import type { ConflictStatus, FileStatus, Status, StatusOptions } from "../../ops/status/types.ts";
import { wantsAdvice } from "../../store/config/advice.ts";
import { hasState } from "../../store/operation_state.ts";
import { chooseColumns, inColumns } from "../columns.ts";
import type { Session } from "../session.ts";
import { headLines } from "./head.ts";
import { stateParagraphs } from "./operation.ts";
import { conflictCode } from "./short.ts";
import { hint, isHint } from "./hints.ts";

export interface LongStatusStyle {
  /** For a commit message's template: no hints, and no closing remark. */
  isTemplate?: boolean;
  /** How untracked files were looked for, if not as config says. */
  untracked?: StatusOptions["untracked"];
  /** The value of `--column`. */
  column?: string;
}

const CHANGE_LABELS: Record<ChangeKind, string> = {
  added: "new file",
  deleted: "deleted",
  modified: "modified",
  typeChanged: "typechange",
  renamed: "renamed",
  copied: "copied",
};

const CONFLICT_LABELS: Record<string, string> = {
  DD: "both deleted",
  AU: "added by us",
  UD: "deleted by them",
  UA: "added by them",
  DU: "deleted by us",
  AA: "both added",
  UU: "both modified",
};

/** For commands that end by showing where things stand. */
export async function printLongStatus(session: Session): Promise<void> {
  session.useColor("status");
  for (const line of longStatusLines(session, await readStatus(session.repo))) {
    session.out.line(line);
  }
}

export function longStatusLines(
  session: Session,
  status: Status,
  style: LongStatusStyle = {},
): string[] {
  const { body, closing } = longStatusParts(session, status, style);
  return [...body, ...closing];
}

export function isCommittable({ files, operation, conflicts }: Status): boolean {
  return files.some((file) => file.staged) || (operation === "merge" && conflicts.length === 0);
}

/** `--verbose` puts its patch between the two parts. */
export function longStatusParts(
  session: Session,
  status: Status,
  style: LongStatusStyle,
): { body: string[]; closing: string[] } {
  const { config, out } = session;
  const showsHints = !style.isTemplate && wantsAdvice(session, "advice.statusHints");
  const hidesUntracked = (style.untracked ?? configuredUntracked(config)) === "no";
  const initial = style.isTemplate ? "Initial commit" : "No commits yet";
  const remarks = hidesUntracked && isCommittable(status) ? [UNTRACKED_HIDDEN] : [];
  const closing = isCommittable(status) || style.isTemplate
    ? []
    : [whyNothing(status, hidesUntracked)];
  const spell = ([remark, advice]: Remark) =>
    showsHints && advice ? `${remark} (${advice})` : remark;
  const lines = [
    ...headLines(session, status),
    ...stateParagraphs(session, status),
    ...(status.oid ? [] : ["", initial, ""]),
    ...fileSections(session, status, style),
  ];
  const prefix = !style.isTemplate && config.boolean("status.displayCommentPrefix") &&
    commentCharFor(session);
  const body = [
    ...lines.filter((line) => showsHints || !isHint(line))
      .map((line) => prefix ? commented(line, prefix).slice(0, -1) : line)
      .map((line) => line.includes("\x1b") ? line : out.paint("status.header", line)),
    ...remarks.map(spell),
  ];
  return { body, closing: closing.map(spell) };
}

type Remark = [text: string, advice?: string];

const UNTRACKED_HIDDEN: Remark = [
  "Untracked files not listed",
  "use -u option to show untracked files",
];

function whyNothing({ files, conflicts, untracked, oid }: Status, hidesUntracked: boolean): Remark {
  const toTrack = 'use "gitsnap add" to track';
  if (files.length + conflicts.length > 0) {
    return ["no changes added to commit", 'use "gitsnap add" and/or "gitsnap commit -a"'];
  }
  if (untracked.length > 0) return ["nothing added to commit but untracked files present", toTrack];
  if (!oid) return ["nothing to commit", `create/copy files and ${toTrack}`];
  if (hidesUntracked) return ["nothing to commit", "use -u to show untracked files"];
  return ["nothing to commit, working tree clean"];
}

function fileSections(session: Session, status: Status, style: LongStatusStyle): string[] {
  const { repo, out, config } = session;
  const from = config.boolean("status.relativePaths") === false ? "" : repo.prefix;
  const show = (path: string) => session.quote(pathFrom(from, path));
  const columns = !style.isTemplate && chooseColumns(session, "status", style.column);
  function others(title: string, command: string, paths: readonly string[]): string[] {
    const names = paths.map(show);
    // Git counts the tab and the colour's escape sequence as a part of the width.
    const margin = 1 + (out.palette?.of("status.untracked").length ?? 0);
    const lines = columns
      ? inColumns(names, { ...columns, width: columns.width - margin }, 1)
      : names;
    const hints = [use(command, "include in what will be committed")];
    return section(title, hints, lines, (line) => out.paint("status.untracked", line));
  }
  function describe({ path, oldPath }: FileStatus, kind: ChangeKind): string {
    const source = kind === "renamed" || kind === "copied" ? `${show(oldPath!)} -> ` : "";
    return `${CHANGE_LABELS[kind]}:`.padEnd(12) + source + show(path);
  }
  const describeConflict = (conflict: ConflictStatus) =>
    `${CONFLICT_LABELS[conflictCode(conflict)]}:`.padEnd(17) + show(conflict.path);

  const staged = status.files.filter((file) => file.staged);
  const unstaged = status.files.filter((file) => file.unstaged);
  const isMerging = hasState(repo, "MERGE_HEAD") || hasState(repo, "CHERRY_PICK_HEAD");
  const unstage = status.oid ? "restore --staged" : "rm --cached";
  const toUnstage = isMerging ? [] : [use(unstage, "unstage")];
  return [
    section(
      "Changes to be committed",
      toUnstage,
      staged,
      (file) => out.paint("status.added", describe(file, file.staged!)),
    ),
    section(
      "Unmerged paths",
      [...toUnstage, resolutionHint(status)],
      status.conflicts,
      (it) => out.paint("status.unmerged", describeConflict(it)),
    ),
    section(
      "Changes not staged for commit",
      unstagedHints(unstaged),
      unstaged,
      (file) => out.paint("status.changed", describe(file, file.unstaged!)) + submoduleNote(file),
    ),
    others("Untracked files", "add", status.untracked),
    others("Ignored files", "add -f", status.ignored),
  ].flat();
}

function section<Item>(
  title: string,
  hints: readonly string[],
  items: readonly Item[],
  describe: (item: Item) => string,
): string[] {
  if (items.length === 0) return [];
  return [`${title}:`, ...hints, ...items.map((item) => `\t${describe(item)}`), ""];
}

function use(command: string, purpose: string, how = ""): string {
  return hint(`use "gitsnap ${command} <file>..." ${how}to ${purpose}`);
}

function resolutionHint({ conflicts }: Status): string {
  const codes = conflicts.map(conflictCode);
  const purpose = "mark resolution";
  if (!codes.some((code) => code.includes("D"))) return use("add", purpose);
  if (codes.every((code) => code === "DD")) return use("rm", purpose);
  return use("add/rm", purpose, "as appropriate ");
}

function unstagedHints(files: readonly FileStatus[]): string[] {
  const hasDeleted = files.some(({ unstaged }) => unstaged === "deleted");
  const hasDirtySubmodule = files.some(({ submodule }) =>
    submodule?.modified || submodule?.untracked
  );
  return [
    use(hasDeleted ? "add/rm" : "add", "update what will be committed"),
    use("restore", "discard changes in working directory"),
    ...(hasDirtySubmodule
      ? [hint("commit or discard the untracked or modified content in submodules")]
      : []),
  ];
}

function submoduleNote({ submodule }: FileStatus): string {
  if (!submodule) return "";
  const notes = [
    submodule.newCommits && "new commits",
    submodule.modified && "modified content",
    submodule.untracked && "untracked content",
  ];
  return ` (${notes.filter(Boolean).join(", ")})`;
}
