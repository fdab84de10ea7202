/**
 * A worker runs on for a while after `terminate()`, and could create a temporary file after the
 * cleanup. So it creates files inside a gate, which the main thread closes before it cleans up.
 *
 * @module
 */
import { cancelled } from "../base/error.ts";
import { sleepSync } from "./files.ts";

/** Shared memory, which can travel to a worker as part of a job. */
export type Gate = Int32Array<SharedArrayBuffer>;

const [IS_CLOSED, THREADS_INSIDE] = [0, 1];
/** A thread that was terminated inside the gate never leaves it. */
const TIMEOUT_MILLISECONDS = 500;

export function openGate(): Gate {
  return new Int32Array(new SharedArrayBuffer(8));
}

export function throughGate<T>(gate: Gate, action: () => T): T {
  Atomics.add(gate, THREADS_INSIDE, 1);
  try {
    if (Atomics.load(gate, IS_CLOSED)) {
      throw cancelled();
    }
    return action();
  } finally {
    Atomics.sub(gate, THREADS_INSIDE, 1);
  }
}

/** Makes every later `throughGate` fail, and waits for the threads that are inside. */
export function closeGate(gate: Gate): void {
  Atomics.store(gate, IS_CLOSED, 1);
  for (
    let waited = 0;
    Atomics.load(gate, THREADS_INSIDE) && waited < TIMEOUT_MILLISECONDS;
    waited++
  ) {
    sleepSync(1);
  }
}
