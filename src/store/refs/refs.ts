/**
 * Refs and reflogs, in two levels. `backend.ts` is the interface to a storage format: `files/` has
 * loose refs and `packed-refs`, and `reftable/` has tables. Above it stands what both share: this
 * file reads refs and follows symbolic ones, `transaction.ts` changes refs with their checks and
 * hooks, and `reflog.ts` decides what is logged.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { compareText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { isFullRefName } from "../../format/refs/name.ts";
import type { ReflogEntry } from "../../format/refs/reflog.ts";
import type { Context } from "../../system/context.ts";
import type { Config } from "../config/config.ts";
import type { RefBackend, RefFormat, RefValue } from "./backend.ts";
import { FilesBackend } from "./files/backend.ts";
import { isSharedRef } from "./names.ts";
import { ReftableBackend } from "./reftable/backend.ts";

// Every storage format keeps a file named HEAD, by which a git directory is recognised.
export { hasHeadFile, hasValidHeadFile } from "./files/ref_files.ts";

export interface Ref {
  name: string;
  oid: Oid;
  /** For a symbolic ref: the ref that it leads to. */
  target?: string;
  /** What `objects.peel` would give, if that is stored with the ref. */
  peeled?: Oid;
}

export interface Head {
  /** The full name of the current branch; absent when HEAD is detached. */
  branch: string | undefined;
  /** Absent on a branch that has no commit yet. */
  oid: Oid | undefined;
}

/** Where and how a repository stores its refs. */
interface RefStorage {
  format: RefFormat;
  commonDir: string;
  hash: HashAlgorithm;
  /** Asked only for a write, since reading the config may need HEAD. */
  config: () => Config;
}

/** Reads one worktree's refs and reflogs, always as they are now. `updateRefs` changes them. */
export class Refs {
  readonly backend: RefBackend;
  readonly #storage: RefStorage;
  readonly #isMainWorktree: boolean;
  readonly #context: Context;

  constructor(gitDir: string, storage: RefStorage, context: Context, backend?: RefBackend) {
    const { format, commonDir, hash, config } = storage;
    this.backend = backend ??
      (format === "reftable"
        ? ReftableBackend.open(gitDir, commonDir, hash, config)
        : new FilesBackend(gitDir, commonDir, hash));
    this.#storage = storage;
    this.#isMainWorktree = gitDir === commonDir;
    this.#context = context;
  }

  get format(): RefFormat {
    return this.#storage.format;
  }

  /** The refs as another worktree of the same repository sees them. */
  ofWorktree(gitDir: string): Refs {
    return new Refs(gitDir, this.#storage, this.#context, this.backend.ofWorktree(gitDir));
  }

  /** The ref itself, without following it. A name that no ref could have gives `undefined`. */
  read(name: string): RefValue | undefined {
    return isFullRefName(name) ? this.backend.read(name) : undefined;
  }

  /** Follows symbolic refs to the last name, which need not exist yet. */
  resolve(name: string): { name: string; oid: Oid | undefined } {
    for (let depth = 0;; depth++) {
      enforceLimit(`the chain of symbolic refs at '${name}'`, depth, LIMITS.symbolicRefDepth);
      const value = this.read(name);
      if (value?.target === undefined) return { name, oid: value?.oid };
      name = value.target;
    }
  }

  oid(name: string): Oid | undefined {
    return this.resolve(name).oid;
  }

  head(): Head {
    const { name, oid } = this.resolve("HEAD");
    return { branch: name === "HEAD" ? undefined : name, oid };
  }

  /** The refs below `prefix`, which ends in `/`, sorted. A broken one is reported and left out. */
  list(prefix = "refs/", onBroken: (name: string) => void = this.#warn.bind(this)): Ref[] {
    const refs: Ref[] = [];
    for (const { name, oid, peeled } of this.backend.list(prefix, onBroken)) {
      try {
        const ref = oid ? { name, oid, peeled } : this.#follow(name);
        if (ref) refs.push(ref);
      } catch (error) {
        if (!hasCode(error, "corrupt", "limit_exceeded")) throw error;
        onBroken(name);
      }
    }
    return refs.sort((a, b) => compareText(a.name, b.name));
  }

  /** The names below `prefix`, also of symbolic refs whose target is gone, which `list` omits. */
  names(prefix: string): string[] {
    return Array.from(this.backend.list(prefix, this.#warn.bind(this)), ({ name }) => name);
  }

  /**
   * This worktree's own refs that have a reflog. The shared refs count as the main worktree's.
   * A reflog whose name is not UTF-8 is reported and left out.
   */
  ownLoggedNames(onUnreadable?: (name: string) => void): string[] {
    const isOwn = (name: string) => this.#isMainWorktree || !isSharedRef(name);
    return this.backend.loggedNames((name) => isOwn(name) && onUnreadable?.(name)).filter(isOwn);
  }

  hasLog(name: string): boolean {
    return this.backend.hasLog(name);
  }

  /** The ref's changes, oldest first. */
  log(name: string): ReflogEntry[] {
    return this.backend.readLog(name);
  }

  #follow(name: string): Ref | undefined {
    const { name: target, oid } = this.resolve(name);
    if (oid === undefined) return undefined;
    return target === name ? { name, oid } : { name, oid, target };
  }

  #warn(name: string): void {
    this.#context.notice("warning", `ignoring broken ref ${name}`);
  }
}
