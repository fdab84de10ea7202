/**
 * The hunks after `GIT binary patch`. The first makes the new file, and the second the old one:
 *
 *     literal <size>       or `delta <size>`, for a pack delta against the other version
 *     <length><data>...    the deflated bytes in base 85, up to 52 a line; A-Z and a-z are 1 to 52
 *     <an empty line>
 *
 * @module
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import { viewOf } from "../../base/bytes.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeText } from "../../base/text.ts";
import { applyDelta } from "../pack/delta.ts";
import { DeltaBase } from "../pack/delta_encoder.ts";
import { deflate, inflate } from "../zlib.ts";

export interface BinaryHunk {
  method: "literal" | "delta";
  /** How many bytes `deflated` comes to. */
  size: number;
  deflated: Uint8Array;
}

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const DIGITS = `0123456789${LETTERS}!#$%&()*+-;<=>?@^_\`{|}~`;
const LINE_BYTES = LETTERS.length;

/** Both hunks, as text. */
export function formatBinaryHunks(before: Uint8Array, after: Uint8Array): string {
  return formatHunk(smallestHunk(before, after)) + formatHunk(smallestHunk(after, before));
}

function smallestHunk(base: Uint8Array, target: Uint8Array): BinaryHunk {
  const hunk = (method: BinaryHunk["method"], data: Uint8Array): BinaryHunk => ({
    method,
    size: data.length,
    deflated: deflate(data, { level: 1 }),
  });
  const literal = hunk("literal", target);
  const data = base.length > 0 && target.length > 0 &&
    new DeltaBase(base).encode(target, literal.deflated.length);
  const delta = data && hunk("delta", data);
  return delta && delta.deflated.length < literal.deflated.length ? delta : literal;
}

function formatHunk({ method, size, deflated }: BinaryHunk): string {
  enforceLimit("the size of a binary patch", deflated.length, LIMITS.patch / 2);
  const text = new ByteWriter();
  const padded = new Uint8Array(LINE_BYTES);
  const words = viewOf(padded);
  for (let start = 0; start < deflated.length; start += LINE_BYTES) {
    const line = deflated.subarray(start, start + LINE_BYTES);
    padded.fill(0).set(line);
    text.byte(LETTERS.charCodeAt(line.length - 1));
    for (let at = 0; at < line.length; at += 4) {
      const word = words.getUint32(at);
      for (let scale = 85 ** 4; scale >= 1; scale /= 85) {
        text.byte(DIGITS.charCodeAt(Math.floor(word / scale) % 85));
      }
    }
    text.byte(0x0a);
  }
  return `${method} ${size}\n${decodeText(text.finish())}\n`;
}

/** The bytes on one line of a hunk, or `undefined` if the line is malformed. */
export function parseBinaryLine(line: string): Uint8Array | undefined {
  const length = LETTERS.indexOf(line[0]) + 1;
  const count = Math.ceil(length / 4);
  if (length === 0 || line.length !== 1 + 5 * count) return undefined;
  const bytes = new Uint8Array(4 * count);
  const words = viewOf(bytes);
  for (let i = 0; i < count; i++) {
    let word = 0;
    for (let at = 1 + 5 * i; at <= 5 + 5 * i; at++) {
      const digit = DIGITS.indexOf(line[at]);
      if (digit < 0) return undefined;
      word = word * 85 + digit;
    }
    if (word > 0xffffffff) return undefined;
    words.setUint32(4 * i, word);
  }
  return bytes.subarray(0, length);
}

/** What the hunk makes of `base`. It fails with `corrupt`, or gives `undefined` if it is cut off. */
export function applyBinaryHunk(base: Uint8Array, hunk: BinaryHunk): Uint8Array | undefined {
  enforceLimit("the size that a binary patch declares", hunk.size, LIMITS.objectInMemory);
  const data = inflate(hunk.deflated, hunk.size, "the patch")?.data;
  return data && hunk.method === "delta" ? applyDelta(base, data, "the patch") : data;
}
