import { type FileMode, typeOfMode } from "../../format/object/tree.ts";
import type { StagedFile } from "../../ops/ls_files.ts";

const MODES: Record<FileMode, string> = {
  "100644": "a regular file",
  "100755": "an executable file",
  "120000": "a symbolic link",
  "160000": "a submodule",
  "040000": "a directory",
};

const STAGES = [
  "merged",
  "in conflict: the common ancestor's version",
  "in conflict: our version",
  "in conflict: their version",
];

/** Every field of an index entry with its meaning, one a line. */
export function explainEntry(entry: StagedFile): string {
  const { mode, oid, stage, stat } = entry;
  const yesOrNo = (flag: boolean | undefined) => flag ? "yes" : "no";
  const fields = [
    ["object", oid, `the ${typeOfMode(mode)} that is staged`],
    ["mode", mode, MODES[mode]],
    ["stage", stage, STAGES[stage]],
    ["size", stat.size, "bytes on disk, modulo 2^32"],
    ["mtime", timestamp(stat.mtime, stat.mtimeNanos), "when the content last changed"],
    ["ctime", timestamp(stat.ctime, stat.ctimeNanos), "when the metadata last changed"],
    ["device", stat.dev, "the file system that it is on"],
    ["inode", stat.ino, "its number there"],
    ["uid", stat.uid, "its owner"],
    ["gid", stat.gid, "its group"],
    ["assume-valid", yesOrNo(entry.assumeValid), "whether changes to it are overlooked"],
    ["skip-worktree", yesOrNo(entry.skipWorktree), "whether it is left out of the worktree"],
    ["intent-to-add", yesOrNo(entry.intentToAdd), "whether only its path is staged so far"],
  ] as const;
  return fields.map(([name, value, meaning]) =>
    `  ${name.padEnd(14)} ${`${value}`.padEnd(oid.length)}  ${meaning}\n`
  ).join("");
}

function timestamp(seconds: number, nanoseconds: number): string {
  const whole = new Date(seconds * 1000).toISOString().replace(".000Z", "");
  return `${whole}.${`${nanoseconds}`.padStart(9, "0")}Z`;
}
