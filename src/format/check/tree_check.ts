/** Checks a tree as it is stored, before `parseTree` would tidy up its modes. */
import { hasCode } from "../../base/error.ts";
import type { HashAlgorithm } from "../hash.ts";
import { namesGitDirectory, namesGitmodules } from "../safe_path.ts";
import {
  compareTreeEntries,
  entryAt,
  Mode,
  modeFromBits,
  type TreeEntry,
  typeOfMode,
} from "../object/tree.ts";
import { TreeCursor } from "../object/tree_cursor.ts";
import type { Findings, FsckMessageId, Link, LinkTest } from "./findings.ts";

const KNOWN_MODES = [0o100644, 0o40000, 0o100755, 0o120000, 0o160000];
const [ZERO, DOT] = [0x30, 0x2e];
/** Says of each byte whether it is among those of the names that need no closer look. */
const IS_PLAIN = Array.from({ length: 256 }, (_, byte) => /[\w.-]/.test(String.fromCharCode(byte)));

const SYMLINK_FAULTS = new Map<string, FsckMessageId>([
  [".gitattributes", "gitattributesSymlink"],
  [".gitignore", "gitignoreSymlink"],
  [".mailmap", "mailmapSymlink"],
]);

/** Decodes only the entries that are unusual or, to `isKnown`, new. */
export function checkTree(data: Uint8Array, hash: HashAlgorithm, isKnown?: LinkTest): Findings {
  const findings: Findings = { faults: new Set(), links: [] };
  const { faults, links } = findings;
  const cursor = new TreeCursor(data, hash, "a tree");
  const last = new TreeCursor(data, hash, "a tree");
  let isInOrder = true;
  try {
    for (; cursor.next(); last.next()) {
      checkMode(cursor, faults);
      if (hasZeroId(cursor)) faults.add("nullSha1");
      isInOrder &&= last.count === 0 || plainlyFollows(cursor, last);
      const role = hasPlainName(cursor) ? undefined : checkName(entryAt(cursor), faults);
      const type = typeOfMode(modeFromBits(cursor.modeBits));
      if (type === "commit" || (!role && isKnown?.(type, data, cursor.idStart))) continue;
      links.push({ oid: cursor.oid, type, role });
    }
  } catch (error) {
    if (!hasCode(error, "corrupt")) throw error;
    faults.add("badTree");
  }
  if (!isInOrder) checkOrder(new TreeCursor(data, hash, "a tree"), cursor.count, faults);
  return findings;
}

function checkMode(cursor: TreeCursor, faults: Set<FsckMessageId>): void {
  const { data, start, nameStart, modeBits } = cursor;
  let firstDigit = start;
  while (data[firstDigit] === ZERO) firstDigit++;
  if (firstDigit > start) faults.add("zeroPaddedFilemode");
  // Many digits can overflow into a known mode.
  const isKnown = nameStart - firstDigit <= "100644 ".length && KNOWN_MODES.includes(modeBits);
  if (!isKnown) faults.add("badFilemode");
}

function hasZeroId({ data, idStart, end }: TreeCursor): boolean {
  for (let at = idStart; at < end; at++) if (data[at] !== 0) return false;
  return true;
}

function hasPlainName({ data, nameStart, idStart }: TreeCursor): boolean {
  for (let at = nameStart; at < idStart - 1; at++) if (!IS_PLAIN[data[at]]) return false;
  return data[nameStart] !== DOT;
}

/**
 * Whether an entry sorts after the last, and cannot have the name of an earlier one. A directory
 * can, if the last name starts with its own: `a`, `a.c` and `a/` are in order.
 */
function plainlyFollows(entry: TreeCursor, last: TreeCursor): boolean {
  if (last.compare(entry) >= 0) return false;
  const { data, nameStart, nameLength } = entry;
  if (!entry.isTree) return true;
  let same = 0;
  while (same < nameLength && data[nameStart + same] === data[last.nameStart + same]) same++;
  return same < nameLength;
}

/** Checks the first `count` entries, which are known to be readable. */
function checkOrder(cursor: TreeCursor, count: number, faults: Set<FsckMessageId>): void {
  const names = new Set<string>();
  let last: TreeEntry | undefined;
  while (cursor.count < count && cursor.next()) {
    const entry = entryAt(cursor);
    if (names.has(entry.name)) faults.add("duplicateEntries");
    else if (last && compareTreeEntries(last, entry) > 0) faults.add("treeNotSorted");
    names.add(entry.name);
    last = entry;
  }
}

function checkName({ name, mode }: TreeEntry, faults: Set<FsckMessageId>): Link["role"] {
  if (name.includes("/")) faults.add("fullPathname");
  if (name === ".") faults.add("hasDot");
  if (name === "..") faults.add("hasDotdot");
  if (namesGitDirectory(name)) faults.add("hasDotgit");
  const isGitmodules = namesGitmodules(name);
  const lowerName = name.toLowerCase();
  if (mode !== Mode.symlink) {
    return isGitmodules
      ? "gitmodules"
      : lowerName === ".gitattributes"
      ? "gitattributes"
      : undefined;
  }
  const fault = isGitmodules ? "gitmodulesSymlink" : SYMLINK_FAULTS.get(lowerName);
  if (fault) faults.add(fault);
}
