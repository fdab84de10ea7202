/**
 * Git's paths, names and messages are bytes. gitsnap holds them as ordinary strings: valid UTF-8
 * decodes as usual, and any other byte 0xXY becomes the lone surrogate U+DCXY, which no valid text
 * contains. Encoding reverses this, so every byte survives and no second string type is needed.
 *
 * Hence: `decodeText` and `encodeText` instead of TextDecoder and TextEncoder, `compareText`
 * instead of `<` or `sort()`, and `byteLength` instead of `length`.
 *
 * @module
 */

const ESCAPED_BYTE = 0xdc00;
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();

export function decodeText(bytes: Uint8Array): string {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return decodeWithEscapes(bytes);
  }
}

let lossyDecoder: TextDecoder | undefined;

/**
 * Decodes `bytes` only to look for a pattern in them. Unless the pattern has invalid bytes too, they
 * become U+FFFD, which on binary data is many times quicker than keeping them.
 */
export function decodeForSearch(bytes: Uint8Array, isPatternValid: boolean): string {
  if (!isPatternValid) return decodeText(bytes);
  return (lossyDecoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
}

function decodeWithEscapes(bytes: Uint8Array): string {
  let text = "";
  // Joined in batches: a string that grows by one character at a time takes 32 bytes for each.
  const parts: string[] = [];
  let validFrom = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length > 0) {
      at += length;
      continue;
    }
    if (at > validFrom) parts.push(strictDecoder.decode(bytes.subarray(validFrom, at)));
    parts.push(String.fromCharCode(ESCAPED_BYTE + bytes[at]));
    if (parts.length >= 4096) text += parts.splice(0).join("");
    validFrom = ++at;
  }
  return text + parts.join("") + strictDecoder.decode(bytes.subarray(validFrom));
}

/** The length of the UTF-8 sequence that starts at `at`, or 0 when there is none. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // These bounds rule out overlong forms, surrogates and code points past U+10FFFF.
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= lowest && bytes[at + 1] <= highest)) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

export function encodeText(text: string): Uint8Array<ArrayBuffer> {
  if (text.isWellFormed()) return encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  return bytes.subarray(0, encodeTextInto(text, bytes));
}

/** As `encodeText`, where `target` has room for three bytes a character. Returns the length. */
export function encodeTextInto(text: string, target: Uint8Array): number {
  if (text.isWellFormed()) return encoder.encodeInto(text, target).written;
  let length = 0;
  text.split(/([\udc80-\udcff])/u).forEach((part, i) => {
    if (i % 2 === 1) target[length++] = part.charCodeAt(0) - ESCAPED_BYTE;
    else length += encoder.encodeInto(part, target.subarray(length)).written;
  });
  return length;
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

export function byteLength(text: string): number {
  return isAscii(text) ? text.length : encodeText(text).length;
}

/** One character per byte of `text`, for rules that git applies byte by byte. */
export function toByteCharacters(text: string): string {
  if (isAscii(text)) return text;
  return Array.from(encodeText(text), (byte) => String.fromCharCode(byte)).join("");
}

/** Orders by bytes, as git does. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x === y) continue;
    // UTF-16 and UTF-8 agree on order below the surrogates.
    if (x < 0xd800 && y < 0xd800) return x - y;
    const [left, right] = [toByteCharacters(a), toByteCharacters(b)];
    return left < right ? -1 : left > right ? 1 : 0;
  }
  return a.length - b.length;
}

/** The lines of `text`, each with its newline. The last may have none. */
export function linesWithEnds(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Replaces control characters, so that a terminal shows foreign text and does not obey it. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}|[\udc80-\udc9f]/gu, "?");
}

/** Whether the name of an encoding, as config or an attribute gives it, is that of UTF-8. */
export function namesUtf8(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}
