/**
 * Finds the commit that each line of a file comes from. All lines start as the newest version's.
 * Newest commit first, each version hands the lines that it shares with a parent's version on to
 * that one (`spans.ts`), and is blamed for what is left. `parent_files.ts` finds the file in a
 * parent, across a rename. `similar_lines.ts` guesses the origin of what an ignored commit changed,
 * and `moved_lines.ts` finds lines that were moved or copied.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import { diffWithoutContext, type LineDiffOptions } from "../diff/lines/diff.ts";
import { Lines } from "../diff/lines/lines.ts";
import type { CommitCache, CommitNode } from "../walk/commit_cache.ts";
import { CommitQueue } from "../walk/commit_queue.ts";
import type { TreeFile } from "../tree/files.ts";
import { findMoves } from "./moved_lines.ts";
import type { ParentFiles } from "./parent_files.ts";
import { passSimilarLines } from "./similar_lines.ts";
import { type Span, splitByEdits } from "./spans.ts";

/** The file as one commit has it. */
export interface Origin {
  commit: CommitNode;
  file: TreeFile;
}

/** A version of the file, with the lines that came from no parent. */
export interface Blamed extends Origin {
  spans: Span[];
  /** The version in the first parent that has the file. */
  previous?: Origin;
  /** Whether the search stopped here, so that the lines may be older. */
  isBoundary: boolean;
}

export interface BlameSearch {
  commitCache: CommitCache;
  parentFiles: ParentFiles;
  /** The bytes need last only through the next call. */
  read(file: TreeFile): Promise<Uint8Array>;
  isBoundary(commit: CommitNode): boolean;
  ignored: ReadonlySet<Oid>;
  firstParent?: boolean;
  diff: LineDiffOptions;
  /** With these, lines are looked for elsewhere in the file, and in other files. */
  moves?: { threshold: number };
  copies?: { threshold: number; from: CopySources };
}

/** The files that a commit changed; all files when it made this one; or all files always. */
export type CopySources = "changed" | "allAtCreation" | "all";

/** A version that still holds lines, and waits for its turn. */
interface Suspect extends Origin {
  time: number;
  spans: Span[];
}

/** A parent commit, with its version of the file if it has one. */
type Parent = Pick<Origin, "commit"> & Partial<Origin>;

/** Hands spans on to an older version. */
type Pass = (origin: Origin, spans: Span[]) => void;

/** Yields each version that is to blame for some of `spans`, as soon as that is known. */
export async function* blameLines(
  search: BlameSearch,
  start: Origin,
  spans: Span[],
  lines: Lines,
): AsyncGenerator<Blamed> {
  const queue = new CommitQueue<Suspect>();
  const waiting = new Map<string, Suspect>();
  const pass: Pass = ({ commit, file }, spans) => {
    if (spans.length === 0) return;
    const known = waiting.get(commit.oid + file.path);
    if (known) return void (known.spans = known.spans.concat(spans));
    const suspect = { commit, file, time: commit.time, spans };
    waiting.set(commit.oid + file.path, suspect);
    queue.push(suspect);
  };

  pass(start, spans);
  for (let suspect; (suspect = queue.pop());) {
    const { commit, file } = suspect;
    waiting.delete(commit.oid + file.path);
    const isBoundary = search.isBoundary(commit);
    const parents = isBoundary ? [] : await parentsOf(search, suspect);
    const origins = parents.filter((parent): parent is Origin => parent.file !== undefined);
    const same = origins.find((origin) => origin.file.oid === file.oid);
    if (same) {
      pass(same, suspect.spans);
      continue;
    }
    let kept = await passUnchanged(search, suspect, origins, pass);
    if (search.moves) {
      kept = await passMoved(search, { ...suspect, spans: kept }, parents, lines, pass);
    }
    if (kept.length === 0) continue;
    kept.sort((a, b) => a.source - b.source);
    yield { commit, file, spans: kept, previous: origins[0], isBoundary };
  }
}

/** The parents to look at. One that has the file unchanged, in place, is the only one. */
async function parentsOf(search: BlameSearch, { commit, file }: Origin): Promise<Parent[]> {
  const { commitCache, parentFiles, firstParent } = search;
  const parents: Parent[] = [];
  for (const oid of firstParent ? commit.parents.slice(0, 1) : commit.parents) {
    const parent = await commitCache.node(oid);
    const inPlace = await parentFiles.atSamePath(parent.tree, file);
    if (inPlace?.oid === file.oid) return [{ commit: parent, file: inPlace }];
    parents.push({ commit: parent, file: inPlace });
  }
  for (const parent of parents) {
    parent.file ??= await parentFiles.beforeRename(parent.commit.tree, commit, file);
  }
  return parents;
}

/** Passes on what the commit left as it was, or seems to have if it is ignored. Returns the rest. */
async function passUnchanged(
  search: BlameSearch,
  { commit, file, spans }: Suspect,
  origins: readonly Origin[],
  pass: Pass,
): Promise<Span[]> {
  for (const likeness of search.ignored.has(commit.oid) ? ["equal", "similar"] : ["equal"]) {
    for (const origin of origins) {
      if (spans.length === 0) return spans;
      const [newer, older] = [await search.read(file), await search.read(origin.file)];
      const edits = diffWithoutContext(older, newer, search.diff);
      const { passed, kept } = likeness === "equal"
        ? splitByEdits(spans, edits)
        : passSimilarLines(spans, edits, new Lines(older), new Lines(newer));
      pass(origin, passed);
      spans = kept;
    }
  }
  return spans;
}

/** Passes on what the commit moved within the file, and then what it copied. Returns the rest. */
async function passMoved(
  { moves, copies, parentFiles, read, diff }: BlameSearch,
  { commit, file, spans }: Suspect,
  parents: readonly Parent[],
  lines: Lines,
  pass: Pass,
): Promise<Span[]> {
  async function lookIn(
    parent: Parent,
    files: readonly TreeFile[],
    threshold: number,
  ): Promise<void> {
    const found = await findMoves({ lines, threshold, read, diff }, spans, files);
    for (const { file, span } of found.moves) pass({ commit: parent.commit, file }, [span]);
    spans = found.kept;
  }
  for (const parent of parents) {
    if (parent.file) await lookIn(parent, [parent.file], moves!.threshold);
  }
  for (const parent of parents) {
    if (!copies || spans.length === 0) break;
    const isNew = parent.file?.path !== file.path;
    const wantsAll = copies.from === "all" || (copies.from === "allAtCreation" && isNew);
    const files = await parentFiles.copySources(parent.commit.tree, wantsAll ? undefined : commit);
    await lookIn(parent, files.filter(({ path }) => path !== parent.file?.path), copies.threshold);
  }
  return spans;
}
