/**
 * Every object is a type and some bytes. Its id is the hash of
 *
 *     <type> SP <size in decimal> NUL <bytes>
 *
 * and a loose object's file is the same sequence, deflated.
 *
 * A blob's bytes are opaque; `tree.ts`, `commit.ts` and `tag.ts` parse and encode the other types.
 * Commits and tags share `headers.ts`, `identity.ts`, `message.ts` and `trailers.ts`. `links.ts`
 * finds the objects that an object names, and `tree_cursor.ts` reads a tree without decoding it.
 *
 * @module
 */
import { type Chunks, concatBytes } from "../../base/bytes.ts";
import { corrupt } from "../../base/error.ts";
import { decodeText, encodeText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";

/** The four kinds of object that Git stores. */
export type ObjectType = "blob" | "tree" | "commit" | "tag";

export interface RawObject {
  type: ObjectType;
  /** The content, which a cache may share: read it, never change it. */
  data: Uint8Array;
}

export interface ObjectInfo {
  type: ObjectType;
  size: number;
}

/** An object that is too large to hold whole. */
export interface ObjectStream extends ObjectInfo {
  chunks: Chunks;
}

/** The length of the longest valid object header. */
export const MAX_OBJECT_HEADER = 32;

export function isObjectType(name: string): name is ObjectType {
  return name === "blob" || name === "tree" || name === "commit" || name === "tag";
}

export function encodeObjectHeader(type: ObjectType, size: number): Uint8Array {
  return encodeText(headerText(type, size));
}

function headerText(type: ObjectType, size: number): string {
  return `${type} ${size}\0`;
}

export function parseObjectHeader(bytes: Uint8Array, what: string): ObjectInfo & { end: number } {
  const end = bytes.subarray(0, MAX_OBJECT_HEADER).indexOf(0) + 1;
  const match = /^([a-z]+) (0|[1-9]\d{0,14})\0$/.exec(decodeText(bytes.subarray(0, end)));
  if (!match || !isObjectType(match[1])) throw corrupt(what, "its header is malformed");
  return { type: match[1], size: Number(match[2]), end };
}

export function hashObject(hash: HashAlgorithm, type: ObjectType, data: Uint8Array): Promise<Oid> {
  return hash.digest(concatBytes([encodeObjectHeader(type, data.length), data]));
}

/** As `hashObject`, for bulk work: see {@linkcode HashAlgorithm.createHasher}. */
export function hashObjectSync(hash: HashAlgorithm, type: ObjectType, data: Uint8Array): Oid {
  return hash.createHasher().update(headerText(type, data.length)).update(data).digest("hex");
}

export async function hashObjectStream(hash: HashAlgorithm, object: ObjectStream): Promise<Oid> {
  const hasher = hash.createHasher().update(encodeObjectHeader(object.type, object.size));
  for await (const chunk of object.chunks) hasher.update(chunk);
  return hasher.digest("hex");
}
