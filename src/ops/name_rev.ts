/**
 * Names commits by a ref and the steps down from it, as in `tags/v1~2^2`. Of several names, one
 * from a tag wins, then the one with the fewest `^` and `~`, then the nearest, then the oldest ref's.
 *
 * @module
 */
import type { Oid } from "../format/hash.ts";
import { compileGlob } from "../format/pattern/glob.ts";
import { TAGS } from "../format/refs/name.ts";
import { shortRefName } from "../history/revision/ref_lookup.ts";
import { resolveRevision } from "../history/revision/resolve.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode nameRev}. */
export interface NameRevOptions {
  /** What to name. By default every commit that has a name. */
  revisions?: readonly string[];
  /** Start only from tags. */
  tags?: boolean;
  /** Start only from the refs whose names, or the ends of them, fit one of these globs. */
  refs?: readonly string[];
  /** Start from no ref that fits one of these. */
  exclude?: readonly string[];
  /** Write `v1` for `tags/v1`, where that is not ambiguous. */
  short?: boolean;
}

/** One answer of {@linkcode nameRev}. */
export interface NamedRevision {
  /** As it was given. */
  revision: string;
  /** The object that it stands for. */
  oid: Oid;
  /** `null` if no ref leads to it. */
  name: string | null;
}

interface Tip {
  name: string;
  /** What the ref itself points at. */
  oid: Oid;
  commit?: Oid;
  isTag: boolean;
  time: number;
}

/** A name for a commit: a tip, and the steps from there. */
interface Candidate {
  tip: Tip;
  /** The name up to the last step to a second or later parent. */
  start: string;
  /** How many such steps there are. */
  merges: number;
  /** The steps to first parents since then. */
  generation: number;
  /** All steps to first parents. */
  distance: number;
}

/** Clocks differ, so a commit may be dated a little before its ancestor. In seconds. */
const CLOCK_SKEW = 24 * 60 * 60;

/** Finds a name for each revision that starts at a ref, as `git name-rev` does. */
export async function nameRev(
  repo: Repository,
  options: NameRevOptions = {},
): Promise<NamedRevision[]> {
  const { revisions } = options;
  const commits = CommitCache.of(repo);
  const oids = await Array.fromAsync(
    revisions ?? [],
    (revision) => resolveRevision(repo, revision),
  );
  let oldest = revisions ? Infinity : 0;
  for (const oid of oids) {
    if (!repo.objects.has(oid) || (await repo.objects.info(oid)).type !== "commit") continue;
    oldest = Math.min(oldest, (await commits.node(oid)).time);
  }
  const tips = await tipsOf(repo, commits, options);
  const best = new Map<Oid, Candidate>();
  for (const tip of tips) {
    if (!tip.commit) continue;
    const candidate = { tip, start: tip.name, merges: 0, generation: 0, distance: 0 };
    const pending: [Oid, Candidate][] = [[tip.commit, candidate]];
    for (let next; (next = pending.pop());) {
      const [oid, candidate] = next;
      if (!isBetter(candidate, best.get(oid))) continue;
      const { parents, time } = await commits.node(oid);
      if (time < oldest - CLOCK_SKEW) continue;
      best.set(oid, candidate);
      for (let i = parents.length; i-- > 0;) pending.push([parents[i], toParent(candidate, i + 1)]);
      await repo.context.checkpoint();
    }
  }
  if (!revisions) {
    return Array.from(
      best,
      ([oid, candidate]) => ({ revision: oid, oid, name: nameOf(candidate) }),
    );
  }
  const tipsByOid = Map.groupBy(tips, ({ oid }) => oid);
  return oids.map((oid, i) => {
    const candidate = best.get(oid);
    const name = candidate ? nameOf(candidate) : tipsByOid.get(oid)?.[0].name ?? null;
    return { revision: revisions[i], oid, name };
  });
}

/** The refs to start from: tags first, and the oldest first. */
async function tipsOf(
  repo: Repository,
  commits: CommitCache,
  { tags, refs = [], exclude = [], short }: NameRevOptions,
): Promise<Tip[]> {
  const [wanted, unwanted] = [refs, exclude].map((list) => list.map((glob) => compileGlob(glob)));
  const tips: Tip[] = [];
  for (const { name: full, oid } of repo.refs.list(tags ? TAGS : "refs/")) {
    const ends = full.split("/").map((_, i, parts) => parts.slice(i).join("/"));
    if (unwanted.some((fits) => ends.some(fits))) continue;
    const matches = wanted.map((fits) => ends.findIndex(fits)).filter((at) => at >= 0);
    if (wanted.length > 0 && matches.length === 0) continue;
    const isShort = short || matches.some((at) => at > 0);
    const name = isShort
      ? shortRefName(repo, full, { isStrict: false })
      : full.replace(/^refs\/(heads\/)?/, "");
    const peeled = await repo.objects.peel(oid);
    const commit = peeled.type === "commit" ? peeled.oid : undefined;
    const time = peeled.oid !== oid
      ? (await repo.objects.readTag(oid)).tagger?.timestamp
      : commit && (await commits.node(commit)).time;
    tips.push({ name, oid, commit, isTag: full.startsWith(TAGS), time: time || 0 });
  }
  return tips.sort((a, b) => Number(b.isTag) - Number(a.isTag) || a.time - b.time);
}

function toParent(candidate: Candidate, number: number): Candidate {
  const { start, merges, generation, distance } = candidate;
  if (number === 1) return { ...candidate, generation: generation + 1, distance: distance + 1 };
  const merge = generation > 0 ? `${start}~${generation}` : start;
  return { ...candidate, start: `${merge}^${number}`, merges: merges + 1, generation: 0 };
}

/** A tie goes to the name that is known, whose tip came first. */
function isBetter(candidate: Candidate, known: Candidate | undefined): boolean {
  if (!known) return true;
  if (candidate.tip.isTag !== known.tip.isTag) return candidate.tip.isTag;
  const suffixCount = ({ merges, generation }: Candidate) => merges + Math.sign(generation);
  return (suffixCount(candidate) - suffixCount(known) || candidate.distance - known.distance) < 0;
}

function nameOf({ tip, start, merges, generation }: Candidate): string {
  if (generation > 0) return `${start}~${generation}`;
  return merges === 0 && tip.oid !== tip.commit ? `${start}^0` : start;
}
