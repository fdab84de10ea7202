/** Reads every copy of every object, and checks the files that hold them. */
import { join } from "@std/path";
import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { ObjectStream } from "../../format/object/object.ts";
import type { PackedObject } from "../../store/objects/object_store.ts";
import type { Pack } from "../../store/pack/reader.ts";
import { companionPath, hasCompanion } from "../../store/pack/files.ts";
import type { Repository } from "../../store/repository.ts";
import { readStoredEntry, storedData } from "../../store/pack/reuse.ts";
import { listDirectory, lstat, readChunks } from "../../system/files.ts";
import { statOrThrow } from "../../system/syscalls.ts";
import type { ObjectChecker } from "./objects.ts";

export async function checkStorage(repo: Repository, checker: ObjectChecker): Promise<void> {
  const { objects } = repo;
  for (const loose of objects.loose) {
    for (const oid of loose.all()) {
      await checker.catchDamage({ kind: "corrupt", oid }, async () => {
        await checker.check(oid, await loose.stream(oid), loose.path(oid));
      });
    }
    warnOfPacksWithoutIndex(join(loose.directory, "pack"), checker);
  }
  for (const pack of objects.rescan()) {
    for (const path of [pack.path, companionPath(pack.path, "idx")]) {
      await checker.catchDamage({ kind: "pack" }, () => verifyChecksum(repo, path));
    }
    await checker.catchDamage({ kind: "pack" }, () => checkPack(pack, checker));
  }
  for (const { message } of objects.unreadablePacks) {
    checker.problems.push({ kind: "pack", severity: "error", message });
  }
}

function warnOfPacksWithoutIndex(directory: string, { problems }: ObjectChecker): void {
  for (const { name } of listDirectory(directory)) {
    const path = join(directory, name);
    if (!/^pack-.*\.pack$/.test(name) || lstat(companionPath(path, "idx"))) continue;
    const message = `the pack '${path}' has no index; 'git index-pack' can make one`;
    problems.push({ kind: "pack", severity: "warning", message });
  }
}

/** A pack and its index each end with the hash of all that comes before. */
async function verifyChecksum({ hash, context }: Repository, path: string): Promise<void> {
  const end = Math.max(0, statOrThrow(path).size - hash.byteLength);
  const hasher = hash.createHasher();
  for (const chunk of readChunks(path, 0, end)) {
    hasher.update(chunk);
    await context.checkpoint();
  }
  const [trailer] = readChunks(path, end);
  if (trailer?.toHex() !== hasher.digest("hex")) {
    throw corrupt(`'${path}'`, "its checksum is wrong");
  }
}

async function checkPack(pack: Pack, checker: ObjectChecker): Promise<void> {
  const isPromisor = hasCompanion(pack.path, "promisor");
  const entries = [...pack.index].sort((a, b) => a.offset - b.offset);
  // A pack that does not fit its index at all fails here, once, and not for every object.
  if (entries.length > 0) pack.bytes(0, 1);
  for (const entry of entries) {
    const { oid } = entry;
    await checker.catchDamage({ kind: "pack", oid }, async () => {
      if (!pack.index.find(oid)) throw corrupt(`the index of '${pack.path}'`, "it is out of order");
      await checker.check(oid, openChecked({ ...entry, pack }), pack.path, isPromisor);
    });
  }
}

function openChecked(packed: PackedObject): ObjectStream {
  const { pack, offset } = packed;
  const stored = readStoredEntry(packed);
  for (const _ of storedData(stored));
  const large = stored.header.size > LARGE_BLOB ? pack.stream(offset) : undefined;
  if (large) return large;
  const { type, data } = pack.read(offset);
  return { type, size: data.length, chunks: [data] };
}
