/** The formats that have names: oneline, short, medium, full, fuller and raw. */
import { encodeIdentity, type Identity } from "../../format/object/identity.ts";
import { splitMessage, subjectOf, trimLineEnd } from "../../format/object/message.ts";
import { DEFAULT_NOTES, type Note } from "../../history/notes.ts";
import type { LogEntry, ReflogMove } from "../../ops/shared/log/types.ts";
import { displayWidth } from "../width.ts";
import { decorationText } from "./decoration_text.ts";
import { notesOf, reflogSelector } from "./placeholders.ts";
import type { CommitStyle } from "./style.ts";

const INDENT = "    ";
const TAB_WIDTH = 8;

/** The line that names the commit, without its end. `side` is a mark such as `"< "`. */
export function heading(entry: LogEntry, style: CommitStyle, side: string): string {
  const { out, format, decorate } = style;
  const oids = style.showsParents ? [entry.oid, ...entry.parents] : [entry.oid];
  const ids = (style.shortensCommit ? oids.map(style.shorten) : oids).join(" ");
  const name = out.paint("diff.commit", `${format === "oneline" ? "" : "commit "}${side}${ids}`);
  if (decorate === "no") return name;
  return name + decorationText(entry.refs, out.paint.bind(out), { isFull: decorate === "full" });
}

/** All that follows the heading. Only `oneline` does not end in a newline. */
export function namedFormatText(entry: LogEntry, style: CommitStyle): string {
  const { format } = style;
  const note = notesOf(entry).map(noteLines).join("");
  if (format === "oneline") return subjectOf(entry.message) + note;
  const header = format === "raw" ? storedHeaders(entry) : people(entry, style);
  const message = format === "short"
    ? splitMessage(entry.message).subjectLines.join("\n")
    : entry.message;
  return header + indented(message, format !== "raw" && format !== "short") + note;
}

/** The `Author:` or `Tagger:` lines, with the date where the format shows one. */
export function personLines(role: string, who: Identity, { format, date }: CommitStyle): string {
  const person = `${who.name} <${who.email}>\n`;
  if (format === "fuller") return `${role}:     ${person}${role}Date: ${date(who)}\n`;
  return format === "medium" ? `${role}: ${person}Date:   ${date(who)}\n` : `${role}: ${person}`;
}

/** The reflog lines that come before the commit's own text or, in `oneline`, replace it. */
export function reflogLines(move: ReflogMove, style: CommitStyle): string {
  const { committer: { name, email }, message } = move;
  const selector = reflogSelector(move, move.ref, style);
  if (style.format === "oneline") return `${selector}: ${message}`;
  return `Reflog: ${selector} (${name} <${email}>)\nReflog message: ${message}\n`;
}

function people({ parents, author, committer }: LogEntry, style: CommitStyle): string {
  const merge = parents.length > 1 ? `Merge: ${parents.map(style.shorten).join(" ")}\n` : "";
  const showsCommitter = style.format === "full" || style.format === "fuller";
  return merge + personLines("Author", author, style) +
    (showsCommitter ? personLines("Commit", committer, style) : "");
}

function storedHeaders(entry: LogEntry): string {
  const { author, committer } = entry.recorded ?? entry;
  return [
    ["tree", entry.tree],
    ...entry.parents.map((parent) => ["parent", parent]),
    ["author", encodeIdentity(author)],
    ["committer", encodeIdentity(committer)],
    // The text is in UTF-8 by now.
    ...entry.headers?.filter(([name]) => name !== "encoding") ?? [],
  ].map(([name, value]) => `${name} ${value.replaceAll("\n", "\n ")}\n`).join("");
}

function noteLines({ ref, text }: Note): string {
  const source = ref === DEFAULT_NOTES ? "" : ` (${ref.replace(/^refs\/(notes\/)?/, "")})`;
  const lines = text.replace(/\n$/, "").split("\n");
  return `\nNotes${source}:\n${lines.map((line) => `${INDENT}${line}\n`).join("")}`;
}

/** A blank line and then the message, without the blank lines at its ends. */
function indented(message: string, expandsTabs: boolean): string {
  let text = "";
  for (const stored of trimLineEnd(message).split("\n")) {
    const line = trimLineEnd(stored);
    if (text !== "" || line !== "") text += `${INDENT}${expandsTabs ? expandTabs(line) : line}\n`;
  }
  return text && `\n${text}`;
}

/** Expands tabs to spaces, since indenting a line would move its tab stops. */
function expandTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.split("\t").map((piece, i, { length }) =>
    i === length - 1 ? piece : piece + " ".repeat(TAB_WIDTH - displayWidth(piece) % TAB_WIDTH)
  ).join("");
}
