/**
 * Entries as text, for `update-index --index-info`. The lines of `ls-tree` and `ls-files -s` fit:
 *
 *     <mode> [SP <type>] SP <id> [SP <stage>] TAB <path>
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../hash.ts";
import { type FileMode, Mode } from "../object/tree.ts";
import { unquotePath } from "../quote.ts";
import type { Stage } from "./entries.ts";

export interface IndexInfo {
  path: string;
  /** `null` where the mode is 0, which removes the path. */
  oid: Oid | null;
  mode?: FileMode;
  stage?: Stage;
}

const LINE = /^\ufeff?([0-7]+) (?:(?:blob|tree|commit) )?([\da-fA-F]{40,64})(?: ([0-3]))?\t(.+)$/s;

export function parseIndexInfo(line: string, mayBeQuoted: boolean): IndexInfo {
  const [, digits, oid, stage = "0", name] = LINE.exec(line) ?? [];
  const path = mayBeQuoted && name?.startsWith('"') ? unquotePath(name)?.path : name;
  if (path === undefined) {
    throw new GitsnapError("invalid_argument", `malformed index info: ${line}`, {
      hint: "Write a mode, a space, a full id, a tab and a path.",
    });
  }
  if (Number(digits) === 0) return { path, oid: null };
  return { path, oid, mode: indexMode(digits), stage: Number(stage) as Stage };
}

/** Of a file's permissions, only the owner's right to execute it is kept. */
export function indexMode(digits: string): FileMode {
  const bits = /^[0-7]{1,7}$/.test(digits) ? parseInt(digits, 8) : NaN;
  const type = bits - (bits & 0o7777);
  if (type === 0o100000 || type === 0) return bits & 0o100 ? Mode.executable : Mode.file;
  const mode = [Mode.symlink, Mode.gitlink, Mode.tree].find((mode) => parseInt(mode, 8) === type);
  if (mode) return mode;
  throw new GitsnapError("invalid_argument", `'${digits}' is not the mode of a file`, {
    hint: "Use 100644, 100755, 120000 or 160000.",
  });
}
