/** Which failures may pass by themselves, and how long to wait before the next try. */
import { type ErrorCode, type ErrorDetails, GitsnapError, hasCode } from "../base/error.ts";
import type { Settings } from "../store/config/config.ts";
import type { Context } from "../system/context.ts";

const DEFAULT_RETRIES = 4;
export const DEFAULT_RETRY_DELAY = 500;
const LONGEST_BACK_OFF = 30_000;
/** A server that asks for a longer wait than this is not waited for. */
const LONGEST_RETRY_AFTER = 300;

const OVERLOAD =
  /overload|too many (requests|concurrent|connections)|rate.?limit|try again|unable to handle this request|temporarily unavailable|server is busy|resource.?exhausted/i;

/** What a failure says about trying again. */
export interface RetryFacts {
  /** The same request may succeed a little later. */
  transient?: boolean;
  /** The seconds that the server asks us to wait. */
  retryAfter?: number;
  /** Whether a push may have landed in spite of the failure. Absent until that is decided. */
  unclear?: boolean;
  /** The refs were read after a failed push, and none had moved. */
  unchanged?: boolean;
}

/** A failure on the way to a server. Callers of the library find a copy of `facts` in `data`. */
export class TransportError extends GitsnapError {
  readonly #facts: RetryFacts;

  constructor(code: ErrorCode, message: string, details: ErrorDetails & { facts: RetryFacts }) {
    super(code, message, { ...details, data: { ...details.data, ...details.facts } });
    this.#facts = details.facts;
  }

  /** Empty for any other error. */
  static factsOf(error: unknown): RetryFacts {
    return error instanceof TransportError ? error.#facts : {};
  }

  /** The same failure, with more known about it. */
  static from(error: GitsnapError, more: RetryFacts): TransportError {
    const { code, message, hint, data, cause } = error;
    const facts = { ...TransportError.factsOf(error), ...more };
    return new TransportError(code, message, { hint, data, cause, facts });
  }
}

/** Whether the same request may succeed a little later. */
export function isTransient(error: unknown): error is GitsnapError {
  return TransportError.factsOf(error).transient === true;
}

/** Whether a push may have landed in spite of `error`. Only reading the refs again can tell. */
export function isUnclear(error: unknown): error is GitsnapError {
  return TransportError.factsOf(error).unclear === true;
}

/** The server gave up, in an `ERR` packet or on side band 3. */
export function serverFailure(message: string): GitsnapError {
  const transient = OVERLOAD.test(message);
  return new TransportError("server_error", `remote error: ${message.trim()}`, {
    hint: transient ? "The server is busy. Try again later." : undefined,
    facts: { transient },
  });
}

export function connectionLost(cause?: unknown): GitsnapError {
  return new TransportError("network", "the connection was cut before the server had finished", {
    hint: "Check the network and any proxy, then try again.",
    facts: { transient: true },
    cause,
  });
}

/** Runs `attempt` again, after a pause, while it fails in a way that `mayRetry` accepts. */
export async function withRetries<T>(
  settings: Settings,
  attempt: () => Promise<T>,
  mayRetry: (error: unknown) => error is GitsnapError = isTransient,
): Promise<T> {
  const retries = settings.config.integer("gitsnap.retries") ?? DEFAULT_RETRIES;
  for (let failures = 1;; failures++) {
    try {
      return await attempt();
    } catch (error) {
      await settings.context.checkpoint();
      if (failures > retries || !mayRetry(error)) throw error;
      const { retryAfter = 0 } = TransportError.factsOf(error);
      if (retryAfter > LONGEST_RETRY_AFTER) throw error;
      settings.context.notice("warning", `${error.message}; trying again (${failures}/${retries})`);
      await backOff(settings, failures, retryAfter * 1000);
    }
  }
}

/** Waits twice as long after each failure, by a random share so that racing jobs spread out. */
async function backOff(
  { config, context }: Settings,
  failures: number,
  extraMilliseconds = 0,
): Promise<void> {
  const first = config.integer("gitsnap.retryDelay") ?? DEFAULT_RETRY_DELAY;
  const longest = Math.min(first * 2 ** (failures - 1), LONGEST_BACK_OFF);
  await pause(context, extraMilliseconds + longest * (0.25 + 0.75 * Math.random()));
}

/** Waits, unless the work is cancelled. */
export async function pause(context: Context, milliseconds: number): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const wake = () => resolve();
  const timer = setTimeout(wake, milliseconds);
  context.signal?.addEventListener("abort", wake);
  if (!context.signal?.aborted) await promise;
  clearTimeout(timer);
  context.signal?.removeEventListener("abort", wake);
  await context.checkpoint();
}

/** Marks a failure after which nobody knows whether the server took the push. */
export function asUnclear(error: unknown): unknown {
  if (!hasCode(error, "network", "server_error", "protocol")) return error;
  return TransportError.factsOf(error).unclear === false
    ? error
    : TransportError.from(error, { unclear: true });
}
