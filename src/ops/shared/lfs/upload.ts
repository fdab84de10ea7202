import type { Chunks } from "../../../base/bytes.ts";
import type { LazyList } from "../../../base/lazy_list.ts";
import type { ListedObject } from "../../../history/reach/list_objects.ts";
import { transferFailure, uploadObjects } from "../../../remote/lfs/transfer.ts";
import type { ConfiguredRemote, LfsRemote } from "../../../remote/lfs/types.ts";
import type { Settings } from "../../../store/config/config.ts";
import { readLfsConfig, skips } from "../../../store/lfs/config.ts";
import { findPointers } from "../../../store/lfs/pointers.ts";
import { type LfsObject, LfsStore } from "../../../store/lfs/store.ts";
import type { Repository } from "../../../store/repository.ts";

/** As `uploadLfsObjects`, unless `GIT_LFS_SKIP_PUSH` says otherwise. */
export async function uploadForPush(
  repo: Repository,
  remote: LfsRemote,
  listed: LazyList<ListedObject>,
): Promise<void> {
  if (!skips(repo, "PUSH")) await uploadLfsObjects(repo, remote, listed);
}

/** Uploads what the pointers among `listed` name, and returns those objects. */
export async function uploadLfsObjects(
  repo: Repository,
  remote: LfsRemote,
  listed: LazyList<ListedObject>,
): Promise<LfsObject[]> {
  const objects = await findPointers(repo.objects, listed.filter(({ type }) => type === "blob"));
  if (objects.length === 0) return [];
  const config = await readLfsConfig(repo);
  const store = new LfsStore(repo);
  const open = (object: LfsObject) => store.has(object) ? store.read(object) : undefined;
  await uploadOrFail(repo, { ...remote, config }, objects, open);
  return objects;
}

/** `open` gives an object's content, or `undefined` for one that is not at hand. */
export async function uploadOrFail(
  settings: Settings,
  remote: ConfiguredRemote,
  objects: readonly LfsObject[],
  open: (object: LfsObject) => Chunks | undefined,
): Promise<void> {
  const failures = await uploadObjects(settings, remote, objects, open);
  if (failures.length === 0) return;
  const hint = "No ref was changed. 'gitsnap lfs fetch --all <remote>' gets objects from another " +
    "remote, and lfs.allowIncompletePush pushes without those that are missing.";
  const error = transferFailure("upload", failures, hint);
  const areAbsent = failures.every(({ object }) => !open(object));
  if (!areAbsent || !remote.config.boolean("lfs.allowIncompletePush")) throw error;
  settings.context.notice("warning", error.message);
}
