/** Two pushes to one branch race, and one loses. The loser builds on the winner and tries again. */
import { GitsnapError } from "../../base/error.ts";
import type { Settings } from "../../store/config/config.ts";
import { backOff } from "../retry.ts";

/** What an attempt returns when the branch has moved under it. */
export const LOST_RACE: unique symbol = Symbol("lost race");

/** A job loses a race only when another job lands, so N jobs need at most N attempts each. */
const DEFAULT_ATTEMPTS = 50;
/** The pause stops growing after this many losses, lest the first loser wait for all the others. */
const MOST_DOUBLINGS = 4;

/** Runs `attempt`, which gets its number, until it does not lose. Any error ends the trying. */
export async function retryLostRaces<T>(
  settings: Settings,
  attempt: (attempts: number) => Promise<T | typeof LOST_RACE>,
): Promise<T> {
  const most = settings.config.integer("gitsnap.raceAttempts") ?? DEFAULT_ATTEMPTS;
  for (let attempts = 1;; attempts++) {
    const outcome = await attempt(attempts);
    if (outcome !== LOST_RACE) return outcome;
    if (attempts >= most) {
      throw new GitsnapError("ref_moved", `the branch moved during each of ${attempts} attempts`, {
        hint: "Try again when it is less busy, or raise gitsnap.raceAttempts.",
        data: { attempts },
      });
    }
    await backOff(settings, Math.min(attempts, MOST_DOUBLINGS));
  }
}
