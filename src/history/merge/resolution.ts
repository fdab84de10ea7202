import { parentPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { isSameType, type Version } from "../diff/trees.ts";
import type { TreeEdit } from "../tree/edit.ts";
import { mergeFile, type Merging } from "./file_merge.ts";
import type { Slot } from "./collect.ts";
import {
  BASE,
  labelOf,
  type MergeConflict,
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
  readonly #merging: Merging;
  readonly #slots: ReadonlyMap<string, Slot>;
  readonly #directories = new Set<string>();
  readonly #sparePaths = new Set<string>();

  constructor(merging: Merging, slots: ReadonlyMap<string, Slot>) {
    this.#merging = merging;
    this.#slots = slots;
  }

  async resolveAll(): Promise<void> {
    // Backwards, so that a file knows whether anything is left of a directory with its name.
    const slots = [...this.#slots.values()].sort((a, b) => compareText(b.path, a.path));
    await this.#merging.objects.prefetch(slots.flatMap(blobsToMerge));
    for (const slot of slots) {
      const tree = slot.takenWhole && slot.directories[slot.takenWhole];
      if (tree) {
        this.#put(slot.path, { mode: Mode.tree, oid: tree });
        this.#directories.add(slot.path);
      }
      if (slot.files.some(Boolean)) await this.#resolve(slot);
    }
    this.conflicts.sort((a, b) => compareText(a.path, b.path));
  }

  async #resolve(slot: Slot): Promise<void> {
    const { files, winner, isDisputed = false } = slot;
    const [, ours, theirs] = files;
    const isDeleted = winner ? !files[winner] : !ours && !theirs;
    const isDisplaced = this.#directories.has(slot.path);
    if (isDeleted) {
      if (isDisputed && !winner && !isDisplaced) this.#conflict(slot.path, files);
      return;
    }
    if (isDisplaced) slot = this.#moveAside(slot);
    if (winner) this.#settle(slot, files[winner]);
    else if (!ours || !theirs) this.#resolveOneSided(slot, ours ? OURS : THEIRS, isDisputed);
    else if (isSameType(ours.mode, theirs.mode)) await this.#resolveContent(slot, isDisplaced);
    else this.#separateTypes(slot);
  }

  #moveAside(slot: Slot): Slot {
    const { options, notes } = this.#merging;
    const side = sideOfFile(slot);
    const path = this.#sparePath(slot.path, side);
    notes.push({ kind: "fileDirectory", path, oldPath: slot.path, side: labelOf(options, side) });
    return { ...slot, path, isDisputed: true };
  }

  #resolveOneSided(slot: Slot, side: Side, wasDisputed: boolean): void {
    const { options, notes } = this.#merging;
    const { path, files } = slot;
    const base = files[BASE];
    if (!base) return this.#settle(slot, files[side]);
    this.#put(path, options.depth ? base : files[side]);
    this.#conflict(path, files);
    // A file that was only renamed has its note already.
    if (wasDisputed && base.oid === files[side]!.oid) return;
    const [modifiedIn, deletedIn] = [labelOf(options, side), labelOf(options, opposite(side))];
    notes.push({ kind: "modifyDelete", path, modifiedIn, deletedIn });
  }

  async #resolveContent(slot: Slot, isDisplaced: boolean): Promise<void> {
    const { path, origins, files: [base, ours, theirs] } = slot;
    const file = { path, origins, base, ours: ours!, theirs: theirs! };
    const { version, isClean } = await mergeFile(this.#merging, file);
    if (!isClean) {
      const kind = ours!.mode === Mode.gitlink ? "submodule" : base ? "content" : "addAdd";
      this.#merging.notes.push({ kind, path });
    }
    const files = isClean && isDisplaced ? only(sideOfFile(slot), version) : slot.files;
    this.#settle({ ...slot, files, isDisputed: slot.isDisputed || !isClean }, version);
  }

  /** A symlink or submodule keeps the path against a file; against each other, neither does. */
  #separateTypes({ path, files }: Slot): void {
    const base = files[BASE];
    if (this.#merging.options.depth) return this.#put(path, base);
    const regular = SIDES.find((side) => isRegularFile(files[side]!.mode));
    this.#merging.notes.push({ kind: "distinctTypes", path, bothMoved: !regular });
    for (const side of SIDES) {
      const place = regular === opposite(side) ? path : this.#sparePath(path, side);
      const stages = only(side, files[side]);
      if (base && isSameType(base.mode, files[side]!.mode)) stages[BASE] = base;
      this.#put(place, files[side]);
      this.#conflict(place, stages);
    }
  }

  #settle({ path, files, isDisputed }: Slot, version: Version | undefined): void {
    this.#put(path, version);
    if (isDisputed) this.#conflict(path, files);
  }

  #put(path: string, version: Version | undefined): void {
    if (!version) return;
    this.contents.push([path, version]);
    for (let at = parentPath(path); !this.#directories.has(at); at = parentPath(at)) {
      this.#directories.add(at);
    }
  }

  #conflict(path: string, [base, ours, theirs]: Slot["files"]): void {
    this.conflicts.push({ path, base, ours, theirs });
  }

  /** `path~label`, with a number after it if that is taken. */
  #sparePath(path: string, side: Side): string {
    const stem = `${path}~${labelOf(this.#merging.options, side).replaceAll("/", "_")}`;
    let spare = stem;
    for (let n = 0; this.#slots.has(spare) || this.#sparePaths.has(spare); n++) {
      spare = `${stem}_${n}`;
    }
    this.#sparePaths.add(spare);
    return spare;
  }
}

/** Where a file meets a directory: the side that has it, or else the one without the directory. */
function sideOfFile({ files, directories }: Slot): Side {
  return !files[OURS] || (files[THEIRS] && directories[OURS]) ? THEIRS : OURS;
}

function only(side: Side, version: Version | undefined): Slot["files"] {
  return side === OURS ? [undefined, version, undefined] : [undefined, undefined, version];
}

function blobsToMerge({ files, winner }: Slot): string[] {
  if (winner || !files[OURS] || !files[THEIRS]) return [];
  return files.flatMap((file) => file && isRegularFile(file.mode) ? [file.oid] : []);
}
