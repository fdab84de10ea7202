/**
 * Where a signature stands in an object. A commit has it in a header, and a tag at the end of its
 * message. What was signed is the object without it.
 *
 * @module
 */
import type { HashAlgorithm } from "../hash.ts";
import { parseHeaders } from "./headers.ts";
import { parseIdentity } from "./identity.ts";
import { withoutSignature } from "./tag.ts";

export interface Signed {
  payload: string;
  /** In ASCII armour. */
  signature: string;
  /** When the object says that it was made. An SSH key must have been valid then. */
  timestamp: number | undefined;
}

const SIGNATURE_HEADERS = /(?<=\n)gpgsig(-sha256)? .*\n( .*\n)*/g;

export function splitSignedCommit(text: string, hash: HashAlgorithm): Signed | undefined {
  const signature = header(text, hash.name === "sha1" ? "gpgsig" : `gpgsig-${hash.name}`);
  if (signature === undefined) return undefined;
  const end = text.indexOf("\n\n") + 1 || text.length;
  return {
    payload: text.slice(0, end).replace(SIGNATURE_HEADERS, "") + text.slice(end),
    signature: `${signature}\n`,
    timestamp: timestampOf(text, "committer"),
  };
}

export function splitSignedTag(text: string): Signed | undefined {
  const payload = withoutSignature(text);
  if (payload === text) return undefined;
  return { payload, signature: text.slice(payload.length), timestamp: timestampOf(text, "tagger") };
}

function header(text: string, wanted: string): string | undefined {
  return parseHeaders(text).headers.find(([name]) => name === wanted)?.[1];
}

function timestampOf(text: string, role: string): number | undefined {
  const identity = header(text, role);
  return identity === undefined ? undefined : parseIdentity(identity).timestamp;
}
