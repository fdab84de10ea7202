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

export function encodeCommit(commit: Commit): Uint8Array {
  return encodeHeaders([
    ["tree", commit.tree],
    ...commit.parents.map((parent): Header => ["parent", parent]),
    ["author", encodeIdentity(commit.author)],
    ["committer", encodeIdentity(commit.committer)],
    ...commit.extraHeaders,
  ], commit.message);
}
