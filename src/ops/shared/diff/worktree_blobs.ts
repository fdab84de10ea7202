import { LARGE_BLOB } from "../../../base/limits.ts";
import type { Oid } from "../../../format/hash.ts";
import type { ObjectInfo, ObjectStream, RawObject } from "../../../format/object/object.ts";
import { Mode } from "../../../format/object/tree.ts";
import type { Version } from "../../../history/diff/trees.ts";
import { MemoryObjects, type Objects } from "../../../store/objects/objects.ts";
import { readChunks } from "../../../system/files.ts";
import type { FileChange } from "../../../worktree/status/changes.ts";
import { needsPipeline, streamToRepository } from "../../../worktree/convert/convert.ts";
import { readSourceFile, type SourceFile } from "../../../worktree/add/read_file.ts";
import { storeFiles } from "../../../worktree/add/store_files.ts";
import type { Worktree } from "../../../worktree/worktree.ts";

/** Makes changed files readable by their ids, like stored blobs, without storing or holding them. */
export class WorktreeBlobs extends MemoryObjects {
  readonly #worktree: Worktree;
  readonly #stored: Objects;
  readonly #files = new Map<Oid, SourceFile>();

  constructor(worktree: Worktree) {
    super(worktree.hash, worktree.repo.objects);
    this.#worktree = worktree;
    this.#stored = worktree.repo.objects;
  }

  /** What each changed path holds now. Deleted ones are left out. */
  async identify(
    changes: readonly (Pick<FileChange, "now"> & { entry: { path: string; oid: Oid } })[],
  ): Promise<Map<string, Version>> {
    const versions = new Map<string, Version>();
    const files: (SourceFile & Pick<Version, "mode">)[] = [];
    for (const { entry: { path, oid }, now } of changes) {
      if (!now) continue;
      const { mode, disk, commit = oid } = now;
      if (mode === Mode.gitlink) versions.set(path, { mode, oid: commit });
      else {
        const conversion = await this.#worktree.conversionOf(path, mode);
        files.push({ path, mode, disk, conversion });
      }
    }
    const ordinary = files.filter((file) => !needsPipeline(file));
    (await storeFiles(this.#worktree, ordinary)).forEach(({ oid }, i) => {
      this.#files.set(oid, ordinary[i]);
      versions.set(ordinary[i].path, { mode: ordinary[i].mode, oid });
    });
    const converted = files.filter(needsPipeline);
    if (converted.length === 0) return versions;
    // A filter may be slow, or give other bytes each time, so what it gives is kept.
    const { readConverted } = await import("../../../worktree/add/store_converted.ts");
    let next = 0;
    for await (const data of readConverted(this.#worktree, converted)) {
      const { path, mode } = converted[next++];
      versions.set(path, { mode, oid: await this.write("blob", data) });
    }
    return versions;
  }

  override async read(oid: Oid): Promise<RawObject> {
    const file = this.#files.get(oid);
    if (!file) return await super.read(oid);
    return { type: "blob", data: readSourceFile(this.#worktree.top, file).data };
  }

  override async info(oid: Oid): Promise<ObjectInfo> {
    return await (this.#files.has(oid) || this.own.has(oid)
      ? this.stream(oid)
      : this.#stored.info(oid));
  }

  override async stream(oid: Oid): Promise<ObjectStream> {
    const file = this.#files.get(oid);
    if (!file) return await (this.own.has(oid) ? super.stream(oid) : this.#stored.stream(oid));
    if (file.disk.size <= LARGE_BLOB) return await super.stream(oid);
    const read = () => readChunks(`${this.#worktree.top}/${file.path}`);
    return (await streamToRepository(read, file.disk.size, file.conversion)).open();
  }

  override prefetch(oids: Iterable<Oid>): Promise<void> {
    return super.prefetch([...oids].filter((oid) => !this.#files.has(oid)));
  }
}
