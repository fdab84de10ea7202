import { dirname, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { onInterrupt } from "../../system/cleanup.ts";
import {
  isVacant,
  listDirectory,
  lstat,
  makeDirectory,
  removeAll,
  removeEmptyDirectories,
} from "../../system/files.ts";
import { mkdir } from "../../system/syscalls.ts";

export function refuseNonEmpty(path: string): void {
  if (isVacant(path)) return;
  const message = `destination path '${path}' already exists and is not an empty directory`;
  throw new GitsnapError("already_exists", message, {
    hint: "Choose another directory.",
    data: { path },
  });
}

export function refuseExistingWorktree(path: string): void {
  if (!lstat(path)) return;
  throw new GitsnapError("already_exists", `working tree '${path}' already exists`, {
    hint: "Name a new directory in GIT_WORK_TREE or --work-tree, or leave it unset.",
    data: { path },
  });
}

/** A directory that is put back as it was, also on an interrupt, unless `keep` is called. */
export class Destination implements Disposable {
  readonly #path: string;
  /** The nearest directory that was there before: the destination itself, or one above it. */
  readonly #existing: string;
  #cancelCleanup: (() => void) | undefined;

  constructor(path: string) {
    let existing = path;
    while (!lstat(existing) && dirname(existing) !== existing) existing = dirname(existing);
    refuseNonEmpty(path);
    makeDirectory(dirname(path));
    // Of two clones into one place only one can create this, so neither removes the other's work.
    if (existing !== path) mkdir(path);
    this.#path = path;
    this.#existing = existing;
    this.#cancelCleanup = onInterrupt(() => this[Symbol.dispose]());
  }

  keep(): void {
    this.#cancelCleanup?.();
    this.#cancelCleanup = undefined;
  }

  [Symbol.dispose](): void {
    if (!this.#cancelCleanup) return;
    this.keep();
    // Workers that are being stopped may still add a file, which makes a removal fail.
    for (let tries = 1; listDirectory(this.#path).length > 0; tries++) {
      try {
        for (const { name } of listDirectory(this.#path)) {
          removeAll(join(this.#path, name));
        }
      } catch (error) {
        if (tries >= 10) throw error;
      }
    }
    removeEmptyDirectories(this.#path, this.#existing);
  }
}
