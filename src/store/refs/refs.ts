import { join } from "@std/path";
import { corrupt, hasCode } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { compareText, encodeText } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { type PackedRef, parsePackedRefs } from "../../format/refs/packed_refs.ts";
import { checkRefName, isFullRefName } from "../../format/refs/name.ts";
import { parseReflog, type ReflogEntry } from "../../format/refs/reflog.ts";
import type { Context } from "../../system/context.ts";
import { listDirectory, lstat, readText, stat } from "../../system/files.ts";
import { readSymlink, realPathOrThrow } from "../../system/syscalls.ts";

/** What a ref holds: an object's id or, for a symbolic ref, the name of another ref. */
export type RefValue = { oid: Oid; target?: undefined } | { target: string; oid?: undefined };

export interface Ref {
  name: string;
  oid: Oid;
  /** For a symbolic ref: the ref that it leads to. */
  target?: string;
  /** What `objects.peel` would give, when `packed-refs` already tells. */
  peeled?: Oid;
}

export interface Head {
  /** The full name of the current branch; absent when HEAD is detached. */
  branch: string | undefined;
  /** Absent on a branch that has no commit yet. */
  oid: Oid | undefined;
}

export const PER_WORKTREE_PREFIXES = ["refs/bisect/", "refs/worktree/", "refs/rewritten/"] as const;

/** Linked worktrees share most refs, but each has its own HEAD and a few more. */
export function isSharedRef(name: string): boolean {
  return name.startsWith("refs/") && !PER_WORKTREE_PREFIXES.some((start) => name.startsWith(start));
}

/** How Deno lists the file of a ref whose name is not UTF-8. It cannot open that file. */
export function listedName(name: string): string {
  return name.isWellFormed() ? name : new TextDecoder().decode(encodeText(name));
}

/** Whether `Refs.list` has reported this ref, or its directory, as broken. */
export function isAmongBroken(name: string, broken: ReadonlySet<string>): boolean {
  return [...ancestorPaths(`${listedName(name)}/`)].some((path) => broken.has(path));
}

/** Why `Refs.list` has reported the ref, as the end of a sentence about it. */
export function whyBroken(name: string): string {
  return name.includes("\ufffd")
    ? "has a name that is not valid UTF-8, and can be read only after 'git pack-refs --all'"
    : "is broken";
}

/** Under `core.preferSymlinkRefs`, git writes a symbolic ref as a symlink. */
export function symlinkedRef(path: string): string | undefined {
  const target = lstat(path)?.isSymlink ? readSymlink(path) : "";
  return target.startsWith("refs/") && isFullRefName(target) ? target : undefined;
}

/** Reads refs and their logs, always as they are on disk now. `updateRefs` changes them. */
export class Refs {
  readonly packedPath: string;
  readonly #gitDir: string;
  readonly #commonDir: string;
  readonly #hash: HashAlgorithm;
  readonly #context: Context;
  #packed: { stamp: string; refs: Map<string, PackedRef> } | undefined;

  constructor(gitDir: string, commonDir: string, hash: HashAlgorithm, context: Context) {
    this.packedPath = join(commonDir, "packed-refs");
    this.#gitDir = gitDir;
    this.#commonDir = commonDir;
    this.#hash = hash;
    this.#context = context;
  }

  /** Where the ref's own file is, or would be. */
  path(name: string): string {
    return join(this.homeOf(name), checkRefName(name));
  }

  logPath(name: string): string {
    return join(this.homeOf(name), "logs", checkRefName(name));
  }

  homeOf(name: string): string {
    return isSharedRef(name) ? this.#commonDir : this.#gitDir;
  }

  /** The ref itself, without following it. A name that no ref could have gives `undefined`. */
  read(name: string): RefValue | undefined {
    if (!isFullRefName(name)) return undefined;
    const loose = this.readLoose(name);
    const packed = !loose && name.startsWith("refs/") ? this.packed().get(name) : undefined;
    return loose ?? (packed && { oid: packed.oid });
  }

  readLoose(name: string): RefValue | undefined {
    const target = name.endsWith("HEAD") && symlinkedRef(this.path(name));
    if (target) return { target };
    const text = readText(this.path(name));
    if (text === undefined) return undefined;
    const [, symbolic, word] = /^(ref:\s*)?([^ \t\r\n]*)/.exec(text)!;
    if (symbolic && isFullRefName(word)) return { target: word };
    if (!symbolic && this.#hash.isOid(word.toLowerCase())) return { oid: word.toLowerCase() };
    throw corrupt(`the ref '${name}'`, "it holds neither an object id nor a ref name");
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
  list(prefix = "refs/", onBroken = this.#warn.bind(this)): Ref[] {
    const refs = new Map<string, Ref | undefined>();
    const onBadName = (name: string) => {
      refs.set(name, undefined);
      onBroken(name);
    };
    // Loose before packed: packing adds a ref's line before it removes the file, so none is missed.
    for (const name of this.#namesBelow("", prefix, onBadName)) {
      try {
        const { name: last, oid } = this.resolve(name);
        refs.set(
          name,
          oid === undefined
            ? undefined
            : last === name
            ? { name, oid }
            : { name, oid, target: last },
        );
      } catch (error) {
        if (!hasCode(error, "corrupt", "limit_exceeded")) throw error;
        onBadName(name);
      }
    }
    for (const [name, { oid, peeled }] of this.packed()) {
      if (!name.startsWith(prefix) || refs.has(listedName(name))) continue;
      if (isFullRefName(name)) refs.set(name, { name, oid, peeled });
      else onBroken(name);
    }
    return [...refs.values()].filter((ref) => ref !== undefined)
      .sort((a, b) => compareText(a.name, b.name));
  }

  /** The refs below `prefix` that have a file of their own. */
  looseNames(prefix: string): string[] {
    return this.#namesBelow("", prefix);
  }

  /** The refs that have a log. A log whose name is not UTF-8 is reported and left out. */
  loggedNames(onUnreadable?: (name: string) => void): string[] {
    const names = this.#namesBelow("logs", "refs/", (name) => {
      if (name.includes("\ufffd")) onUnreadable?.(name);
    });
    return [...(this.hasLog("HEAD") ? ["HEAD"] : []), ...names];
  }

  /** `packed-refs`, parsed again only when it has changed or the caller holds its lock. */
  packed(options: { fresh?: boolean } = {}): ReadonlyMap<string, PackedRef> {
    const info = stat(this.packedPath);
    const stamp = `${info?.ino} ${info?.size} ${info?.mtime?.getTime()}`;
    if (options.fresh || this.#packed?.stamp !== stamp) {
      const text = (info && readText(this.packedPath)) ?? "";
      this.#packed = { stamp, refs: parsePackedRefs(text, this.#hash) };
    }
    return this.#packed.refs;
  }

  hasLog(name: string): boolean {
    return stat(this.logPath(name))?.isFile ?? false;
  }

  /** The ref's changes, oldest first. */
  log(name: string): ReflogEntry[] {
    return parseReflog(readText(this.logPath(name)) ?? "", this.#hash);
  }

  #namesBelow(area: string, prefix: string, onBadName?: (name: string) => void): string[] {
    const names: string[] = [];
    for (const home of new Set([this.#commonDir, this.#gitDir])) {
      const pending = [prefix];
      const followed = new Set<string>();
      for (const directory of pending) {
        for (const entry of listDirectory(join(home, area, directory))) {
          const name = directory + entry.name;
          const path = () => join(home, area, name);
          if (name.includes("\ufffd") && !lstat(path())) onBadName?.(name);
          else if (entry.isDirectory) pending.push(`${name}/`);
          else if (entry.isSymlink && stat(path())?.isDirectory) {
            const target = realPathOrThrow(path());
            if (!followed.has(target)) pending.push(`${name}/`);
            followed.add(target);
          } else if (this.homeOf(name) !== home || /\/\.|\.lock$/.test(name)) continue;
          else if (isFullRefName(name)) names.push(name);
          else onBadName?.(name);
        }
      }
    }
    return names;
  }

  #warn(name: string): void {
    this.#context.notice("warning", `ignoring broken ref ${name}`);
  }
}
