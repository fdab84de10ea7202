/**
 * Git LFS in the git directory, laid out as git-lfs has it, so that both can use one repository:
 *
 *     lfs/objects/ab/cd/abcd…    an object's content, named by its SHA-256
 *     lfs/tmp/                   objects that are still being written
 *     lfs/bad/                   objects that were found damaged
 *
 * `directory.ts` finds that directory, `config.ts` reads the settings and `.lfsconfig`, and
 * `hooks.ts` knows the hooks that git-lfs installs. `pointers.ts` finds the pointers among blobs,
 * and `source.ts` is what a checkout asks for the objects that the store lacks.
 *
 * @module
 */
import { join } from "@std/path";
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, unsupported } from "../../base/error.ts";
import { HASHES } from "../../format/hash.ts";
import type { Pointer } from "../../format/lfs/pointer.ts";
import type { Context } from "../../system/context.ts";
import { makeDirectory, makingDirectory, readChunks, rename, stat } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import type { Repository } from "../repository.ts";
import { lfsDirectory } from "./directory.ts";

/** An LFS object, and a path at which it is used, by which messages name it. */
export interface LfsObject extends Pointer {
  path: string;
}

export class LfsStore {
  readonly #directory: string;
  readonly #context: Context;

  constructor(repo: Repository) {
    this.#directory = lfsDirectory(repo);
    this.#context = repo.context;
  }

  /** Makes the directory, by which a push knows to look for pointers. */
  create(): void {
    makeDirectory(this.#directory);
  }

  /** Whether an object of that name and size is here. Its content is not read. */
  has({ oid, size }: Pointer): boolean {
    return size === 0 || stat(this.#pathOf(oid))?.size === size;
  }

  /** Those of `objects` that are not here with the right content. A damaged one moves to `bad/`. */
  async missing(objects: readonly LfsObject[]): Promise<LfsObject[]> {
    const missing: LfsObject[] = [];
    for (const object of objects) if (!await this.#hasIntact(object)) missing.push(object);
    return missing;
  }

  async #hasIntact(object: LfsObject): Promise<boolean> {
    if (object.size === 0 || !this.has(object)) return object.size === 0;
    if ((await pointerTo(this.#context, this.read(object))).oid === object.oid) return true;
    const bad = join(this.#directory, "bad", object.oid);
    makingDirectory(bad, () => rename(this.#pathOf(object.oid), bad));
    const warning = `the LFS object of '${object.path}' is damaged, and was moved to '${bad}'`;
    this.#context.notice("warning", warning);
    return false;
  }

  read({ oid, size }: Pointer): Chunks {
    return size === 0 ? [] : readChunks(this.#pathOf(oid));
  }

  /** Stores `content`. If reading it fails, as `verified` content may, nothing is stored. */
  async write(content: Chunks): Promise<Pointer> {
    using file = PendingFile.create(join(this.#directory, "tmp"), "");
    const pointer = await pointerTo(this.#context, content, (chunk) => file.write(chunk));
    if (pointer.size > 0) file.commitAs(this.#pathOf(pointer.oid));
    return pointer;
  }

  #pathOf(oid: string): string {
    return join(this.#directory, "objects", oid.slice(0, 2), oid.slice(2, 4), oid);
  }
}

/** Hashes `content`, and shows each piece to `onChunk` on the way. */
export async function pointerTo(
  context: Context,
  content: Chunks,
  onChunk?: (chunk: Uint8Array) => void,
): Promise<Pointer> {
  const hasher = HASHES.sha256.createHasher();
  let size = 0;
  for await (const chunk of content) {
    hasher.update(chunk);
    size += chunk.length;
    onChunk?.(chunk);
    await context.checkpoint();
  }
  return { oid: hasher.digest("hex"), size };
}

/**
 * Passes `content` on, and fails unless it is what the pointer names. The last piece is held back
 * until that is known, so that no receiver gets the whole of a wrong object. `source` says where
 * the content is, as in "on the remote".
 */
export async function* verified(
  content: Chunks,
  { oid, size }: Pointer,
  source: string,
): AsyncGenerator<Uint8Array> {
  const hasher = HASHES.sha256.createHasher();
  let held: Uint8Array | undefined;
  let seen = 0;
  for await (const chunk of content) {
    if ((seen += chunk.length) > size) break;
    if (held) yield held;
    hasher.update(held = chunk);
  }
  if (seen !== size || hasher.digest("hex") !== oid) {
    throw new GitsnapError("corrupt", `the content ${source} does not match the pointer`);
  }
  if (held) yield held;
}

/** Content that went through `lfs.extension` programs is not the file until they undo that. */
export function refuseExtensions(objects: readonly LfsObject[]): void {
  const { extensions, path } = objects.find(({ extensions }) => extensions) ?? {};
  if (extensions) throw unsupported(`the LFS extension '${extensions[0]}', for '${path}',`);
}
