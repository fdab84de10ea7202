import { GitsnapError } from "../base/error.ts";
import { enforceLimit, LIMITS } from "../base/limits.ts";
import { decodeText } from "../base/text.ts";

/** Who is told that a file is one that git would misread. A `Context` is such a listener. */
export interface EncodingListener {
  notice(kind: "warning", text: string): void;
}

const warningsTold = new WeakMap<EncodingListener, Set<string>>();

/**
 * Decodes a file that a person wrote: config, ignore rules, a message. A byte-order mark is
 * dropped. UTF-16 with one, as PowerShell's `>` writes it, is read with a warning; without one it is
 * only a guess, and is refused. Line ends are left to each format, since git treats them differently
 * in each.
 */
export function decodeTextFile(
  bytes: Uint8Array,
  name: string,
  listener?: EncodingListener,
): string {
  enforceLimit(`the size of '${name}'`, bytes.length, LIMITS.textFile);
  if (!looksLikeUtf16(bytes)) {
    const text = decodeText(bytes);
    return text.startsWith("\ufeff") ? text.slice(1) : text;
  }
  const encoding = markedEncoding(bytes);
  if (!encoding) throw badEncoding(name, "UTF-16 without a byte-order mark");
  const text = tryDecode(bytes, encoding);
  // UTF-32 can start with the same mark, and then reads as text with NULs in it.
  if (text === undefined || text.includes("\0")) {
    throw badEncoding(name, "UTF-16 that is damaged, or as UTF-32");
  }
  const warning = `'${name}' is saved as UTF-16, which git cannot read; save it as UTF-8`;
  if (listener) warnOnce(listener, warning);
  return text;
}

/** As `decodeTextFile`, but UTF-16 sets nothing, as in git: both must store the same blobs. */
export function decodeAttributesFile(
  bytes: Uint8Array,
  name: string,
  listener?: EncodingListener,
): string {
  if (!looksLikeUtf16(bytes)) return decodeTextFile(bytes, name);
  const warning = `'${name}' is saved as UTF-16, so its attributes do not apply; save it as UTF-8`;
  if (listener) warnOnce(listener, warning);
  return "";
}

/** Decodes a file of a tree, such as `.gitattributes` or `.lfsconfig`, as its name calls for. */
export function decodeRulesFile(
  bytes: Uint8Array,
  path: string,
  listener?: EncodingListener,
): string {
  const decode = /(^|\/)\.gitattributes$/.test(path) ? decodeAttributesFile : decodeTextFile;
  return decode(bytes, path, listener);
}

/** One command may read the same file many times. */
function warnOnce(listener: EncodingListener, warning: string): void {
  const told = warningsTold.get(listener) ?? new Set();
  if (!told.has(warning)) listener.notice("warning", warning);
  warningsTold.set(listener, told.add(warning));
}

function markedEncoding([a, b]: Uint8Array): string | undefined {
  return a === 0xff && b === 0xfe ? "utf-16le" : a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

export function looksLikeUtf16(bytes: Uint8Array): boolean {
  const [a, b, c, d] = bytes;
  return markedEncoding(bytes) !== undefined || (a === 0 && c === 0) || (b === 0 && d === 0);
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function badEncoding(path: string, encoding: string): GitsnapError {
  return new GitsnapError("bad_encoding", `'${path}' is saved as ${encoding}`, {
    hint: "Save it as UTF-8.",
    data: { path },
  });
}
