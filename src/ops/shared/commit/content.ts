import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import type { FilePatch } from "../../../format/patch/parse.ts";
import { NO_STAT } from "../../../store/index/file_stat.ts";
import { Index } from "../../../store/index/index.ts";
import { indexPath, type LockedIndex, lockIndex, readIndex } from "../../../store/index/io.ts";
import { writeIndexTree } from "../../../store/index/write_tree.ts";
import type { Repository } from "../../../store/repository.ts";
import { PROCESS_ID } from "../../../system/process.ts";

/** What is staged for one commit alone, and stays staged only if that is made. */
export interface Staging {
  /** Every change to a tracked file. */
  all?: boolean;
  /** These paths, and the commit has no other change. */
  only?: readonly string[];
  /** The hunks of `commit -p`. */
  picked?: readonly FilePatch[];
}

/** The files of a commit in the making. Hold it with `using`: only `writeIndex` stages for good. */
export class CommitContent implements Disposable {
  tree: Oid;
  readonly #repo: Repository;
  readonly #locks = new DisposableStack();
  /** The real index, while it holds changes that are staged only for this commit. */
  #real: LockedIndex | undefined;
  #isPartial = false;
  #indexFile: string | undefined;

  private constructor(repo: Repository) {
    this.#repo = repo;
    this.tree = repo.hash.emptyTree;
  }

  static async prepare(
    repo: Repository,
    head: Oid | undefined,
    { all, only, picked }: Staging,
  ): Promise<CommitContent> {
    if (all && only) {
      throw new GitsnapError("invalid_argument", "paths cannot be given together with -a");
    }
    using onFailure = new DisposableStack();
    const content = onFailure.use(new CommitContent(repo));
    const locked = content.#real = content.#locks.use(await lockIndex(repo));
    content.#isPartial = only !== undefined;
    const staging = () => import("./staging.ts");
    if (all) await (await staging()).stageTracked(repo, locked.index);
    if (picked) await (await import("../patch/picked.ts")).stagePicked(repo, locked.index, picked);
    content.tree = only
      ? await (await staging()).partialTree(repo, locked.index, head, only)
      : await writeIndexTree(repo.objects, locked.index);
    // With nothing staged here the lock can go, so that a hook is free to stage more.
    if (!all && !only && !picked) await content.writeIndex();
    onFailure.move();
    return content;
  }

  /** The path of an index file with these files, which another program may read or change. */
  async indexFile(): Promise<string> {
    if (!this.#real) return indexPath(this.#repo);
    return this.#indexFile ??= await (this.#isPartial ? await this.#temporaryIndex() : this.#real)
      .stage();
  }

  /** Reads the index file again, since a hook may have changed it. */
  async reload(): Promise<void> {
    const index = await readIndex(this.#repo, await this.indexFile());
    this.tree = await writeIndexTree(this.#repo.objects, index);
    if (this.#real && !this.#isPartial) this.#real.index = index;
  }

  /** Writes to the real index what was staged for this commit, and unlocks it. */
  async writeIndex(): Promise<void> {
    await this.#real?.commit();
    this.#real = undefined;
    this.#locks.dispose();
  }

  [Symbol.dispose](): void {
    this.#locks.dispose();
  }

  async #temporaryIndex(): Promise<LockedIndex> {
    const { listTreeFiles } = await import("../../../history/tree/files.ts");
    const path = join(this.#repo.gitDir, `next-index-${PROCESS_ID}`);
    const temporary = this.#locks.use(await lockIndex(this.#repo, path));
    const real = this.#real!.index;
    temporary.index = new Index((await listTreeFiles(this.#repo.objects, this.tree)).map((file) => {
      const known = real.get(file.path);
      const isSame = known?.oid === file.oid && known.mode === file.mode && !real.isRacy(known);
      return isSame ? known : { ...file, stage: 0, stat: NO_STAT };
    }));
    return temporary;
  }
}
