/** The tag of `snap --tag`. It is made for each attempt, and gets its ref here once it has landed. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { cleanMessage } from "../../format/object/message.ts";
import { TAGS } from "../../format/refs/name.ts";
import { updateEachRef } from "../../store/refs/transaction.ts";
import { createTagObject } from "../shared/tag_object.ts";
import type { SnapJob } from "./job.ts";
import { listRefs, type RemoteState } from "./remote_state.ts";

/** Refuses, before a commit is made, a tag that cannot come to point at that commit. */
export async function refuseTakenTag(job: SnapJob, name: string): Promise<void> {
  if (job.repo.refs.oid(name)) throw tagExists(name, "here");
  const { ref } = job.target;
  const refs = await listRefs(job, [name, ref]).catch((error) => {
    // The push meets the same failure, unless the host creates the repository then.
    if (error instanceof GitsnapError && error.code === "remote_not_found") return [];
    throw error;
  });
  const [tag, branch] = [name, ref].map((wanted) => refs.find(({ name }) => name === wanted));
  const tagged = tag?.peeled ?? tag?.oid;
  // A tag at a tip that is new to us may come from an earlier run of this very job.
  if (tagged && (tagged !== branch?.oid || tagged === job.start)) {
    throw tagExists(name, "on the remote");
  }
}

/** What to push as the tag `name` of `commit`; `undefined` if the remote has that tag already. */
export async function tagToPush(
  job: SnapJob,
  remote: RemoteState,
  name: string,
  commit: Oid | undefined,
): Promise<Oid | undefined> {
  const { repo, options: { tagMessage, message, sign } } = job;
  if (!commit) throw nothingToTag();
  if (remote.refs.has(name)) {
    const theirs = (await listRefs(job, [name])).find((ref) => ref.name === name);
    if ((theirs?.peeled ?? theirs?.oid) === commit) return undefined;
    throw tagExists(name, "on the remote");
  }
  const ours = repo.refs.oid(name);
  if (ours && (await repo.objects.peel(ours)).oid !== commit) throw tagExists(name, "here");
  const shortName = name.slice(TAGS.length);
  return ours ?? await createTagObject(repo, repo.objects, {
    name: shortName,
    object: commit,
    type: "commit",
    message: cleanMessage(tagMessage ?? message ?? shortName, "whitespace"),
    sign,
  });
}

/** Gives the pushed tag its local ref. A failure is only a warning: the push stands. */
export async function recordTag({ repo }: SnapJob, name: string, to: Oid): Promise<void> {
  if (repo.refs.oid(name)) return;
  for (const { message } of (await updateEachRef(repo, [{ name, to, reason: "snap" }])).values()) {
    repo.context.notice("warning", `the tag was pushed, but not stored here: ${message}`);
  }
}

export function nothingToTag(): GitsnapError {
  return new GitsnapError("no_commits", "there is no commit to tag", {
    hint: "Add a file, or use --allow-empty.",
  });
}

function tagExists(ref: string, where: string): GitsnapError {
  const message = `the tag '${ref.slice(TAGS.length)}' already exists ${where}`;
  return new GitsnapError("already_exists", message, {
    hint: "Choose another name. Nothing was pushed.",
    data: { ref },
  });
}
