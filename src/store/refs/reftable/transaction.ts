/** Changes refs in reftables: lock the stacks, then add one table to each that changes. */
import { GitsnapError } from "../../../base/error.ts";
import { ancestorPaths } from "../../../base/repo_path.ts";
import type { Oid } from "../../../format/hash.ts";
import { BRANCHES, checkRefName } from "../../../format/refs/name.ts";
import type { ReflogEntry } from "../../../format/refs/reflog.ts";
import { nameOfRefKey } from "../../../format/reftable/records.ts";
import { preloadZlib } from "../../../format/zlib.ts";
import type { ObjectStore } from "../../objects/object_store.ts";
import type { RefTransaction, RefValue, RefWrite } from "../backend.ts";
import { isAlwaysFile, nameConflict } from "../names.ts";
import { Addition, commitAdditions } from "./addition.ts";
import { compactIfDue } from "./compaction.ts";
import type { Stack } from "./stack.ts";

/** What a transaction needs of its backend. */
export interface Stacks {
  /** The stack with the worktree's HEAD. */
  readonly own: Stack;
  stackOf(name: string): Stack;
  read(name: string): RefValue | undefined;
  hasLog(name: string): boolean;
}

export class ReftableTransaction implements RefTransaction {
  readonly #stacks: Stacks;
  readonly #locks = new DisposableStack();
  readonly #lockedStacks = new Set<Stack>();
  readonly #lockedRefs = new Set<string>();
  readonly #additions = new Map<Stack, Addition>();
  readonly #peeled = new Map<Oid, Oid>();

  constructor(stacks: Stacks) {
    this.#stacks = stacks;
  }

  async peel(writes: readonly RefWrite[], objects: ObjectStore): Promise<void> {
    // Log blocks are compressed. Git waits only briefly for the lock, so zlib is loaded before it.
    preloadZlib();
    for (const { name, to } of writes) {
      if (typeof to !== "string" || name === "HEAD" || name.startsWith(BRANCHES)) continue;
      if (this.#peeled.has(to) || !objects.has(to)) continue;
      this.#peeled.set(to, (await objects.peel(to)).oid);
    }
  }

  lock(name: string): void {
    if (this.#lockedRefs.has(name)) return;
    if (isAlwaysFile(checkRefName(name))) {
      throw new GitsnapError("invalid_ref_name", `'${name}' cannot be updated as a ref`);
    }
    const stack = this.#stacks.stackOf(name);
    // The worktree's own stack too: it has the reflog of HEAD, which records a branch's moves.
    for (const needed of [this.#stacks.own, stack]) {
      if (!this.#lockedStacks.has(needed)) this.#locks.use(needed.lock());
      this.#lockedStacks.add(needed);
    }
    if (stack.lockedRefs.has(name)) {
      throw new GitsnapError("locked", `'${name}' is being changed by another operation`, {
        hint: "Wait for that operation to end.",
      });
    }
    stack.lockedRefs.add(name);
    this.#lockedRefs.add(name);
    this.#locks.defer(() => stack.lockedRefs.delete(name));
  }

  /** A deletion needs no lock but that of its stack. */
  lockForDeletion(): void {}

  read(names: readonly string[]): (RefValue | undefined)[] {
    return names.map((name) => this.#stacks.read(name));
  }

  hasLog(name: string): boolean {
    return this.#stacks.hasLog(name);
  }

  /** The format could hold both `a` and `a/b`, but git refuses that: a clone with ref files cannot. */
  checkNames(_names: readonly string[], created: ReadonlySet<string>): void {
    for (const name of created) {
      const stack = this.#stacks.stackOf(name);
      const above = [...ancestorPaths(name)].find((it) => created.has(it) || stack.ref(it));
      if (above) throw nameConflict(name, above);
      const [below] = stack.refs(`${name}/`);
      if (below) throw nameConflict(name, nameOfRefKey(below.key));
    }
  }

  commit(writes: readonly RefWrite[]): void {
    for (const { name, to, logs = [] } of writes) {
      const addition = this.#additionFor(name);
      if (to === null) {
        addition.setRef(name, undefined);
        addition.replaceLog(name, undefined);
      } else if (typeof to !== "string") addition.setRef(name, { target: checkRefName(to.target) });
      else addition.setRef(name, { oid: to, peeled: this.#peeled.get(to) });
      for (const log of logs) this.#additionFor(log.name).appendLog(log.name, log.entry);
    }
    this.#finish();
  }

  commitLog(name: string, entries: readonly ReflogEntry[], oid?: Oid): void {
    const addition = this.#additionFor(name);
    if (oid) addition.setRef(name, { oid });
    addition.replaceLog(name, entries);
    this.#finish();
  }

  [Symbol.dispose](): void {
    this.#locks.dispose();
  }

  #additionFor(name: string): Addition {
    const stack = this.#stacks.stackOf(name);
    if (!this.#additions.has(stack)) this.#additions.set(stack, new Addition(stack));
    return this.#additions.get(stack)!;
  }

  #finish(): void {
    commitAdditions(this.#additions.values());
    this.#locks.dispose();
    for (const stack of this.#additions.keys()) compactIfDue(stack);
  }
}
