import { GitsnapError } from "../base/error.ts";
import { compileGlob } from "../format/pattern/glob.ts";
import type { Oid } from "../format/hash.ts";
import { TAGS } from "../format/refs/name.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import { nearestTag } from "../history/walk/nearest_tag.ts";
import { resolveCommit } from "../history/revision/resolve.ts";
import type { Repository } from "../store/repository.ts";
import { ShortIds } from "../store/objects/abbrev.ts";

/** Options of {@linkcode describe}. */
export interface DescribeOptions {
  /** By default `HEAD`. */
  commit?: string;
  /** Use lightweight tags as well as annotated ones. */
  tags?: boolean;
  /** Use a tag of either kind whose history holds the commit. The name is then like `v1.2~5`. */
  contains?: boolean;
  /** Use only the tags that fit one of these wildcard patterns. */
  match?: readonly string[];
  /** Use no tag that fits one of these. */
  exclude?: readonly string[];
  /** Accept only a tag on the commit itself. */
  exactMatch?: boolean;
  /** Follow only the first parent of merges. */
  firstParent?: boolean;
  /** Without a tag, give the short id instead of failing with `not_found`. */
  always?: boolean;
  /** Add the distance and the id even on the tag itself. */
  long?: boolean;
  /** The fewest digits of the id. 0 gives the tag alone. */
  abbrev?: number;
  /** Add this, such as `"-dirty"`, if tracked files have changes. Not with `commit`. */
  dirty?: string;
}

/** A commit's name, and what it is made of. */
export interface Description {
  /** Such as `v1.2-5-g1a2b3c4`. */
  name: string;
  /** The commit. */
  oid: Oid;
  /** The nearest tag, if there is one. */
  tag?: string;
  /** How many commits have come since the tag. */
  distance?: number;
  /** When `dirty` was given: whether tracked files have changes. */
  dirty?: boolean;
}

interface TagName {
  name: string;
  /** When an annotated tag was made. */
  time?: number;
  /** The name inside an annotated tag, which stays when its ref is renamed. */
  ownName?: string;
}

/** Names a commit after the nearest tag in its history. */
export async function describe(
  repo: Repository,
  options: DescribeOptions = {},
): Promise<Description> {
  const { abbrev, exactMatch, long } = options;
  if (long && abbrev === 0) throw conflicting("a long name", "an id of no digits");
  if (options.dirty !== undefined && options.commit) throw conflicting("a dirty mark", "a commit");
  const oid = await resolveCommit(repo, options.commit ?? "HEAD");
  if (options.contains) return await describeByLaterTag(repo, oid, options);
  const all = await tagsByCommit(repo, options);
  const usable = new Map([...all].filter(([, { time }]) => options.tags || time !== undefined));
  const near = (exactMatch ? usable.has(oid) : usable.size > 0)
    ? await nearestTag(CommitCache.of(repo), oid, usable, options.firstParent)
    : undefined;
  if (!near && (exactMatch || !options.always)) throw noTag(oid, options, all.size > usable.size);

  const dirty = options.dirty === undefined ? undefined : await hasChanges(repo);
  const mark = dirty ? options.dirty : "";
  const id = abbrev === 0 ? oid : new ShortIds(repo).shorten(oid, abbrev);
  if (!near) return { name: id + mark, oid, dirty };
  const [{ name, ownName: tag = name }, { distance }] = [usable.get(near.oid)!, near];
  if (tag !== name) repo.context.notice("warning", `tag '${name}' is externally known as '${tag}'`);
  // No ref has a renamed tag's own name, so only the id makes that a revision.
  const hasId = tag !== name || (abbrev !== 0 && (long || distance > 0));
  const suffix = hasId ? `-${distance}-g${id}` : "";
  return { name: tag + suffix + mark, oid, tag, distance, dirty };
}

async function describeByLaterTag(
  repo: Repository,
  oid: Oid,
  { match, exclude, always }: DescribeOptions,
): Promise<Description> {
  const { nameRev } = await import("./name_rev.ts");
  const [refs, excluded] = [match, exclude].map((globs) => globs?.map((glob) => TAGS + glob));
  const wanted = { revisions: [oid], tags: true, short: true, refs, exclude: excluded };
  const [{ name }] = await nameRev(repo, wanted);
  if (name) return { name, oid, tag: name.split(/[~^]/)[0] };
  if (always) return { name: new ShortIds(repo).shorten(oid), oid };
  throw noTag(oid, {}, false);
}

/** Of several tags on one commit, the latest annotated one counts, or else the first by name. */
async function tagsByCommit(
  { refs, objects }: Repository,
  { match = [], exclude = [] }: DescribeOptions,
): Promise<Map<Oid, TagName>> {
  const [wanted, unwanted] = [match, exclude].map((list) => list.map((text) => compileGlob(text)));
  const tags = new Map<Oid, TagName>();
  for (const ref of refs.list(TAGS)) {
    const name = ref.name.slice(TAGS.length);
    const fits = (test: (text: string) => boolean) => test(name);
    if (unwanted.some(fits) || (wanted.length > 0 && !wanted.some(fits))) continue;
    const commit = ref.peeled ?? (await objects.peel(ref.oid)).oid;
    const tag = commit === ref.oid ? undefined : await objects.readTag(ref.oid);
    const time = tag && (tag.tagger?.timestamp ?? 0);
    const previous = tags.get(commit);
    if (!previous || (time ?? -1) > (previous.time ?? -1)) {
      tags.set(commit, { name, time, ownName: tag?.name });
    }
  }
  return tags;
}

async function hasChanges(repo: Repository): Promise<boolean> {
  const { status } = await import("./status.ts");
  const { files, conflicts } = await status(repo, { untracked: "no", aheadBehind: false });
  return files.length + conflicts.length > 0;
}

function noTag(oid: Oid, { exactMatch }: DescribeOptions, hasLightweight: boolean): GitsnapError {
  const problem = exactMatch ? "no tag exactly matches" : "no tag can describe";
  return new GitsnapError("not_found", `${problem} '${oid}'`, {
    hint: hasLightweight
      ? "Only annotated tags were tried; --tags uses the others too."
      : "Make a tag, fetch the tags with enough history, or fall back on the id with --always.",
    data: { oid },
  });
}

function conflicting(one: string, other: string): GitsnapError {
  return new GitsnapError("invalid_argument", `${one} cannot be asked for together with ${other}`);
}
