import { cancelled, GitsnapError } from "../base/error.ts";
import type { Settings } from "../store/config/config.ts";

const DEFAULT_SECONDS = 120;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Gives up on a server that goes silent, or at a cancellation. Only time spent waiting for it counts. */
export class StallGuard {
  readonly #seconds: number;
  readonly #signal: AbortSignal | undefined;
  readonly #restarts = new Set<() => void>();

  /** `seconds` overrides `gitsnap.timeout`. Zero waits for ever. */
  constructor({ config, context }: Settings, seconds?: number) {
    this.#seconds = seconds ?? config.integer("gitsnap.timeout") ?? DEFAULT_SECONDS;
    this.#signal = context.signal;
  }

  async wait<T>(pending: Promise<T>, extraSeconds = 0): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const milliseconds = Math.min((this.#seconds + extraSeconds) * 1000, LONGEST_TIMER);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const restart = () => {
      clearTimeout(timer);
      if (this.#seconds > 0) timer = setTimeout(() => reject(this.#stalled()), milliseconds);
    };
    // `fetch` has the signal too, but can miss it during a body, after a garbage collection.
    const cancel = () => reject(cancelled(this.#signal?.reason));
    restart();
    this.#restarts.add(restart);
    if (this.#signal?.aborted) cancel();
    this.#signal?.addEventListener("abort", cancel);
    pending.then(resolve, reject);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      this.#restarts.delete(restart);
      this.#signal?.removeEventListener("abort", cancel);
    }
  }

  /** Restarts the timeout after some progress, such as a piece of an upload. */
  touch(): void {
    for (const restart of this.#restarts) restart();
  }

  #stalled(): GitsnapError {
    return new GitsnapError("network", `timed out: the server was silent for ${this.#seconds} s`, {
      hint: "Check the network and any proxy. To wait longer, set gitsnap.timeout, in seconds.",
    });
  }
}
