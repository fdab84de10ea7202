/** The formats of `status` that give one line to a path: short, and porcelain versions 1 and 2. */
import { pathFrom } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { Mode } from "../../format/object/tree.ts";
import type { ConflictStatus, FileStatus, Status } from "../../ops/status/types.ts";
import type { Slot } from "../colors.ts";
import { KIND_LETTERS } from "../diff/kind_letters.ts";
import type { Session } from "../session.ts";

export interface LineStyle {
  showsBranch: boolean;
  /** Lines end in NUL, and paths are not quoted. */
  usesNul: boolean;
  /** The directory that paths are written from. */
  from: string;
}

/** A conflict's code, indexed by its stages: 1 for the base, plus 2 for ours, plus 4 for theirs. */
const CONFLICT_CODES = ["", "DD", "AU", "UD", "UA", "DU", "AA", "UU"];

export function conflictCode({ base, ours, theirs }: ConflictStatus): string {
  return CONFLICT_CODES[(base ? 1 : 0) + (ours ? 2 : 0) + (theirs ? 4 : 0)];
}

/** The short format. Porcelain version 1 differs only in saying `M` for any changed submodule. */
export function shortLines(
  session: Session,
  status: Status,
  style: LineStyle,
  isPorcelain: boolean,
): string[] {
  const { out } = session;
  function show(path: string): string {
    if (style.usesNul) return path;
    const quoted = session.quote(pathFrom(style.from, path));
    return quoted.includes(" ") && !quoted.startsWith('"') ? `"${quoted}"` : quoted;
  }
  function fileLine({ path, oldPath, staged, unstaged, submodule }: FileStatus): string {
    const inside = !isPorcelain && submodule && !submodule.newCommits &&
      (submodule.modified ? "m" : "?");
    const code = (staged ? out.paint("status.added", KIND_LETTERS[staged]) : " ") +
      (unstaged ? out.paint("status.changed", inside || KIND_LETTERS[unstaged]) : " ");
    if (oldPath === undefined) return `${code} ${show(path)}`;
    return `${code} ${style.usesNul ? `${path}\0${oldPath}` : `${show(oldPath)} -> ${show(path)}`}`;
  }
  const marked = (code: string, path: string, slot: Slot = "status.untracked") =>
    `${out.paint(slot, code)} ${show(path)}`;
  const tracked = [
    ...status.files.map((file) => [file.path, fileLine(file)]),
    ...status.conflicts.map((
      it,
    ) => [it.path, marked(conflictCode(it), it.path, "status.unmerged")]),
  ];
  return [
    ...(style.showsBranch ? [branchLine(session, status)] : []),
    ...tracked.sort(([a], [b]) => compareText(a, b)).map(([, line]) => line),
    ...status.untracked.map((path) => marked("??", path)),
    ...status.ignored.map((path) => marked("!!", path)),
  ];
}

function branchLine({ out }: Session, { branch, oid, upstream }: Status): string {
  if (branch === undefined) return `## ${out.paint("status.nobranch", "HEAD (no branch)")}`;
  const local = `## ${oid ? "" : "No commits yet on "}${out.paint("status.localBranch", branch)}`;
  if (!upstream) return local;
  const { name, state, ahead, behind } = upstream;
  const counts = [
    ahead && `ahead ${out.paint("status.localBranch", `${ahead}`)}`,
    behind && `behind ${out.paint("status.remoteBranch", `${behind}`)}`,
  ].filter(Boolean).join(", ");
  return `${local}...${out.paint("status.remoteBranch", name)}${
    state === "same" ? "" : ` [${counts || state}]`
  }`;
}

export function porcelainV2Lines(
  session: Session,
  status: Status,
  style: LineStyle,
  stashCount: number,
): string[] {
  const { zeroOid } = session.repo.hash;
  const show = (path: string) => style.usesNul ? path : session.quote(pathFrom(style.from, path));

  /** The submodule field, each version's mode and the file's, and each version's id. */
  function details(versions: FileStatus["head"][], file: Partial<FileStatus>): string {
    const modes = [...versions.map((version) => version?.mode), file.worktreeMode];
    const { newCommits, modified, untracked } = file.submodule ?? {};
    const kind = modes.includes(Mode.gitlink)
      ? `S${newCommits ? "C" : "."}${modified ? "M" : "."}${untracked ? "U" : "."}`
      : "N...";
    const oids = versions.map((version) => version?.oid ?? zeroOid);
    return [kind, ...modes.map((mode) => mode ?? "000000"), ...oids].join(" ");
  }
  function fileLine(file: FileStatus): string {
    const code = [file.staged, file.unstaged].map((kind) => kind ? KIND_LETTERS[kind] : ".").join(
      "",
    );
    const start = `${code} ${details([file.head, file.index], file)}`;
    if (file.oldPath === undefined) return `1 ${start} ${show(file.path)}`;
    const paths = [file.path, file.oldPath].map(show).join(style.usesNul ? "\0" : "\t");
    return `2 ${start} ${code.includes("C") ? "C" : "R"}${file.similarity} ${paths}`;
  }
  return [
    ...(style.showsBranch ? branchHeaders(status) : []),
    ...(stashCount > 0 ? [`# stash ${stashCount}`] : []),
    ...status.files.map(fileLine),
    ...status.conflicts.map((it) =>
      `u ${conflictCode(it)} ${details([it.base, it.ours, it.theirs], it)} ${show(it.path)}`
    ),
    ...status.untracked.map((path) => `? ${show(path)}`),
    ...status.ignored.map((path) => `! ${show(path)}`),
  ];
}

function branchHeaders({ branch, oid, upstream }: Status): string[] {
  const lines = [`# branch.oid ${oid ?? "(initial)"}`, `# branch.head ${branch ?? "(detached)"}`];
  if (upstream) lines.push(`# branch.upstream ${upstream.name}`);
  if (upstream && upstream.state !== "gone") {
    lines.push(`# branch.ab +${upstream.ahead ?? "?"} -${upstream.behind ?? "?"}`);
  }
  return lines;
}
