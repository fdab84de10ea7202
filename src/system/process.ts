/** Who and where this process is, and whether another one still runs. */
import { isGranted } from "./permissions.ts";

export const PROCESS_ID: number = Deno.pid;

/** The user's ID; `null` on Windows, where Deno knows none. */
export function userId(): number | null {
  return Deno.uid();
}

/** The machine's name; `undefined` when Deno may not ask. */
export function hostname(): string | undefined {
  return isGranted({ name: "sys", kind: "hostname" }) ? Deno.hostname() : undefined;
}

/** False only if the process `pid` is known to be gone. */
export function mayBeRunning(pid: number): boolean {
  if (!isGranted({ name: "run" })) return true;
  try {
    // Signal 0 only asks whether the process exists.
    Deno.kill(pid, 0);
    return true;
  } catch (error) {
    return !(error instanceof Deno.errors.NotFound);
  }
}
