import type { ErrorCode } from "../base/error.ts";

/** Git exits with 129 for bad usage, 1 when it declines to act, and 128 when it cannot. */
const EXIT_CODES: Partial<Record<ErrorCode, number>> = {
  usage: 129,
  aborted: 130,
  empty_message: 1,
  hook_failed: 1,
  local_changes: 1,
  not_merged: 1,
  nothing_to_commit: 1,
  path_ignored: 1,
  rejected: 1,
};

export function exitCodeFor(code: ErrorCode): number {
  return EXIT_CODES[code] ?? 128;
}
