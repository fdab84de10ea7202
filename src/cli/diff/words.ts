/** The lines of a hunk under `--word-diff`. */
import { linesWithEnds } from "../../base/text.ts";
import type { Hunk, HunkLine } from "../../format/patch/hunk.ts";
import type { DiffWriter } from "./writer.ts";

const SLOTS = { "-": "diff.old", "+": "diff.new", " ": "diff.context" } as const;

/** What stands before and after a piece of text, by its marker. */
const BRACKETS = {
  plain: { "-": ["[-", "-]"], "+": ["{+", "+}"], " ": ["", ""] },
  color: { "-": ["", ""], "+": ["", ""], " ": ["", ""] },
  porcelain: { "-": ["-", "\n"], "+": ["+", "\n"], " ": [" ", "\n"] },
} as const;

export function printWords(writer: DiffWriter, { lines, words = [] }: Hunk): void {
  const { session: { out }, format, write } = writer;
  let run = 0;
  lines.forEach(({ marker, text }, i) => {
    if (marker !== " ") {
      if (i === 0 || lines[i - 1].marker === " ") printPieces(writer, words[run++]);
      return;
    }
    const [, content, cr] = /^(.*?)(\r?)\n?$/s.exec(text)!;
    const shown = format.wordDiff === "porcelain" ? ` ${content}` : content;
    write(`${shown && out.paintAndReset("diff.context", shown)}${cr}\n`);
    if (format.wordDiff === "porcelain") write("~\n");
  });
}

function printPieces({ session, format, write }: DiffWriter, pieces: readonly HunkLine[]): void {
  const style = format.wordDiff ?? "plain";
  const text = pieces.map((piece) => {
    const marker = piece.marker as keyof typeof SLOTS;
    const [open, close] = BRACKETS[style][marker];
    return piece.text.split("\n")
      .map((part) => part && session.out.paint(SLOTS[marker], open + part + close))
      .join(style === "porcelain" ? "~\n" : "\n");
  }).join("");
  for (const line of linesWithEnds(text)) write(line);
}
