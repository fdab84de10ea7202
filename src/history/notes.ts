/**
 * `git notes` keeps a tree whose paths are object ids. As it grows, leading pairs of digits become
 * directories: `ab/cd/ef01…`.
 *
 * @module
 */
import { decodeText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import type { Repository } from "../store/repository.ts";
import { listTreeFiles } from "./tree/files.ts";

/** Returns a function that reads a commit's note. */
export async function readNotes(
  { config, context, objects, refs }: Repository,
): Promise<(oid: Oid) => Promise<string | undefined>> {
  const tip = refs.oid(
    context.env.GIT_NOTES_REF ?? config.string("core.notesRef") ?? "refs/notes/commits",
  );
  const files = await listTreeFiles(objects, tip && (await objects.readCommit(tip)).tree);
  const blobs = new Map(files.map(({ path, oid }) => [path.replaceAll("/", ""), oid]));
  return async (oid) => {
    const blob = blobs.get(oid);
    return blob && decodeText(await objects.readBlob(blob));
  };
}
