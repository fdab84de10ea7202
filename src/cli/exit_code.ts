import type { ErrorCode, GitsnapError } from "../base/error.ts";
import type { Command } from "./command.ts";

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

export function exitCodeFor(error: GitsnapError, command: Command | undefined): number {
  const isUnknownCommand = !command && "command" in error.data;
  if (isUnknownCommand) return 1;
  // Git also ends with 1 when it could not clone a submodule, or check one out.
  if ("submodules" in error.data && error.code !== "missing_object") return 1;
  const own = command?.exitCodes?.[error.code];
  return typeof own === "function" ? own(error) : own ?? EXIT_CODES[error.code] ?? 128;
}
