/**
 * Ctrl-C reaches every process on the terminal. In an editor or a pager it is an ordinary key, and
 * to end on it would leave that program and the shell fighting over the keyboard.
 *
 * @module
 */
import { onInterrupt } from "../system/cleanup.ts";

let programs = 0;

export function isTerminalLent(): boolean {
  return programs > 0;
}

/** Leaves Ctrl-C to a program until it has `ended`. */
export async function lendTerminal<Result>(ended: Promise<Result>): Promise<Result> {
  // With nothing to undo, signals would not be caught at all.
  const withdraw = onInterrupt(() => {});
  programs++;
  try {
    return await ended;
  } finally {
    programs--;
    withdraw();
  }
}
