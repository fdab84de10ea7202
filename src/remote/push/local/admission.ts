/** What a repository checks about the objects of a push before it lets them in. */
import type { Oid } from "../../../format/hash.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { checksIncoming, findMalformed } from "../../../store/config/fsck_policy.ts";
import type { ObjectStore } from "../../../store/objects/object_store.ts";
import { ownPacks } from "../../../store/pack/files.ts";
import type { Repository } from "../../../store/repository.ts";
import { readShallow } from "../../../store/shallow.ts";
import { lstat } from "../../../system/files.ts";
import type { PushRequest } from "../receiver.ts";

/** Why `receive.maxInputSize` or `receive.fsckObjects` refuses the objects, if one does. */
export async function objectionToObjects(
  target: Repository,
  incoming: ObjectStore,
  oids: readonly Oid[],
): Promise<string | undefined> {
  const { config } = target;
  const limit = config.integer("receive.maxInputSize");
  if (limit && sizeOnDisk(incoming) > limit) return "the objects exceed receive.maxInputSize";
  if (checksIncoming(config, "receive")) {
    return await findMalformed(target, "receive", incoming, oids);
  }
}

function sizeOnDisk(objects: ObjectStore): number {
  const [loose] = objects.loose;
  const paths = [
    ...loose.all().map((oid) => loose.path(oid)),
    ...ownPacks(objects).map((p) => p.path),
  ];
  return paths.reduce((sum, path) => sum + lstat(path)!.size, 0);
}

/** By ref, the commits at which a push from a shallow clone would leave the history cut off. */
export async function newCuts(
  target: Repository,
  { commands, objects, items, shallow = [] }: PushRequest,
): Promise<Map<string, Oid[]>> {
  const cutsByRef = new Map<string, Oid[]>();
  const alreadyCut = readShallow(target);
  const suspects = new Set(shallow.filter((oid) => !alreadyCut.has(oid)));
  const sent = new CommitCache(objects, shallow);
  for (const { oid: cut } of items.filter(({ oid }) => suspects.has(oid))) {
    if (await hasHistoryOf(target, (await objects.readCommit(cut)).parents)) continue;
    for (const { name, to } of commands) {
      const tip = to && await objects.peel(to);
      if (!tip || tip.type !== "commit" || !await isAncestor(sent, cut, tip.oid)) continue;
      cutsByRef.getOrInsert(name, []).push(cut);
    }
  }
  return cutsByRef;
}

/** A commit that is merely present may lack its own parents, so a ref must reach it. */
async function hasHistoryOf(target: Repository, commits: readonly Oid[]): Promise<boolean> {
  const { objects, refs } = target;
  if (!commits.every((oid) => objects.has(oid))) return false;
  const graph = new CommitCache(objects, readShallow(target));
  const tips = await objects.commitsAmong(refs.list().map(({ oid }) => oid));
  for (const commit of commits) if (!await isAncestor(graph, commit, tips)) return false;
  return true;
}
