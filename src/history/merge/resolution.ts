import { equalBytes } from "../../base/bytes.ts";
import { parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { isSameType, type Version } from "../diff/trees.ts";
import type { TreeEdit } from "../tree/edit.ts";
import type { MergeEntry } from "./collect.ts";
import { mergeFile } from "./file_merge.ts";
import {
  BASE,
  labelOf,
  type MergeConflict,
  type MergeState,
  opposite,
  OURS,
  type Side,
  SIDES,
  THEIRS,
} from "./types.ts";

/** The last step of a merge decides what each path holds. */
export class Resolution {
  /** What the merged tree holds: files, and directories that were taken whole. */
  readonly contents: TreeEdit[] = [];
  readonly conflicts: MergeConflict[] = [];
  readonly #state: MergeState;
  readonly #entries: ReadonlyMap<string, MergeEntry>;
  readonly #directories = new Set<string>();
  readonly #uniquePaths = new Set<string>();

  constructor(state: MergeState, entries: ReadonlyMap<string, MergeEntry>) {
    this.#state = state;
    this.#entries = entries;
  }

  async resolveAll(): Promise<void> {
    // Backwards, so that a file knows whether anything is left of a directory with its name.
    const entries = [...this.#entries.values()].sort((a, b) => compareText(b.path, a.path));
    await this.#state.objects.prefetch(entries.flatMap(blobsToMerge));
    for (const entry of entries) {
      const tree = entry.takenWhole && entry.directories[entry.takenWhole];
      if (tree) {
        this.#put(entry.path, { mode: Mode.tree, oid: tree });
        this.#directories.add(entry.path);
      }
      if (entry.files.some(Boolean)) await this.#resolve(entry);
    }
    this.conflicts.sort((a, b) => compareText(a.path, b.path));
  }

  async #resolve(entry: MergeEntry): Promise<void> {
    const { files, resolvedTo, hasPathConflict = false } = entry;
    const [, ours, theirs] = files;
    const isDeleted = resolvedTo ? !files[resolvedTo] : !ours && !theirs;
    const hasDirectoryConflict = this.#directories.has(entry.path);
    if (isDeleted) {
      if (hasPathConflict && !resolvedTo && !hasDirectoryConflict) {
        this.#conflict(entry.path, files);
      }
      return;
    }
    if (hasDirectoryConflict) entry = this.#moveAside(entry);
    if (resolvedTo) this.#record(entry, files[resolvedTo]);
    else if (!ours || !theirs) {
      await this.#resolveOneSided(entry, ours ? OURS : THEIRS, hasPathConflict);
    } else if (isSameType(ours.mode, theirs.mode)) {
      await this.#resolveContent(entry, hasDirectoryConflict);
    } else this.#separateTypes(entry);
  }

  #moveAside(entry: MergeEntry): MergeEntry {
    const { options, notes } = this.#state;
    const side = sideOfFile(entry);
    const path = this.#uniquePath(entry.path, side);
    notes.push({ kind: "fileDirectory", path, oldPath: entry.path, side: labelOf(options, side) });
    return { ...entry, path, hasPathConflict: true };
  }

  async #resolveOneSided(entry: MergeEntry, side: Side, hadPathConflict: boolean): Promise<void> {
    const { options, notes, renormalize } = this.#state;
    const { path, files } = entry;
    const base = files[BASE];
    if (!base) return this.#record(entry, files[side]);
    const { mode, oid } = files[side]!;
    if (renormalize && !hadPathConflict && mode === base.mode && isRegularFile(mode)) {
      // A file that was only normalized on one side does not stand in the way of its deletion.
      if (equalBytes(await renormalize(path, base.oid), await renormalize(path, oid))) return;
    }
    this.#put(path, options.depth ? base : files[side]);
    this.#conflict(path, files);
    // A file that was only renamed has its note already.
    if (hadPathConflict && base.oid === files[side]!.oid) return;
    const [modifiedIn, deletedIn] = [labelOf(options, side), labelOf(options, opposite(side))];
    notes.push({ kind: "modifyDelete", path, modifiedIn, deletedIn });
  }

  async #resolveContent(entry: MergeEntry, hasDirectoryConflict: boolean): Promise<void> {
    const { path, origins, files: [base, ours, theirs] } = entry;
    const file = { path, origins, base, ours: ours!, theirs: theirs! };
    const { version, isClean } = await mergeFile(this.#state, file);
    if (!isClean) {
      const kind = ours!.mode === Mode.gitlink ? "submodule" : base ? "content" : "addAdd";
      this.#state.notes.push({ kind, path });
    }
    const files = isClean && hasDirectoryConflict ? only(sideOfFile(entry), version) : entry.files;
    this.#record({ ...entry, files, hasPathConflict: entry.hasPathConflict || !isClean }, version);
  }

  /**
   * Resolves a conflict of types: a regular file moves aside, or both sides do if neither is one.
   */
  #separateTypes({ path, files }: MergeEntry): void {
    const base = files[BASE];
    if (this.#state.options.depth) return this.#put(path, base);
    const regular = SIDES.find((side) => isRegularFile(files[side]!.mode));
    this.#state.notes.push({ kind: "distinctTypes", path, bothMoved: !regular });
    for (const side of SIDES) {
      const sidePath = regular === opposite(side) ? path : this.#uniquePath(path, side);
      const stages = only(side, files[side]);
      if (base && isSameType(base.mode, files[side]!.mode)) stages[BASE] = base;
      this.#put(sidePath, files[side]);
      this.#conflict(sidePath, stages);
    }
  }

  #record({ path, files, hasPathConflict }: MergeEntry, version: Version | undefined): void {
    this.#put(path, version);
    if (hasPathConflict) this.#conflict(path, files);
  }

  #put(path: string, version: Version | undefined): void {
    if (!version) return;
    this.contents.push([path, version]);
    for (let at = parentPath(path); !this.#directories.has(at); at = parentPath(at)) {
      this.#directories.add(at);
    }
  }

  #conflict(path: string, [base, ours, theirs]: MergeEntry["files"]): void {
    this.conflicts.push({ path, base, ours, theirs });
  }

  /** `path~label`, with a number after it if that is taken. */
  #uniquePath(path: string, side: Side): string {
    const stem = `${path}~${labelOf(this.#state.options, side).replaceAll("/", "_")}`;
    let unique = stem;
    for (let n = 0; this.#entries.has(unique) || this.#uniquePaths.has(unique); n++) {
      unique = `${stem}_${n}`;
    }
    this.#uniquePaths.add(unique);
    return unique;
  }
}

/** Where a file meets a directory: the side that has it, or else the one without the directory. */
function sideOfFile({ files, directories }: MergeEntry): Side {
  return !files[OURS] || (files[THEIRS] && directories[OURS]) ? THEIRS : OURS;
}

function only(side: Side, version: Version | undefined): MergeEntry["files"] {
  return side === OURS ? [undefined, version, undefined] : [undefined, undefined, version];
}

function blobsToMerge({ files, resolvedTo }: MergeEntry): string[] {
  if (resolvedTo || !files[OURS] || !files[THEIRS]) return [];
  return files.flatMap((file) => file && isRegularFile(file.mode) ? [file.oid] : []);
}
