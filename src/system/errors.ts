/** Tells the system's errors apart, so that no caller needs to know how a platform reports them. */

export function isPermissionError(error: unknown): boolean {
  return error instanceof Deno.errors.PermissionDenied;
}

export function isAlreadyExistsError(error: unknown): boolean {
  return error instanceof Deno.errors.AlreadyExists;
}

export function isSymlinkLoopError(error: unknown): boolean {
  return error instanceof Deno.errors.FilesystemLoop;
}

/** Whether Deno itself refused, for want of an `--allow-*` flag. */
export function isNotCapableError(error: unknown): boolean {
  return error instanceof Deno.errors.NotCapable;
}

/** Whether Windows may have refused because another program has the file open. */
export function isBusyError(error: unknown): boolean {
  return isPermissionError(error) || error instanceof Deno.errors.Busy || codeOf(error) === "EBUSY";
}

/** A name that is too long, or that Windows does not allow, has a code and no class. */
export function isAbsentError(error: unknown): boolean {
  return error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory ||
    codeOf(error) === "ENAMETOOLONG" || codeOf(error) === "ENOENT";
}

function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Runs a file operation, and turns "no such file" into `undefined`. */
export function unlessAbsent<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (isAbsentError(error)) return undefined;
    throw error;
  }
}
