import { GitsnapError } from "../base/error.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { decodeText } from "../base/text.ts";

/**
 * Decodes a file that a person wrote: config, ignore rules, attributes, a message.
 * A UTF-8 byte-order mark is dropped. UTF-16, which git would silently misread, is refused.
 * Line ends are left to each format, since git treats them differently in each.
 */
export function decodeTextFile(bytes: Uint8Array, name: string): string {
  enforceLimit(`the size of '${name}'`, bytes.length, LIMITS.textFile);
  if (looksLikeUtf16(bytes)) {
    throw new GitsnapError("bad_encoding", `'${name}' is saved as UTF-16`, {
      hint: "Save it as UTF-8.",
      data: { path: name },
    });
  }
  const text = decodeText(bytes);
  return text.startsWith("\ufeff") ? text.slice(1) : text;
}

function looksLikeUtf16([a, b, c, d]: Uint8Array): boolean {
  const hasMark = (a === 0xff && b === 0xfe) || (a === 0xfe && b === 0xff);
  return hasMark || (a === 0 && c === 0) || (b === 0 && d === 0);
}
