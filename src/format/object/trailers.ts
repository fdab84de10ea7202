/**
 * Trailers are the `Key: value` lines that end a message. Its last paragraph, unless that is the
 * subject, counts as trailers when it holds nothing else, or when a quarter of it is trailers and
 * git wrote, or config names, one of them.
 *
 * @module
 */
import { trimLineEnd } from "./message.ts";

const WRITTEN_BY_GIT = /^(Signed-off-by: |\(cherry picked from commit )/;

/** What `trailer.separators` and `trailer.<alias>.key` add to the syntax. */
export interface TrailerSyntax {
  /** The characters that may follow a key. The first is the one to write. */
  separators: string;
  aliases: readonly { name: string; key?: string }[];
}

export interface Trailer {
  key: string;
  value: string;
}

/** The lines of the last paragraph, if it counts as trailers. */
export function trailerLines(message: string, syntax: TrailerSyntax): string[] {
  const lines = trimLineEnd(message).split("\n");
  const blank = lines.findLastIndex((line) => line.trim() === "");
  return blank > 0 && areTrailers(lines.slice(blank + 1), syntax) ? lines.slice(blank + 1) : [];
}

/** The key and the value, if `text` is a trailer. */
export function parseTrailer(text: string, separators: string): Trailer | undefined {
  const [start = "", key] = /^([a-z0-9-]+)[ \t]*/i.exec(text) ?? [];
  if (!key || start === text || !separators.includes(text[start.length])) return undefined;
  return { key, value: text.slice(start.length + 1).trim() };
}

/** The alias whose name or key starts with `typed`, in any case. */
export function findAlias<Alias extends TrailerSyntax["aliases"][number]>(
  aliases: readonly Alias[],
  typed: string,
): Alias | undefined {
  const fits = (text: string | undefined) => text?.toLowerCase().startsWith(typed.toLowerCase());
  return aliases.find(({ name, key }) => fits(name) || fits(key));
}

/** A configured key may bring its own separator, as `Bug #` does. */
export function encodeTrailer({ key, value }: Trailer, separators: string): string {
  return separators.includes(key.trimEnd().slice(-1))
    ? key + value
    : `${key}${separators[0]} ${value}`;
}

/** Where a new trailer goes, in a message that ends with comment lines. */
export type TrailerPosition = "beforeComments" | "last";

/** Adds `trailer`, unless it is the last one already. */
export function addTrailer(
  message: string,
  trailer: string,
  position: TrailerPosition,
  syntax: TrailerSyntax,
  commentChar = "#",
): string {
  const lines = message === "" ? [] : message.replace(/\n$/, "").split("\n");
  const end = lines.findLastIndex((line) => line !== "" && !line.startsWith(commentChar)) + 1;
  const text = lines.slice(0, end).filter((line, i) => i === 0 || !line.startsWith(commentChar));
  const trailers = trailerLines(text.join("\n"), syntax);
  if (trailers.at(-1) === trailer) return message;
  const at = position === "last" ? lines.findLastIndex((line) => line !== "") + 1 : end;
  const gap = trailers.length > 0 ? [] : at === 0 ? ["", ""] : [""];
  return [...lines.slice(0, at), ...gap, trailer, ...lines.slice(at), ""].join("\n");
}

/** Whether the message says nothing but who signed it off. */
export function isBlankMessage(message: string): boolean {
  return message.split("\n").every((line) => /^(Signed-off-by: |[ \t\r]*$)/.test(line));
}

function areTrailers(paragraph: readonly string[], syntax: TrailerSyntax): boolean {
  // An indented line continues the one before it.
  const lines = paragraph.filter((line, i) => i === 0 || !/^[ \t]/.test(line));
  let [count, hasKnown] = [0, false];
  for (const line of lines) {
    const trailer = parseTrailer(line, syntax.separators);
    const isKnown = WRITTEN_BY_GIT.test(line) ||
      (trailer && findAlias(syntax.aliases, trailer.key));
    if (trailer || isKnown) count++;
    if (isKnown) hasKnown = true;
  }
  return count > 0 && count >= (hasKnown ? lines.length / 4 : lines.length);
}
