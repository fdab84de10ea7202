/** LFS files that are read from a remote with no repository: content in place of their pointers. */
import { join } from "@std/path";
import { type Chunks, collectBytes } from "../../../base/bytes.ts";
import { enforceLimit, LIMITS } from "../../../base/limits.ts";
import { childPath } from "../../../base/repo_path.ts";
import type { ConfiguredRemote, LfsRemote } from "../../../remote/lfs/types.ts";
import type { Settings } from "../../../store/config/config.ts";
import { type LfsObject, pointerTo, refuseExtensions } from "../../../store/lfs/store.ts";
import { lstat, readChunks, writeAll } from "../../../system/files.ts";
import { openFile } from "../../../system/syscalls.ts";
import { lfsPathTest, type ReadText, withBranchConfig } from "./branch.ts";
import { downloadOrFail } from "./download.ts";

export class LfsFiles {
  readonly #settings: Settings;
  readonly #remote: ConfiguredRemote;
  readonly #objects: ReadonlyMap<string, LfsObject>;

  private constructor(settings: Settings, remote: ConfiguredRemote, objects: LfsObject[]) {
    this.#settings = settings;
    this.#remote = remote;
    this.#objects = new Map(objects.map((object) => [object.path, object]));
  }

  /** Those of `pointers`, whose paths count from `directory`, that the attributes put in LFS. */
  static async among(
    settings: Settings,
    remote: LfsRemote,
    pointers: readonly LfsObject[],
    { directory, read }: { directory: string; read: ReadText },
  ): Promise<LfsFiles> {
    const isInLfs = lfsPathTest(settings, read);
    const objects: LfsObject[] = [];
    for (const it of pointers) if (await isInLfs(childPath(directory, it.path))) objects.push(it);
    refuseExtensions(objects);
    return new LfsFiles(settings, await withBranchConfig(settings, remote, read), objects);
  }

  /** The contents, by path. */
  async read(): Promise<Map<string, Uint8Array>> {
    const objects = [...this.#objects.values()];
    const total = objects.reduce((sum, { size }) => sum + size, 0);
    enforceLimit("the size of LFS files in memory", total, LIMITS.objectInMemory);
    const contents = new Map<string, Uint8Array>();
    await this.#download(async (content, { oid }) =>
      contents.set(oid, await collectBytes(content))
    );
    return new Map(objects.map(({ path, oid }) => [path, contents.get(oid) ?? new Uint8Array()]));
  }

  /** Replaces the pointers that were written to temporary files, which `locate` finds by path. */
  async replacePointers(locate: (path: string) => string): Promise<void> {
    const written = new Map<string, string>();
    await this.#download(async (content, { oid, path }) => {
      await overwrite(locate(path), content);
      written.set(oid, path);
    });
    for (const { oid, path } of this.#objects.values()) {
      const first = written.get(oid);
      if (first !== path) {
        await overwrite(locate(path), first ? readChunks(locate(first)) : []);
      }
    }
  }

  /** Whether the file at `path` below `top` has its content already. */
  async isPresent(top: string, path: string): Promise<boolean> {
    const [object, file] = [this.#objects.get(path), lstat(join(top, path))];
    if (!object || !file?.isFile || file.size !== object.size) return false;
    return (await pointerTo(this.#settings.context, readChunks(join(top, path)))).oid ===
      object.oid;
  }

  #download(receive: (content: Chunks, object: LfsObject) => Promise<unknown>): Promise<void> {
    return downloadOrFail(this.#settings, this.#remote, [...this.#objects.values()], receive);
  }
}

async function overwrite(path: string, content: Chunks): Promise<void> {
  using file = openFile(path, { write: true, truncate: true });
  for await (const chunk of content) writeAll(file, chunk);
}
