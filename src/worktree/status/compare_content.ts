/** Reads files to learn whether they still hold what the index says. */
import { hasCode } from "../../base/error.ts";
import type { FileStat, IndexEntry } from "../../format/index/file.ts";
import { isRegularFile } from "../../format/object/tree.ts";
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
    mayKeepCrlf.map((it) => ({ ...it, conversion: { ...it.conversion, text: "no" } })),
    unchanged,
  );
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
    conversion,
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
