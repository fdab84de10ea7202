/** Ranges of commits, such as `A..B`. */
import type { Oid } from "../../format/hash.ts";
import type { Repository } from "../../store/repository.ts";
import type { CommitCache } from "../walk/commit_cache.ts";
import { unknownRevision } from "./name.ts";
import { peelTo } from "./peel.ts";
import { resolveCommit, resolveObject } from "./resolve.ts";

/** An object that a walk starts from, or stops at. */
export interface Tip {
  /** The object as it was named: a tag is not peeled. */
  oid: Oid;
  /** The part of the argument that named it; an id for a parent or a merge base. */
  name: string;
  excluded?: boolean;
  /** The `A` of `A...B`. */
  left?: boolean;
}

/** The two sides of `A..B` or `A...B`. One that is left out is `HEAD`. */
export function splitRange(
  text: string,
): { from: string; to: string; symmetric: boolean } | undefined {
  const [, from, dots, to] = /^([^:]*?)(\.\.\.?)(.*)$/s.exec(text.replace(/\{[^}]*\}/g, mask)) ??
    [];
  if (dots === undefined || text === "..") return undefined;
  return {
    from: text.slice(0, from.length) || "HEAD",
    to: text.slice(text.length - to.length) || "HEAD",
    symmetric: dots === "...",
  };
}

/** Dots and colons in braces belong to a date or to search text. */
function mask(braced: string): string {
  return "_".repeat(braced.length);
}

export interface RangeOptions {
  /** The cache of a caller that goes on to walk, so that no commit is read twice. */
  commitCache?: CommitCache;
  /** A short id on its own is ambiguous even if only one of its candidates is a commit. */
  anyType?: boolean;
}

/** What one argument stands for: `A`, `^A`, `A..B`, `A...B`, `A^@`, `A^!` or `A^-<n>`. */
export async function resolveRange(
  repo: Repository,
  text: string,
  options: RangeOptions = {},
): Promise<Tip[]> {
  const tip = async (name: string): Promise<Tip> => {
    const wanted = options.anyType && name === text ? undefined : "commit";
    return { oid: (await resolveObject(repo, name, wanted)).oid, name };
  };
  const commitOf = ({ oid, name }: Tip) => peelTo(repo, oid, "commit", name);
  const commitCache = async () =>
    options.commitCache ?? (await import("../walk/commit_cache.ts")).CommitCache.of(repo);

  const range = splitRange(text);
  if (range) {
    const [from, to] = [await tip(range.from), await tip(range.to)];
    if (!range.symmetric) return [to, { ...from, excluded: true }];
    const { mergeBases } = await import("../walk/ancestry.ts");
    const bases = await mergeBases(await commitCache(), await commitOf(from), await commitOf(to));
    return [to, { ...from, left: true }, ...bases.map(excludedTip)];
  }
  if (text.startsWith("^")) return [{ ...await tip(text.slice(1)), excluded: true }];
  const [, name, suffix] = /^([^:]+)\^([@!]|-|-0*[1-9]\d*)$/s.exec(text) ?? [];
  const own = await tip(name ?? text);
  if (suffix === undefined) return [own];
  if (suffix.startsWith("-")) {
    return [own, excludedTip(await resolveCommit(repo, `${name}^${suffix.slice(1)}`))];
  }
  const { parents } = await (await commitCache()).node(await commitOf(own));
  return suffix === "@"
    ? parents.map((oid) => ({ oid, name: oid }))
    : [own, ...parents.map(excludedTip)];
}

function excludedTip(oid: Oid): Tip {
  return { oid, name: oid, excluded: true };
}

/** The commit to build on. Here `A...B` means the merge base of the two. */
export async function resolveStartPoint(repo: Repository, target: string): Promise<Oid> {
  if (!splitRange(target)?.symmetric) return await resolveCommit(repo, target);
  const bases = (await resolveRange(repo, target)).filter(({ excluded }) => excluded);
  if (bases.length === 1) return bases[0].oid;
  throw unknownRevision(target, `The two have ${bases.length} merge bases, and one is needed.`);
}
