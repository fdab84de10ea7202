/** Checks a tree as it is stored, before `parseTree` would tidy up its modes. */
import { ByteReader } from "../../base/byte_reader.ts";
import { hasCode } from "../../base/error.ts";
import type { HashAlgorithm } from "../hash.ts";
import { namesGitDirectory, namesGitmodules } from "../safe_path.ts";
import {
  compareTreeEntries,
  Mode,
  modeFromBits,
  type TreeEntry,
  typeOfMode,
} from "../object/tree.ts";
import type { Findings, FsckMessageId, Link } from "./findings.ts";

const KNOWN_MODE = /^0*(100644|100755|120000|40000|160000)$/;

const SYMLINK_FAULTS = new Map<string, FsckMessageId>([
  [".gitattributes", "gitattributesSymlink"],
  [".gitignore", "gitignoreSymlink"],
  [".mailmap", "mailmapSymlink"],
]);

export function checkTree(data: Uint8Array, hash: HashAlgorithm): Findings {
  const findings: Findings = { faults: new Set(), links: [] };
  const { faults, links } = findings;
  const reader = new ByteReader(data, "a tree");
  const names = new Set<string>();
  let last: TreeEntry | undefined;
  try {
    while (reader.remaining > 0) {
      const entry = readEntry(reader, hash, faults);
      const { mode, name, oid } = entry;
      if (oid === hash.zeroOid) faults.add("nullSha1");
      if (names.has(name)) faults.add("duplicateEntries");
      else if (last && compareTreeEntries(last, entry) > 0) faults.add("treeNotSorted");
      const role = /^[\w.-]+$/.test(name) && name[0] !== "." ? undefined : checkName(entry, faults);
      if (mode !== Mode.gitlink) links.push({ oid, type: typeOfMode(mode), role });
      names.add(name);
      last = entry;
    }
  } catch (error) {
    if (!hasCode(error, "corrupt")) throw error;
    faults.add("badTree");
  }
  return findings;
}

function readEntry(reader: ByteReader, hash: HashAlgorithm, faults: Set<FsckMessageId>): TreeEntry {
  const [, octal, name] = /^([0-7]+) (.+)$/s.exec(reader.textUntil(0)) ??
    reader.fail("an entry is malformed");
  if (octal[0] === "0") faults.add("zeroPaddedFilemode");
  if (!KNOWN_MODE.test(octal)) faults.add("badFilemode");
  return { mode: modeFromBits(parseInt(octal, 8)), name, oid: reader.hex(hash.byteLength) };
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
