/**
 * The layout that commits and tags share: `<name> SP <value> LF` headers, a blank line, a message.
 * A value goes on over any lines that start with a space.
 *
 * @module
 */
import { decodeText, encodeText } from "../../base/text.ts";

export type Header = [name: string, value: string];

export function parseHeaders(data: Uint8Array | string): { headers: Header[]; message: string } {
  const text = typeof data === "string" ? data : decodeText(data);
  const headers: Header[] = [];
  let at = 0;
  while (at < text.length && text[at] !== "\n") {
    const newline = text.indexOf("\n", at);
    const end = newline < 0 ? text.length : newline;
    let space = at;
    while (space < end && text.charCodeAt(space) !== 0x20) space++;
    const value = text.slice(space + 1, end);
    if (space === at && headers.length > 0) headers[headers.length - 1][1] += `\n${value}`;
    else headers.push([text.slice(at, space), value]);
    at = end + 1;
  }
  return { headers, message: text.slice(at + 1) };
}

export function encodeHeaders(headers: readonly Header[], message: string): Uint8Array {
  const lines = headers.map(([name, value]) => `${name} ${value.replaceAll("\n", "\n ")}\n`);
  return encodeText(`${lines.join("")}\n${message}`);
}
