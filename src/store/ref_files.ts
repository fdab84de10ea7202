/** The steps on disk that updating refs and packing them have in common. */
import { dirname } from "@std/path";
import type { GitsnapError } from "../base/error.ts";
import { encodePackedRefs, type PackedRef } from "../format/packed_refs.ts";
import { removeEmptyDirectories } from "../system/files.ts";
import { LockFile, PendingFile } from "../system/pending_file.ts";
import type { Refs } from "./refs.ts";
import type { Repository } from "./repository.ts";

export function lockPackedRefs({ refs, config }: Repository): LockFile {
  return LockFile.acquire(refs.packedPath, config.integer("core.packedRefsTimeout") ?? 1000);
}

/** Whether `error` says that someone else holds that lock. Every deletion needs it. */
export function isPackedRefsLocked({ refs }: Repository, { code, data }: GitsnapError): boolean {
  return code === "locked" && data.path === `${refs.packedPath}.lock`;
}

/** Goes round the lock file, so that the caller still holds it afterwards. */
export function writePackedRefs(refs: Refs, packed: ReadonlyMap<string, PackedRef>): void {
  using file = PendingFile.create(dirname(refs.packedPath), "tmp_refs_");
  file.write(encodePackedRefs(packed)).commitAs(refs.packedPath);
}

/** Removes emptied directories, but keeps those like `refs/heads`. */
export function pruneDirectories(path: string, name: string): void {
  const kept = name.split("/", 2).join("/");
  removeEmptyDirectories(dirname(path), path.slice(0, path.length - name.length + kept.length));
}
