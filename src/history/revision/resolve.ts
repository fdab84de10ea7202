/**
 * Names for objects, as in gitrevisions(7):
 *
 *     <name> [@{<n or date>}] [~<n> | ^<n> | ^{<type>} | ^{/<text>}]... [:<path>]
 *     :[<stage>:]<path>
 *     :/<text>
 *
 * The rarer forms are loaded when they are used, so that resolving `HEAD` stays quick.
 *
 * `name.ts` resolves the <name>, through `ref_lookup.ts`, `tracked_ref.ts` and `reflog.ts`. This
 * file takes the steps after it, with `peel.ts`, `search.ts` and `path.ts`. `range.ts` builds
 * `A..B` and the like on top.
 *
 * @module
 */
import { hasCode } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import type { Oid } from "../../format/hash.ts";
import { isObjectType, type ObjectType } from "../../format/object/object.ts";
import type { FileMode } from "../../format/object/tree.ts";
import type { Repository } from "../../store/repository.ts";
import type { CommitCache } from "../walk/commit_cache.ts";
import { peelTo } from "./peel.ts";
import { resolveName, unknownRevision } from "./name.ts";

/** An object, with its path and mode if it was named by a path. */
export interface NamedObject {
  oid: Oid;
  path?: string;
  mode?: FileMode;
}

/** The object that `text` names; a tag stays a tag. A full id is taken on trust. */
export async function resolveRevision(repo: Repository, text: string): Promise<Oid> {
  return (await resolveObject(repo, text)).oid;
}

/** As `resolveRevision`, but `undefined` when `text` names nothing. Ambiguity is still an error. */
export async function findRevision(
  repo: Repository,
  text: string,
  wanted?: ObjectType,
): Promise<Oid | undefined> {
  try {
    return (await resolveObject(repo, text, wanted)).oid;
  } catch (error) {
    if (hasCode(error, "bad_revision", "no_commits")) return undefined;
    throw error;
  }
}

export async function resolveCommit(repo: Repository, text: string): Promise<Oid> {
  return peelTo(repo, (await resolveObject(repo, text, "commit")).oid, "commit", text);
}

export async function resolveTree(repo: Repository, text: string): Promise<Oid> {
  return peelTo(repo, (await resolveObject(repo, text, "tree")).oid, "tree", text);
}

/** Resolves any revision. `wanted` only chooses among the objects that a short id fits. */
export async function resolveObject(
  repo: Repository,
  text: string,
  wanted?: ObjectType,
): Promise<NamedObject> {
  if (/^:\/./s.test(text)) {
    const { searchMessages } = await import("./search.ts");
    return { oid: await searchMessages(repo, text.slice(2)) };
  }
  const colon = indexOutsideBraces(text, ":");
  if (colon < 0) return { oid: await resolveSteps(repo, text, wanted) };
  const { findStagedPath, findTreePath } = await import("./path.ts");
  const [revision, path] = [text.slice(0, colon), text.slice(colon + 1)];
  if (revision === "") return findStagedPath(repo, path);
  return findTreePath(repo, await resolveTree(repo, revision), path, revision);
}

const STEP = /([~^])(?!\{)(\d*)|\^\{(\w*|\/.*?)\}(?=[~^]|$)/gsy;

async function resolveSteps(repo: Repository, text: string, wanted?: ObjectType): Promise<Oid> {
  const nameEnd = indexOutsideBraces(text, "~^");
  if (nameEnd < 0) return resolveName(repo, text, wanted);
  const steps = [...text.slice(nameEnd).matchAll(STEP)];
  if (steps.map(([step]) => step).join("") !== text.slice(nameEnd)) throw unknownRevision(text);

  const firstType = steps[0][3] ?? "commit";
  let oid = await resolveName(
    repo,
    text.slice(0, nameEnd),
    isObjectType(firstType) ? firstType : undefined,
  );
  let commitCache: CommitCache | undefined;
  for (const [, operator, digits, braced] of steps) {
    if (braced !== undefined) oid = await followBraces(repo, oid, braced, text);
    else {
      commitCache ??= (await import("../walk/commit_cache.ts")).CommitCache.of(repo);
      oid = await peelTo(repo, oid, "commit", text);
      oid = await followParents(commitCache, oid, operator, Number(digits || 1), text);
    }
  }
  return oid;
}

async function followParents(
  commitCache: CommitCache,
  oid: Oid,
  operator: string,
  count: number,
  text: string,
): Promise<Oid> {
  const [generations, position] = operator === "~" ? [count, 0] : [Math.min(count, 1), count - 1];
  for (let step = 0; step < generations; step++) {
    const { parents } = await commitCache.node(oid);
    if (position >= parents.length) {
      const hint = commitCache.grafts.get(oid)?.length === 0
        ? "This clone is shallow. Get more history with 'gitsnap fetch --unshallow'."
        : `Commit ${oid} has ${counted(parents.length, "parent")}.`;
      throw unknownRevision(text, hint);
    }
    oid = parents[position];
  }
  return oid;
}

async function followBraces(repo: Repository, oid: Oid, word: string, text: string): Promise<Oid> {
  if (word.startsWith("/")) {
    const { searchMessages } = await import("./search.ts");
    return searchMessages(repo, word.slice(1), await peelTo(repo, oid, "commit", text));
  }
  if (word === "" || word === "object" || isObjectType(word)) return peelTo(repo, oid, word, text);
  throw unknownRevision(text, "The types are commit, tree, blob, tag and object.");
}

/** Dates and search text, which stand in braces, may hold any character. */
function indexOutsideBraces(text: string, characters: string): number {
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === "{") depth++;
    else if (text[at] === "}" && depth > 0) depth--;
    else if (depth === 0 && characters.includes(text[at])) return at;
  }
  return -1;
}
