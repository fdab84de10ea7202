/** Walks the directories to find what the index does not hold: untracked and ignored files. */
import { hasCode } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import type { EntryTable } from "../../format/index/table.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import type { Config } from "../../store/config/config.ts";
import { atGitPath } from "../../store/discovery.ts";
import { precomposer } from "../../store/pathspec.ts";
import type { Context } from "../../system/context.ts";
import { isPermissionError } from "../../system/errors.ts";
import { listDirectory, lstat } from "../../system/files.ts";
import type { DirEntry } from "../../system/syscalls.ts";
import { nameNotUtf8 } from "../disk.ts";
import type { IgnoreRules } from "../rules/ignore.ts";
import { TrackedNames } from "./tracked_names.ts";

export interface ScanOptions {
  /** The index's entries. Without them, every file is untracked. */
  tracked?: EntryTable | readonly IndexEntry[];
  /** The ignore rules. Without them, no file is ignored. */
  rules?: IgnoreRules;
  pathspec?: Pathspec;
  /** Names a directory with nothing tracked in it once, instead of each of its files. */
  collapses?: boolean;
  /** Takes other repositories for plain directories. */
  entersRepositories?: boolean;
  /** Also lists what is ignored: file by file like the rest, or just what the patterns match. */
  ignored?: "traditional" | "matching";
}

/** Sorted paths. A directory ends in `/`; unless the scan collapses, it is another repository. */
export interface Scan {
  untracked: string[];
  ignored: string[];
  /** Those of `untracked` whose name is not UTF-8, and that therefore cannot be opened. */
  nonUtf8: string[];
}

interface ScanRoot {
  context: Context;
  config: Config;
  top: string;
}

export async function scanFiles(root: ScanRoot, options: ScanOptions): Promise<Scan> {
  const scanner = new Scanner(root, options);
  await scanner.walk("");
  const { untracked, ignored, nonUtf8 } = scanner.found;
  return { untracked: untracked.sort(compareText), ignored: ignored.sort(compareText), nonUtf8 };
}

/** Warns of names that are not UTF-8, for commands that only list files and so can go on. */
export function warnOfNonUtf8Names(context: Context, { nonUtf8 }: Scan): void {
  for (const path of nonUtf8) context.notice("warning", nameNotUtf8(path).message);
}

/** A directory's entries. One that may not be read gets a warning, and counts as empty. */
export function listOrWarn(context: Context, top: string, directory: string): DirEntry[] {
  try {
    return listDirectory(`${top}/${directory}`);
  } catch (error) {
    if (!isPermissionError(error)) throw error;
    context.notice("warning", `could not open directory '${directory}/': permission denied`);
    return [];
  }
}

class Scanner {
  readonly found: Scan = { untracked: [], ignored: [], nonUtf8: [] };
  readonly #root: ScanRoot;
  readonly #options: ScanOptions;
  readonly #pathspec: Pathspec;
  readonly #precompose: (name: string) => string;
  readonly #tracked: TrackedNames;

  constructor(root: ScanRoot, options: ScanOptions) {
    this.#root = root;
    this.#options = options;
    this.#pathspec = options.pathspec ?? Pathspec.all;
    this.#precompose = precomposer(root.config);
    this.#tracked = new TrackedNames(
      options.tracked ?? [],
      root.config.boolean("core.ignoreCase"),
    );
  }

  /** Records what is below `directory`, and stops early once `shouldStop` says so. */
  async walk(directory: string, shouldStop?: () => boolean): Promise<void> {
    await this.#root.context.checkpoint();
    const pathspec = this.#pathspec;
    const tracked = this.#tracked.namesIn(directory);
    for (const item of listOrWarn(this.#root.context, this.#root.top, directory)) {
      const name = this.#precompose(item.name);
      const key = this.#tracked.fold(name);
      if (key === ".git" || (!item.isDirectory && tracked.hasFile(key))) continue;
      const path = childPath(directory, name);
      if (item.isDirectory && this.#tracked.isSubmodule(path)) continue;
      if (item.isDirectory && (pathspec.mayMatchBelow(path) || pathspec.matches(path, true))) {
        await (tracked.hasDirectory(key)
          ? this.walk(path)
          : this.#visitUntracked(path, shouldStop));
      } else if ((item.isFile || item.isSymlink) && pathspec.matches(path)) {
        this.#record(path, this.#options.rules?.isIgnored(path, false));
      }
      if (shouldStop?.()) return;
    }
  }

  /** `path` is a directory with nothing tracked in it. */
  async #visitUntracked(path: string, shouldStop?: () => boolean): Promise<void> {
    const pathspec = this.#pathspec;
    const { rules, collapses, ignored } = this.#options;
    const isIgnored = rules?.isIgnored(path, true);
    if (isIgnored && !ignored) return;
    const isMatched = pathspec.matches(path, true) || pathspec.matches(`${path}/`);
    if (this.#hasNonUtf8Name(path) || (isIgnored && ignored === "matching")) {
      this.#record(`${path}/`, isIgnored);
    } else if (!this.#options.entersRepositories && this.#isRepository(path)) {
      if (isMatched) this.#record(`${path}/`, isIgnored);
    } else if (collapses && isMatched) await this.#collapse(path, isIgnored);
    else await this.walk(path, shouldStop);
  }

  /** Replaces what is found below an untracked directory by the directory itself. */
  async #collapse(path: string, isIgnored: boolean | undefined): Promise<void> {
    const { untracked, ignored } = this.found;
    const [untrackedBefore, ignoredBefore] = [untracked.length, ignored.length];
    const needsAll = this.#options.ignored && !isIgnored;
    const hasAny = () => untracked.length + ignored.length > untrackedBefore + ignoredBefore;
    await this.walk(path, needsAll ? undefined : hasAny);
    if (untracked.length > untrackedBefore) untracked.splice(untrackedBefore, Infinity, `${path}/`);
    else if (hasAny() && this.#options.ignored === "traditional") {
      ignored.splice(ignoredBefore, Infinity, `${path}/`);
    }
  }

  #record(path: string, isIgnored: boolean | undefined): void {
    if (!isIgnored) {
      this.found.untracked.push(path);
      if (this.#hasNonUtf8Name(path)) this.found.nonUtf8.push(path);
    } else if (this.#options.ignored) this.found.ignored.push(path);
  }

  #hasNonUtf8Name(path: string): boolean {
    return path.includes("\ufffd") && !lstat(`${this.#root.top}/${path}`);
  }

  #isRepository(path: string): boolean {
    try {
      return atGitPath(`${this.#root.top}/${path}/.git`, undefined) !== undefined;
    } catch (error) {
      // A `.git` file that leads nowhere leaves an ordinary directory.
      if (hasCode(error, "not_a_repository") || isPermissionError(error)) return false;
      throw error;
    }
  }
}
