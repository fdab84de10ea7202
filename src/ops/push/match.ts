/** Pairs local refs and revisions with the remote's refs, as the refspecs say. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, isFullRefName, refCandidates, TAGS } from "../../format/refs/name.ts";
import { destinationFor, isExcluded, type Refspec, sourceFor } from "../../format/refs/refspec.ts";
import { findRevision } from "../../history/revision/resolve.ts";
import { isAmongBroken } from "../../store/refs/names.ts";
import type { Repository } from "../../store/repository.ts";
import type { Match, PushOptions } from "../shared/push/types.ts";

/** A refspec whose source has been looked up, which needs no connection. */
export interface ResolvedRefspec extends Refspec {
  /** The local object; absent for a deletion and for a refspec that stands for many refs. */
  oid?: Oid;
  /** The ref that the source leads to, if it is a ref. */
  finalRef?: string;
}

type Deletions = Pick<PushOptions, "prune" | "mirror">;

function matchesManyRefs({ isPattern, isNegative, source, destination }: Refspec): boolean {
  return isPattern || isNegative || (source === "" && destination === undefined);
}

export async function resolveSource(repo: Repository, refspec: Refspec): Promise<ResolvedRefspec> {
  if (matchesManyRefs(refspec) || refspec.source === "") return refspec;
  const { source } = refspec;
  const name = expandShortName(source, "src", (name) => repo.refs.oid(name) !== undefined);
  if (name) {
    const { name: finalRef, oid } = repo.refs.resolve(name);
    return { ...refspec, source: name, oid, finalRef };
  }
  const oid = await findRevision(repo, source);
  if (oid) return { ...refspec, oid };
  throw new GitsnapError("bad_revision", `src refspec ${source} does not match any`, {
    data: { revision: source },
    hint: repo.refs.head().oid
      ? "Run 'gitsnap branch' to see the branches that can be pushed."
      : "There is no commit yet. Make one first.",
  });
}

/** The one ref that a short name means. Branches, tags and exact names outrank the others. */
function expandShortName(
  short: string,
  side: "src" | "dst",
  exists: (name: string) => boolean,
): string | undefined {
  const found = refCandidates(short).filter(exists);
  const strong = found.filter((name) =>
    name === short || name === `refs/${short}` || name.startsWith(BRANCHES) || name.startsWith(TAGS)
  );
  const [name, other] = strong.length > 0 ? strong : found;
  if (!other) return name;
  throw new GitsnapError("ambiguous_revision", `${side} refspec ${short} matches more than one`, {
    hint: `Write '${name}' or '${other}'.`,
  });
}

/** Each ref that `requests` would change, keyed by its name on the remote. */
export function matchRefs(
  repo: Repository,
  requests: readonly ResolvedRefspec[],
  theirs: ReadonlyMap<string, Oid>,
  deletions: Deletions,
): Map<string, Match> {
  const matches = new Map<string, Match>();
  for (const request of requests.filter((request) => !matchesManyRefs(request))) {
    const name = destinationOf(request, theirs);
    const { source, oid: to, force } = request;
    if (matches.has(name) && matches.get(name)!.to !== to) {
      throw new GitsnapError("bad_revision", `dst ref ${name} receives from more than one src`);
    }
    matches.set(name, { name, source: source || undefined, to, force });
  }
  const patterns = requests.filter((request) => matchesManyRefs(request) && !request.isNegative);
  if (patterns.length > 0 || deletions.mirror) {
    matchPatterns(repo, patterns, theirs, deletions, matches);
  }
  for (const name of matches.keys()) if (isExcluded(requests, name)) matches.delete(name);
  if (matches.size > 0 || theirs.size > 0) return matches;
  throw new GitsnapError("bad_revision", "the remote is empty, and no ref here matches", {
    hint: "Name a branch to push, as in 'gitsnap push origin main'.",
  });
}

function matchPatterns(
  repo: Repository,
  refspecs: readonly Refspec[],
  theirs: ReadonlyMap<string, Oid>,
  { prune, mirror }: Deletions,
  matches: Map<string, Match>,
): void {
  const patterns = refspecs.filter(({ isPattern }) => isPattern)
    .map((pattern) => ({ ...pattern, destination: pattern.destination ?? pattern.source }));
  const matching = refspecs.find(({ isPattern }) => !isPattern);
  const broken = new Set<string>();
  const ours = repo.refs.list("refs/", (name) => broken.add(name));
  for (const name of broken) repo.context.notice("warning", `ignoring broken ref ${name}`);
  const unreadable = [...broken].filter(isFullRefName).map((name) => ({ name, oid: undefined }));

  for (const { name: source, oid: to } of [...ours, ...unreadable]) {
    const pattern = patterns.find((pattern) => destinationFor(pattern, source));
    const isShared = source.startsWith(BRANCHES) && theirs.has(source);
    const refspec = pattern ?? (isShared ? matching : undefined);
    const name = pattern ? destinationFor(pattern, source)! : source;
    if (refspec && !matches.has(name)) {
      matches.set(name, { name, source, to, force: refspec.force, isBroken: to === undefined });
    }
  }
  const existing = new Set(ours.map(({ name }) => name));
  for (const name of prune || mirror ? theirs.keys() : []) {
    const source = patterns.map((pattern) => sourceFor(pattern, name)).find(Boolean) ??
      (mirror || (matching && name.startsWith(BRANCHES)) ? name : undefined);
    if (!source || existing.has(source) || matches.has(name)) continue;
    // Not forced, so that a lease still guards a ref which was never seen here.
    if (!isAmongBroken(source, broken)) matches.set(name, { name, force: false });
  }
}

function destinationOf(request: ResolvedRefspec, theirs: ReadonlyMap<string, Oid>): string {
  const { source, finalRef } = request;
  const short = request.destination ?? finalRef ?? source;
  const name = expandShortName(short, "dst", (name) => theirs.has(name));
  if (name || short.startsWith("refs/")) return name ?? short;
  if (source === "") {
    throw new GitsnapError(
      "bad_revision",
      `unable to delete '${short}': remote ref does not exist`,
      {
        hint: "Run 'gitsnap ls-remote' to see the remote's refs.",
      },
    );
  }
  const prefix = [BRANCHES, TAGS].find((prefix) => finalRef?.startsWith(prefix));
  if (prefix) return prefix + short;
  throw new GitsnapError("bad_revision", `the destination '${short}' is not a full ref name`, {
    hint: `Write it in full, as in ${source}:${BRANCHES}${request.destination ?? "<branch>"}`,
  });
}
