/**
 * A file with conflict markers, in the normal form that `git rerere` knows a conflict by (see
 * git's `technical/rerere`): no labels, no common ancestor, and the two sides in sorted order.
 *
 * @module
 */
import { compareText } from "../base/text.ts";

export interface NormalConflicts {
  text: string;
  /** The two sides of each outermost conflict, one after the other. */
  sides: string[];
}

interface OpenConflict {
  ours: string;
  base: string;
  theirs: string;
  part: "ours" | "base" | "theirs";
}

/** `undefined` if the markers do not pair up. */
export function normalizeConflicts(content: string, size: number): NormalConflicts | undefined {
  const marker = new RegExp(`^(?:<{${size}} |>{${size}} |\\|{${size}}\\s|={${size}}\\s)`);
  const normal: NormalConflicts = { text: "", sides: [] };
  const open: OpenConflict[] = [];
  function write(text: string): void {
    const inner = open.at(-1);
    if (inner) inner[inner.part] += text;
    else normal.text += text;
  }
  for (const line of content.split(/(?<=\n)/)) {
    const sign = marker.exec(line)?.[0][0];
    const inner = open.at(-1);
    if (sign === "<") open.push({ ours: "", base: "", theirs: "", part: "ours" });
    else if (!sign || !inner) write(line);
    else if (sign === "|" && inner.part === "ours") inner.part = "base";
    else if (sign === "=" && inner.part !== "theirs") inner.part = "theirs";
    else if (sign === ">" && inner.part === "theirs") {
      open.pop();
      const [first, second] = [inner.ours, inner.theirs].sort(compareText);
      const [start, middle, end] = [..."<=>"].map((mark) => `${mark.repeat(size)}\n`);
      write(start + first + middle + second + end);
      if (open.length === 0) normal.sides.push(first, second);
    } else return undefined;
  }
  return open.length === 0 ? normal : undefined;
}
