/** What the picker asks about in a file's diff, and the patch that the answers come to. */
import { countMarked, type Hunk, type HunkLine, reverseHunk } from "../../format/patch/hunk.ts";
import type { FilePatch } from "../../format/patch/parse.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";

/** One question. Its kind is what the prompt calls it. */
export interface Offer {
  kind: "this hunk" | "mode change" | "deletion" | "addition" | "type change";
  hunk?: Hunk;
  /** Absent while it is undecided. */
  isPicked?: boolean;
}

export function offersIn(
  { kind, before, after, hunks = [], halves, binary, unstaged }: FileDiff,
): Offer[] {
  // A binary file has no hunks, so it can only be taken whole from the stored blobs.
  const isUnstored = binary && unstaged;
  if (halves) return isUnstored ? [] : [{ kind: "type change" }];
  if (kind === "deleted") return [{ kind: "deletion", hunk: hunks[0] }];
  if (kind === "added") return isUnstored ? [] : [{ kind: "addition", hunk: hunks[0] }];
  const offers = hunks.map((hunk): Offer => ({ kind: "this hunk", hunk }));
  return before!.mode === after!.mode ? offers : [{ kind: "mode change" }, ...offers];
}

export function patchesFor(file: FileDiff, picked: readonly Offer[]): FilePatch[] {
  const { path, before, after, halves } = file;
  if (picked.length === 0) return [];
  if (halves) {
    return halves.flatMap((half) => patchesFor(half, [{ ...picked[0], hunk: half.hunks?.[0] }]));
  }
  const setsModes = picked.some(({ kind }) => kind !== "this hunk");
  const zeroOid = "0".repeat((before ?? after)!.oid.length);
  return [{
    oldPath: before && path,
    newPath: after && path,
    ...setsModes && { oldMode: before?.mode, newMode: after?.mode },
    oldId: before?.oid ?? zeroOid,
    newId: after?.oid ?? zeroOid,
    binary: file.binary && !(before && after) ? {} : undefined,
    hunks: picked.flatMap(({ hunk }) => hunk ?? []),
  }];
}

/** A hunk for each run of changes. The context between two runs belongs to both. */
export function splitHunk({ before: [before], after, heading, lines }: Hunk): Hunk[] {
  const parts: Hunk[] = [];
  const runEnd = (at: number, isContext: boolean) => {
    while (at < lines.length && (lines[at].marker === " ") === isContext) at++;
    return at;
  };
  let [oldStart, newStart] = [before.start, after.start];
  for (let start = 0, end = 0; end < lines.length;) {
    const changesEnd = runEnd(runEnd(start, true), false);
    end = runEnd(changesEnd, true);
    const [own, passed] = [lines.slice(start, end), lines.slice(start, changesEnd)];
    parts.push({
      before: [{ start: oldStart, count: own.length - countMarked(own, "+") }],
      after: { start: newStart, count: own.length - countMarked(own, "-") },
      heading: start === 0 ? heading : "",
      lines: own,
    });
    oldStart += passed.length - countMarked(passed, "+");
    newStart += passed.length - countMarked(passed, "-");
    start = changesEnd;
  }
  return parts;
}

/** The diff from the new version to the old, with removed lines before added ones as usual. */
export function reverseDiff(file: FileDiff): FileDiff {
  const { kind, before, after, hunks, halves } = file;
  return {
    ...file,
    kind: kind === "added" ? "deleted" : kind === "deleted" ? "added" : kind,
    before: after,
    after: before,
    unstaged: undefined,
    hunks: hunks?.map(reverseHunk).map((hunk) => ({ ...hunk, lines: removalsFirst(hunk.lines) })),
    halves: halves?.map(reverseDiff).reverse(),
  };
}

function removalsFirst(lines: readonly HunkLine[]): HunkLine[] {
  let run = 0;
  const runs = Map.groupBy(lines, ({ marker }) => marker === " " ? (run += 2) - 1 : run);
  return [...runs.values()].flatMap((same) =>
    same.toSorted((a, b) => Number(a.marker === "+") - Number(b.marker === "+"))
  );
}
