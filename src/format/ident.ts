/** The `ident` attribute: `$Id$` in the repository is `$Id: <the blob's id> $` in the worktree. */
import { concatBytes } from "../base/bytes.ts";
import { encodeText } from "../base/text.ts";
import type { Oid } from "./hash.ts";

const [DOLLAR, COLON, SPACE, NEWLINE] = encodeText("$: \n");
const KEYWORD = encodeText("$Id");

export function collapseIdents(data: Uint8Array): Uint8Array {
  return replaceIdents(data, "$Id$", () => true);
}

/** An id of several words, as CVS and Subversion write them, is left as it is. */
export function expandIdents(data: Uint8Array, oid: Oid): Uint8Array {
  return replaceIdents(data, `$Id: ${oid} $`, (value) => !value.subarray(1, -1).includes(SPACE));
}

function replaceIdents(
  data: Uint8Array,
  replacement: string,
  isReplaced: (value: Uint8Array) => boolean,
): Uint8Array {
  const replacementBytes = encodeText(replacement);
  const parts: Uint8Array[] = [];
  let copied = 0;
  for (let start = data.indexOf(DOLLAR), end; start >= 0; start = end) {
    end = data.indexOf(DOLLAR, start + 1);
    if (end < 0 || !KEYWORD.every((byte, i) => data[start + i] === byte)) continue;
    const rest = data.subarray(start + KEYWORD.length, end);
    if (rest.length > 0 && (rest[0] !== COLON || rest.includes(NEWLINE))) continue;
    if (!isReplaced(rest.subarray(1))) continue;
    parts.push(data.subarray(copied, start), replacementBytes);
    copied = end + 1;
    end = data.indexOf(DOLLAR, copied);
  }
  return parts.length === 0 ? data : concatBytes([...parts, data.subarray(copied)]);
}
