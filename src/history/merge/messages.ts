/** Why the two commits of a submodule could not be merged. */
export type SubmoduleProblem =
  | "notCheckedOut"
  | "noBase"
  | "commitsMissing"
  | "rewound"
  | "diverged";

/** Something that a merge did to a path, or could not do. Sides go by their labels. */
export type MergeNote =
  /** Both sides changed the file, so its lines were merged. */
  | { kind: "autoMerged"; path: string }
  /** The two versions conflict. */
  | { kind: "content" | "addAdd" | "submodule"; path: string }
  /** The file has no lines to merge. */
  | { kind: "binary"; path: string; ours: string; theirs: string }
  /** One side's commit of a submodule contains the other's. */
  | { kind: "submoduleAdvanced"; path: string; oid: string }
  /** Neither commit of a submodule could be chosen. */
  | { kind: "submoduleFailed"; path: string; problem: SubmoduleProblem }
  /** One side changed what the other deleted. */
  | { kind: "modifyDelete"; path: string; modifiedIn: string; deletedIn: string }
  /** One side renamed what the other deleted. */
  | { kind: "renameDelete"; path: string; oldPath: string; renamedIn: string; deletedIn: string }
  /** The sides gave the file different names. */
  | {
    kind: "renameRename";
    path: string;
    ourPath: string;
    theirPath: string;
    ours: string;
    theirs: string;
  }
  /** A renamed file has conflicts of its own, and the other side has a file at its new path. */
  | { kind: "renameCollision"; path: string; oldPath: string }
  /** A file was moved aside for a directory. */
  | { kind: "fileDirectory"; path: string; oldPath: string; side: string }
  /** The sides have different types at the path, so one or both were moved aside. */
  | { kind: "distinctTypes"; path: string; bothMoved: boolean }
  /** A new or renamed file followed its directory: as a conflict to confirm, or for good. */
  | {
    kind: "fileLocation" | "pathUpdated";
    path: string;
    oldPath: string;
    renamedFrom?: string;
    addedIn: string;
    directoryRenamedIn: string;
  }
  /** The directory's files went to several others, and none got the most. */
  | { kind: "directorySplit"; path: string }
  /** Files could not follow their directories to the path: it is taken, or they are several. */
  | { kind: "locationTaken" | "locationShared"; path: string; sources: string[] }
  /** A file did not follow the directory, because its own side renamed the new one. */
  | { kind: "directoryRenameSkipped"; path: string; to: string; file: string };
