/** Two pushes to one branch race, and one loses. The loser builds on the winner and tries again. */
import { GitsnapError, hasCode } from "../../base/error.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Notice } from "../../system/context.ts";
import { DEFAULT_RETRY_DELAY, pause } from "../retry.ts";

/** What an attempt returns when the branch has moved under it. */
export const LOST_RACE: unique symbol = Symbol("lost race");

/** A job loses a race only when another job lands, so N jobs need at most N attempts each. */
const DEFAULT_ATTEMPTS = 50;
/** The pause stops growing after this many losses, lest the first loser wait for all the others. */
const MOST_GROWTH = 4;
/** With each loss, the pause makes room for this many more attempts by other jobs. */
const ATTEMPTS_PER_LOSS = 3;
const LONGEST_PAUSE = 60_000;
/** A ref that stays locked for this many attempts has a stale lock, and no rival. */
const MOST_LOCKED_ATTEMPTS = 3;
const REF_IS_LOCKED = /\.lock': (File|it already) exists/;
const REF_HAS_MOVED = /cannot lock ref .*(but expected|already exists)/;

/**
 * Runs `attempt`, which gets its number, until it does not lose. Any error ends the trying. A push
 * that is made with the settings that `attempt` gets shows no server's complaint about a lost race.
 */
export async function retryLostRaces<T>(
  settings: Settings,
  attempt: (attempts: number, settings: Settings) => Promise<T | typeof LOST_RACE>,
): Promise<T> {
  const { config, context } = settings;
  const most = config.integer("gitsnap.raceAttempts") ?? DEFAULT_ATTEMPTS;
  const delay = config.integer("gitsnap.retryDelay") ?? DEFAULT_RETRY_DELAY;
  /** What the server has said in this attempt from its first error on. A lost race drops it. */
  const complaints: string[] = [];
  function onNotice({ kind, text }: Notice): void {
    const isComplaint = complaints.length > 0 || /^error: |cannot lock ref/.test(text);
    if (kind === "remote" && isComplaint) complaints.push(text);
    else context.notice(kind, text);
  }
  const quiet = { config, context: context.with({ onNotice }) };
  try {
    for (let attempts = 1, locked = 0;; attempts++) {
      const start = performance.now();
      const outcome = await attempt(attempts, quiet).catch((error): typeof LOST_RACE => {
        // The winner of a race may still hold the ref's lock, and not have moved the ref yet.
        const isLocked = hasCode(error, "rejected") && REF_IS_LOCKED.test(complaints.join());
        if (isLocked && ++locked < Math.min(most, MOST_LOCKED_ATTEMPTS)) return LOST_RACE;
        throw error;
      });
      if (outcome !== LOST_RACE) {
        // A rival that pushed the very same commit has won, and so has this job.
        if (REF_HAS_MOVED.test(complaints[0] ?? "")) complaints.length = 0;
        return outcome;
      }
      if (attempts >= most) throw keptLosing(attempts);
      complaints.length = 0;
      await pause(
        context,
        Math.random() * longestPause(attempts, performance.now() - start, delay),
      );
    }
  } finally {
    for (const text of complaints) context.notice("remote", text);
  }
}

/**
 * The milliseconds over which the losers spread their next attempts. A crowd shows in two ways: a
 * job loses again and again, and its attempts take longer as the server gets busy. So the pause is
 * counted in attempts, and shrinks again as the crowd thins. `delay` is `gitsnap.retryDelay`.
 */
export function longestPause(losses: number, attemptTime: number, delay: number): number {
  const least = delay * 2 ** Math.min(losses - 1, MOST_GROWTH);
  const room = attemptTime * ATTEMPTS_PER_LOSS * Math.min(losses, MOST_GROWTH);
  return Math.min(Math.max(least, room * delay / DEFAULT_RETRY_DELAY), LONGEST_PAUSE);
}

function keptLosing(attempts: number): GitsnapError {
  return new GitsnapError("ref_moved", `the branch moved during each of ${attempts} attempts`, {
    hint: "Try again when it is less busy, or raise gitsnap.raceAttempts.",
    data: { attempts },
  });
}
