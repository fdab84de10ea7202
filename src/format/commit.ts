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
import { corrupt } from "../base/error.ts";
import { decodeText } from "../base/text.ts";
import type { HashAlgorithm, Oid } from "./hash.ts";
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

export function parseCommit(data: Uint8Array, hash: HashAlgorithm, what = "a commit"): Commit {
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
  let at = 0;
  const isAt = (start: string) => {
    for (let i = 0; i < start.length; i++) if (data[at + i] !== start.charCodeAt(i)) return false;
    return true;
  };
  const takeId = (start: string, problem: string) => {
    const end = at + start.length + hash.hexLength;
    const id = decodeText(data.subarray(at + start.length, end));
    if (!isAt(start) || data[end] !== 0x0a || !hash.isOid(id)) throw corrupt(what, problem);
    at = end + 1;
    return id;
  };

  const tree = takeId("tree ", "it names no valid tree");
  const parents: Oid[] = [];
  while (isAt("parent ")) parents.push(takeId("parent ", "a parent's id is malformed"));
  if (isAt("author ")) at = data.indexOf(0x0a, at) + 1;
  let time = 0;
  if (isAt("committer ")) {
    at = data.lastIndexOf(0x3e, data.indexOf(0x0a, at)) + 1;
    while (data[at] === 0x20) at++;
    while (data[at] >= 0x30 && data[at] <= 0x39) time = time * 10 + data[at++] - 0x30;
  }
  return { tree, parents, time };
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
