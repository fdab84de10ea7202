/**
 * Trailers are the `Key: value` lines that end a message. Its last paragraph, unless that is the
 * subject, counts as trailers when it holds nothing else, or when a quarter of it is trailers and
 * git wrote one of them.
 *
 * @module
 */
import { trimLineEnd } from "./message.ts";

const WRITTEN_BY_GIT = /^(Signed-off-by: |\(cherry picked from commit )/;

/** The lines of the last paragraph, if it counts as trailers. */
export function trailerLines(message: string): string[] {
  const lines = trimLineEnd(message).split("\n");
  const blank = lines.findLastIndex((line) => line.trim() === "");
  return blank > 0 && areTrailers(lines.slice(blank + 1)) ? lines.slice(blank + 1) : [];
}

/** Where a new trailer goes, in a message that ends with comment lines. */
export type TrailerPosition = "beforeComments" | "last";

/** Adds `trailer`, unless it is the last one already. */
export function addTrailer(
  message: string,
  trailer: string,
  position: TrailerPosition,
  commentChar = "#",
): string {
  const lines = message === "" ? [] : message.replace(/\n$/, "").split("\n");
  const end = lines.findLastIndex((line) => line !== "" && !line.startsWith(commentChar)) + 1;
  const text = lines.slice(0, end).filter((line, i) => i === 0 || !line.startsWith(commentChar));
  const trailers = trailerLines(text.join("\n"));
  if (trailers.at(-1) === trailer) return message;
  const at = position === "last" ? lines.findLastIndex((line) => line !== "") + 1 : end;
  const gap = trailers.length > 0 ? [] : at === 0 ? ["", ""] : [""];
  return [...lines.slice(0, at), ...gap, trailer, ...lines.slice(at), ""].join("\n");
}

/** Whether the message says nothing but who signed it off. */
export function isBlankMessage(message: string): boolean {
  return message.split("\n").every((line) => /^(Signed-off-by: |[ \t\r]*$)/.test(line));
}

function areTrailers(paragraph: readonly string[]): boolean {
  // An indented line continues the one before it.
  const lines = paragraph.filter((line, i) => i === 0 || !/^[ \t]/.test(line));
  const count =
    lines.filter((line) => /^[a-z0-9-]+[ \t]*:/i.test(line) || WRITTEN_BY_GIT.test(line))
      .length;
  const needed = lines.some((line) => WRITTEN_BY_GIT.test(line)) ? lines.length / 4 : lines.length;
  return count > 0 && count >= needed;
}
