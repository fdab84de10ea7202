/**
 * `push` updates a remote's refs. refspecs.ts chooses the refspecs, match.ts pairs local refs with
 * remote ones, and ref_status.ts decides which updates are allowed. This file runs the `pre-push`
 * hook, has submodules.ts push from submodules if settings.ts says so, and sends the pack.
 * Afterwards tracking.ts updates remote-tracking refs and upstreams, and rejection.ts turns refused
 * refs into an error with hints.
 *
 * @module
 */
import { unsupported } from "../base/error.ts";
import { listObjects } from "../history/reach/list_objects.ts";
import { CommitCache } from "../history/walk/commit_cache.ts";
import type { Advertisement } from "../remote/protocol/advertisement.ts";
import { openReceiver, type Receiver } from "../remote/push/receiver.ts";
import { checkReceiver, pushSigning, sendPack } from "../remote/push/send_pack.ts";
import { displayUrl, parseRemoteUrl } from "../remote/url.ts";
import { setsUpRebase } from "../store/config/remotes.ts";
import { requireHookApproval } from "../store/hooks/hooks.ts";
import { lfsDirectory } from "../store/lfs/directory.ts";
import type { Repository } from "../store/repository.ts";
import { readShallow } from "../store/shallow.ts";
import { stat } from "../system/files.ts";
import { matchRefs, type ResolvedRefspec, resolveSource } from "./push/match.ts";
import { classifyUpdate, type PushJob } from "./push/ref_status.ts";
import { selectRefspecs } from "./push/refspecs.ts";
import { requireAccepted } from "./push/rejection.ts";
import { configuredRecursion } from "./push/settings.ts";
import { setUpstreams, updateTrackingRefs } from "./push/tracking.ts";
import { tagsToFollow } from "./shared/push/follow_tags.ts";
import { isRefused } from "./shared/push/refusal.ts";
import { choosePushRemote, connectOptions } from "./shared/push/remote.ts";
import type { PushedRef, PushOptions, PushResult } from "./shared/push/types.ts";
import { mayHaveSubmodules } from "./shared/submodule/recursion.ts";

export { matchRefs, resolveSource };

/**
 * Updates refs in another repository, and sends the objects that it lacks. If any ref is refused
 * it fails with `rejected`, whose `data` is the {@linkcode PushResult}.
 */
export async function push(repo: Repository, options: PushOptions = {}): Promise<PushResult> {
  const result = await tryPush(repo, options);
  requireAccepted(result);
  return result;
}

/**
 * As {@linkcode push}, but a refused ref is part of the result. A caller that has already opened
 * the remote's only URL passes that `receiver`, and so pushes against the refs that it has seen.
 */
export async function tryPush(
  repo: Repository,
  given: PushOptions,
  receiver?: Receiver,
): Promise<PushResult> {
  const { remote, target } = choosePushRemote(repo, given.remote);
  const options = withDefaults(repo, remote.name, given);
  const { refspecs, setUpstream } = selectRefspecs(repo, remote, options);
  const requests: ResolvedRefspec[] = [];
  for (const refspec of refspecs) requests.push(await resolveSource(repo, refspec));

  const job = {
    repo,
    remote,
    options,
    commitCache: new CommitCache(repo.objects, readShallow(repo)),
  };
  const result: PushResult = { remote: remote.name ?? withoutSecret(target), destinations: [] };
  const upstream = (options.setUpstream || setUpstream) &&
    { remote: result.remote, rebase: setsUpRebase(repo.config, "remote") };
  for (const url of remote.pushUrls) {
    await using opened = receiver
      ? undefined
      : await openReceiver(repo, url, connectOptions(repo, remote, options));
    const refs = await pushTo(job, receiver ?? opened!, url, requests, result);
    const accepted = refs.filter((ref) => !isRefused(ref));
    if (!options.dryRun) await updateTrackingRefs(job, accepted);
    if (upstream) setUpstreams(job, upstream, accepted);
    result.destinations.push({ url: displayUrl(url), refs });
  }
  return result;
}

function withDefaults(
  { config }: Repository,
  remote: string | undefined,
  options: PushOptions,
): PushOptions {
  return {
    ...options,
    mirror: options.mirror ?? (remote ? config.boolean(`remote.${remote}.mirror`) : undefined),
    recurseSubmodules: options.recurseSubmodules ?? configuredRecursion(config),
    followTags: options.followTags ?? config.boolean("push.followTags"),
    pushOptions: options.pushOptions ?? config.resettableList("push.pushOption"),
  };
}

/** The user of an SSH URL is no secret, and is needed to connect again. */
function withoutSecret(url: string): string {
  return /^[a-z+]+:\/\/[^/]*:[^/]*@/i.test(url) || parseRemoteUrl(url).kind === "http"
    ? displayUrl(url)
    : url;
}

async function pushTo(
  job: PushJob,
  receiver: Receiver,
  url: string,
  requests: readonly ResolvedRefspec[],
  result: PushResult,
): Promise<PushedRef[]> {
  const { repo, options } = job;
  checkReceiver(receiver.advertisement, repo.hash, options);
  refuseUnsignablePush(repo, receiver.advertisement);
  const refs = await planUpdates(job, receiver, requests);
  if (!options.noVerify) await runPrePushHook(job, url, refs.filter(isToBeSent));
  if (options.atomic && refs.some(isRefused)) {
    for (const ref of refs.filter(isToBeSent)) reject(ref, "atomic push failed");
  }
  if (options.recurseSubmodules !== "no" && mayHaveSubmodules(repo)) {
    const { pushSubmodules } = await import("./push/submodules.ts");
    const tips = refs.filter(isToBeSent).flatMap(({ to }) => to ?? []);
    const pushed = await pushSubmodules(job, url, tips, receiver.advertisement);
    if (pushed.length > 0) (result.submodules ??= []).push(...pushed);
  }
  if (options.recurseSubmodules === "only") return [];
  if (!options.dryRun) await send(job, receiver, url, refs.filter(isToBeSent));
  return refs;
}

/**
 * Gives each matched ref its status. As in git, the refs that the remote has come first, in its
 * order.
 */
async function planUpdates(
  job: PushJob,
  { advertisement }: Receiver,
  requests: readonly ResolvedRefspec[],
): Promise<PushedRef[]> {
  const { repo, commitCache, options } = job;
  const remoteRefs = new Map(advertisement.refs.map(({ name, oid }) => [name, oid]));
  remoteRefs.delete("HEAD");
  const matches = matchRefs(repo, requests, remoteRefs, options);
  const tags = options.followTags ? await tagsToFollow(repo, commitCache, matches, remoteRefs) : [];
  for (const tag of tags) matches.set(tag.name, tag);
  const refs: PushedRef[] = [];
  for (const name of new Set([...remoteRefs.keys(), ...matches.keys()])) {
    const match = matches.get(name);
    if (match) refs.push(await classifyUpdate(job, match, remoteRefs.get(name)));
  }
  for (const ref of advertisement.capabilities.has("delete-refs") ? [] : refs) {
    if (ref.status === "deleted") reject(ref, "remote does not support deleting refs");
  }
  return refs;
}

function isToBeSent(ref: PushedRef): boolean {
  return ref.status !== "upToDate" && !isRefused(ref);
}

function reject(ref: PushedRef, reason: string): void {
  Object.assign(ref, { status: "rejected", reason });
}

async function runPrePushHook(
  { repo, remote, options }: PushJob,
  url: string,
  refs: readonly PushedRef[],
): Promise<void> {
  const { zeroOid } = repo.hash;
  const lines = refs.map(({ source = "(delete)", to = zeroOid, name, from = zeroOid }) =>
    `${source} ${to} ${name} ${from}\n`
  );
  const args = [remote.name ?? options.remote ?? url, url];
  await requireHookApproval(repo, "pre-push", { args, input: lines.join("") });
}

/** Sends LFS objects, then the pack and the updates. Marks in `refs` those that the remote refuses. */
async function send(
  job: PushJob,
  receiver: Receiver,
  url: string,
  refs: readonly PushedRef[],
): Promise<void> {
  if (refs.length === 0) return;
  const { repo, options: { atomic, pushOptions } } = job;
  const { objects, context } = repo;
  const { advertisement } = receiver;
  const shallow = [...readShallow(repo)];
  const items = await listObjects(context, objects, {
    tips: refs.flatMap(({ to }) => to ?? []),
    known: [...advertisement.refs.map(({ oid }) => oid), ...advertisement.haves],
    shallow,
  });
  if (stat(lfsDirectory(repo))) {
    const { uploadForPush } = await import("./shared/lfs/upload.ts");
    const ref = refs.find(({ to }) => to)?.name;
    await uploadForPush(
      repo,
      { ...connectOptions(repo, job.remote, job.options), url, ref },
      items,
    );
  }
  const commands = refs.map(({ name, from, to }) => ({ name, from, to }));
  const request = { commands, objects, items, shallow, atomic, pushOptions };
  const refusals = await sendPack(repo, receiver, request);
  for (const ref of refs) {
    const refusal = refusals.get(ref.name);
    if (!refusal) continue;
    ref.status = "remoteRejected";
    ref.reason = refusal.reason;
    if (refusal.hasMoved) ref.remoteMoved = true;
  }
}

/** `push.gpgSign=true` demands a push certificate, which not every server takes. */
function refuseUnsignablePush(
  { config }: Repository,
  { capabilities }: Advertisement,
): void {
  if (pushSigning(config) === "true" && !capabilities.has("push-cert")) {
    throw unsupported(
      "a signed push (push.gpgSign) to this remote",
      "With push.gpgSign=if-asked, only the pushes to servers that check them are signed.",
    );
  }
}
