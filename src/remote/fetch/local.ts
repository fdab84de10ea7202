/** Does for a repository on this machine what a server does for a fetch. */
import { GitsnapError } from "../../base/error.ts";
import type { LazyList } from "../../base/lazy_list.ts";
import type { Oid } from "../../format/hash.ts";
import { listObjects } from "../../history/reach/list_objects.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { buildPack, type PackItem } from "../../store/pack/pack_objects.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";
import { listLocalRefs, openLocalRemote } from "../local.ts";
import type { LocalUrl } from "../url.ts";
import type { HaveSource } from "./negotiate.ts";
import type { PackRequest, PackSource, ShallowUpdate } from "./types.ts";

export function openLocalSource(settings: Settings, url: LocalUrl): PackSource {
  const repo = openLocalRemote(settings, url);
  const { hash, objects } = repo;
  const quiet = settings.context.with({ onProgress: undefined });
  return {
    hash,
    objects,
    canFilter: true,
    canDeepen: true,
    allowsAnyOidInWant: true,
    listRefs: () => listLocalRefs(repo),
    async fetchPack(request, receive) {
      const { items, boundary } = await selectObjects(repo, request);
      return await receive(buildPack(quiet, objects, items, { thin: request.thin }), boundary);
    },
    [Symbol.asyncDispose]: () => Promise.resolve(repo.close()),
  };
}

async function selectObjects(
  repo: Repository,
  request: PackRequest,
): Promise<{ items: LazyList<PackItem>; boundary: ShallowUpdate }> {
  const { objects, context } = repo;
  const { wants, shallow = new Set(), deepen, filter } = request;
  const absent = wants.find((oid) => !objects.has(oid));
  if (absent) throw new GitsnapError("missing_object", `the remote has no object ${absent}`);

  const ownShallow = readShallow(repo);
  const commitCache = new CommitCache(objects, ownShallow);
  const boundary: ShallowUpdate = deepen
    ? await deepenShallow(commitCache, request)
    : { shallow: [], unshallow: [] };
  const known = [...await findCommon(objects, request.haves), ...shallow];
  const tips = [...wants, ...boundary.unshallow.flatMap((oid) => commitCache.loaded(oid)!.parents)];
  const shallowCommits = [...ownShallow, ...shallow, ...boundary.shallow];
  const listed = await listObjects(context, objects, { tips, known, shallow: shallowCommits });
  for (const { oid } of listed) if (ownShallow.has(oid)) boundary.shallow.push(oid);

  // A filter only permits leaving out, so others than this one get everything.
  if (filter !== "blob:none") return { items: listed, boundary };
  const wanted = new Set(wants);
  return { items: listed.filter(({ oid, type }) => type !== "blob" || wanted.has(oid)), boundary };
}

async function findCommon(objects: Objects, haves: HaveSource | undefined): Promise<Iterable<Oid>> {
  if (!haves) return [];
  for (let offers; (offers = await haves.next(Infinity)).length > 0;) {
    for (const oid of offers) if (objects.has(oid)) haves.acknowledge(oid);
  }
  return haves.common;
}

async function deepenShallow(
  commitCache: CommitCache,
  request: PackRequest,
): Promise<ShallowUpdate> {
  const { wants, shallow = new Set() } = request;
  const { depth, isRelative } = request.deepen!;
  let level = new Set(await commitCache.objects.commitsAmong(wants));
  if (isRelative) level = await reachableShallow(commitCache, level, shallow);

  const seen = new Set(level);
  const unshallow: Oid[] = [];
  for (let left = isRelative ? depth : depth - 1; left > 0 && level.size > 0; left--) {
    const below = new Set<Oid>();
    for (const oid of level) {
      if (shallow.has(oid) && !commitCache.grafts.has(oid)) unshallow.push(oid);
      for (const parent of (await commitCache.node(oid)).parents) {
        if (!seen.has(parent)) below.add(parent);
        seen.add(parent);
      }
    }
    level = below;
  }
  return { shallow: [...level], unshallow };
}

/** The commits of `shallowCommits` that `tips` lead to. */
async function reachableShallow(
  commitCache: CommitCache,
  tips: ReadonlySet<Oid>,
  shallowCommits: ReadonlySet<Oid>,
): Promise<Set<Oid>> {
  const reached = new Set(shallowCommits.size > 0 ? tips : []);
  for (const oid of reached) {
    if (!shallowCommits.has(oid)) {
      (await commitCache.node(oid)).parents.forEach((parent) => reached.add(parent));
    }
  }
  return reached.intersection(shallowCommits);
}
