import type { Oid } from "../format/hash.ts";
import { subjectOf } from "../format/object/message.ts";
import type { Repository } from "../store/repository.ts";
import { ShortIds } from "../store/objects/abbrev.ts";

/** A commit's short id and subject, as messages name it. */
export async function commitTitle(repo: Repository, oid: Oid): Promise<string> {
  const { message } = await repo.objects.readCommit(oid);
  return `${new ShortIds(repo).shorten(oid)} ${subjectOf(message)}`;
}
