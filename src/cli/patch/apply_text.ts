/** What `apply` prints. Its listings are laid out otherwise than those of `diff`, as in git. */
import { counted } from "../../base/plural.ts";
import { printable } from "../../base/text.ts";
import type { ApplyPatchResult, PatchedFile } from "../../ops/apply/types.ts";
import { printTotals } from "../diff/stat.ts";
import type { Session } from "../session.ts";

const WIDEST_NAME = 50;
const NAME_AND_BAR = 70;
const WHITESPACE_ERRORS_SHOWN = 5;

export function printPatchListings(
  session: Session,
  files: readonly PatchedFile[],
  wanted: { stat?: boolean; numstat?: boolean; summary?: boolean; z?: boolean },
): void {
  const { out } = session;
  if (wanted.stat) printStat(session, files);
  for (const { path, additions = "-", deletions = "-" } of wanted.numstat ? files : []) {
    out.write(`${additions}\t${deletions}\t${wanted.z ? `${path}\0` : `${session.quote(path)}\n`}`);
  }
  for (const line of wanted.summary ? files.flatMap(summaryLines) : []) out.line(printable(line));
}

function printStat(session: Session, files: readonly PatchedFile[]): void {
  const largest = (sizeOf: (file: PatchedFile) => number) =>
    files.reduce((most, file) => Math.max(most, sizeOf(file)), 0);
  const widest = largest(({ path, oldPath = path }) =>
    Math.max(session.quote(path).length, session.quote(oldPath).length)
  );
  const width = Math.min(widest, WIDEST_NAME);
  const mostChanges = largest(({ additions = 0, deletions = 0 }) => additions + deletions);
  const scale = (count: number) =>
    Math.round(count * Math.min(mostChanges, NAME_AND_BAR - width) / (mostChanges || 1));
  for (const { path, additions, deletions = 0 } of files) {
    let name = session.quote(path);
    if (name.length > width) name = `...${name.slice(3 - width).replace(/^[^/]*\//, "/")}`;
    const total = (additions ?? 0) + deletions;
    const bar = "+".repeat(scale(additions ?? 0)).padEnd(scale(total), "-");
    const change = additions === undefined ? "  Bin" : `${String(total).padStart(5)} ${bar}`;
    session.out.line(` ${name.padEnd(width)} |${change}`);
  }
  printTotals({ write: (text) => session.out.write(text) }, files);
}

function summaryLines(file: PatchedFile): string[] {
  const { kind, path, oldPath, oldMode, newMode, similarity = 0 } = file;
  if (kind === "added") return [` create ${newMode ? `mode ${newMode} ` : ""}${path}`];
  if (kind === "deleted") return [` delete ${oldMode ? `mode ${oldMode} ` : ""}${path}`];
  const modeChange = oldMode && newMode && oldMode !== newMode
    ? [` mode change ${oldMode} => ${newMode}`]
    : [];
  if (oldPath === undefined) return modeChange.map((line) => `${line} ${path}`);
  let shared = 0;
  for (let i = 0; i < path.length && path[i] === oldPath[i]; i++) {
    if (path[i] === "/") shared = i + 1;
  }
  const names = `${oldPath.slice(shared)} => ${path.slice(shared)}`;
  const move = shared > 0 ? `${path.slice(0, shared)}{${names}}` : names;
  return [` ${kind === "copied" ? "copy" : "rename"} ${move} (${similarity}%)`, ...modeChange];
}

export function sayOutcome(
  session: Session,
  { files, skipped, whitespace }: ApplyPatchResult,
  { isVerbose, dryRun }: { isVerbose?: boolean; dryRun?: string },
): void {
  const say = (text: string) => session.say(printable(text));
  for (const path of isVerbose ? skipped : []) say(`Skipped patch '${path}'.`);
  for (const { patch, line, problem, text } of whitespace.slice(0, WHITESPACE_ERRORS_SHOWN)) {
    say(`${patch}:${line}: ${problem}.\n${text.replace(/\r?\n$/, "")}`);
  }
  for (const { path, oldPath, offsets = [], merge, failure } of files) {
    const name = oldPath === undefined ? path : `${oldPath} => ${path}`;
    if (isVerbose) say(`Checking patch ${name}...`);
    offsets.forEach((offset, i) => {
      if (offset === null) say(`Rejected hunk #${i + 1}.`);
      else if (offset && isVerbose) say(`Hunk #${i + 1} succeeded (offset ${offset} lines).`);
    });
    const rejects = offsets.filter((offset) => offset === null).length;
    if (failure) say(`error: ${failure}`);
    else if (merge === "conflicted") say(`Applied patch to '${path}' with conflicts.\nU ${path}`);
    else if (merge) say(`Applied patch to '${path}' cleanly.`);
    else if (dryRun) continue;
    else if (rejects) {
      say(`Applied patch ${name} with ${counted(rejects, "reject")} in ${path}.rej.`);
    } else if (isVerbose) say(`Applied patch ${name} cleanly.`);
  }
  if (whitespace.length === 0) return;
  const verb = whitespace[0].isFixed && !dryRun
    ? "applied after fixing"
    : whitespace.length === 1
    ? "adds"
    : "add";
  say(`warning: ${counted(whitespace.length, "line")} ${verb} whitespace errors.`);
}
