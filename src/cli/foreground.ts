/**
 * Ctrl-C reaches every process on the terminal. In an editor or a pager it is an ordinary key, and
 * to end on it would leave that program and the shell fighting over the keyboard.
 *
 * @module
 */
import { onInterrupt } from "../system/cleanup.ts";

let programs = 0;

export function hasForegroundProgram(): boolean {
  return programs > 0;
}

/** Leaves Ctrl-C to an editor, pager or alias until `ended` settles. */
export async function runInForeground<Result>(ended: Promise<Result>): Promise<Result> {
  // Signals are caught only while a cleanup is registered, so an empty one is.
  const cancelCleanup = onInterrupt(() => {});
  programs++;
  try {
    return await ended;
  } finally {
    programs--;
    cancelCleanup();
  }
}
