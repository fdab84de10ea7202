/** Downloads the objects of a fetch, and the tags that point into them. */
import { unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { compileGlob } from "../../format/pattern/glob.ts";
import { refCandidates, TAGS } from "../../format/refs/name.ts";
import { download } from "../../remote/fetch/download.ts";
import { type PackRequest, type PackSource, usableFilter } from "../../remote/fetch/source.ts";
import { promisorRemotes } from "../../store/config/remotes.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Repository } from "../../store/repository.ts";
import type { RefMapping } from "./plan.ts";

interface TransferRequest {
  /** The remote's name, if it has one. */
  remote: string | undefined;
  listed: readonly Ref[];
  mappings: readonly RefMapping[];
  /** The remote's tags that come along if they point into what is here afterwards. */
  newTags: readonly Ref[];
  deepen: PackRequest["deepen"];
}

/** Gets the objects for `mappings`, and returns those together with the tags that followed. */
export async function transfer(
  repo: Repository,
  source: PackSource,
  { remote, listed, mappings, newTags, deepen }: TransferRequest,
): Promise<RefMapping[]> {
  const { config, context, hash } = repo;
  if (mappings.length > 0 && source.hash !== hash) {
    const feature = `a fetch of ${source.hash.name} objects into a ${hash.name} repository`;
    throw unsupported(feature, "Make a fresh clone of the remote.");
  }
  const isPromisor = remote !== undefined && promisorRemotes(config).includes(remote);
  const filter = isPromisor ? config.string(`remote.${remote}.partialCloneFilter`) : undefined;
  const downloadOptions = {
    advertised: new Set(listed.map(({ oid, peeled }) => peeled ?? oid)),
    filter: usableFilter(context, source, filter),
    isPromisor,
    negotiationTips: remote === undefined ? undefined : await negotiationTips(repo, remote),
  };
  const first = [...mappings, ...tagsToFollow(repo, newTags, mappings)];
  const includeTags = newTags.length > 0;
  await download(repo, source, { ...downloadOptions, wants: idsOf(first), deepen, includeTags });
  // Only now is it known which other tags point into the new history.
  const late = tagsToFollow(repo, newTags, first);
  await download(repo, source, { ...downloadOptions, wants: idsOf(late), verified: idsOf(first) });
  return [...first, ...late];
}

/** The commits of the refs that `remote.<name>.negotiationRestrict` matches, if it is set. */
async function negotiationTips(repo: Repository, remote: string): Promise<Oid[] | undefined> {
  const patterns = repo.config.resettableList(`remote.${remote}.negotiationRestrict`);
  if (patterns.length === 0) return undefined;
  const tests = patterns.flatMap((pattern) => [pattern, ...refCandidates(pattern)]).map((pattern) =>
    compileGlob(pattern)
  );
  const oids = repo.refs.list().filter(({ name }) => tests.some((matches) => matches(name)))
    .map(({ oid }) => oid);
  return await repo.objects.commitsAmong(oids);
}

export function tagsNotIn(local: ReadonlyMap<string, Ref>, listed: readonly Ref[]): Ref[] {
  return listed.filter(({ name }) => name.startsWith(TAGS) && !local.has(name));
}

/** The tags that point at an object which is present or being fetched. */
function tagsToFollow(
  { objects }: Repository,
  tags: readonly Ref[],
  mappings: readonly RefMapping[],
): RefMapping[] {
  const taken = new Set(mappings.map(({ destination }) => destination));
  const coming = new Set(idsOf(mappings));
  return tags.filter(({ name }) => !taken.has(name))
    .filter(({ oid, peeled = oid }) => coming.has(oid) || coming.has(peeled) || objects.has(peeled))
    .map((source) => ({ source, destination: source.name, force: false, role: "not-for-merge" }));
}

function idsOf(mappings: readonly RefMapping[]): Oid[] {
  return mappings.map(({ source }) => source.oid);
}
