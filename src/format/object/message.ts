/**
 * The message of a commit or tag: a subject, which is its first paragraph, and then a body.
 * White space here is ASCII's only, as in git.
 *
 * @module
 */

/** As `commit.cleanup`: `strip` also drops comment lines, `scissors` all from the cut line on. */
export type CleanupMode = "verbatim" | "whitespace" | "strip" | "scissors";

/** After a comment character and a space, the line that ends a message being edited. */
const SCISSORS = "------------------------ >8 ------------------------";

/** The scissors line and what git says below it, to be made comments. */
export const SCISSORS_NOTE =
  `${SCISSORS}\nDo not modify or remove the line above.\nEverything below it will be ignored.\n`;

export function trimLineEnd(line: string): string {
  let end = line.length;
  while (end > 0 && line.charCodeAt(end - 1) <= 0x20 && " \t\r\n".includes(line[end - 1])) end--;
  return line.slice(0, end);
}

/** The first paragraph, on one line. */
export function subjectOf(message: string): string {
  return splitMessage(message).subjectLines.join(" ");
}

/** A subject with dashes for all that does not belong in a file's name. */
export function subjectAsFileName(subject: string): string {
  return subject.replace(/[^\w.]+/g, "-").replace(/\.+/g, ".").replace(/^-|(?<![.-])[.-]+$/g, "");
}

/** What follows the first paragraph and the blank lines after it, exactly as stored. */
export function bodyOf(message: string): string {
  return message.slice(splitMessage(message).bodyStart);
}

export function splitMessage(message: string): { subjectLines: string[]; bodyStart: number } {
  const subjectLines: string[] = [];
  let isPastSubject = false;
  let at = 0;
  while (at < message.length) {
    const next = message.indexOf("\n", at) + 1 || message.length;
    const line = trimLineEnd(message.slice(at, next));
    if (line === "") isPastSubject = subjectLines.length > 0;
    else if (isPastSubject) break;
    else subjectLines.push(line);
    at = next;
  }
  return { subjectLines, bodyStart: at };
}

/**
 * Drops white space at the ends of lines and blank lines at both ends, and joins runs of blank
 * lines. The result ends in a newline, or is empty.
 */
export function cleanMessage(message: string, mode: CleanupMode, commentChar = "#"): string {
  if (mode === "verbatim") return message;
  let cleaned = "";
  let isAfterBlank = false;
  const kept = mode === "scissors" ? cutAtScissors(message, commentChar) : message;
  for (const line of kept.split("\n").map(trimLineEnd)) {
    if (mode === "strip" && line.startsWith(commentChar)) continue;
    if (line !== "") cleaned += isAfterBlank && cleaned !== "" ? `\n${line}\n` : `${line}\n`;
    isAfterBlank = line === "";
  }
  return cleaned;
}

export function cutAtScissors(message: string, commentChar: string): string {
  const cut = message.search(
    new RegExp(`(?<![^\\n])${RegExp.escape(commentChar)} ${SCISSORS}\\r?\\n`),
  );
  return cut < 0 ? message : message.slice(0, cut);
}

export function firstLine(message: string): string {
  return withoutLeadingBlankLines(message).split("\n", 1)[0];
}

export function withoutLeadingBlankLines(message: string): string {
  const start = message.search(/[^ \t\r\n]/);
  return start < 0 ? "" : message.slice(message.lastIndexOf("\n", start) + 1);
}
