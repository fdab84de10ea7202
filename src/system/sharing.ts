/**
 * The permissions of `core.sharedRepository`. They belong to a directory tree and not to an
 * operation, so they are kept by path, and no code that writes there can forget them.
 *
 * @module
 */
import { dirname } from "@std/path";
import { IS_WINDOWS } from "./platform.ts";

export interface Sharing {
  /** The read and write bits of a plain file. */
  bits: number;
  /** Whether `bits` replace what the umask allows, or add to it. */
  isExact: boolean;
}

const SET_GROUP_ID = 0o2000;

const shared = new Map<string, Sharing>();

/** Says how what is made at or below `top` is shared; `undefined` leaves it to the umask. */
export function setSharing(top: string, sharing: Sharing | undefined): void {
  if (sharing && !IS_WINDOWS) shared.set(top, sharing);
  else shared.delete(top);
}

export function sharingAt(path: string): Sharing | undefined {
  if (shared.size === 0) return undefined;
  while (!shared.has(path) && dirname(path) !== path) path = dirname(path);
  return shared.get(path);
}

/** Gives a file or directory that was just made the shared permissions that apply at its path. */
export function share(path: string): void {
  const sharing = sharingAt(path);
  if (!sharing) return;
  const { mode, isDirectory } = Deno.statSync(path);
  const current = mode! & 0o7777;
  let bits = current & 0o200 ? sharing.bits : sharing.bits & 0o444;
  if (current & 0o100) bits |= (bits & 0o444) >> 2;
  // With setgid, new files belong to the directory's group instead of their creator's.
  if (isDirectory && bits & 0o070) bits |= SET_GROUP_ID;
  const wanted = (sharing.isExact ? current & ~0o777 : current) | bits;
  if (wanted !== current) Deno.chmodSync(path, wanted);
}
