/**
 * The git directory. `discovery.ts` finds it, `repository_format.ts` checks that gitsnap can read
 * it, and a `Repository` holds its parts: `objects/` (over `pack/`), `refs/` and `config/`.
 * Everything else here is functions that take a `Repository`: `index/`, `hooks/`, and one file for
 * each smaller subject, such as linked worktrees or the state of a stopped merge.
 *
 * @module
 */
import { join, resolve } from "@std/path";
import { GitsnapError, unsupported } from "../base/error.ts";
import { LIMITS } from "../base/limits.ts";
import type { ConfigEditor } from "../format/config/edit.ts";
import type { HashAlgorithm } from "../format/hash.ts";
import type { Context } from "../system/context.ts";
import { pathBelow, realDirectory } from "../system/paths.ts";
import { setSharing, type Sharing } from "../system/sharing.ts";
import { Config, type ConfigEntry } from "./config/config.ts";
import {
  type ConfigFile,
  editConfigFile,
  outerConfigFiles,
  readConfigEntries,
} from "./config/files.ts";
import { discover, locateExactly, type Location } from "./discovery.ts";
import type { LfsSource } from "./lfs/source.ts";
import { ObjectStore } from "./objects/object_store.ts";
import { Refs } from "./refs/refs.ts";
import { readFormat } from "./repository_format.ts";
import { configuredSharing } from "./config/shared_repository.ts";
import { mayRunFromRepository } from "./config/safe_directory.ts";

/** The variables that describe one particular repository, and so must not reach another. */
const REPOSITORY_VARIABLES = [
  "GIT_DIR",
  "GIT_COMMON_DIR",
  "GIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
];

/** An open repository. It keeps pack files open, so hold it with `using` or call `close`. */
export class Repository implements Disposable {
  /** The `.git` directory, or a bare repository's own. */
  readonly gitDir: string;
  /** The top of the checked-out files; absent in a bare repository. */
  readonly worktree: string | undefined;
  /** @internal The git directory that all worktrees share. */
  readonly commonDir: string;
  /** @internal The current directory as a path in the repository; `""` at the top or outside. */
  readonly prefix: string;
  /** @internal */
  readonly isBare: boolean;
  /** @internal */
  readonly context: Context;
  /** @internal */
  readonly hash: HashAlgorithm;
  /** @internal */
  readonly objects: ObjectStore;
  /** @internal */
  readonly refs: Refs;
  /** @internal The repository's own config files. */
  readonly configFiles: readonly ConfigFile[];
  /** @internal Whether refs, the index or config were written, so an error cannot say "unchanged". */
  hasChanged = false;
  /** @internal Where checkouts download LFS objects from. Without it, they give pointers. */
  lfsSource: LfsSource | undefined;
  #config: Config | undefined;

  private constructor(location: Location, context: Context) {
    const { gitDir, commonDir, impliedWorktree } = location;
    const { env, cwd } = context;
    if (env.GIT_NAMESPACE) throw unsupported("GIT_NAMESPACE", "Unset it, or use git.");
    const format = readFormat(location, context);
    const chosenWorktree = env.GIT_WORK_TREE
      ? resolve(cwd, env.GIT_WORK_TREE)
      : format.isBare
      ? undefined
      : format.worktree
      ? resolve(gitDir, format.worktree)
      : impliedWorktree;

    this.gitDir = gitDir;
    this.commonDir = commonDir;
    this.worktree = chosenWorktree && realDirectory(chosenWorktree);
    this.prefix = (this.worktree && pathBelow(this.worktree, realDirectory(cwd))) ?? "";
    this.isBare = format.isBare && this.worktree === undefined;
    this.context = context;
    this.hash = format.hash;
    this.configFiles = format.configFiles;
    const objects = env.GIT_OBJECT_DIRECTORY
      ? resolve(cwd, env.GIT_OBJECT_DIRECTORY)
      : join(commonDir, "objects");
    this.objects = new ObjectStore(objects, this.hash, context);
    this.objects.maxTreeDepth = () =>
      Math.min(this.config.integer("core.maxTreeDepth") ?? Infinity, LIMITS.treeDepth);
    this.refs = new Refs(
      gitDir,
      { format: format.refFormat, commonDir, hash: this.hash, config: () => this.config },
      context,
    );
    if (format.sharing) this.#share(format.sharing);
  }

  /** @internal The repository that the context's directory belongs to. */
  static discover(context: Context): Repository {
    return new Repository(discover(context), context);
  }

  /** @internal The repository at exactly `directory`, whichever one the environment names. */
  static at(directory: string, context: Context): Repository | undefined {
    const location = locateExactly(directory);
    return location &&
      new Repository(location, withoutRepository(context).with({ cwd: directory }));
  }

  /** @internal The config, read at first use and again after `reloadConfig`. */
  get config(): Config {
    if (this.#config) return this.#config;
    const files = [...outerConfigFiles(this.context), ...this.configFiles];
    return this.#useConfig(readConfigEntries(this.context, files, this));
  }

  /** @internal Changes the settings in force, in memory only, until `reloadConfig`. */
  adjustConfig(adjust: (entries: readonly ConfigEntry[]) => readonly ConfigEntry[]): void {
    this.#useConfig(adjust(this.config.entries));
  }

  #useConfig(entries: readonly ConfigEntry[]): Config {
    // Relative paths in config start at the top, wherever the user is.
    const atTop = this.context.with({ cwd: this.worktree ?? this.gitDir });
    const config = new Config(entries, atTop, (key) => mayRunFromRepository(this, key));
    this.#share(configuredSharing(config));
    return this.#config = config;
  }

  #share(sharing: Sharing | undefined): void {
    for (const top of [this.commonDir, this.objects.directory]) setSharing(top, sharing);
  }

  /** Forgets the config that was read, for when something else has changed it. */
  reloadConfig(): void {
    this.#config = undefined;
  }

  /** @internal Edits the repository's own config file. */
  editConfig(edit: (editor: ConfigEditor) => void): void {
    editConfigFile(this.configFiles[0].path, edit);
    this.reloadConfig();
    this.hasChanged = true;
  }

  /** @internal Fails as `editConfig` would, for work that changes something else before it. */
  checkConfigEditable(): void {
    editConfigFile(this.configFiles[0].path, () => {});
  }

  /** @internal The worktree, for operations that cannot do without one. */
  requireWorktree(): string {
    if (this.worktree !== undefined) return this.worktree;
    throw new GitsnapError("no_worktree", "this operation must be run in a work tree", {
      hint: this.isBare
        ? "This repository is bare. Clone it to get files to work on."
        : "Change out of the .git directory.",
    });
  }

  /** Closes the files that are open. The repository opens them again if it is used further. */
  close(): void {
    this.objects.close();
  }

  /** The same as `close`. */
  [Symbol.dispose](): void {
    this.close();
  }
}

/** The context without `GIT_DIR` and its like, for work on another repository. */
export function withoutRepository(context: Context): Context {
  const env = { ...context.env };
  for (const name of REPOSITORY_VARIABLES) delete env[name];
  return context.with({ env });
}
