/**
 * Fits hunks to a file's lines. Each hunk is looked for where its header says, and then ever further
 * from there. A hunk that starts at line 1 must fit at the start, and one without context after it
 * at the end, or a change to an edge of the file could land in its middle.
 */
import { linesWithEnds } from "../../base/text.ts";
import type { Hunk, HunkLine } from "./hunk.ts";
import { isBlank } from "./whitespace.ts";

export interface FitOptions {
  /** Context may be dropped from a hunk that does not fit, down to this many lines. */
  leastContext?: number;
  /** The diff was made without context, so its lack says nothing about where a hunk goes. */
  unidiffZero?: boolean;
  /** Lines with the same key are taken for equal. */
  keyOf?: (line: string) => string;
  /** Corrects each line that a hunk adds, and the context of one that fits only by its keys. */
  fix?: (line: string) => string;
  /** Leaves out the blank lines that a hunk would add to the end of the file. */
  dropsBlankEnd?: boolean;
  /** The hunks were picked from one diff: they go by their old line numbers, and may share context. */
  arePicked?: boolean;
}

/** Where a hunk went. */
export interface Fit {
  /** How many lines from where its header says. */
  offset: number;
  /** The place in the hunk of the first blank line that it adds to the end of the file. */
  blankEnd?: number;
}

interface Anchors {
  start: boolean;
  end: boolean;
}

/** The new text, and a fit for each hunk. One that has none is left out of the text. */
export function applyHunks(
  text: string,
  hunks: readonly Hunk[],
  options: FitOptions = {},
): { text: string; fits: (Fit | undefined)[] } {
  const file = new PatchedLines(text, options);
  const fits = hunks.map((hunk) => file.apply(hunk));
  return { text: file.toString(), fits };
}

/** The old lines keep their numbers, so that no hunk has to move the rest of the file. */
class PatchedLines {
  readonly #options: FitOptions;
  readonly #lines: readonly string[];
  readonly #keys: readonly string[];
  /** What each old line has become. */
  readonly #kept: string[];
  /** What is added before each old line, and after the last. */
  readonly #added = new Map<number, string>();
  /** The lines that a hunk has matched, which no other may. */
  readonly #isTaken: Uint8Array;
  /** How many more lines the file has than it had. */
  #growth = 0;

  constructor(text: string, options: FitOptions) {
    this.#options = options;
    this.#lines = linesWithEnds(text);
    this.#keys = options.keyOf ? this.#lines.map(options.keyOf) : this.#lines;
    this.#kept = [...this.#lines];
    this.#isTaken = new Uint8Array(this.#lines.length);
  }

  apply({ before: [before], after, lines }: Hunk): Fit | undefined {
    const { leastContext = Infinity, unidiffZero, arePicked } = this.#options;
    const isChange = ({ marker }: HunkLine) => marker !== " ";
    if (!lines.some(isChange)) return { offset: 0 };
    const [first, last] = [lines.findIndex(isChange), lines.findLastIndex(isChange)];
    const expected = arePicked
      ? before.start - Math.min(before.count, 1)
      : Math.max(0, after.start - 1) - this.#growth;
    let [above, below] = [first, lines.length - 1 - last];
    let anchors: Anchors = {
      start: before.start === 0 || (before.start === 1 && !unidiffZero),
      end: below === 0 && !unidiffZero,
    };
    while (true) {
      const dropped = first - above;
      const part = lines.slice(dropped, last + 1 + below);
      const at = this.#find(part, expected + dropped, anchors);
      if (at !== undefined) {
        const blankEnd = this.#replace(part, at);
        return {
          offset: at - dropped - expected,
          blankEnd: blankEnd === undefined ? undefined : dropped + blankEnd,
        };
      }
      if (Math.max(above, below) <= leastContext) return undefined;
      if (anchors.start || anchors.end) anchors = { start: false, end: false };
      else {
        if (above >= below) above--;
        if (below > above) below--;
      }
    }
  }

  toString(): string {
    return [...this.#kept, ""].map((line, i) => (this.#added.get(i) ?? "") + line).join("");
  }

  #find(lines: readonly HunkLine[], expected: number, anchors: Anchors): number | undefined {
    const { keyOf = (line: string) => line } = this.#options;
    const wanted = lines.filter(({ marker }) => marker !== "+").map(({ text }) => keyOf(text));
    const last = this.#lines.length - wanted.length;
    const fitsAt = (at: number) =>
      at >= 0 && at <= last && (!anchors.end || at === last) &&
      wanted.every((key, i) => key === this.#keys[at + i] && !this.#isTaken[at + i]);
    const middle = anchors.start ? 0 : anchors.end ? last : Math.max(0, Math.min(expected, last));
    const furthest = anchors.start || anchors.end ? 0 : Math.max(middle, last - middle);
    for (let distance = 0; distance <= furthest; distance++) {
      if (fitsAt(middle + distance)) return middle + distance;
      if (fitsAt(middle - distance)) return middle - distance;
    }
  }

  /** Returns the place in `lines` of the first blank one that is added to the end of the file. */
  #replace(lines: readonly HunkLine[], at: number): number | undefined {
    const { fix = (line: string) => line, dropsBlankEnd, arePicked } = this.#options;
    const old = lines.filter(({ marker }) => marker !== "+");
    const isExact = old.every(({ text }, i) => text === this.#lines[at + i]);
    const lastText = lines.findLastIndex(({ marker, text }) => marker === "-" || !isBlank(text));
    const blankEnd = at + old.length === this.#lines.length
      ? lines.findIndex(({ marker }, i) => i > lastText && marker === "+")
      : -1;
    if (!arePicked) this.#isTaken.fill(1, at, at + old.length);
    lines.forEach(({ marker, text }, i) => {
      if (marker === "-") {
        this.#kept[at++] = "";
        this.#growth--;
      } else if (marker === " ") {
        if (!isExact) this.#kept[at] = fix(this.#kept[at]);
        at++;
      } else if (!dropsBlankEnd || blankEnd < 0 || i < blankEnd) {
        this.#added.set(at, (this.#added.get(at) ?? "") + fix(text));
        this.#growth++;
      }
    });
    return blankEnd < 0 ? undefined : blankEnd;
  }
}
