/**
 * `git notes` keeps a tree whose paths are object ids. As it grows, leading pairs of digits become
 * directories: `ab/cd/ef01…`.
 *
 * @module
 */
import { decodeText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import { compileGlob, hasWildcard } from "../format/pattern/glob.ts";
import type { Repository } from "../store/repository.ts";
import { listTreeFiles } from "./tree/files.ts";

export const DEFAULT_NOTES = "refs/notes/commits";

/** What one notes ref says of a commit. */
export interface Note {
  /** The ref's full name. */
  ref: string;
  /** The note. */
  text: string;
}

export function mainNotesRef({ config, context }: Repository): string {
  return context.env.GIT_NOTES_REF ?? config.string("core.notesRef") ?? DEFAULT_NOTES;
}

/**
 * Returns a function that reads a commit's notes: in the main ref, then in `notes.displayRef`.
 * Where no commit has any, returns `undefined`.
 */
export async function readNotes(
  repo: Repository,
): Promise<((oid: Oid) => Promise<Note[]>) | undefined> {
  const others = matchingNotesRefs(repo, "GIT_NOTES_DISPLAY_REF", "notes.displayRef");
  const sources = await Array.fromAsync(
    new Set([mainNotesRef(repo), ...others]),
    async (ref) => ({ ref, files: await listNotes(repo, repo.refs.oid(ref)) }),
  );
  if (sources.every(({ files }) => files.size === 0)) return undefined;
  return async (oid) => {
    const notes: Note[] = [];
    for (const { ref, files } of sources) {
      const file = files.get(oid);
      if (file) notes.push({ ref, text: decodeText(await repo.objects.readBlob(file.oid)) });
    }
    return notes;
  };
}

/** The refs that a variable, or else a setting, names by globs. */
export function matchingNotesRefs(
  { config, context, refs }: Repository,
  variable: string,
  key: string,
): string[] {
  const patterns = context.env[variable]?.split(":").filter(Boolean) ?? config.strings(key);
  return patterns.flatMap((pattern) => {
    if (!hasWildcard(pattern)) return [pattern];
    const matches = compileGlob(pattern.replace(/^(?!refs\/)/, "refs/"));
    return refs.list().map(({ name }) => name).filter((name) => matches(name));
  });
}

/** The files of a notes commit, by the object that each is about. */
export async function listNotes(
  { objects }: Repository,
  tip: Oid | undefined,
): Promise<Map<Oid, { path: string; oid: Oid }>> {
  const files = await listTreeFiles(objects, tip && (await objects.readCommit(tip)).tree);
  return new Map(files.map((file) => [file.path.replaceAll("/", ""), file]));
}
