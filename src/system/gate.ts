/**
 * A thread stops only some time after it is told to. So what it must not do once another has begun
 * to clean up, such as creating a temporary file, it does through a gate that the other closes.
 *
 * @module
 */
import { cancelled } from "../base/error.ts";
import { sleepSync } from "./files.ts";

/** Shared memory, which can travel to a worker as part of a job. */
export type Gate = Int32Array<SharedArrayBuffer>;

const [IS_CLOSED, PASSING] = [0, 1];
/** A thread that was terminated inside the gate never leaves it. */
const PATIENCE_MILLISECONDS = 500;

export function openGate(): Gate {
  return new Int32Array(new SharedArrayBuffer(8));
}

export function throughGate<T>(gate: Gate, action: () => T): T {
  Atomics.add(gate, PASSING, 1);
  try {
    if (Atomics.load(gate, IS_CLOSED)) {
      throw cancelled();
    }
    return action();
  } finally {
    Atomics.sub(gate, PASSING, 1);
  }
}

/** Lets nobody in any more, and waits for those inside. */
export function closeGate(gate: Gate): void {
  Atomics.store(gate, IS_CLOSED, 1);
  for (let waited = 0; Atomics.load(gate, PASSING) && waited < PATIENCE_MILLISECONDS; waited++) {
    sleepSync(1);
  }
}
