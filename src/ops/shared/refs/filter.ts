/** Chooses and orders the refs that `for-each-ref`, `branch` and `tag` list. */
import { GitsnapError, hasCode } from "../../../base/error.ts";
import { compareText } from "../../../base/text.ts";
import { compileGlob, lowerAscii } from "../../../format/pattern/glob.ts";
import type { Oid } from "../../../format/hash.ts";
import { displayRefName } from "../../../format/refs/name.ts";
import { versionOrder } from "../../../format/refs/version_order.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { resolveCommit, resolveRevision } from "../../../history/revision/resolve.ts";
import { Walk } from "../../../history/walk/walk.ts";
import type { Ref } from "../../../store/refs/refs.ts";
import type { Repository } from "../../../store/repository.ts";

/** Which refs to list. A ref passes a list of revisions when it passes for one of them. */
export interface RefFilter {
  /** Globs for the short name. */
  patterns?: readonly string[];
  /** Only refs that point at one of these objects. */
  pointsAt?: readonly string[];
  /** Only refs whose history holds one of these commits. */
  contains?: readonly string[];
  /** Only refs whose history holds none of these commits. */
  noContains?: readonly string[];
  /** Only refs that are in the history of one of these commits. */
  merged?: readonly string[];
  /** Only refs that are in the history of none of these commits. */
  noMerged?: readonly string[];
  /** Fields, such as `version:refname` or `-creatordate`. The last counts most. */
  sort?: readonly string[];
  /** Match and sort without regard to the case of ASCII letters. */
  ignoreCase?: boolean;
}

type Test = (ref: Ref) => Promise<boolean> | boolean;

export async function filterRefs(
  repo: Repository,
  refs: readonly Ref[],
  filter: RefFilter,
): Promise<Ref[]> {
  const tests = await testsOf(repo, filter);
  let kept: Ref[] = [];
  for (const ref of refs) {
    let passes = true;
    for (const test of tests) passes &&= await test(ref);
    if (passes) kept.push(ref);
    await repo.context.checkpoint();
  }
  const { sort = [], ignoreCase } = filter;
  for (const key of ignoreCase ? ["refname", ...sort] : sort) {
    kept = await sortBy(repo, kept, key, ignoreCase);
  }
  return kept;
}

async function testsOf(repo: Repository, filter: RefFilter): Promise<Test[]> {
  const tests: Test[] = [];
  const { patterns, ignoreCase } = filter;
  const globs = patterns?.map((pattern) => compileGlob(pattern, { ignoreCase }));
  if (globs?.length) tests.push(({ name }) => globs.some((glob) => glob(displayRefName(name))));
  if (filter.pointsAt?.length) {
    const oids = await resolveAsUsage(filter.pointsAt, (name) => resolveRevision(repo, name));
    tests.push(({ oid }) => pointsAt(repo, oid, oids));
  }
  let commitCache: CommitCache | undefined;
  for (const [kind, makeTest, wanted] of HISTORY_TESTS) {
    if (!filter[kind]?.length) continue;
    const resolve = (name: string) => resolveCommit(repo, name);
    const commits = makeTest === descendsFrom
      ? await resolveAsUsage(filter[kind], resolve)
      : await Promise.all(filter[kind].map(resolve));
    const holds = await makeTest(commitCache ??= CommitCache.of(repo), commits);
    tests.push(async (ref) => {
      const { oid, type } = await repo.objects.peel(ref.oid);
      return type === "commit" && await holds(oid) === wanted;
    });
  }
  return tests;
}

/** Whether `oid` is one of `targets`, or a tag that leads to one, through other tags too. */
async function pointsAt({ objects }: Repository, oid: Oid, targets: Oid[]): Promise<boolean> {
  for (let depth = 1; !targets.includes(oid); depth++) {
    if ((await objects.info(oid)).type !== "tag") return false;
    oid = (await objects.readTag(oid, depth)).object;
  }
  return true;
}

const HISTORY_TESTS = [
  ["contains", descendsFrom, true],
  ["noContains", descendsFrom, false],
  ["merged", reachableFrom, true],
  ["noMerged", reachableFrom, false],
] as const;

/** Git counts an unknown revision as bad usage in `--contains` and `--points-at`, but not `--merged`. */
async function resolveAsUsage(
  names: readonly string[],
  resolve: (name: string) => Promise<Oid>,
): Promise<Oid[]> {
  try {
    return await Promise.all(names.map(resolve));
  } catch (cause) {
    if (!hasCode(cause, "bad_revision")) throw cause;
    throw new GitsnapError("usage", cause.message, { hint: cause.hint, cause });
  }
}

async function reachableFrom(
  commitCache: CommitCache,
  tips: Oid[],
): Promise<(oid: Oid) => boolean> {
  const reached = new Set<Oid>();
  for await (const { oid } of new Walk(commitCache, { include: tips })) reached.add(oid);
  return (oid) => reached.has(oid);
}

/** The test of `--contains`. Its answers are cached, so that all refs together cost one walk. */
function descendsFrom(commitCache: CommitCache, targets: Oid[]): (oid: Oid) => Promise<boolean> {
  const known = new Map(targets.map((oid) => [oid, true]));
  return async (tip) => {
    const pending = known.has(tip) ? [] : [tip];
    for (let oid; (oid = pending.at(-1));) {
      const { parents } = await commitCache.node(oid);
      const isFound = parents.some((parent) => known.get(parent));
      const open = isFound ? undefined : parents.find((parent) => !known.has(parent));
      if (open) pending.push(open);
      else known.set(pending.pop()!, isFound);
    }
    return known.get(tip)!;
  };
}

async function sortBy(
  repo: Repository,
  refs: Ref[],
  key: string,
  ignoreCase?: boolean,
): Promise<Ref[]> {
  const [, minus, version, name] = /^(-)?(v:|version:)?(.*)$/s.exec(key)!;
  const field = await new (await import("./fields.ts")).RefFields(repo).compile(name);
  const keyed: { ref: Ref; text: string; rank?: number }[] = [];
  for (const ref of refs) {
    const value = await field(ref);
    const { text, rank } = typeof value === "string" ? { text: value, rank: undefined } : value;
    keyed.push({ ref, text: ignoreCase && !version ? lowerAscii(text) : text, rank });
    await repo.context.checkpoint();
  }
  const isNumeric = keyed.some(({ rank }) => rank !== undefined);
  const compareTexts = version ? versionOrder(versionSuffixes(repo)) : compareText;
  keyed.sort((a, b) =>
    (minus ? -1 : 1) * (isNumeric ? (a.rank ?? 0) - (b.rank ?? 0) : compareTexts(a.text, b.text))
  );
  return keyed.map(({ ref }) => ref);
}

function versionSuffixes({ config }: Repository): string[] {
  const suffixes = config.strings("versionsort.suffix");
  return suffixes.length > 0 ? suffixes : config.strings("versionsort.prereleaseSuffix");
}
