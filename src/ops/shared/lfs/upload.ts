import type { ListedObject } from "../../../history/reach/list_objects.ts";
import { transferFailure, uploadObjects } from "../../../remote/lfs/transfer.ts";
import type { LfsRemote } from "../../../remote/lfs/types.ts";
import { readLfsConfig, skips } from "../../../store/lfs/config.ts";
import { findPointers } from "../../../store/lfs/pointers.ts";
import { type LfsObject, LfsStore } from "../../../store/lfs/store.ts";
import type { Repository } from "../../../store/repository.ts";

/** As `uploadLfsObjects`, unless `GIT_LFS_SKIP_PUSH` says otherwise. */
export async function uploadForPush(
  repo: Repository,
  remote: LfsRemote,
  listed: readonly ListedObject[],
): Promise<void> {
  if (!skips(repo, "PUSH")) await uploadLfsObjects(repo, remote, listed);
}

/** Uploads what the pointers among `listed` name, and returns those objects. */
export async function uploadLfsObjects(
  repo: Repository,
  remote: LfsRemote,
  listed: readonly ListedObject[],
): Promise<LfsObject[]> {
  const objects = await findPointers(repo.objects, listed.filter(({ type }) => type === "blob"));
  if (objects.length === 0) return [];
  const { context } = repo;
  const config = await readLfsConfig(repo);
  const store = new LfsStore(repo);
  const open = (object: LfsObject) => store.has(object) ? store.read(object) : undefined;
  const failures = await uploadObjects(repo, { ...remote, config }, objects, open);
  if (failures.length === 0) return objects;
  const hint = "No ref was changed. 'gitsnap lfs fetch --all <remote>' gets objects from another " +
    "remote, and lfs.allowIncompletePush pushes without those that are missing.";
  const error = transferFailure("upload", failures, hint);
  const areAbsent = failures.every(({ object }) => !store.has(object));
  if (!areAbsent || !config.boolean("lfs.allowIncompletePush")) throw error;
  context.notice("warning", error.message);
  return objects.filter((object) => store.has(object));
}
