/**
 * Applies patches, for `apply` and for the hunks that `-p` picks. `Patcher` works out in memory what
 * each path is to hold, reading through a `PatchTarget` (target.ts), which then checks the whole
 * result and writes it. content.ts patches one file's bytes, and three_way.ts merges instead.
 *
 * @module
 */
import { type FileMode, Mode } from "../../../format/object/tree.ts";
import type { FilePatch } from "../../../format/patch/parse.ts";
import { checkSafePath } from "../../../format/safe_path.ts";
import { isSameType } from "../../../history/diff/trees.ts";
import { type ContentOptions, hasOldCrlf, patchContent, type PatchedContent } from "./content.ts";
import { type Content, patchFailed, type PatchTarget } from "./target.ts";

export interface PatcherOptions extends ContentOptions {
  /** Merges with the blob that the patch was made from, where the repository has it. */
  threeWay?: boolean;
}

export interface PatchOutcome extends Omit<PatchedContent, "data"> {
  merge?: "clean" | "conflicted";
}

const EMPTY = new Uint8Array();

export class Patcher {
  /** What the patches so far have made of each path. */
  readonly contents = new Map<string, Content | undefined>();
  readonly #target: PatchTarget;
  readonly #options: PatcherOptions;
  /** Renames and copies start from the files as they were before their diff, so two can swap. */
  #before = new Map<string, Content | undefined>();
  #leaving = new Set<string | undefined>();
  #arrived = new Set<string>();

  constructor(target: PatchTarget, options: PatcherOptions = {}) {
    this.#target = target;
    this.#options = options;
  }

  /** Announces the files of one diff, which `add` is then given in order. */
  startDiff(patches: readonly FilePatch[]): void {
    this.#before = new Map(this.contents);
    this.#leaving = new Set(patches.filter(removesOldPath).map(({ oldPath }) => oldPath));
    this.#arrived = new Set();
  }

  /** Fails with `patch_failed`, and leaves `contents` alone, if the patch does not fit. */
  async add(patch: FilePatch): Promise<PatchOutcome> {
    await this.#target.context.checkpoint();
    for (const path of [patch.oldPath, patch.newPath]) if (path !== undefined) checkSafePath(path);
    const old = await this.#readOld(patch);
    const { newPath, oldPath = newPath! } = patch;
    const mode = patch.newMode ?? old?.mode ?? Mode.file;
    const isNewPath = newPath !== undefined && (!old || newPath !== oldPath);
    const holder = isNewPath && !this.#leaving.has(newPath) && this.#holderOf(newPath);
    const ours = holder && !old && this.#options.threeWay ? await this.#read(newPath) : old;
    if (holder && ours === old) throw patchFailed(newPath, `already exists in ${holder}`);

    const merged = this.#options.threeWay && ours && newPath !== undefined &&
      await (await import("./three_way.ts")).mergePatch(this.#target, patch, ours, this.#options);
    if (holder && !merged) throw patchFailed(newPath, `already exists in ${holder}`);
    const { data, ...outcome } = merged || await this.#patch(patch, old?.data ?? EMPTY, mode);
    const isWhole = outcome.fits.every(Boolean);
    if (newPath === undefined && data.length > 0 && isWhole) {
      throw patchFailed(oldPath, "removal patch leaves file contents");
    }
    if (removesOldPath(patch) && (isWhole || newPath !== undefined)) {
      this.#leaving.delete(oldPath);
      if (!this.#arrived.has(oldPath)) this.contents.set(oldPath, undefined);
    }
    if (newPath !== undefined) {
      this.contents.set(newPath, { mode, data, stages: merged ? merged.stages : undefined });
      if (isNewPath && this.#leaving.has(newPath)) this.#arrived.add(newPath);
    }
    return merged ? { ...outcome, merge: merged.stages ? "conflicted" : "clean" } : outcome;
  }

  #patch(
    patch: FilePatch,
    data: Uint8Array,
    mode: FileMode,
  ): Promise<PatchedContent> | PatchedContent {
    // Only the index records a submodule's commit.
    const isIgnored = mode === Mode.gitlink && this.#target.scope === "files";
    return isIgnored
      ? { data, fits: [], problems: [] }
      : patchContent(this.#target, patch, data, this.#options);
  }

  async #readOld(patch: FilePatch): Promise<Content | undefined> {
    const { oldPath: path, oldMode, hunks, isPlain, isCopy } = patch;
    if (path === undefined) return undefined;
    const readsBefore = this.#arrived.has(path) || (isCopy && !this.#isCreated(path));
    const old = await this.#read(path, patch, readsBefore ? this.#before : this.contents);
    if (!old) {
      // A plain diff need not say that its file is new.
      if (isPlain && hunks.length === 1 && hunks[0].before[0].count === 0) return undefined;
      this.#target.refuseBeyondSymlink(path);
      const isFiles = this.#target.scope === "files";
      throw patchFailed(path, isFiles ? "No such file or directory" : "does not exist in index");
    }
    const isDirectory = old.mode === Mode.gitlink && this.#target.scope === "files";
    if (oldMode ? !isSameType(oldMode, old.mode) : isDirectory) {
      throw patchFailed(path, "wrong type");
    }
    if (patch.newMode && !isSameType(patch.newMode, old.mode)) {
      throw patchFailed(path, `new mode (${patch.newMode}) does not match old mode (${old.mode})`);
    }
    if (oldMode && oldMode !== old.mode) {
      this.#target.context.notice("warning", `${path} has type ${old.mode}, expected ${oldMode}`);
    }
    return old;
  }

  async #read(
    path: string,
    patch?: FilePatch,
    known = this.contents,
  ): Promise<Content | undefined> {
    if (known.has(path)) return known.get(path);
    return await this.#target.read(path, patch?.oldMode, patch && hasOldCrlf(patch));
  }

  #isCreated(path: string): boolean {
    return !this.#before.get(path) && !this.#target.holderOf(path);
  }

  #holderOf(path: string): string | undefined {
    if (!this.contents.has(path)) return this.#target.holderOf(path);
    return this.contents.get(path) && "the patch";
  }
}

function removesOldPath({ oldPath, newPath, isCopy }: FilePatch): boolean {
  return oldPath !== undefined && oldPath !== newPath && !isCopy;
}
