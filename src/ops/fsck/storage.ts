/** Reads every copy of every object, and checks the files that hold them. */
import { join } from "@std/path";
import { corrupt } from "../../base/error.ts";
import { LARGE_BLOB } from "../../base/limits.ts";
import type { Pack } from "../../store/pack/reader.ts";
import { companionPath, hasCompanion } from "../../store/pack/files.ts";
import type { Repository } from "../../store/repository.ts";
import { checkStoredData, readStoredEntry } from "../../store/pack/reuse.ts";
import { listDirectory, lstat, readChunks } from "../../system/files.ts";
import { statOrThrow } from "../../system/syscalls.ts";
import type { ObjectChecker } from "./objects.ts";

export async function checkStorage(repo: Repository, checker: ObjectChecker): Promise<void> {
  const { objects } = repo;
  for (const loose of objects.loose) {
    for (const oid of loose.all()) {
      await checker.catchDamage({ kind: "corrupt", oid }, async () => {
        await checker.checkStream({ oid, path: loose.path(oid) }, await loose.stream(oid));
      });
    }
    warnOfPacksWithoutIndex(join(loose.directory, "pack"), checker);
  }
  for (const pack of objects.rescan()) {
    for (const path of [pack.path, companionPath(pack.path, "idx")]) {
      await checker.catchDamage({ kind: "pack" }, () => verifyChecksum(repo, path));
    }
    await checker.catchDamage({ kind: "pack" }, () => checkPack(repo, pack, checker));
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

async function checkPack(
  { context }: Repository,
  pack: Pack,
  checker: ObjectChecker,
): Promise<void> {
  const isPromisor = hasCompanion(pack.path, "promisor");
  // A pack that does not fit its index at all fails here, once, and not for every object.
  if (pack.index.count > 0) pack.bytes(0, 1);
  // Most objects are small, and for those an `await` would take as long as a check.
  for (const { oid, offset, crc } of pack.indexEntries()) {
    try {
      if (!pack.index.find(oid)) throw corrupt(`the index of '${pack.path}'`, "it is out of order");
      const stored = readStoredEntry({ oid, offset, crc, pack });
      checkStoredData(stored);
      const copy = { oid, path: pack.path, isPromisor };
      const large = stored.header.size > LARGE_BLOB ? pack.stream(offset) : undefined;
      if (large) await checker.checkStream(copy, large);
      else checker.check(copy, pack.read(offset));
    } catch (thrown) {
      checker.recordDamage({ kind: "pack", oid }, thrown);
    }
    const turn = context.checkpoint();
    if (turn) await turn;
  }
}
