import { dateFormatter } from "../../format/date/display.ts";
import type { Oid } from "../../format/hash.ts";
import { trimLineEnd } from "../../format/object/message.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Repository } from "../../store/repository.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { reusableParts } from "../shared/commit/create.ts";

/** The message that git proposes after a squash: the log of what was squashed. */
export async function squashMessage(repo: Repository, ours: Oid, theirs: Oid): Promise<string> {
  const commitCache = CommitCache.of(repo);
  const ids = new ShortIds(repo);
  const formatDate = dateFormatter("default");
  let text = "Squashed commit of the following:\n";
  for await (
    const { oid, parents } of new Walk(commitCache, { include: [theirs], exclude: [ours] })
  ) {
    const { author, message } = reusableParts(repo, await commitCache.read(oid));
    text += `\ncommit ${oid}\n`;
    if (parents.length > 1) text += `Merge: ${parents.map((id) => ids.shorten(id)).join(" ")}\n`;
    text += `Author: ${author.name} <${author.email}>\nDate:   ${formatDate(author)}\n\n`;
    for (const line of trimLineEnd(message).split("\n")) text += `    ${trimLineEnd(line)}\n`;
  }
  return text;
}
