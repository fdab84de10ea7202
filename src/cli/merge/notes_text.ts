import { printable } from "../../base/text.ts";
import type { MergeNote, SubmoduleProblem } from "../../history/merge/messages.ts";
import type { Output } from "../output.ts";

const SUBMODULE_PROBLEMS: Record<SubmoduleProblem, string> = {
  notCheckedOut: " (not checked out)",
  noBase: " (no merge base)",
  commitsMissing: " (commits not present)",
  rewound: " (commits don't follow merge-base)",
  diverged: "",
};

/** Prints git's "Auto-merging" and "CONFLICT" lines. Git does not quote the paths in them. */
export function printMergeNotes(out: Output, notes: readonly MergeNote[]): void {
  for (const note of notes) out.line(out.isTerminal ? printable(describe(note)) : describe(note));
}

function describe(note: MergeNote): string {
  const { path } = note;
  switch (note.kind) {
    case "autoMerged":
      return `Auto-merging ${path}`;
    case "content":
    case "submodule":
      return `CONFLICT (${note.kind}): Merge conflict in ${path}`;
    case "addAdd":
      return `CONFLICT (add/add): Merge conflict in ${path}`;
    case "binary":
      return `warning: Cannot merge binary files: ${path} (${note.ours} vs. ${note.theirs})`;
    case "submoduleAdvanced":
      return `Note: Fast-forwarding submodule ${path} to ${note.oid}`;
    case "submoduleFailed":
      return `Failed to merge submodule ${path}${SUBMODULE_PROBLEMS[note.problem]}`;
    case "modifyDelete":
      return `CONFLICT (modify/delete): ${path} deleted in ${note.deletedIn} and modified in ` +
        `${note.modifiedIn}.  Version ${note.modifiedIn} of ${path} left in tree.`;
    case "renameDelete":
      return `CONFLICT (rename/delete): ${note.oldPath} renamed to ${path} in ${note.renamedIn}, ` +
        `but deleted in ${note.deletedIn}.`;
    case "renameRename":
      return `CONFLICT (rename/rename): ${path} renamed to ${note.ourPath} in ${note.ours} ` +
        `and to ${note.theirPath} in ${note.theirs}.`;
    case "renameCollision":
      return `CONFLICT (rename involved in collision): rename of ${note.oldPath} -> ${path} has ` +
        "content conflicts AND collides with another path; " +
        "this may result in nested conflict markers.";
    case "fileDirectory":
      return `CONFLICT (file/directory): directory in the way of ${note.oldPath} from ` +
        `${note.side}; moving it to ${path} instead.`;
    case "distinctTypes":
      return `CONFLICT (distinct types): ${path} had different types on each side; ` +
        `renamed ${note.bothMoved ? "both" : "one"} of them so each can be recorded somewhere.`;
    case "fileLocation":
      return `CONFLICT (file location): ${describeArrival(note)}, ` +
        `suggesting it should perhaps be moved to ${path}.`;
    case "pathUpdated":
      return `Path updated: ${describeArrival(note)}; moving it to ${path}.`;
    case "directorySplit":
      return `CONFLICT (directory rename split): Unclear where to rename ${path} to; it was renamed ` +
        "to multiple other directories, with no destination getting a majority of the files.";
    case "locationTaken":
      return `CONFLICT (implicit dir rename): Existing file/dir at ${path} in the way of implicit ` +
        `directory rename(s) putting the following path(s) there: ${note.sources.join(", ")}.`;
    case "locationShared":
      return `CONFLICT (implicit dir rename): Cannot map more than one path to ${path}; implicit ` +
        `directory renames tried to put these paths there: ${note.sources.join(", ")}`;
    case "directoryRenameSkipped":
      return `WARNING: Avoiding applying ${path} -> ${note.to} rename to ${note.file}, ` +
        `because ${note.to} itself was renamed.`;
  }
}

function describeArrival(note: Extract<MergeNote, { addedIn: string }>): string {
  const { oldPath, renamedFrom, addedIn, directoryRenamedIn } = note;
  const arrival = renamedFrom === undefined
    ? `${oldPath} added in ${addedIn}`
    : `${renamedFrom} renamed to ${oldPath} in ${addedIn},`;
  return `${arrival} inside a directory that was renamed in ${directoryRenamedIn}`;
}
