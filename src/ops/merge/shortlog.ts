/** `merge.log`: the subjects of the merged commits, for the merge's message. */
import type { Oid } from "../../format/hash.ts";
import { subjectOf } from "../../format/object/message.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Repository } from "../../store/repository.ts";
import { reusableParts } from "../shared/commit/create.ts";
import type { MergeTarget } from "./target.ts";
import type { MergeOptions } from "./types.ts";

const DEFAULT_LENGTH = 20;

/** A blank line and the list, or nothing if none is asked for. */
export async function shortlog(
  repo: Repository,
  head: Oid,
  { commit, description }: MergeTarget,
  { log }: MergeOptions,
): Promise<string> {
  const { config } = repo;
  const wanted = log ?? config.booleanOrInteger(config.lastKey("merge.log", "merge.summary"));
  const limit = wanted === true ? DEFAULT_LENGTH : wanted || 0;
  if (limit <= 0) return "";
  const commitCache = CommitCache.of(repo);
  const commits = (await new Walk(commitCache, { include: [commit], exclude: [head] }).all())
    .filter(({ parents }) => parents.length < 2);

  const name = description.replace(/^(remote-tracking )?branch /, "").replace(/^'(.*)'$/, "$1");
  const isCut = commits.length > limit;
  const lines = [`* ${name}:${isCut ? ` (${commits.length} commits)` : ""}`];
  const about = description === `branch '${name}'` && config.boolean("merge.branchdesc") &&
    config.string(`branch.${name}.description`);
  if (about) lines.push(about.replace(/\n$/, "").replace(/^/gm, "  : "));
  for (const { oid } of commits.slice(0, limit)) {
    const { message } = reusableParts(repo, await commitCache.read(oid));
    lines.push(`  ${subjectOf(message).trimStart() || oid}`);
  }
  if (isCut) lines.push("  ...");
  return `\n${lines.join("\n")}\n`;
}
