/**
 * How alike two files are, as git scores renames: each is cut into pieces that end with a line, after
 * 64 bytes or with the file, and the score is the bytes in shared pieces over the larger file's size.
 *
 * @module
 */
import { looksBinary } from "./lines/lines.ts";

/** The score of equal files. Git rounds scores down to this many steps, which decides ties. */
export const FULL_SCORE = 60_000;

const LONGEST_PIECE = 64;

/** What is kept of a file to compare it with many others. */
export interface Fingerprint {
  size: number;
  /** The hashes of its pieces, ascending. */
  hashes: Int32Array;
  /** How many bytes the pieces with each hash have together. */
  weights: Int32Array;
}

export function fingerprintOf(data: Uint8Array): Fingerprint {
  const isText = !looksBinary(data);
  const pieces = new Map<number, number>();
  let hash = 0;
  let length = 0;
  for (let at = 0; at < data.length; at++) {
    const byte = data[at];
    if (byte === 0x0d && isText && data[at + 1] === 0x0a) continue;
    hash = Math.imul(hash ^ byte, 0x01000193) + 1 | 0;
    if (++length < LONGEST_PIECE && byte !== 0x0a && at < data.length - 1) continue;
    pieces.set(hash, (pieces.get(hash) ?? 0) + length);
    hash = length = 0;
  }
  const hashes = Int32Array.from(pieces.keys()).sort();
  return { size: data.length, hashes, weights: hashes.map((hash) => pieces.get(hash)!) };
}

/** The best score that files of these sizes could have. */
export function scoreCeiling(a: number, b: number): number {
  return FULL_SCORE * Math.min(a, b) / Math.max(a, b, 1);
}

export function scoreOf(a: Fingerprint, b: Fingerprint): number {
  let shared = 0;
  for (let i = 0, j = 0; i < a.hashes.length && j < b.hashes.length;) {
    if (a.hashes[i] < b.hashes[j]) i++;
    else if (a.hashes[i] > b.hashes[j]) j++;
    else shared += Math.min(a.weights[i++], b.weights[j++]);
  }
  return Math.floor(FULL_SCORE * shared / Math.max(a.size, b.size, 1));
}
