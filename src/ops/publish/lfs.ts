/** Publishes files as LFS pointers where the branch's attributes ask for that. */
import type { Chunks } from "../../base/bytes.ts";
import type { Oid } from "../../format/hash.ts";
import {
  encodePointer,
  MAX_POINTER_SIZE,
  parsePointer,
  type Pointer,
} from "../../format/lfs/pointer.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import type { Change } from "../../history/diff/trees.ts";
import type { TreeEdit } from "../../history/tree/edit.ts";
import type { LfsRemote } from "../../remote/lfs/types.ts";
import type { Settings } from "../../store/config/config.ts";
import { skips } from "../../store/lfs/config.ts";
import { type LfsObject, LfsStore, pointerTo } from "../../store/lfs/store.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { lfsPathTest, type ReadText, withBranchConfig } from "../shared/lfs/branch.ts";
import { uploadOrFail } from "../shared/lfs/upload.ts";

/** The LFS files of one attempt. Their content is streamed from the source, and stored nowhere. */
export class LfsPublication {
  readonly isInLfs: (path: string) => Promise<boolean>;
  readonly #settings: Settings;
  readonly #objects: Objects;
  readonly #readRules: ReadText;
  readonly #byPath = new Map<string, LfsObject>();
  /** The blob that holds each object's content. A file that is a pointer already has none. */
  readonly #contents = new Map<string, Oid>();

  constructor(settings: Settings, objects: Objects, readRules: ReadText) {
    this.isInLfs = lfsPathTest(settings, readRules);
    this.#settings = settings;
    this.#objects = objects;
    this.#readRules = readRules;
  }

  /** `files`, with pointers in place of content. `hashed` spares later attempts the hashing. */
  async withPointers(files: readonly TreeEdit[], hashed: Map<Oid, Pointer>): Promise<TreeEdit[]> {
    const objects = this.#objects;
    return await Array.fromAsync(files, async ([path, file]): Promise<TreeEdit> => {
      if (!file || !isRegularFile(file.mode) || !await this.isInLfs(path)) return [path, file];
      const { size, chunks } = await objects.stream(file.oid);
      const given = size <= MAX_POINTER_SIZE && parsePointer(await objects.readBlob(file.oid));
      const pointer = given || hashed.get(file.oid) ||
        await pointerTo(this.#settings.context, chunks);
      this.#byPath.set(path, { ...pointer, path });
      if (given) return [path, file];
      hashed.set(file.oid, pointer);
      this.#contents.set(pointer.oid, file.oid);
      return [path, { mode: file.mode, oid: await objects.write("blob", encodePointer(pointer)) }];
    });
  }

  /** Uploads the objects of `changes`. One that the source only points to may be in `repository`. */
  async upload(
    remote: LfsRemote,
    changes: readonly Change[],
    repository?: Repository,
  ): Promise<void> {
    if (skips(this.#settings, "PUSH")) return;
    const objects = this.#objects;
    const store = repository && new LfsStore(repository);
    async function* stream(blob: Oid): AsyncGenerator<Uint8Array> {
      yield* (await objects.stream(blob)).chunks;
    }
    const open = (object: LfsObject): Chunks | undefined => {
      const blob = this.#contents.get(object.oid);
      return blob ? stream(blob) : store?.has(object) ? store.read(object) : undefined;
    };
    await uploadOrFail(
      this.#settings,
      await withBranchConfig(this.#settings, remote, this.#readRules),
      changes.flatMap(({ path }) => this.#byPath.get(path) ?? []),
      open,
    );
  }
}
