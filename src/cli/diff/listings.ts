/** The diff formats that give one line to a file: names, `--raw`, `--numstat` and `--summary`. */
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import type { Session } from "../session.ts";
import { KIND_LETTERS } from "./kind_letters.ts";
import { type DiffWriter, NO_MODE, shownId } from "./writer.ts";

/** `--name-only`, `--name-status` and `--raw`. */
export function printName(writer: DiffWriter, file: FileDiff): void {
  const { names, nulTerminated } = writer.format;
  const { oldPath, similarity } = file;
  // Of the two names that `--no-index` has, git lists the new one alone, and the old with a status.
  const isOldShown = writer.format.isNoIndex && similarity === undefined;
  const path = names === "name-only"
    ? withBothNames(writer, file).path
    : (isOldShown && oldPath) || file.path;
  const quote = (path: string) => nulTerminated ? path : writer.session.quote(path);
  const letters = (file.parents ?? [file]).map(({ kind }) => KIND_LETTERS[kind]).join("");
  const status = letters + (similarity?.toString().padStart(3, "0") ?? "");
  const fields = names === "name-only" ? [] : [
    names === "raw" ? `${modesAndIds(writer, file)} ${status}` : status,
    ...similarity === undefined ? [] : [quote(oldPath!)],
  ];
  const [separator, end] = nulTerminated ? "\0\0" : "\t\n";
  writer.write([...fields, quote(path)].join(separator) + end);
}

/** With `--no-index`, listings call the absent side `/dev/null`. */
export function withBothNames({ format }: DiffWriter, file: FileDiff): FileDiff {
  if (!format.isNoIndex || (file.before && file.after)) return file;
  return file.after
    ? { ...file, oldPath: "/dev/null" }
    : { ...file, oldPath: file.path, path: "/dev/null" };
}

function modesAndIds(writer: DiffWriter, file: FileDiff): string {
  const befores = (file.parents ?? [file]).map(({ before }) => before);
  const modes = [...befores, file.after].map((side) => side?.mode ?? NO_MODE);
  const ids = [...befores, file.unstaged ? undefined : file.after]
    .map((side) => shownId(writer, side?.oid, writer.format.abbrev === 0));
  return ":".repeat(befores.length) + [...modes, ...ids].join(" ");
}

export function printNumstat({ session, format, write }: DiffWriter, file: FileDiff): void {
  const counts = file.binary ? "-\t-" : `${file.additions ?? 0}\t${file.deletions ?? 0}`;
  if (!format.nulTerminated) return write(`${counts}\t${displayName(session, file)}\n`);
  write(`${counts}\t${file.oldPath === undefined ? "" : `\0${file.oldPath}\0`}${file.path}\0`);
}

export function summaryLines(session: Session, file: FileDiff): string[] {
  const { kind, before, after } = file;
  const name = displayName(session, file);
  if (kind === "added") return [` create mode ${after!.mode} ${name}`];
  if (kind === "deleted") return [` delete mode ${before!.mode} ${name}`];
  const modeChange = before && after && before.mode !== after.mode
    ? [` mode change ${before.mode} => ${after.mode}`]
    : [];
  if (file.similarity === undefined) return modeChange.map((line) => `${line} ${name}`);
  return [` ${kind === "copied" ? "copy" : "rename"} ${name} (${file.similarity}%)`, ...modeChange];
}

/** The path, or for a rename both, with what they share written once: `src/{a => b}/main.c`. */
export function displayName(session: Session, { path, oldPath }: FileDiff): string {
  const to = session.quote(path);
  if (oldPath === undefined) return to;
  const from = session.quote(oldPath);
  if (from !== oldPath || to !== path) return `${from} => ${to}`;

  const shorter = Math.min(from.length, to.length);
  let head = 0;
  for (let i = 0; i < shorter && from[i] === to[i]; i++) if (to[i] === "/") head = i + 1;
  // The slash that ends the head may also begin the tail.
  const longestTail = shorter - Math.max(0, head - 1);
  let tail = 0;
  for (let i = 1; i <= longestTail && from.at(-i) === to.at(-i); i++) {
    if (to.at(-i) === "/") tail = i;
  }
  const middles = [from, to].map((name) => name.slice(head, name.length - tail)).join(" => ");
  return head + tail === 0
    ? middles
    : `${to.slice(0, head)}{${middles}}${to.slice(to.length - tail)}`;
}
