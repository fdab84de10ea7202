/** Reads files to learn whether they still hold what the index says. */
import { hasCode } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { HASHES } from "../../format/hash.ts";
import type { FileStat, IndexEntry } from "../../format/index/file.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import { readChunks } from "../../system/files.ts";
import { type Conversion, NO_CONVERSION } from "../convert/convert.ts";
import type { DiskFile } from "../disk.ts";
import { storeFiles } from "../add/store_files.ts";
import type { Worktree } from "../worktree.ts";

/** An entry whose stat data cannot tell whether its file has changed. */
export interface MaybeChanged {
  entry: IndexEntry;
  disk: DiskFile;
}

type Candidate = MaybeChanged & { conversion: Conversion };
type Unchanged = Map<IndexEntry, FileStat>;

const MAX_LFS_POINTER = 1024;

/** The entries that their files do match, each with its file's stat data. */
export async function findUnchanged(
  worktree: Worktree,
  maybeChanged: readonly MaybeChanged[],
): Promise<Unchanged> {
  const unchanged: Unchanged = new Map();
  const candidates: Candidate[] = [];
  for (const { entry, disk } of maybeChanged) {
    const conversion = isRegularFile(entry.mode)
      ? await worktree.converter.forStoring(entry.path)
      : NO_CONVERSION;
    candidates.push({ entry, disk, conversion });
  }
  const changed = await compareHashes(worktree, candidates, unchanged);

  // Under `auto`, a file that was staged with CRLF keeps it: it is unchanged if its raw bytes are.
  const mayKeepCrlf = changed.filter(({ conversion }) => conversion.text === "auto");
  await compareHashes(
    worktree,
    mayKeepCrlf.map((it) => ({ ...it, conversion: NO_CONVERSION })),
    unchanged,
  );

  for (const candidate of changed) {
    if (!candidate.conversion.unsupported || unchanged.has(candidate.entry)) continue;
    if (await isUnchangedWithoutConversion(worktree, candidate)) {
      unchanged.set(candidate.entry, candidate.disk.stat);
    }
  }
  return unchanged;
}

/** Adds the files that hash to their entry's id to `unchanged`, and returns the others. */
async function compareHashes(
  worktree: Worktree,
  candidates: readonly Candidate[],
  unchanged: Unchanged,
): Promise<Candidate[]> {
  const files = candidates.map(({ entry: { path }, disk, conversion }) => ({
    path,
    disk,
    conversion: conversion.unsupported ? { ...conversion, unsupported: undefined } : conversion,
  }));
  try {
    const hashed = await storeFiles(worktree, files);
    return candidates.filter(({ entry }, i) => {
      if (hashed[i].oid === entry.oid) unchanged.set(entry, hashed[i].stat);
      return hashed[i].oid !== entry.oid;
    });
  } catch (error) {
    if (!hasCode(error, "io", "unsupported")) throw error;
    // A file that cannot be read counts as changed. Halving finds it without repeating much work.
    if (candidates.length === 1) return [...candidates];
    const middle = candidates.length >> 1;
    return [
      ...await compareHashes(worktree, candidates.slice(0, middle), unchanged),
      ...await compareHashes(worktree, candidates.slice(middle), unchanged),
    ];
  }
}

/** Judges a file whose conversion gitsnap lacks, by its LFS pointer or else its stat data. */
async function isUnchangedWithoutConversion(
  worktree: Worktree,
  candidate: Candidate,
): Promise<boolean> {
  const { entry, disk, conversion } = candidate;
  const expected = await lfsDigest(worktree, entry);
  if (expected) {
    const hasher = HASHES.sha256.createHasher();
    for (const chunk of readChunks(`${worktree.top}/${entry.path}`)) {
      hasher.update(chunk);
      await worktree.context.checkpoint();
    }
    return hasher.digest("hex") === expected;
  }
  if (worktree.matchesStat(entry, disk)) return true;
  const problem = `'${entry.path}' needs ${conversion.unsupported}, which is not supported`;
  worktree.context.notice("warning", `${problem}; it was touched, so it counts as modified`);
  return false;
}

/** Git LFS stores a short pointer that gives the SHA-256 of the real file. */
async function lfsDigest({ repo }: Worktree, { oid }: IndexEntry): Promise<string | undefined> {
  if ((await repo.objects.info(oid)).size > MAX_LFS_POINTER) return undefined;
  const pointer = /^version https:\/\/git-lfs\.\S+\noid sha256:([0-9a-f]+)\n/;
  return pointer.exec(decodeText(await repo.objects.readBlob(oid)))?.[1];
}
