/**
 * Moves LFS objects to and from a remote, several at a time, each checked against its hash.
 *
 * `discovery.ts` finds the LFS server of a Git remote. `server.ts` speaks the batch API and its
 * basic transfers, through `http.ts`, and `ssh.ts` gets it a login for an SSH remote. A repository
 * on this machine needs no server: `local.ts` copies its objects.
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import { forEachConcurrently } from "../../base/concurrency.ts";
import { GitsnapError, hasCode, unsupported } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { Settings } from "../../store/config/config.ts";
import { type LfsObject, verified } from "../../store/lfs/store.ts";
import { withRetries } from "../retry.ts";
import { findLfsServer } from "./discovery.ts";
import type { ConfiguredRemote, LfsConnection, Operation } from "./types.ts";

/** git-lfs's defaults, which servers are known to take. */
const DEFAULTS = { batchSize: 100, concurrentTransfers: 8 };
const MOST_PATHS_NAMED = 20;

/** An object that could not be moved, though the others could. */
export interface Failure {
  object: LfsObject;
  reason: string;
}

/** Hands each object's content to `receive`, which must keep nothing if reading it fails. */
export function downloadObjects(
  settings: Settings,
  remote: ConfiguredRemote,
  objects: readonly LfsObject[],
  receive: (content: Chunks, object: LfsObject) => Promise<unknown>,
): Promise<Failure[]> {
  return transferAll(
    settings,
    remote,
    "download",
    objects,
    (connection, object, counted) =>
      connection.download(
        object,
        (content) => receive(counted(verified(content, object, "on the remote")), object),
      ),
  );
}

/**
 * Uploads the objects that the remote lacks. `open` gives an object's content anew at each call, or
 * `undefined` for one that is not at hand.
 */
export function uploadObjects(
  settings: Settings,
  remote: ConfiguredRemote,
  objects: readonly LfsObject[],
  open: (object: LfsObject) => Chunks | undefined,
): Promise<Failure[]> {
  return transferAll(settings, remote, "upload", objects, (connection, object, counted) => {
    return connection.upload(object, () => {
      const content = open(object);
      if (content) return counted(verified(content, object, "on this machine"));
      throw new GitsnapError("missing_object", "it is neither here nor on the remote");
    });
  });
}

async function transferAll(
  settings: Settings,
  remote: ConfiguredRemote,
  operation: Operation,
  objects: readonly LfsObject[],
  transfer: (
    connection: LfsConnection,
    object: LfsObject,
    counted: (content: Chunks) => Chunks,
  ) => Promise<void>,
): Promise<Failure[]> {
  const { context, config } = settings;
  const distinct = [...new Map(objects.map((object) => [object.oid, object])).values()]
    .filter(({ size }) => size > 0);
  if (distinct.length === 0) return [];
  const setting = (key: string) => Math.max(0, config.integer(key) ?? 0);
  const batchSize = setting("lfs.transfer.batchSize") || DEFAULTS.batchSize;
  const concurrency = setting("lfs.concurrentTransfers") || DEFAULTS.concurrentTransfers;
  const phase = `${operation === "upload" ? "Uploading" : "Downloading"} LFS objects`;
  const progress = { phase, done: 0, total: distinct.length, bytes: 0 };
  async function* counted(content: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      progress.bytes += chunk.length;
      context.progress({ ...progress });
      yield chunk;
    }
  }

  using connection = await connect(settings, remote, operation);
  const failures = new Map<LfsObject, string>();
  for (let start = 0; start < distinct.length; start += batchSize) {
    const batch = distinct.slice(start, start + batchSize);
    await withRetries(settings, () => connection.requestBatch(batch));
    await forEachConcurrently(batch, concurrency, async (object) => {
      try {
        await withRetries(settings, () => transfer(connection, object, counted));
      } catch (error) {
        if (!hasCode(error, "missing_object", "corrupt")) throw error;
        failures.set(object, error.message);
      }
      progress.done++;
      context.progress({ ...progress });
    });
  }
  return distinct.filter((object) => failures.has(object))
    .map((object) => ({ object, reason: failures.get(object)! }));
}

async function connect(
  settings: Settings,
  remote: ConfiguredRemote,
  operation: Operation,
): Promise<LfsConnection> {
  const location = findLfsServer(remote, operation);
  const { url } = location;
  if (url.kind === "local") return new (await import("./local.ts")).LocalLfs(settings, url);
  const agent = settings.config.string("lfs.standaloneTransferAgent");
  if (agent) throw unsupported(`the transfer agent '${agent}' (lfs.standaloneTransferAgent)`);
  const { LfsServer } = await import("./server.ts");
  return new LfsServer(settings, remote, { ...location, url }, operation);
}

/** The one error for all of a transfer's failures. */
export function transferFailure(
  operation: Operation,
  failures: readonly Failure[],
  hint: string,
): GitsnapError {
  const lines = failures.slice(0, MOST_PATHS_NAMED).map(({ object: { path, oid }, reason }) =>
    `\n  ${printable(path)} (${oid.slice(0, 10)}): ${reason}`
  );
  if (failures.length > lines.length) lines.push(`\n  and ${failures.length - lines.length} more`);
  const what = failures.length === 1 ? "an LFS object" : `${failures.length} LFS objects`;
  return new GitsnapError("missing_object", `cannot ${operation} ${what}:${lines.join("")}`, {
    hint,
    data: { paths: failures.map(({ object }) => object.path) },
  });
}
