import { unsupported } from "../../base/error.ts";
import { type Commit, encodeCommit } from "../../format/commit.ts";
import type { Oid } from "../../format/hash.ts";
import { listObjects } from "../../history/object_walk.ts";
import { openReceiver, type RefCommand } from "../../remote/receiver.ts";
import { sendPack } from "../../remote/send_pack.ts";
import type { ConnectOptions } from "../../remote/transport.ts";
import type { Settings } from "../../store/config.ts";
import type { Objects } from "../../store/objects.ts";
import type { PackItem } from "../../store/pack_builder.ts";
import type { Context } from "../../system/context.ts";
import { refusedByRemote } from "../push/refusals.ts";

/** The commit, and the trees and blobs that it has beyond those of `base`. */
export async function newObjectsOf(
  context: Context,
  objects: Objects,
  commit: Commit & { oid: Oid },
  base: Oid | undefined,
): Promise<PackItem[]> {
  const known = base ? [base] : [];
  // A squashed commit has no parent to be compared with, so a stand-in that has one is walked.
  const standIn = await objects.write("commit", encodeCommit({ ...commit, parents: known }));
  const listed = await listObjects(context, objects, { tips: [standIn], known, shallow: known });
  return [{ oid: commit.oid }, ...listed.filter(({ type }) => type !== "commit")];
}

/** Returns whether the commands were carried out, as opposed to losing a race. A refusal fails. */
export async function deliver(
  settings: Settings,
  url: string,
  connection: ConnectOptions,
  request: { commands: RefCommand[]; objects: Objects; items: PackItem[] },
): Promise<boolean> {
  const { commands } = request;
  await using receiver = await openReceiver(settings, url, connection);
  const { refs, capabilities } = receiver.advertisement;
  const atomic = commands.length > 1;
  if (atomic && !capabilities.has("atomic")) {
    throw unsupported("a tag together with the branch on this remote", "Publish without --tag.");
  }
  const now = new Map(refs.map(({ name, oid }) => [name, oid]));
  if (commands.some(({ name, from }) => now.has(name) && now.get(name) !== from)) return false;

  const refusals = await sendPack(settings, receiver, { ...request, atomic });
  // All or none: if an answer was lost and the branch has moved on since, the tag still tells.
  if (refusals.size < commands.length) return true;
  if ([...refusals.values()].some(({ hasMoved }) => hasMoved)) return false;
  const reasons = [...refusals].map(([name, { reason }]) => [name, reason] as const);
  throw refusedByRemote(reasons, "Nothing was changed.");
}
