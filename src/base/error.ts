/**
 * `GitsnapError`, the one error type, which masks logins through `mask.ts`.
 *
 * The rest of `base/` knows neither Git's formats nor the machine. `bytes.ts`, `byte_reader.ts`,
 * `byte_writer.ts` and `scratch.ts` handle bytes; `text.ts` turns them into strings without loss;
 * `repo_path.ts` works on paths inside a repository; `limits.ts` lists every bound on input.
 *
 * @module
 */
import { maskLogins, maskLoginsIn, maskLoginsInCause } from "./mask.ts";

/** Why an operation failed. Codes are stable across releases; messages are not. */
export type ErrorCode =
  // What was asked
  | "usage"
  | "invalid_argument"
  | "invalid_ref_name"
  | "bad_revision"
  | "ambiguous_revision"
  | "path_not_matched"
  | "path_outside_repository"
  | "path_ignored"
  | "already_exists"
  | "not_found"
  | "unsupported"
  | "limit_exceeded"
  | "strict_warning"
  // The state of the repository
  | "not_a_repository"
  | "no_worktree"
  | "untrusted_repository"
  | "bad_config"
  | "bad_encoding"
  | "missing_identity"
  | "missing_object"
  | "wrong_object_type"
  | "corrupt"
  | "unsafe_path"
  | "locked"
  | "ref_moved"
  | "ref_name_conflict"
  | "no_commits"
  | "detached_head"
  | "no_upstream"
  | "branch_in_use"
  | "not_merged"
  | "not_fast_forward"
  | "unrelated_histories"
  | "local_changes"
  | "conflict"
  | "patch_failed"
  | "operation_in_progress"
  | "no_operation_in_progress"
  | "nothing_to_commit"
  | "empty_message"
  // Other programs
  | "hook_failed"
  | "signing_failed"
  | "bad_signature"
  | "program_failed"
  // Servers
  | "remote_not_found"
  | "authentication_failed"
  | "network"
  | "protocol"
  | "server_error"
  | "rejected"
  // The machine
  | "aborted"
  | "missing_permission"
  | "io"
  | "internal";

/** What a {@linkcode GitsnapError} carries besides its code and message. */
export interface ErrorDetails {
  /** The way out, as a sentence or two. */
  hint?: string;
  /** Facts for programs, such as the paths or refs concerned. Plain JSON. */
  data?: Record<string, unknown>;
  /** The lower-level error behind this one. */
  cause?: unknown;
}

/** Every failure that gitsnap reports. The message names the cause, the hint the way out. */
export class GitsnapError extends Error {
  /** Always `"GitsnapError"`. */
  override readonly name: string = "GitsnapError";
  /** Why the operation failed. */
  readonly code: ErrorCode;
  /** The way out, where there is one. */
  readonly hint: string | undefined;
  /** Facts for programs, such as the paths or refs concerned. */
  readonly data: Record<string, unknown>;

  /** Makes an error with a stable code. The login of any URL in it is masked. */
  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    const cause = maskLoginsInCause(details.cause);
    super(maskLogins(message), cause === undefined ? undefined : { cause });
    this.code = code;
    this.hint = maskLoginsIn(details.hint);
    this.data = maskLoginsIn(details.data ?? {});
  }
}

/** Whether `error` is a `GitsnapError` and has one of `codes`. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is GitsnapError {
  return error instanceof GitsnapError && codes.includes(error.code);
}

/** Whether `error` is a `GitsnapError` other than a cancellation, which must end all work. */
export function isFailure(error: unknown): error is GitsnapError {
  return error instanceof GitsnapError && error.code !== "aborted";
}

/** `cause` again, with the way out that its catcher knows better. */
export function withHint(cause: GitsnapError, hint: string): GitsnapError {
  return new GitsnapError(cause.code, cause.message, { hint, data: cause.data, cause });
}

/** The error for stored or received bytes that break their format. */
export function corrupt(what: string, problem: string): GitsnapError {
  return new GitsnapError("corrupt", `${what} is corrupt: ${problem}`, {
    hint: "Run 'gitsnap fsck' to see what is damaged, or get a good copy with a fresh clone.",
  });
}

/** Refuses, by name, a feature that would change the result. */
export function unsupported(feature: string, hint = "Use git for this."): GitsnapError {
  return new GitsnapError("unsupported", `${feature} is not supported`, { hint });
}

export function incompatibleFlags(flag: string, other: string): GitsnapError {
  return new GitsnapError("invalid_argument", `${flag} cannot be used together with ${other}`);
}

export function cancelled(cause?: unknown): GitsnapError {
  return new GitsnapError("aborted", "the operation was cancelled", { cause });
}

/** Gives a code to whatever was thrown, the runtime's own errors included. */
export function toGitsnapError(cause: unknown): GitsnapError {
  if (cause instanceof GitsnapError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  const name = cause instanceof Error ? cause.name : "";
  if (name === "NotCapable") {
    const flag = /--allow-[a-z]+/.exec(message)?.[0] ?? "--allow-all";
    return new GitsnapError("missing_permission", message.replace(/, (run|specify) .*/s, ""), {
      hint: `Give Deno the ${flag} flag.`,
      data: { flag },
      cause,
    });
  }
  if (name === "AbortError" || name === "TimeoutError") return cancelled(cause);
  if (message.includes("(os error ")) {
    const isFull = /no space left|not enough space|quota exceeded/i.test(message);
    const hint = isFull ? "Free some disk space, then run the command again." : undefined;
    return new GitsnapError("io", message, { hint, cause });
  }
  return new GitsnapError("internal", message, {
    hint: "This is a bug in gitsnap. Set GITSNAP_DEBUG=1 to see where, and please report it.",
    cause,
  });
}
