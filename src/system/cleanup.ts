const cleanups = new Set<() => void>();
let onFirstCleanup: (() => void) | undefined;

/**
 * Registers what must happen if the process is interrupted, such as removing a lock.
 * Returns the function that unregisters it.
 */
export function onInterrupt(cleanup: () => void): () => void {
  onFirstCleanup?.();
  onFirstCleanup = undefined;
  cleanups.add(cleanup);
  return () => cleanups.delete(cleanup);
}

/** Lets the CLI leave signals alone, so that Ctrl-C is instant, until there is something to undo. */
export function beforeFirstCleanup(listenForSignals: () => void): void {
  onFirstCleanup = listenForSignals;
}

/** Runs every registered cleanup, newest first. */
export function runCleanups(): void {
  for (const cleanup of [...cleanups].reverse()) {
    try {
      cleanup();
    } catch {
      // The process is ending; the other cleanups still deserve their turn.
    }
  }
  cleanups.clear();
}
