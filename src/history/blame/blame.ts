/**
 * Finds the commit that each line of a file comes from. All lines start as the newest version's.
 * Newest commit first, each version hands the lines that it shares with a parent's version on to
 * that one (`spans.ts`), and is blamed for what is left. `parent_files.ts` finds the file in a
 * parent, across a rename. `similar_lines.ts` guesses the origin of what an ignored commit changed.
 *
 * @module
 */
import type { Oid } from "../../format/hash.ts";
import { diffWithoutContext, type LineDiffOptions } from "../diff/lines/diff.ts";
import { Lines } from "../diff/lines/lines.ts";
import type { CommitCache, CommitNode } from "../walk/commit_cache.ts";
import { CommitQueue } from "../walk/commit_queue.ts";
import type { TreeFile } from "../tree/files.ts";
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
  read(file: TreeFile): Promise<Uint8Array>;
  isBoundary(commit: CommitNode): boolean;
  ignored: ReadonlySet<Oid>;
  firstParent?: boolean;
  diff: LineDiffOptions;
}

/** A version that still holds lines, and waits for its turn. */
interface Suspect extends Origin {
  time: number;
  spans: Span[];
  content: Uint8Array;
}

/** Yields each version that is to blame for some of `spans`, as soon as that is known. */
export async function* blameLines(
  search: BlameSearch,
  start: Origin,
  spans: Span[],
  content: Uint8Array,
): AsyncGenerator<Blamed> {
  const queue = new CommitQueue<Suspect>();
  const waiting = new Map<string, Suspect>();

  function pass({ commit, file }: Origin, spans: Span[], content: Uint8Array): void {
    if (spans.length === 0) return;
    const known = waiting.get(commit.oid + file.path);
    if (known) return void (known.spans = known.spans.concat(spans));
    const suspect = { commit, file, time: commit.time, spans, content };
    waiting.set(commit.oid + file.path, suspect);
    queue.push(suspect);
  }

  /** Returns the spans that no parent takes. */
  async function passToParents(suspect: Suspect, parents: readonly Origin[]): Promise<Span[]> {
    let kept = suspect.spans;
    const same = parents.find(({ file }) => file.oid === suspect.file.oid);
    if (same) return pass(same, kept, suspect.content), [];
    const newer = suspect.content;
    const ways = search.ignored.has(suspect.commit.oid) ? ["equal", "similar"] : ["equal"];
    for (const way of ways) {
      for (const parent of parents) {
        if (kept.length === 0) return kept;
        const older = await search.read(parent.file);
        const edits = diffWithoutContext(older, newer, search.diff);
        const split = way === "equal"
          ? splitByEdits(kept, edits)
          : passSimilarLines(kept, edits, new Lines(older), new Lines(newer));
        pass(parent, split.passed, older);
        kept = split.kept;
      }
    }
    return kept;
  }

  pass(start, spans, content);
  for (let suspect; (suspect = queue.pop());) {
    const { commit, file } = suspect;
    waiting.delete(commit.oid + file.path);
    const isBoundary = search.isBoundary(commit);
    const parents = isBoundary ? [] : await parentOrigins(search, suspect);
    const kept = parents.length > 0 ? await passToParents(suspect, parents) : suspect.spans;
    if (kept.length === 0) continue;
    kept.sort((a, b) => a.source - b.source);
    yield { commit, file, spans: kept, previous: parents[0], isBoundary };
  }
}

/** The file in each parent that has it. One that has it unchanged, in place, is the only answer. */
async function parentOrigins(search: BlameSearch, { commit, file }: Origin): Promise<Origin[]> {
  const { commitCache, parentFiles, firstParent } = search;
  const found: { commit: CommitNode; file: TreeFile | undefined }[] = [];
  for (const oid of firstParent ? commit.parents.slice(0, 1) : commit.parents) {
    const parent = await commitCache.node(oid);
    const inPlace = await parentFiles.atSamePath(parent.tree, file);
    if (inPlace?.oid === file.oid) return [{ commit: parent, file: inPlace }];
    found.push({ commit: parent, file: inPlace });
  }
  const origins: Origin[] = [];
  for (const parent of found) {
    const older = parent.file ?? await parentFiles.beforeRename(parent.commit.tree, commit, file);
    if (older) origins.push({ commit: parent.commit, file: older });
  }
  return origins;
}
