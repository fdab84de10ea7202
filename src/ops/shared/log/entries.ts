import type { Commit } from "../../../format/object/commit.ts";
import { decodeDeclaredEncoding } from "../../../format/object/commit_encoding.ts";
import type { Oid } from "../../../format/hash.ts";
import { Mailmap } from "../../../format/object/mailmap.ts";
import type { Pathspec } from "../../../format/pattern/pathspec.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { readMailmap } from "../../../history/mailmap.ts";
import { DEFAULT_NOTES, mainNotesRef, type Note, readNotes } from "../../../history/notes.ts";
import { refuseReplacedFiles } from "../../../history/walk/replacements.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Differ } from "../diff/differ.ts";
import type { CommitDiff } from "../diff/types.ts";
import { readDecorations } from "./decorations.ts";
import type { Selected } from "./selection.ts";
import type { CommitDetails, Decoration, LogEntry } from "./types.ts";

/** Reads commits as log entries, with the details that are asked for. One reader serves a log. */
export class EntryReader {
  readonly commitCache: CommitCache;
  mailmap: Mailmap = new Mailmap("");
  differ: Differ | undefined;
  readonly #mergeDiff: CommitDetails["mergeDiff"];
  readonly #diffsRoots: boolean;
  #decorations: Map<Oid, Decoration[]> | undefined;
  #notesOf: ((oid: Oid) => Promise<Note[]>) | undefined;
  readonly #mainNotes: string;
  #checkSignatures: ((entry: LogEntry) => Promise<void>) | undefined;

  private constructor(repo: Repository, details: CommitDetails) {
    this.commitCache = CommitCache.of(repo);
    this.#mainNotes = mainNotesRef(repo);
    this.#mergeDiff = details.mergeDiff;
    this.#diffsRoots = repo.config.boolean("log.showRoot") ?? true;
  }

  static async open(repo: Repository, details: CommitDetails): Promise<EntryReader> {
    const reader = new EntryReader(repo, details);
    if (details.mailmap ?? repo.config.boolean("log.mailmap") ?? true) {
      reader.mailmap = await readMailmap(repo);
    }
    if (details.decorate) reader.#decorations = await readDecorations(repo, reader.commitCache);
    if (details.notes) reader.#notesOf = await readNotes(repo);
    if (details.signatures) {
      const { checkSignatures } = await import("./signatures.ts");
      reader.#checkSignatures = (entry) => checkSignatures(repo, entry);
    }
    if (details.diff) {
      await refuseReplacedFiles(repo);
      reader.differ = new (await import("../diff/differ.ts")).Differ(repo, details.diff);
    }
    return reader;
  }

  /** The commit in UTF-8, with the mailmap applied. */
  async read(oid: Oid): Promise<Commit & Pick<LogEntry, "recorded">> {
    return this.#decodeAndMap(await this.commitCache.read(oid));
  }

  #decodeAndMap(stored: Commit): Commit & Pick<LogEntry, "recorded"> {
    const commit = decodeDeclaredEncoding(stored);
    const author = this.mailmap.apply(commit.author);
    const committer = this.mailmap.apply(commit.committer);
    if (author === commit.author && committer === commit.committer) return commit;
    const recorded = { author: commit.author, committer: commit.committer };
    return { ...commit, author, committer, recorded };
  }

  async entry(commit: Selected, diff?: CommitDiff): Promise<LogEntry> {
    const { oid, tree, parents, left, equivalent, reflog, edges, text } = commit;
    const stored = text ? this.commitCache.parse(oid, text) : await this.commitCache.read(oid);
    const { author, committer, message, recorded, extraHeaders } = this.#decodeAndMap(stored);
    const entry: LogEntry = { oid, tree, parents: [...parents], author, committer, message };
    const notes = this.#notesOf && await this.#notesOf(oid);
    if (recorded) entry.recorded = recorded;
    if (extraHeaders.length > 0) entry.headers = extraHeaders;
    if (this.#decorations) entry.refs = this.#decorations.get(oid) ?? [];
    if (notes?.[0]?.ref === this.#mainNotes) entry.note = notes[0].text;
    if (notes?.some(({ ref }) => ref !== DEFAULT_NOTES)) entry.notes = notes;
    if (this.#checkSignatures) await this.#checkSignatures(entry);
    if (left) entry.left = left;
    if (equivalent) entry.equivalent = equivalent;
    if (reflog) entry.reflog = reflog;
    if (edges) entry.edges = edges;
    if (diff) entry.diff = diff;
    return entry;
  }

  /** The trees to compare the commit with, or `undefined` if it is to have no diff. */
  async parentTrees({ parents }: Selected): Promise<Oid[] | undefined> {
    const mode = this.#mergeDiff ?? "off";
    if (parents.length === 0 ? !this.#diffsRoots : parents.length > 1 && mode === "off") return;
    const trees: Oid[] = [];
    for (const parent of mode === "combined" ? parents : parents.slice(0, 1)) {
      trees.push((await this.commitCache.node(parent)).tree);
    }
    return trees;
  }

  async diff(commit: Selected, pathspec: Pathspec): Promise<CommitDiff | undefined> {
    const trees = this.differ && await this.parentTrees(commit);
    return trees && this.differ!.commit(trees, commit.tree, pathspec);
  }
}
