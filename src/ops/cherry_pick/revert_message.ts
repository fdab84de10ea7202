import { dateFormatter } from "../../format/date/display.ts";
import type { Oid } from "../../format/hash.ts";
import { firstLine, subjectOf } from "../../format/object/message.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { commentCharFor } from "../shared/commit/edit_message.ts";
import type { AppliedChange } from "../shared/rewrite/apply_change.ts";

/** With `reference`, commits are named as `--pretty=reference` does, and the title is left open. */
export async function revertMessage(
  repo: Repository,
  source: Oid,
  { commit, parent }: AppliedChange,
  reference = repo.config.boolean("revert.reference"),
): Promise<string> {
  async function name(oid: Oid): Promise<string> {
    if (!reference) return oid;
    const { author, message } = reusableParts(repo, await repo.objects.readCommit(oid));
    const date = dateFormatter("short")(author);
    return `${new ShortIds(repo).shorten(oid)} (${subjectOf(message)}, ${date})`;
  }
  const title = reference
    ? `${commentCharFor(repo)} *** SAY WHY WE ARE REVERTING ON THE TITLE LINE ***`
    : `Revert "${firstLine(reusableParts(repo, commit).message)}"`;
  const side = commit.parents.length > 1
    ? `, reversing\nchanges made to ${await name(parent!)}`
    : "";
  return `${title}\n\nThis reverts commit ${await name(source)}${side}.\n`;
}
