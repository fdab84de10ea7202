/** Pushes the commit of a publish, together with its tag and backup branch. */
import { unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { type Commit, encodeCommit } from "../../format/object/commit.ts";
import { TAGS } from "../../format/refs/name.ts";
import { listObjects } from "../../history/reach/list_objects.ts";
import {
  openReceiver,
  type PushRequest,
  type Receiver,
  type RefCommand,
} from "../../remote/push/receiver.ts";
import { sendPack } from "../../remote/push/send_pack.ts";
import type { ConnectOptions } from "../../remote/transport.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { PackItem } from "../../store/pack/pack_objects.ts";
import type { Context } from "../../system/context.ts";
import { refusedByRemote } from "../shared/push/refusal.ts";

/** The commit, and the trees and blobs that it has beyond those of `base`. */
export async function newObjectsOf(
  context: Context,
  objects: Objects,
  commit: Commit & { oid: Oid },
  base: Oid | undefined,
): Promise<PackItem[]> {
  const known = base ? [base] : [];
  // A squashed commit has no parent to be compared with, so a copy that has one is walked.
  const withParent = await objects.write("commit", encodeCommit({ ...commit, parents: known }));
  const listed = await listObjects(context, objects, { tips: [withParent], known, shallow: known });
  return [{ oid: commit.oid }, ...listed.filter(({ type }) => type !== "commit")];
}

/**
 * Pushes the ref updates. Returns false for a lost race, and throws if the remote refuses them.
 * `backup` creates a branch, and the updates are made only if that succeeds.
 */
export async function pushCommands(
  settings: Settings,
  url: string,
  connection: ConnectOptions,
  request: PushRequest,
  backup?: RefCommand,
): Promise<boolean> {
  await using receiver = await openReceiver(settings, url, connection);
  const { refs, capabilities } = receiver.advertisement;
  if (request.commands.length > 1 && !capabilities.has("atomic")) {
    throw unsupported("a tag together with the branch on this remote", "Publish without --tag.");
  }
  const advertised = new Map(refs.map(({ name, oid }) => [name, oid]));
  if (
    request.commands.some(({ name, from }) => advertised.has(name) && advertised.get(name) !== from)
  ) {
    return false;
  }
  if (!backup || advertised.get(backup.name) === backup.to) {
    return await send(settings, receiver, request);
  }

  const outcome = `Nothing was changed. ${backup.name} was to keep the history that --squash ` +
    "drops; name the branch with --branch to squash without it.";
  if (advertised.has(backup.name)) {
    throw refusedByRemote([[backup.name, "already exists"]], outcome);
  }
  if (capabilities.has("atomic")) {
    return await send(
      settings,
      receiver,
      { ...request, commands: [...request.commands, backup] },
      outcome,
    );
  }
  // In one push that is not atomic, the squash could land and its backup be refused.
  const backupAlone = { commands: [backup], objects: request.objects, items: [] };
  return await send(settings, receiver, backupAlone, outcome) &&
    await pushCommands(settings, url, connection, request);
}

async function send(
  settings: Settings,
  receiver: Receiver,
  request: PushRequest,
  outcome = "Nothing was changed.",
): Promise<boolean> {
  const { commands } = request;
  const refusals = await sendPack(settings, receiver, { ...request, atomic: commands.length > 1 });
  // The push is atomic, so one accepted ref proves it. If the server's report was lost and the
  // branch has moved on since, the tag is still such a proof.
  const decisive = commands.filter(({ name }, i) => i === 0 || name.startsWith(TAGS));
  if (decisive.some(({ name }) => !refusals.has(name))) return true;
  if (commands.some(({ name }) => refusals.get(name)?.hasMoved ?? true)) return false;
  throw refusedByRemote([...refusals].map(([name, { reason }]) => [name, reason]), outcome);
}
