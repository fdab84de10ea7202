/**
 * The working tree and its relation to the index. `Worktree` holds what the parts share:
 *
 * - `status/` compares the files with the index, and finds untracked ones.
 * - `add/` copies files into the object store and the index.
 * - `checkout/` copies trees into the index and the files.
 * - `rules/` reads ignore, attribute and sparse-checkout patterns; `convert/` converts content.
 * - `disk.ts` calls `lstat` for all of them, and never follows a symlink.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { ancestorPaths } from "../base/repo_path.ts";
import type { HashAlgorithm, Oid } from "../format/hash.ts";
import type { FileStat } from "../format/index/file.ts";
import { type FileMode, isRegularFile, Mode } from "../format/object/tree.ts";
import type { Config } from "../store/config/config.ts";
import type { Index } from "../store/index/index.ts";
import { Repository } from "../store/repository.ts";
import type { Context } from "../system/context.ts";
import { lstat } from "../system/files.ts";
import { Attributes } from "./rules/attributes.ts";
import { type Conversion, Converter, countLineEnds, NO_CONVERSION } from "./convert/convert.ts";
import { Disk, type DiskFile } from "./disk.ts";
import {
  configuredStatRules,
  hasRecordedStat,
  modeToStage,
  type StatRules,
} from "./status/stat_rules.ts";

/**
 * A repository's files, seen through its index, config and attributes. It remembers what it has
 * read of rules and directories, so make a new one after files have been written.
 */
export class Worktree {
  readonly repo: Repository;
  readonly index: Index;
  readonly context: Context;
  readonly config: Config;
  readonly hash: HashAlgorithm;
  readonly top: string;
  readonly disk: Disk;
  readonly attributes: Attributes;
  readonly converter: Converter;
  readonly statRules: StatRules;

  constructor(repo: Repository, index: Index) {
    const { config } = repo;
    this.repo = repo;
    this.index = index;
    this.context = repo.context;
    this.config = config;
    this.hash = repo.hash;
    this.top = repo.requireWorktree();
    this.disk = new Disk(this.top);
    this.attributes = Attributes.inRepository(repo, index);
    this.converter = new Converter(config, this.attributes);
    this.statRules = configuredStatRules(config);
  }

  modeOf(file: DiskFile, staged?: FileMode): FileMode {
    return modeToStage(this.statRules, file, staged);
  }

  /** Whether `file` has the stat data that `entry` recorded. See also `Index.isRacy`. */
  matchesStat({ stat, oid }: { stat: FileStat; oid?: Oid }, file: DiskFile): boolean {
    // Git smudges a racily clean entry by recording a size of zero.
    if (stat.size === 0 && oid !== this.hash.emptyBlob) return false;
    return hasRecordedStat(this.statRules, file, stat);
  }

  /** How the file at `path` is converted when it is staged with `mode`. */
  async conversionOf(path: string, mode: FileMode): Promise<Conversion> {
    if (!isRegularFile(mode)) return NO_CONVERSION;
    const conversion = await this.converter.forStoring(path);
    if (conversion.text !== "auto") return conversion;
    const staged = this.index.get(path) ?? this.index.get(path, 2);
    if (!staged || staged.intentToAdd) return conversion;
    return await this.isCrlfText(staged) ? { ...conversion, keepsCrlf: true } : conversion;
  }

  /** Whether a stored file is text with CRLF, which `text=auto` then keeps in its next version. */
  async isCrlfText({ mode, oid }: { mode: FileMode; oid: Oid }): Promise<boolean> {
    if (!isRegularFile(mode)) return false;
    const counts = await countLineEnds((await this.repo.objects.stream(oid)).chunks);
    return counts.crlf > 0 && !counts.isBinary;
  }

  /** Refuses a path that leads through a symlink or into a submodule: it is not this worktree's. */
  refuseForeignPath(path: string, typed: string): void {
    for (const ancestor of ancestorPaths(path)) {
      const where = this.disk.lstat(ancestor)?.kind === "symlink"
        ? "beyond the symbolic link"
        : path !== `${ancestor}/` && this.index.get(ancestor)?.mode === Mode.gitlink &&
          "in the submodule";
      if (!where) continue;
      throw new GitsnapError("path_outside_repository", `'${typed}' is ${where} '${ancestor}'`, {
        hint: `Name '${ancestor}' itself, or the file where it really is.`,
        data: { path },
      });
    }
  }

  /** The submodule or other repository that is checked out at `path`. Hold it with `using`. */
  repositoryAt(path: string): Repository | undefined {
    const directory = join(this.top, path);
    return lstat(join(directory, ".git")) && Repository.at(directory, this.context);
  }

  /** The commit that the repository at `path` has checked out. */
  commitAt(path: string): Oid | undefined {
    using inner = this.repositoryAt(path);
    return inner?.refs.head().oid;
  }
}
