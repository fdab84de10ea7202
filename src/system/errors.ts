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

export function isAbsentError(error: unknown): boolean {
  return error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory ||
    (error as { code?: string } | undefined)?.code === "ENAMETOOLONG";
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
