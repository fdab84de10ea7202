import type { Repository } from "../../store/repository.ts";
import type { Session } from "../session.ts";

/** The current repository, if any, for a command that needs none: it may lack read permission. */
export function currentRepository(session: Session): Repository | undefined {
  try {
    return session.repoIfSupported;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return undefined;
    throw error;
  }
}
