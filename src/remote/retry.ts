/** Which failures may pass by themselves, and how long to wait before the next try. */
import { GitsnapError } from "../base/error.ts";
import type { Settings } from "../store/config.ts";

const DEFAULTS = { retries: 4, delay: 500 };
const LONGEST_BACK_OFF = 30_000;
/** A server that asks for a longer wait than this is not waited for. */
const LONGEST_RETRY_AFTER = 300;

const OVERLOAD =
  /overload|too many (requests|concurrent|connections)|rate.?limit|try again|unable to handle this request|temporarily unavailable|server is busy|resource.?exhausted/i;

/** Whether the same request may succeed a little later. */
export function isTransient(error: unknown): error is GitsnapError {
  return error instanceof GitsnapError && error.data.transient === true;
}

/** Whether a push may have landed in spite of `error`. Only reading the refs again can tell. */
export function isUnclear(error: unknown): error is GitsnapError {
  return error instanceof GitsnapError && error.data.unclear === true;
}

/** The server gave up, in an `ERR` packet or on side band 3. */
export function serverFailure(message: string): GitsnapError {
  const transient = OVERLOAD.test(message);
  return new GitsnapError("server_error", `remote error: ${message.trim()}`, {
    hint: transient ? "The server is busy. Try again later." : undefined,
    data: { transient },
  });
}

export function connectionCut(cause?: unknown): GitsnapError {
  return new GitsnapError("network", "the connection was cut before the server had finished", {
    hint: "Check the network and any proxy, then try again.",
    data: { transient: true },
    cause,
  });
}

/** Runs `attempt` again, after a pause, while it fails in a way that `mayRetry` accepts. */
export async function withRetries<T>(
  settings: Settings,
  attempt: () => Promise<T>,
  mayRetry: (error: unknown) => error is GitsnapError = isTransient,
): Promise<T> {
  const retries = settings.config.integer("gitsnap.retries") ?? DEFAULTS.retries;
  for (let failures = 1;; failures++) {
    try {
      return await attempt();
    } catch (error) {
      await settings.context.checkpoint();
      if (failures > retries || !mayRetry(error)) throw error;
      const retryAfter = Number(error.data.retryAfter ?? 0);
      if (retryAfter > LONGEST_RETRY_AFTER) throw error;
      settings.context.notice("warning", `${error.message}; trying again (${failures}/${retries})`);
      await backOff(settings, failures, retryAfter * 1000);
    }
  }
}

/** Waits twice as long after each failure, by a random share so that rivals fall out of step. */
export async function backOff(
  { config, context }: Settings,
  failures: number,
  extraMilliseconds = 0,
): Promise<void> {
  const first = config.integer("gitsnap.retryDelay") ?? DEFAULTS.delay;
  const longest = Math.min(first * 2 ** (failures - 1), LONGEST_BACK_OFF);
  const { promise, resolve } = Promise.withResolvers<void>();
  const wake = () => resolve();
  const timer = setTimeout(wake, extraMilliseconds + longest * (0.25 + 0.75 * Math.random()));
  context.signal?.addEventListener("abort", wake);
  if (!context.signal?.aborted) await promise;
  clearTimeout(timer);
  context.signal?.removeEventListener("abort", wake);
  await context.checkpoint();
}
