/** A shallow clone lists, one id a line, the commits whose parents it does not have. */
import { join } from "@std/path";
import { corrupt } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { readText, remove } from "../system/files.ts";
import { followSymlink } from "../system/paths.ts";
import { LockFile } from "../system/pending_file.ts";
import type { Repository } from "./repository.ts";

const redirected = new WeakMap<Repository, string>();

export function shallowPath(repo: Repository): string {
  return redirected.get(repo) ?? join(repo.commonDir, "shallow");
}

/** Makes `repo` keep its list at `path`, for a fetch whose objects are thrown away. */
export function redirectShallow(repo: Repository, path: string): void {
  redirected.set(repo, path);
}

export function readShallow(repo: Repository): Set<Oid> {
  const oids = readText(shallowPath(repo))?.split("\n").filter(Boolean) ?? [];
  if (oids.every((oid) => repo.hash.isOid(oid))) return new Set(oids);
  throw corrupt("the file 'shallow'", "a line is not an object id");
}

/** Changes the list of shallow commits under its lock. */
export function editShallow(repo: Repository, edit: (oids: Set<Oid>) => void): void {
  const path = followSymlink(shallowPath(repo));
  using lock = LockFile.acquire(path);
  const oids = readShallow(repo);
  edit(oids);
  if (oids.size === 0) remove(path);
  else lock.write([...oids].sort().map((oid) => `${oid}\n`).join("")).commit();
}
