/** The two ways to make history read differently from how it is stored: replace refs and grafts. */
import { join } from "@std/path";
import { corrupt, type GitsnapError, unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";

/** For each object that `git replace` has replaced, the one to read in its place. */
export function readReplacements({ config, context, refs }: Repository): Map<Oid, Oid> {
  const { GIT_NO_REPLACE_OBJECTS, GIT_REPLACE_REF_BASE: base = "refs/replace/" } = context.env;
  if (GIT_NO_REPLACE_OBJECTS !== undefined || config.boolean("core.useReplaceRefs") === false) {
    return new Map();
  }
  return new Map(refs.list(base).map(({ name, oid }) => [name.slice(base.length), oid]));
}

/** Listings, diffs and checkouts read files as they are stored, so no replacement may change any. */
export async function refuseReplacedFiles(repo: Repository): Promise<void> {
  const { objects } = repo;
  for (const [oid, replacement] of readReplacements(repo)) {
    const type = objects.has(replacement) && (await objects.info(replacement)).type;
    if (type === "tree" || type === "blob") throw unsupportedReplacement(`for the ${type} ${oid}`);
    if (type !== "commit") continue;
    await refuseReplacedTree(objects, oid, (await objects.readCommit(replacement)).tree);
  }
}

/** Refuses a replacement for the commit `oid` whose `tree` differs from the stored one. */
export async function refuseReplacedTree(objects: Objects, oid: Oid, tree: Oid): Promise<void> {
  const isStored = objects.hash.isOid(oid) && objects.has(oid);
  if (!isStored || (await objects.readCommit(oid)).tree === tree) return;
  throw unsupportedReplacement(`that gives commit ${oid} other files`);
}

function unsupportedReplacement(which: string): GitsnapError {
  return unsupported(
    `a replace ref ${which}`,
    "Set GIT_NO_REPLACE_OBJECTS=1 to work with the stored history, or use git.",
  );
}

/** For each commit that `info/grafts` lists, the parents that it is given there. */
export function readGrafts({ commonDir, context, hash }: Repository): Map<Oid, Oid[]> {
  const path = context.env.GIT_GRAFT_FILE ?? join(commonDir, "info/grafts");
  const grafts = new Map<Oid, Oid[]>();
  for (const line of readUserText(path)?.split("\n") ?? []) {
    if (line.trim() === "" || line.startsWith("#")) continue;
    const oids = line.trim().toLowerCase().split(/\s+/);
    if (!oids.every((oid) => hash.isOid(oid))) {
      throw corrupt(`the file '${path}'`, "a line is not a list of object ids");
    }
    grafts.set(oids[0], oids.slice(1));
  }
  return grafts;
}
