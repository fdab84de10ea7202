/** `push.followTags` for a snap. Tags go after the branch has landed, so none can go without it. */
import { GitsnapError } from "../../base/error.ts";
import { encodeTag, parseTag, withoutSignature } from "../../format/object/tag.ts";
import { displayRefName, TAGS } from "../../format/refs/name.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import { tryPush } from "../push.ts";
import { tagsToFollow } from "../shared/push/follow_tags.ts";
import { isRefused } from "../shared/push/refusal.ts";
import type { SnapJob } from "./job.ts";
import type { PushOutcome } from "./push.ts";

/** Pushes the tags and returns those created. The branch has landed, so a failure only warns. */
export async function pushFollowingTags(job: SnapJob, pushed: PushOutcome): Promise<string[]> {
  const { repo, target: { ref: name }, options: { remote, username, password, noVerify } } = job;
  const warn = (what: string, why: string | undefined) =>
    repo.context.notice("warning", `the branch was pushed, but not ${what}: ${why}`);
  try {
    await moveTags(job, pushed, warn);
    const branch = new Map([[name, { name, to: pushed.tip, force: false }]]);
    const tags = await tagsToFollow(repo, CommitCache.of(repo), branch, pushed.refs);
    if (tags.length === 0) return [];
    const { destinations: [{ refs }] } = await tryPush(repo, {
      ...{ remote, username, password, noVerify, mirror: false, followTags: false },
      recurseSubmodules: "no",
      refspecs: tags.map(({ name }) => `${name}:${name}`),
    });
    for (const { name, reason } of refs.filter(isRefused)) warn(name, reason);
    return refs.filter(({ status }) => status === "created").map(({ name }) =>
      displayRefName(name)
    );
  } catch (error) {
    if (!(error instanceof GitsnapError)) throw error;
    warn("its tags", error.message);
    return [];
  }
}

/** Moves each unpushed annotated tag from a replayed commit to its copy. */
async function moveTags(
  { repo }: SnapJob,
  { rewritten, movesHead, refs }: PushOutcome,
  warn: (what: string, why: string) => void,
): Promise<void> {
  for (const { name, oid } of rewritten.size > 0 ? repo.refs.list(TAGS) : []) {
    if (refs.has(name) || (await repo.objects.info(oid)).type !== "tag") continue;
    const tag = parseTag((await repo.objects.read(oid)).data, repo.hash);
    const object = rewritten.get(tag.object);
    if (!object) continue;
    if (!movesHead || withoutSignature(tag.message) !== tag.message) {
      warn(name, `its commit was replayed as ${object}. Tag that one, and push the tag.`);
      continue;
    }
    const to = await repo.objects.write("tag", encodeTag({ ...tag, object }));
    await updateRefs(repo, [{ name, to, expected: oid, reason: "snap: replayed" }]);
  }
}
