/** The changes that one transaction makes to one stack, collected as the records of a new table. */
import { decodeText, encodeText } from "../../../base/text.ts";
import { oneLineMessage, type ReflogEntry } from "../../../format/refs/reflog.ts";
import {
  logKey,
  type LogRecord,
  refKey,
  type RefRecord,
} from "../../../format/reftable/records.ts";
import type { Stack } from "./stack.ts";

/** Use it only while the stack is locked. */
export class Addition {
  readonly #stack: Stack;
  readonly #updateIndex: number;
  readonly #refs: RefRecord[] = [];
  readonly #logs: LogRecord[] = [];
  /** Each entry of one reflog needs an update index of its own. */
  readonly #entryCounts = new Map<string, number>();

  constructor(stack: Stack) {
    this.#stack = stack;
    this.#updateIndex = stack.nextUpdateIndex();
  }

  /** Without a value, the ref is deleted. */
  setRef(name: string, value: RefRecord["value"]): void {
    const current = this.#stack.ref(name);
    if (current?.oid === value?.oid && current?.target === value?.target) return;
    this.#refs.push({ key: refKey(name), updateIndex: this.#updateIndex, value });
  }

  appendLog(name: string, entry: ReflogEntry): void {
    const count = this.#entryCounts.get(name) ?? 0;
    this.#entryCounts.set(name, count + 1);
    // An entry must fit in a block, so git cuts a message off at half of one.
    const room = this.#stack.settings().blockSize >> 1;
    const message = decodeText(encodeText(oneLineMessage(entry.message)).subarray(0, room));
    this.#logs.push({ key: logKey(name, this.#updateIndex + count), value: { ...entry, message } });
  }

  /** Without `entries`, the reflog is deleted. */
  replaceLog(name: string, entries: readonly ReflogEntry[] | undefined): void {
    for (const { key } of this.#stack.logs(name)) this.#logs.push({ key });
    for (const entry of entries ?? []) this.appendLog(name, entry);
    if (entries?.length !== 0) return;
    const { zeroOid } = this.#stack.hash;
    const committer = { name: "", email: "", timestamp: 0, timezone: "+0000" };
    this.appendLog(name, { from: zeroOid, to: zeroOid, committer, message: "" });
  }

  /** Writes the table, and returns the step that adds it to the stack. `files` disposes of it. */
  prepare(files: DisposableStack): () => void {
    const stack = this.#stack;
    if (this.#refs.length + this.#logs.length === 0) return () => {};
    const indexes = this.#entryCounts.values().reduce((a, b) => Math.max(a, b), 1);
    const table = {
      minUpdateIndex: this.#updateIndex,
      maxUpdateIndex: this.#updateIndex + indexes - 1,
      refs: this.#refs,
      logs: this.#logs,
    };
    const file = files.use(stack.prepare(table));
    return () => stack.install(file, table, [...stack.tables().keys()]);
  }
}

/** An entry from no id to no id only says that a reflog exists, though it is empty. */
export function isEmptyLogMarker({ from, to }: ReflogEntry): boolean {
  return /^0+$/.test(from + to);
}

/** Every table is on disk before the first is listed, so that one that fails changes nothing. */
export function commitAdditions(additions: Iterable<Addition>): void {
  using files = new DisposableStack();
  for (const install of Array.from(additions, (addition) => addition.prepare(files))) install();
}
