/**
 * A reflog has a line for each change of a ref, oldest first:
 *
 *     <old id> SP <new id> SP <identity> TAB <message> LF
 *
 * @module
 */
import type { HashAlgorithm, Oid } from "../hash.ts";
import { encodeIdentity, type Identity, parseIdentity } from "../object/identity.ts";

export interface ReflogEntry {
  from: Oid;
  to: Oid;
  committer: Identity;
  message: string;
}

/** Parses a reflog, and skips damaged lines as git does: a crash can leave half of one. */
export function parseReflog(text: string, hash: HashAlgorithm): ReflogEntry[] {
  return text.split("\n").flatMap((line) => {
    const [, from, to, identity, message = ""] = /^(\w+) (\w+) ([^\t]*)(?:\t(.*))?$/s.exec(line) ??
      [];
    if (identity === undefined || !hash.isOid(from) || !hash.isOid(to)) return [];
    return [{ from, to, committer: parseIdentity(identity), message }];
  });
}

export function encodeReflogEntry({ from, to, committer, message }: ReflogEntry): string {
  const oneLine = oneLineMessage(message);
  return `${from} ${to} ${encodeIdentity(committer)}${oneLine && `\t${oneLine}`}\n`;
}

/** A message as any reflog stores it. */
export function oneLineMessage(message: string): string {
  return message.replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, "");
}
