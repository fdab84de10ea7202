import { decodeText, encodeText } from "../base/text.ts";

const ESCAPE_LETTERS = 'abtnvfr"\\';
const ESCAPED = '\x07\b\t\n\v\f\r"\\';

/**
 * Writes a path as git does in line-based output: in C-style quotes when it holds a control
 * character, a quote, a backslash or, with `quoteNonAscii` (`core.quotePath`), anything not ASCII.
 */
export function quotePath(path: string, quoteNonAscii = true): string {
  const special = quoteNonAscii ? /[^ -~]|["\\]/gu : /[^ -~\u{80}-\u{10ffff}]|["\\]/gu;
  const escaped = path.replace(special, (character) => {
    const letter = ESCAPE_LETTERS[ESCAPED.indexOf(character)];
    if (letter) return `\\${letter}`;
    const octal = (byte: number) => `\\${byte.toString(8).padStart(3, "0")}`;
    return Array.from(encodeText(character), octal).join("");
  });
  return escaped === path ? path : `"${escaped}"`;
}

/** Reads a quoted path from the start of `text`, or returns `undefined` if none is there. */
export function unquotePath(text: string): { path: string; rest: string } | undefined {
  const match = /^"((?:[^"\\]|\\[abtnvfr"\\]|\\[0-3][0-7]{2})*)"/.exec(text);
  if (!match) return undefined;
  const path = match[1].replace(/(?:\\[0-7]{3})+|\\(.)/g, (octals, letter?: string) => {
    if (letter) return ESCAPED[ESCAPE_LETTERS.indexOf(letter)];
    return decodeText(Uint8Array.from(octals.split("\\").slice(1), (byte) => parseInt(byte, 8)));
  });
  return { path, rest: text.slice(match[0].length) };
}

/** One word for a POSIX shell, whatever it holds, in the form that `git-shell` takes too. */
export function quoteForShell(word: string): string {
  return `'${word.replace(/['!]/g, "'\\$&'")}'`;
}
