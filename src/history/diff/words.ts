/** The word diff: the removed and added lines of a hunk are cut into words, and compared again. */
import { encodeText } from "../../base/text.ts";
import type { Hunk, HunkLine } from "../../format/patch/hunk.ts";
import type { Match, Pattern } from "../../format/pattern/regex_machine.ts";
import { diffLines } from "./lines/diff.ts";
import { Lines } from "./lines/lines.ts";

/** The hunk with its `words`. Without `pattern`, a word is whatever is not white space. */
export function withWords(hunk: Hunk, pattern?: Pattern): Hunk {
  const words: HunkLine[][] = [];
  let [removed, added] = ["", ""];
  for (const { marker, text } of [...hunk.lines, { marker: " ", text: "" }]) {
    const line = text.endsWith("\n") ? text : `${text}\n`;
    if (marker === "-") removed += line;
    else if (marker === "+") added += line;
    else if (removed || added) {
      words.push(diffWords(removed, added, pattern));
      removed = added = "";
    }
  }
  return { ...hunk, words };
}

/** What lies between the words is not compared, and is taken from the new text. */
function diffWords(before: string, after: string, pattern: Pattern | undefined): HunkLine[] {
  if (after === "") return [{ marker: "-", text: before }];
  const [a, b] = [findWords(before, pattern), findWords(after, pattern)];
  const oneWordPerLine = (text: string, words: readonly Match[]) =>
    new Lines(encodeText(words.map((word) => `${text.slice(...word)}\n`).join("")));
  const pieces: HunkLine[] = [];
  let shown = 0;
  for (
    const edit of diffLines(oneWordPerLine(before, a), oneWordPerLine(after, b), { context: 0 })
  ) {
    const [start, end] = spanOf(b, edit.bStart, edit.bEnd);
    pieces.push(
      { marker: " ", text: after.slice(shown, start) },
      { marker: "-", text: before.slice(...spanOf(a, edit.aStart, edit.aEnd)) },
      { marker: "+", text: after.slice(start, end) },
    );
    shown = end;
  }
  pieces.push({ marker: " ", text: after.slice(shown) });
  return pieces.filter(({ text }) => text !== "");
}

/** Where these words are in their text. An empty run lies at the end of the word before it. */
function spanOf(words: readonly Match[], start: number, end: number): Match {
  const last = words[end - 1]?.[1] ?? 0;
  return [start < end ? words[start][0] : last, last];
}

function findWords(text: string, pattern: Pattern | undefined): Match[] {
  const words: Match[] = [];
  for (const { 0: part, index } of text.matchAll(pattern ? /[^\n]+/g : /[^ \t\r\n]+/g)) {
    if (!pattern) words.push([index, index + part.length]);
    for (let at = 0, match; pattern && at < part.length && (match = pattern.find(part, at));) {
      const [start, end] = match;
      if (end > start) words.push([index + start, index + end]);
      at = end > start ? end : end + (part.codePointAt(end)! > 0xffff ? 2 : 1);
    }
  }
  return words;
}
