import { viewOf } from "../../../base/bytes.ts";
import { decodeText, encodeText, linesWithEnds } from "../../../base/text.ts";

/** Whether git takes the content for binary: it has a NUL near its start. */
export function looksBinary(data: Uint8Array): boolean {
  return data.subarray(0, 8000).includes(0);
}

/** A file's bytes, seen as lines. Each line keeps its newline; only the last may lack one. */
export class Lines {
  readonly data: Uint8Array;
  /** The same bytes, to hash and compare four at a time. */
  readonly view: DataView;
  readonly count: number;
  /** Where each line starts, and then where the last one ends. */
  readonly starts: number[] = [0];

  constructor(data: Uint8Array) {
    this.data = data;
    this.view = viewOf(data);
    for (let at = 0; (at = this.#lineEnd(at)) < data.length;) this.starts.push(at);
    if (data.length > 0) this.starts.push(data.length);
    this.count = this.starts.length - 1;
  }

  /** The bytes of line `start`, or of all lines from it up to `end`. */
  bytes(start: number, end: number = start + 1): Uint8Array {
    return this.data.subarray(this.starts[start], this.starts[end]);
  }

  /** The lines from `start` up to `end`, as strings that keep every byte. */
  texts(start: number, end: number): string[] {
    return start < end ? linesWithEnds(decodeText(this.bytes(start, end))) : [];
  }

  /** Where the line at `at` ends. Lines are too short for `indexOf` to earn the cost of a call. */
  #lineEnd(at: number): number {
    const { data, view } = this;
    while (at + 4 <= data.length && !hasZeroByte(view.getInt32(at, true) ^ 0x0a0a0a0a)) at += 4;
    while (at < data.length && data[at] !== 0x0a) at++;
    return at + 1;
  }
}

/** Taking 1 from each byte sets a top bit that was clear only if some byte was 0. */
function hasZeroByte(word: number): boolean {
  return ((word - 0x01010101) & ~word & 0x80808080) !== 0;
}

/** Two files with each line replaced by a number below `kinds`, the same for equal lines. */
export interface NumberedLines {
  a: Int32Array;
  b: Int32Array;
  kinds: number;
}

/** How often each kind of line occurs. */
export function countKinds(lines: Int32Array, kinds: number): Int32Array {
  const counts = new Int32Array(kinds);
  for (let at = 0; at < lines.length; at++) counts[lines[at]]++;
  return counts;
}

/** The hash seed is random, so that nobody can craft lines whose hashes collide. */
const SEED = Math.random() * 2 ** 32 | 0;

export function numberLines(a: Lines, b: Lines): NumberedLines {
  // An open hash table, since making a string of each line for a Map costs several times more.
  const total = a.count + b.count;
  const shift = Math.clz32(total | 1) - 1;
  const slots = new Int32Array(2 ** (32 - shift)).fill(-1);
  /** For each kind, its first line, counting through `a` and on through `b`. */
  const examples = new Int32Array(total);
  let kinds = 0;

  function numberOf(file: Lines, line: number, position: number): number {
    for (let slot = hashLine(file, line) >>> shift;; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] < 0) {
        examples[kinds] = position;
        return slots[slot] = kinds++;
      }
      const example = examples[slots[slot]];
      const isEqual = example < a.count
        ? isSameLine(file, line, a, example)
        : isSameLine(file, line, b, example - a.count);
      if (isEqual) return slots[slot];
    }
  }

  const numbered = { a: new Int32Array(a.count), b: new Int32Array(b.count) };
  for (let i = 0; i < a.count; i++) numbered.a[i] = numberOf(a, i, i);
  // Most lines of `b` go on as in `a`, and those need no hash.
  for (let i = 0, next = 0; i < b.count; i++) {
    if (next < a.count && isSameLine(a, next, b, i)) numbered.b[i] = numbered.a[next++];
    else {
      const example = examples[numbered.b[i] = numberOf(b, i, a.count + i)];
      if (example < a.count) next = example + 1;
    }
  }
  return { ...numbered, kinds };
}

function hashLine({ data, view, starts }: Lines, line: number): number {
  const end = starts[line + 1];
  let at = starts[line];
  let hash = SEED;
  for (; at + 4 <= end; at += 4) hash = mix(mix(hash ^ view.getInt32(at, true)));
  for (; at < end; at++) hash = mix(hash ^ data[at]);
  return hash;
}

/** One round lets a change of the top bit through whatever the seed, so a whole word takes two. */
function mix(hash: number): number {
  return Math.imul(hash ^ hash >>> 15, 0x9e3779b1);
}

function isSameLine(a: Lines, i: number, b: Lines, j: number): boolean {
  const end = a.starts[i + 1];
  let x = a.starts[i];
  let y = b.starts[j];
  if (end - x !== b.starts[j + 1] - y) return false;
  for (; x + 4 <= end; x += 4, y += 4) {
    if (a.view.getInt32(x, true) !== b.view.getInt32(y, true)) return false;
  }
  while (x < end) if (a.data[x++] !== b.data[y++]) return false;
  return true;
}

/** Which white space does not count: all, how much of it there is, or that at the end of a line. */
export type IgnoredSpace = "all" | "amount" | "trailing";

/** The same lines, written so that those which differ only in ignored space are equal. */
export function withoutSpace(file: Lines, ignored: IgnoredSpace): Lines {
  const texts = file.texts(0, file.count).map((line) =>
    line.replace(/[ \t\r\n]+/g, (space, at) => {
      if (ignored === "all" || at + space.length === line.length) return "";
      return ignored === "amount" ? " " : space;
    }) + "\n"
  );
  return new Lines(encodeText(texts.join("")));
}
