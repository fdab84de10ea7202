/**
 * Delivers a push and finds out what became of each ref, even when the answer gets lost.
 *
 * The other end is a `Receiver` (`types.ts`): a server (`server.ts`) or a repository on this
 * machine (`local/`). `races.ts` repeats an attempt that lost to another push.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../base/error.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import { BRANCHES, TAGS } from "../../format/refs/name.ts";
import type { Config, Settings } from "../../store/config/config.ts";
import type { Advertisement } from "../protocol/advertisement.ts";
import { isTransient, isUnclear, TransportError, withRetries } from "../retry.ts";
import type { PushRequest, Receiver, RefCommand } from "./types.ts";

export interface Refusal {
  /** Why the ref was refused, in the receiver's words. */
  reason: string;
  /** Whether the ref has moved since it was advertised: a lost race, worth another try. */
  hasMoved: boolean;
}

export function pushSigning(config: Config): "true" | "false" | "if-asked" {
  return config.choice("push.gpgSign", ["true", "false", "if-asked"]) ?? "false";
}

/** Refuses what the receiver cannot do, before any work goes into the push. */
export function checkReceiver(
  { capabilities, hash: theirs }: Advertisement,
  ours: HashAlgorithm,
  { atomic, pushOptions = [] }: Pick<PushRequest, "atomic" | "pushOptions">,
): void {
  if (theirs !== ours) {
    const hint = `Push to a repository that was made with --object-format=${ours.name}.`;
    throw unsupported(`a push of ${ours.name} objects to a ${theirs.name} repository`, hint);
  }
  if (atomic && !capabilities.has("atomic")) {
    throw unsupported("an atomic push to this remote", "Leave --atomic out.");
  }
  if (pushOptions.length > 0 && !capabilities.has("push-options")) {
    const hint = "Leave them out, or set receive.advertisePushOptions there.";
    throw unsupported("sending push options to this remote", hint);
  }
  if (pushOptions.some((option) => /[\n\0]/.test(option))) {
    throw new GitsnapError("invalid_argument", "a push option must be a single line");
  }
}

/** Sends the push, and returns the refusals by ref name. Every other command was carried out. */
export async function sendPack(
  settings: Settings,
  receiver: Receiver,
  request: PushRequest,
): Promise<Map<string, Refusal>> {
  const { commands } = request;
  checkReceiver(receiver.advertisement, request.objects.hash, request);
  if (commands.length === 0) return new Map();
  let tries = 0;
  return await withRetries(
    settings,
    async () => {
      let reasons: Map<string, string>;
      try {
        await using again = tries++ > 0 ? await receiver.reopen() : undefined;
        reasons = await (again ?? receiver).receive(request);
      } catch (error) {
        if (isUnclear(error)) return await checkUnclearPush(settings, receiver, commands, error);
        throw error;
      }
      const unverified = mayHideStalePush(receiver)
        ? commands.filter(({ name }) => !reasons.has(name) && isBranchOrTag(name))
        : [];
      // Every server words a lost race differently, so only the refs can tell.
      const now = reasons.size + unverified.length > 0
        ? await currentRefs(settings, receiver)
        : undefined;
      for (const command of unverified) {
        if (!now || await hasLanded(settings, receiver, command, now)) continue;
        reasons.set(command.name, "reported as done, but the ref does not have it");
      }
      return toRefusals(commands, reasons, now);
    },
    (error): error is GitsnapError =>
      isTransient(error) && TransportError.factsOf(error).unchanged === true,
  );
}

async function checkUnclearPush(
  settings: Settings,
  receiver: Receiver,
  commands: readonly RefCommand[],
  error: GitsnapError,
): Promise<Map<string, Refusal>> {
  const { code, message, data } = error;
  const now = await currentRefs(settings, receiver);
  if (!now) {
    throw new GitsnapError(code, `${message}; it is not known whether the push arrived`, {
      hint: "Look with 'gitsnap ls-remote', or push again, which is safe either way.",
      data,
      cause: error,
    });
  }
  if (commands.every(({ name, from }) => now.get(name) === from)) {
    throw TransportError.from(error, { unclear: false, unchanged: true });
  }
  const reasons = new Map<string, string>();
  for (const command of commands) {
    if (!await hasLanded(settings, receiver, command, now)) reasons.set(command.name, message);
  }
  const refusals = toRefusals(commands, reasons, now);
  if (refusals.size === 0) settings.context.notice("warning", `${message}, but the push arrived`);
  return refusals;
}

/**
 * dulwich answers `ok` to a command whose old id is stale, and leaves the ref alone. Some versions
 * do not give their name, so no server is trusted that cannot update refs in a transaction.
 */
function mayHideStalePush({ advertisement: { capabilities }, openSource }: Receiver): boolean {
  return openSource !== undefined &&
    (!capabilities.has("atomic") || /dulwich/i.test(capabilities.get("agent")?.[0] ?? ""));
}

/** A push to another name, such as Gerrit's `refs/for/main`, need not leave a ref of that name. */
function isBranchOrTag(name: string): boolean {
  return name.startsWith(BRANCHES) || name.startsWith(TAGS);
}

/** Whether the ref has its new value or, for a branch, another push has built on that since. */
async function hasLanded(
  { context }: Settings,
  receiver: Receiver,
  { name, from, to }: RefCommand,
  now: ReadonlyMap<string, Oid>,
): Promise<boolean> {
  const tip = now.get(name);
  if (tip === to) return true;
  if (!tip || !to || tip === from || !name.startsWith(BRANCHES)) return false;
  const { isAncestorOnRemote } = await import("../fetch/remote_ancestry.ts");
  try {
    await using source = await receiver.openSource?.();
    if (!source || !await isAncestorOnRemote(context, source, to, [tip])) return false;
    // A forced push back to an older commit finds that below the tip even if it has failed.
    await using again = await receiver.openSource!();
    return !from || !await isAncestorOnRemote(context, again, to, [from]);
  } catch (error) {
    await context.checkpoint();
    if (error instanceof GitsnapError) return false;
    throw error;
  }
}

/** A command whose ref has reached its new value has succeeded, whatever the answer was. */
function toRefusals(
  commands: readonly RefCommand[],
  reasons: ReadonlyMap<string, string>,
  now: ReadonlyMap<string, Oid> | undefined,
): Map<string, Refusal> {
  const refusals = new Map<string, Refusal>();
  for (const { name, from, to } of commands) {
    const reason = reasons.get(name);
    const hasMoved = now !== undefined && now.get(name) !== from;
    if (reason === undefined || (hasMoved && now.get(name) === to)) continue;
    refusals.set(name, { reason, hasMoved });
  }
  return refusals;
}

/** The receiver's refs as they are now, or `undefined` when it cannot be asked. */
async function currentRefs(
  { context }: Settings,
  receiver: Receiver,
): Promise<Map<string, Oid> | undefined> {
  try {
    await using fresh = await receiver.reopen();
    return new Map(fresh.advertisement.refs.map(({ name, oid }) => [name, oid]));
  } catch (error) {
    await context.checkpoint();
    if (error instanceof GitsnapError) return undefined;
    throw error;
  }
}
