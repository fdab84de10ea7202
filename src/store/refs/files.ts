/** The steps on disk that updating refs and packing them have in common. */
import { dirname } from "@std/path";
import type { GitsnapError } from "../../base/error.ts";
import { encodePackedRefs, type PackedRef } from "../../format/refs/packed_refs.ts";
import { removeEmptyDirectories } from "../../system/files.ts";
import { followSymlink } from "../../system/paths.ts";
import { LockFile, PendingFile } from "../../system/pending_file.ts";
import type { Refs } from "./refs.ts";
import type { Repository } from "../repository.ts";

export function lockPackedRefs({ refs, config }: Repository): LockFile {
  const patience = config.integer("core.packedRefsTimeout") ?? 1000;
  return LockFile.acquire(followSymlink(refs.packedPath), patience);
}

/** Whether `error` says that someone else holds that lock. Every deletion needs it. */
export function isPackedRefsLocked({ refs }: Repository, { code, data }: GitsnapError): boolean {
  return code === "locked" && data.path === `${followSymlink(refs.packedPath)}.lock`;
}

/** Goes round the lock file, so that the caller still holds it afterwards. */
export function writePackedRefs(refs: Refs, packed: ReadonlyMap<string, PackedRef>): void {
  const path = followSymlink(refs.packedPath);
  using file = PendingFile.create(dirname(path), "tmp_refs_");
  file.write(encodePackedRefs(packed)).commitAs(path);
}

/** Removes emptied directories, but keeps those like `refs/heads`. */
export function pruneDirectories(path: string, name: string): void {
  const kept = name.split("/", 2).join("/");
  removeEmptyDirectories(dirname(path), path.slice(0, path.length - name.length + kept.length));
}
