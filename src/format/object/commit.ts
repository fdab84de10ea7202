/**
 * A commit is text:
 *
 *     tree <id>
 *     parent <id>            none, one or several
 *     author <identity>
 *     committer <identity>
 *     <other headers>        such as encoding or gpgsig
 *
 *     <message>
 *
 * @module
 */
import { corrupt } from "../../base/error.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import { encodeHeaders, type Header, parseHeaders } from "./headers.ts";
import { encodeIdentity, type Identity, parseIdentity } from "./identity.ts";

export interface Commit {
  tree: Oid;
  parents: Oid[];
  author: Identity;
  committer: Identity;
  extraHeaders: Header[];
  message: string;
}

export function parseCommit(
  data: Uint8Array | string,
  hash: HashAlgorithm,
  what = "a commit",
): Commit {
  const { headers, message } = parseHeaders(data);
  let next = 0;
  const take = (name: string) => headers[next]?.[0] === name ? headers[next++][1] : undefined;

  const tree = take("tree");
  if (tree === undefined || !hash.isOid(tree)) throw corrupt(what, "it names no valid tree");
  const parents: Oid[] = [];
  for (let parent; (parent = take("parent")) !== undefined;) {
    if (!hash.isOid(parent)) throw corrupt(what, "a parent's id is malformed");
    parents.push(parent);
  }
  const author = parseIdentity(take("author") ?? "");
  const committer = parseIdentity(take("committer") ?? "");
  return { tree, parents, author, committer, extraHeaders: headers.slice(next), message };
}

/** What a walk needs of a commit. `time` is the committer's, in seconds. */
export interface CommitLinks {
  tree: Oid;
  parents: readonly Oid[];
  time: number;
}

/** Reads no more than the links, and keeps no hold on the commit's text: walks remember many. */
export function parseCommitLinks(data: Uint8Array, hash: HashAlgorithm, what: string): CommitLinks {
  const tree = idAfter("tree ", data, 0, hash);
  if (!tree) throw corrupt(what, "it names no valid tree");
  let at = "tree \n".length + hash.hexLength;
  const parents: Oid[] = [];
  for (; hasAt("parent ", data, at); at += "parent \n".length + hash.hexLength) {
    const parent = idAfter("parent ", data, at, hash);
    if (!parent) throw corrupt(what, "a parent's id is malformed");
    parents.push(parent);
  }
  if (hasAt("author ", data, at)) at = data.indexOf(0x0a, at) + 1;
  let time = 0;
  if (hasAt("committer ", data, at)) {
    at = data.lastIndexOf(0x3e, data.indexOf(0x0a, at)) + 1;
    while (data[at] === 0x20) at++;
    while (data[at] >= 0x30 && data[at] <= 0x39) time = time * 10 + data[at++] - 0x30;
  }
  // A copy has no room to grow, which would take more memory than the ids.
  return { tree, parents: parents.slice(), time };
}

function hasAt(start: string, data: Uint8Array, at: number): boolean {
  for (let i = 0; i < start.length; i++) if (data[at + i] !== start.charCodeAt(i)) return false;
  return true;
}

const IS_HEX_DIGIT = new Uint8Array(256).fill(1, 0x30, 0x3a).fill(1, 0x61, 0x67);

/** The id in the line at `at`, if that line is `start` and an id. */
function idAfter(
  start: string,
  data: Uint8Array,
  at: number,
  hash: HashAlgorithm,
): Oid | undefined {
  const from = at + start.length;
  if (!hasAt(start, data, at) || data[from + hash.hexLength] !== 0x0a) return undefined;
  // For so few characters this is several times quicker than a decoder.
  const codes = new Array<number>(hash.hexLength);
  let isHex = 1;
  for (let i = 0; i < codes.length; i++) isHex &= IS_HEX_DIGIT[codes[i] = data[from + i]];
  return isHex ? String.fromCharCode.apply(null, codes) : undefined;
}

export function encodeCommit(commit: Commit): Uint8Array {
  return encodeHeaders([
    ["tree", commit.tree],
    ...commit.parents.map((parent): Header => ["parent", parent]),
    ["author", encodeIdentity(commit.author)],
    ["committer", encodeIdentity(commit.committer)],
    ...commit.extraHeaders,
  ], commit.message);
}
