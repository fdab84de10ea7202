import type { Oid } from "../format/hash.ts";
import type { ObjectType } from "../format/object/object.ts";
import { peelTo } from "../history/revision/peel.ts";
import { readReplacements } from "../history/walk/replacements.ts";
import { resolveObject } from "../history/revision/resolve.ts";
import type { Repository } from "../store/repository.ts";

/** Options of {@linkcode catFile}. */
export interface CatFileOptions {
  /** Any revision, such as an id or `HEAD:README.md`. */
  object: string;
  /** Follow tags, and a commit to its tree, until an object of this type. */
  type?: ObjectType;
}

/** An object as it is stored. */
export interface StoredObject {
  /** Its id. */
  oid: Oid;
  /** Its type. */
  type: ObjectType;
  /** The length of its content in bytes. */
  size: number;
  /** Reads the content a piece at a time, so that a blob of any size needs little memory. */
  content(): AsyncIterable<Uint8Array>;
}

/** Finds an object. Its content is read only when asked for. */
export function catFile(repo: Repository, options: CatFileOptions): Promise<StoredObject> {
  return findStoredObject(repo, options, readReplacements(repo));
}

/** As `catFile`, for a caller that asks for many and reads the replace refs once. */
export async function findStoredObject(
  repo: Repository,
  { object, type }: CatFileOptions,
  replacements: ReadonlyMap<Oid, Oid>,
): Promise<StoredObject> {
  const named = (await resolveObject(repo, object, type)).oid;
  const oid = type ? await peelTo(repo, named, type, object) : named;
  const stored = replacements.get(oid) ?? oid;
  return {
    oid,
    ...await repo.objects.info(stored),
    async *content() {
      yield* (await repo.objects.stream(stored)).chunks;
    },
  };
}
