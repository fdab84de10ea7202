import { GitsnapError } from "../../../base/error.ts";
import { compileGlob, hasWildcard } from "../../../format/pattern/glob.ts";
import type { Oid } from "../../../format/hash.ts";
import { BRANCHES, REMOTES, TAGS } from "../../../format/refs/name.ts";
import { resolveRange, splitRange, type Tip } from "../../../history/revision/range.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import { listWorktrees } from "../../../store/worktrees.ts";
import type { HistoryOptions, RevisionSet } from "./types.ts";

const PREFIXES = { all: "refs/", branches: BRANCHES, tags: TAGS, remotes: REMOTES } as const;

/** The objects that `revisions` name, in the order given. */
export async function resolveTips(
  repo: Repository,
  commitCache: CommitCache,
  revisions: HistoryOptions["revisions"] = [],
): Promise<Tip[]> {
  const tips: Tip[] = [];
  for (const given of revisions.length > 0 ? revisions : ["HEAD"]) {
    const set = typeof given === "string" ? { revision: given } : given;
    for (const tip of await tipsOf(repo, commitCache, set)) {
      tips.push(set.not ? { ...tip, excluded: !tip.excluded } : tip);
    }
  }
  return tips;
}

/** The same tips with tags peeled. Trees and blobs have no history, and are left out. */
export async function commitTips(repo: Repository, tips: readonly Tip[]): Promise<Tip[]> {
  const commits: Tip[] = [];
  for (const tip of tips) {
    const { oid, type } = await repo.objects.peel(tip.oid);
    if (type === "commit") commits.push({ ...tip, oid });
  }
  return commits;
}

async function tipsOf(
  repo: Repository,
  commitCache: CommitCache,
  { revision, refs, pattern }: RevisionSet,
): Promise<Tip[]> {
  if (revision !== undefined) {
    const tips = await resolveRange(repo, revision, { commitCache });
    // Of equally new commits, those of a range's first side come first.
    return splitRange(revision) ? tips.reverse() : tips;
  }
  if (!refs) {
    throw new GitsnapError("invalid_argument", "a revision set needs 'revision' or 'refs'");
  }
  const prefix = PREFIXES[refs];
  const glob = pattern && (hasWildcard(pattern) ? pattern : `${pattern.replace(/\/$/, "")}/*`);
  const matches = compileGlob(glob || "*");
  const found = repo.refs.list(prefix).filter(({ name }) => matches(name.slice(prefix.length)));
  const heads = refs === "all" ? headsOf(repo).map((oid) => ({ oid, name: "HEAD" })) : [];
  return [...found.map(({ name, oid }) => ({ name, oid })), ...heads];
}

function headsOf(repo: Repository): Oid[] {
  return [repo.refs.oid("HEAD"), ...listWorktrees(repo).map(({ refs }) => refs.oid("HEAD"))]
    .filter((oid) => oid !== undefined);
}
