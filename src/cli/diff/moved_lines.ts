/** `diff.colorMoved`: finds the lines that a patch removes in one place and adds in another. */
import type { HunkLine } from "../../format/patch/hunk.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";

export type MovedMode = "plain" | "blocks" | "zebra" | "dimmed-zebra";

/** What follows `old` or `new` in the name of a moved line's colour slot. */
export type Shade = `Moved${"" | "Alternative"}${"" | "Dimmed"}`;

/** A block with fewer letters and digits than this is not taken as moved. */
const LEAST_ALPHANUMERICS = 20;
/** How many places a block's first line is looked for in, which keeps the search linear. */
const MOST_CANDIDATES = 200;

interface Changed {
  line: HunkLine;
  /** The text without the white space that does not count. */
  key: string;
  /** The width of its indent, where that may change; absent for a blank line. */
  indent?: number;
}

/** Lines of one sign with nothing between them. */
type Run = Changed[];

/** A line, as a position in its run. */
interface RunPosition {
  run: Run;
  at: number;
}

/** `spaceModes` is the value of `diff.colorMovedWS`. */
export function findMovedLines(
  files: readonly FileDiff[],
  mode: MovedMode,
  spaceModes: string,
): Map<HunkLine, Shade> {
  const runs = runsOf(files, spaceModes);
  const places = Map.groupBy(
    runs.flatMap((run) => run.map((_, at): RunPosition => ({ run, at }))),
    ({ run, at }) => run[at].line.marker + run[at].key,
  );
  const shades = new Map<HunkLine, Shade>();
  for (const run of runs) {
    const opposite = run[0].line.marker === "+" ? "-" : "+";
    /** For each line of the run, how many blocks adjoin before its own, if it is in one. */
    const blocks: (number | undefined)[] = [];
    for (let at = 0; at < run.length;) {
      const lengths = (places.get(opposite + run[at].key) ?? []).slice(0, MOST_CANDIDATES)
        .map((other) => mode === "plain" ? 1 : commonLength({ run, at }, other));
      const block = run.slice(at, at + Math.max(0, ...lengths));
      const isMoved = mode === "plain" ? block.length > 0 : isSubstantial(block);
      const number = isMoved ? (blocks.at(-1) ?? -1) + 1 : undefined;
      at += isMoved ? block.length : 1;
      while (blocks.length < at) blocks.push(number);
    }
    blocks.forEach((number, i) => {
      if (number === undefined) return;
      const isAlternative = mode.endsWith("zebra") && number % 2 === 1;
      const isAtBorder = [blocks[i - 1], blocks[i + 1]].some((next) => (next ?? number) !== number);
      const isDimmed = mode === "dimmed-zebra" && !isAtBorder;
      shades.set(
        run[i].line,
        `Moved${isAlternative ? "Alternative" : ""}${isDimmed ? "Dimmed" : ""}`,
      );
    });
  }
  return shades;
}

function runsOf(files: readonly FileDiff[], spaceModes: string): Run[] {
  const runs: Run[] = [];
  const plain = files.flatMap((file) => file.parents ? [] : file.halves ?? file);
  for (const { lines } of plain.flatMap(({ hunks }) => hunks ?? [])) {
    lines.forEach((line, i) => {
      if (line.marker === " ") return;
      if (line.marker !== lines[i - 1]?.marker) runs.push([]);
      runs.at(-1)!.push({ line, ...compared(line.text, spaceModes) });
    });
  }
  return runs;
}

function compared(text: string, spaceModes: string): Omit<Changed, "line"> {
  if (spaceModes.includes("allow-indentation-change")) {
    const key = text.trimStart();
    const indent = [...text.slice(0, text.length - key.length)]
      .reduce((width, space) => space === "\t" ? width + 8 - width % 8 : width + 1, 0);
    return { key, indent: key ? indent : undefined };
  }
  if (spaceModes.includes("ignore-all-space")) return { key: text.replace(/\s+/g, "") };
  if (spaceModes.includes("ignore-space-change")) {
    return { key: text.trimEnd().replace(/\s+/g, " ") };
  }
  return { key: spaceModes.includes("ignore-space-at-eol") ? text.trimEnd() : text };
}

/** How many lines agree from the two places on, all with the same change of indent. */
function commonLength(a: RunPosition, b: RunPosition): number {
  let shift: number | undefined;
  for (let length = 0;; length++) {
    const [x, y] = [a.run[a.at + length], b.run[b.at + length]];
    if (!x || x.key !== y?.key) return length;
    if (x.indent === undefined || y.indent === undefined) continue;
    if ((shift ??= x.indent - y.indent) !== x.indent - y.indent) return length;
  }
}

function isSubstantial(block: Run): boolean {
  let count = 0;
  return block.some(({ key }) =>
    (count += key.replace(/[^a-z0-9]/gi, "").length) >= LEAST_ALPHANUMERICS
  );
}
