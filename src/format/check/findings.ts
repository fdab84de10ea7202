/** The ways in which an object can be malformed, under the names that `fsck.<id>` uses. */
import type { Oid } from "../hash.ts";
import type { ObjectType } from "../object/object.ts";

/** An error always fails a check, a warning fails only a strict one, and a note fails none. */
export type Severity = "error" | "warning" | "note" | "ignored";

export const FSCK_MESSAGES = {
  badDate: ["error", "a date is not a number"],
  badDateOverflow: ["error", "a date is too large"],
  badEmail: ["error", "an email address is malformed"],
  badFilemode: ["note", "an entry has an unknown mode"],
  badName: ["error", "a name holds '>'"],
  badObjectSha1: ["error", "the 'object' line holds no id"],
  badParentSha1: ["error", "a 'parent' line holds no id"],
  badTagName: ["note", "its name is not valid for a tag"],
  badTimezone: ["error", "a time zone is malformed"],
  badTree: ["error", "it cannot be read as a tree"],
  badTreeSha1: ["error", "the 'tree' line holds no id"],
  badType: ["error", "the 'type' line names no type"],
  duplicateEntries: ["error", "two entries have the same name"],
  extraHeaderEntry: ["ignored", "headers follow the 'tagger' line"],
  fullPathname: ["warning", "a name holds '/'"],
  gitattributesBlob: ["error", "it is named .gitattributes and is no file"],
  gitattributesLarge: ["error", "it is too large for a .gitattributes"],
  gitattributesLineLength: ["error", "a line is too long for a .gitattributes"],
  gitattributesSymlink: ["note", ".gitattributes is a symlink"],
  gitignoreSymlink: ["note", ".gitignore is a symlink"],
  gitmodulesBlob: ["error", "it is named .gitmodules and is no file"],
  gitmodulesLarge: ["error", "it is too large for a .gitmodules"],
  gitmodulesName: ["error", "a submodule's name leads out of its directory"],
  gitmodulesParse: ["note", "it cannot be read as a .gitmodules"],
  gitmodulesPath: ["error", "a submodule's path could be taken for an option"],
  gitmodulesSymlink: ["error", ".gitmodules is a symlink"],
  gitmodulesUpdate: ["error", "a submodule's update setting is a command"],
  gitmodulesUrl: ["error", "a submodule's URL is unsafe"],
  hasDot: ["warning", "an entry is named '.'"],
  hasDotdot: ["warning", "an entry is named '..'"],
  hasDotgit: ["warning", "an entry is named '.git'"],
  mailmapSymlink: ["note", ".mailmap is a symlink"],
  missingAuthor: ["error", "it has no 'author' line"],
  missingCommitter: ["error", "it has no 'committer' line"],
  missingEmail: ["error", "an identity has no email address"],
  missingNameBeforeEmail: ["error", "an identity has no name"],
  missingObject: ["error", "it has no 'object' line"],
  missingSpaceBeforeDate: ["error", "no space stands before a date"],
  missingSpaceBeforeEmail: ["error", "no space stands before an email address"],
  missingTagEntry: ["error", "it has no 'tag' line"],
  missingTaggerEntry: ["note", "it has no 'tagger' line"],
  missingTree: ["error", "it has no 'tree' line"],
  missingTypeEntry: ["error", "it has no 'type' line"],
  multipleAuthors: ["error", "it has several 'author' lines"],
  nulInCommit: ["warning", "its message holds a NUL byte"],
  nulInHeader: ["error", "a header holds a NUL byte"],
  nullSha1: ["warning", "an entry's id is all zeros"],
  treeNotSorted: ["error", "its entries are out of order"],
  unterminatedHeader: ["error", "its last header has no line end"],
  zeroPaddedDate: ["error", "a date starts with a zero"],
  zeroPaddedFilemode: ["warning", "a mode starts with a zero"],
} as const satisfies Record<string, readonly [Severity, string]>;

export type FsckMessageId = keyof typeof FSCK_MESSAGES;

/** One object's claim that another exists. */
export interface Link {
  oid: Oid;
  type: ObjectType;
  /** Set for a file that git itself reads, and whose content must therefore be checked. */
  role?: "gitmodules" | "gitattributes";
}

/** Asked of a link whose raw id starts at `idStart`, before that is decoded. */
export type LinkTest = (type: ObjectType, data: Uint8Array, idStart: number) => boolean;

export interface Findings {
  faults: Set<FsckMessageId>;
  links: Link[];
}
