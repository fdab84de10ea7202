/**
 * The `reftable` ref storage format:
 *
 *     reftable/tables.list         the names of the tables, oldest first: a stack
 *     reftable/<name>.ref          a table of refs and reflog entries, which overrides older ones
 *     reftable/tables.list.lock    the one lock for all refs
 *     HEAD, refs/heads             placeholders, by which older programs see a git directory
 *
 * A linked worktree has a second stack, for its HEAD and its other own refs. `stack.ts` reads a
 * stack. A write (`transaction.ts`) adds a table (`addition.ts`), and `compaction.ts` merges them.
 * `settings.ts` reads `reftable.*`, and `format/reftable/` has the bytes of a table.
 *
 * @module
 */
import { join } from "@std/path";
import { corrupt, type GitsnapError } from "../../../base/error.ts";
import type { HashAlgorithm, Oid } from "../../../format/hash.ts";
import { checkRefName, isFullRefName } from "../../../format/refs/name.ts";
import type { ReflogEntry } from "../../../format/refs/reflog.ts";
import {
  compareKeys,
  nameOfLogKey,
  nameOfRefKey,
  refKey,
} from "../../../format/reftable/records.ts";
import { lstat } from "../../../system/files.ts";
import { replaceFile } from "../../../system/pending_file.ts";
import type { Config } from "../../config/config.ts";
import type { ListedRef, RefBackend, RefTransaction, RefValue } from "../backend.ts";
import { RefFiles } from "../files/ref_files.ts";
import { isAlwaysFile, isSharedRef } from "../names.ts";
import { Addition, commitAdditions, isEmptyLogMarker } from "./addition.ts";
import { compactAll, compactIfDue } from "./compaction.ts";
import { type ReftableSettings, reftableSettings } from "./settings.ts";
import { Stack } from "./stack.ts";
import { ReftableTransaction, type Stacks } from "./transaction.ts";

export class ReftableBackend implements RefBackend, Stacks {
  readonly storageNames = { refs: "reftable", logs: "reftable" };
  readonly storesRefsApart = false;
  readonly own: Stack;
  readonly #shared: Stack;
  readonly #gitDir: string;

  /** `config` is asked only for a write. */
  static open(
    gitDir: string,
    commonDir: string,
    hash: HashAlgorithm,
    config: () => Config,
  ): ReftableBackend {
    const parsed = new WeakMap<Config, ReftableSettings>();
    const settings = () => {
      if (!parsed.has(config())) parsed.set(config(), reftableSettings(config()));
      return parsed.get(config())!;
    };
    return new ReftableBackend(gitDir, new Stack(commonDir, hash, settings));
  }

  private constructor(gitDir: string, shared: Stack) {
    const own = new Stack(gitDir, shared.hash, shared.settings);
    this.own = own.directory === shared.directory ? shared : own;
    this.#shared = shared;
    this.#gitDir = gitDir;
  }

  /** The other worktree's backend gets the same shared `Stack`, so that both can hold its lock. */
  ofWorktree(gitDir: string): RefBackend {
    return new ReftableBackend(gitDir, this.#shared);
  }

  stackOf(name: string): Stack {
    return isSharedRef(name) ? this.#shared : this.own;
  }

  initialize(branch: string): void {
    if (!lstat(this.own.listPath)?.size) {
      const head = { key: refKey("HEAD"), updateIndex: 1, value: { target: branch } };
      const table = { minUpdateIndex: 1, maxUpdateIndex: 1, refs: [head], logs: [] };
      using _lock = this.own.lock();
      using file = this.own.prepare(table);
      this.own.install(file, table, []);
    }
    const heads = join(this.#gitDir, "refs/heads");
    if (!lstat(heads)) replaceFile(heads, "this repository uses the reftable format\n");
    replaceFile(join(this.#gitDir, "HEAD"), "ref: refs/heads/.invalid\n");
  }

  storeInitialRefs(refs: ReadonlyMap<string, { oid: Oid; peeled?: Oid }>): void {
    edit(this.#shared, (addition) => {
      for (const [name, value] of refs) addition.setRef(name, value);
    });
  }

  read(name: string): RefValue | undefined {
    if (isAlwaysFile(name)) {
      return new RefFiles(this.#gitDir, this.#gitDir, this.own.hash).readLoose(name);
    }
    const stack = this.stackOf(name);
    const value = stack.ref(name);
    if (!value && name === "HEAD") throw corrupt(`'${stack.directory}'`, "no table has a HEAD");
    if (value?.target === undefined) return value && { oid: value.oid };
    if (isFullRefName(value.target)) return value;
    throw corrupt(`the ref '${name}'`, "it holds neither an object id nor a ref name");
  }

  *list(prefix: string, onBadName: (name: string) => void): Generator<ListedRef> {
    for (const stack of this.#stacks()) {
      for (const { key, value } of stack.refs(prefix)) {
        const name = nameOfRefKey(key);
        if (this.stackOf(name) !== stack) continue;
        if (isFullRefName(name)) yield { name, ...value };
        else onBadName(name);
      }
    }
  }

  begin(): RefTransaction {
    return new ReftableTransaction(this);
  }

  isStorageLocked({ code, data }: GitsnapError): boolean {
    return code === "locked" && this.#stacks().some((it) => data.path === `${it.listPath}.lock`);
  }

  pack(): Promise<number> {
    return Promise.try(() => this.#stacks().reduce((sum, stack) => sum + compactAll(stack), 0));
  }

  readPseudoref(name: string): string | undefined {
    const value = this.own.ref(name);
    return value && `${value.oid ?? `ref: ${value.target}`}\n`;
  }

  writePseudoref(name: string, oid: Oid | null): void {
    if (oid === null && !this.own.ref(name)) return;
    edit(this.own, (addition) => addition.setRef(name, oid === null ? undefined : { oid }));
  }

  hasLog(name: string): boolean {
    return this.stackOf(name).logs(name).some(() => true);
  }

  readLog(name: string): ReflogEntry[] {
    const records = this.stackOf(name).logs(name).toArray().sort(compareKeys).reverse();
    return records.map(({ value }) => value!).filter((entry) => !isEmptyLogMarker(entry));
  }

  loggedNames(): string[] {
    return this.#stacks().flatMap((stack) =>
      [...new Set(stack.logs().map(({ key }) => nameOfLogKey(key)))]
        .filter((name) => this.stackOf(name) === stack)
    );
  }

  appendLog(name: string, entry: ReflogEntry): void {
    edit(this.stackOf(checkRefName(name)), (addition) => addition.appendLog(name, entry));
  }

  moveLog(from: string, to: string): void {
    this.saveLog(from).restoreAs(to);
  }

  saveLog(name: string): { restoreAs(name: string): void } {
    const entries = this.hasLog(name) ? this.readLog(name) : undefined;
    return {
      restoreAs: (newName) =>
        edit(this.stackOf(newName), (addition) => addition.replaceLog(newName, entries)),
    };
  }

  #stacks(): Stack[] {
    return [...new Set([this.#shared, this.own])];
  }
}

/** Adds one table to a stack, for a change that needs no check. */
function edit(stack: Stack, change: (addition: Addition) => void): void {
  {
    using _lock = stack.lock();
    const addition = new Addition(stack);
    change(addition);
    commitAdditions([addition]);
  }
  compactIfDue(stack);
}
