import { hasCode } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { remove } from "../../system/files.ts";
import { LockFile } from "../../system/pending_file.ts";
import { lockPackedRefs, pruneDirectories, writePackedRefs } from "./files.ts";
import { isSharedRef, type Refs } from "./refs.ts";
import type { Repository } from "../repository.ts";

/** Moves refs from their own files into `packed-refs`, and returns how many. No value changes. */
export async function packRefs(repo: Repository): Promise<number> {
  const { refs, objects } = repo;
  const names = refs.looseNames("refs/").filter(isSharedRef);
  if (names.length === 0) return 0;
  using _lock = lockPackedRefs(repo);
  const packed = new Map(refs.packed({ fresh: true }));
  const moved = new Map<string, Oid>();
  for (const name of names) {
    const oid = refs.readLoose(name)?.oid;
    if (!oid || !objects.has(oid)) continue;
    packed.set(name, { oid, peeled: (await objects.peel(oid)).oid });
    moved.set(name, oid);
  }
  if (moved.size > 0) writePackedRefs(refs, packed);
  for (const [name, oid] of moved) removeIfStill(refs, name, oid);
  return moved.size;
}

/** A ref that another process is changing keeps its file, which overrides the packed line. */
function removeIfStill(refs: Refs, name: string, oid: Oid): void {
  try {
    using _lock = LockFile.acquire(refs.path(name));
    if (refs.readLoose(name)?.oid === oid) remove(refs.path(name));
  } catch (error) {
    if (!hasCode(error, "locked")) throw error;
  }
  pruneDirectories(refs.path(name), name);
}
