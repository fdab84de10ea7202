/** Who and where this process is, and whether another one still runs. */
import { isGranted } from "./permissions.ts";

export const PROCESS_ID: number = Deno.pid;

/** `null` on Windows, where Deno knows no user IDs. */
export function userId(): number | null {
  return Deno.uid();
}

/** `undefined` when Deno may not ask. */
export function hostname(): string | undefined {
  return isGranted({ name: "sys", kind: "hostname" }) ? Deno.hostname() : undefined;
}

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
