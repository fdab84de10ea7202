/** `--stat` and `--shortstat`: the diffstat, with a bar for each file and a line of totals. */
import { counted } from "../../base/plural.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import { displayWidth } from "../width.ts";
import { displayName } from "./listings.ts";
import type { DiffWriter } from "./writer.ts";

/** The spaces and the bar around the columns of a line, and one to spare. */
const PUNCTUATION = 6;
const NARROWEST_NAME = 10;
const NARROWEST_BAR = 6;

/** A line for each file, fitted to `width`. */
export function printStat(writer: DiffWriter, files: readonly FileDiff[], width: number): void {
  const { session, write } = writer;
  const { out } = session;
  const names = files.map((file) => displayName(session, file));
  const mostChanges = largest(files.map(changeCount));
  const nameLimit = session.config.integer("diff.statNameWidth") || Infinity;
  const columns = layOut(
    writer,
    files,
    Math.min(largest(names.map(displayWidth)), nameLimit),
    mostChanges,
    width,
  );
  files.forEach((file, i) => {
    const start = ` ${fitName(names[i], columns.name)} | `;
    if (file.kind === "unmerged") return write(`${start}Unmerged\n`);
    if (file.binary) {
      const { before, after } = file.binary;
      const sizes = ` ${out.paint("diff.old", `${before}`)} -> ${
        out.paint("diff.new", `${after}`)
      } bytes`;
      const isChanged = file.before?.oid !== file.after?.oid && before + after > 0;
      return write(`${start}${"Bin".padStart(columns.number)}${isChanged ? sizes : ""}\n`);
    }
    const [plus, minus] = barOf(file, columns.bar, mostChanges);
    const bar = out.paint("diff.new", "+".repeat(plus)) + out.paint("diff.old", "-".repeat(minus));
    write(`${start}${String(changeCount(file)).padStart(columns.number)}${bar && ` ${bar}`}\n`);
  });
}

export function printTotals(
  { write }: Pick<DiffWriter, "write">,
  files: readonly Pick<FileDiff, "kind" | "additions" | "deletions">[],
): void {
  const count = files.filter(({ kind }) => kind !== "unmerged").length;
  const additions = files.reduce((sum, file) => sum + (file.additions ?? 0), 0);
  const deletions = files.reduce((sum, file) => sum + (file.deletions ?? 0), 0);

  const parts = [`${counted(count, "file")} changed`];
  if (count > 0 && (additions || !deletions)) parts.push(`${counted(additions, "insertion")}(+)`);
  if (count > 0 && (deletions || !additions)) parts.push(`${counted(deletions, "deletion")}(-)`);
  write(` ${parts.join(", ")}\n`);
}

/**
 * The column widths. Where room is short, numbers and bars get 3/8 of it, plus what names leave.
 */
function layOut(
  { session }: DiffWriter,
  files: readonly FileDiff[],
  widestName: number,
  mostChanges: number,
  width: number,
): { name: number; number: number; bar: number } {
  const number = Math.max(String(mostChanges).length, files.some((file) => file.binary) ? 3 : 0);
  const widestNote = largest(
    files.map(({ kind, binary }) =>
      binary ? `${binary.before} -> ${binary.after} bytes`.length : kind === "unmerged" ? 4 : 0
    ),
  );
  const barLimit = session.config.integer("diff.statGraphWidth") || Infinity;
  const fixed = number + PUNCTUATION;
  const room = Math.max(width - fixed, NARROWEST_NAME + NARROWEST_BAR);
  let bar = Math.min(Math.max(mostChanges, widestNote), barLimit);
  if (widestName + bar <= room) return { name: widestName, number, bar };
  const share = Math.floor((room + fixed) * 3 / 8) - fixed;
  if (bar > share) bar = Math.min(Math.max(share, NARROWEST_BAR), barLimit);
  const name = Math.min(widestName, room - bar);
  return { name, number, bar: Math.min(room - name, barLimit) };
}

/** The counts of `+` and `-`, scaled to `width`, but never so far that either vanishes. */
function barOf(file: FileDiff, width: number, mostChanges: number): [number, number] {
  const { additions = 0, deletions = 0 } = file;
  if (width > mostChanges) return [additions, deletions];
  const scale = (count: number) => count && 1 + Math.floor(count * (width - 1) / mostChanges);
  const total = Math.max(scale(additions + deletions), additions && deletions ? 2 : 0);
  return additions < deletions
    ? [scale(additions), total - scale(additions)]
    : [total - scale(deletions), scale(deletions)];
}

/** Pads the name, or cuts its start away, at a slash if one is left. */
function fitName(name: string, width: number): string {
  let excess = displayWidth(name) - width;
  if (excess > 0) {
    const characters = [...name];
    let cut = 0;
    for (excess += 3; excess > 0 && cut < characters.length;) {
      excess -= displayWidth(characters[cut++]);
    }
    name = `...${characters.slice(Math.max(cut, characters.indexOf("/", cut))).join("")}`;
  }
  return name + " ".repeat(Math.max(0, width - displayWidth(name)));
}

function changeCount({ additions = 0, deletions = 0 }: FileDiff): number {
  return additions + deletions;
}

function largest(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => Math.max(a, b), 0);
}
