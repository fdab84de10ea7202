/** What a patch is applied to: the files, the index or both, in a repository or outside one. */
import { collectBytes } from "../../../base/bytes.ts";
import { GitsnapError } from "../../../base/error.ts";
import { enforceLimit, LIMITS } from "../../../base/limits.ts";
import { ancestorPaths, childPath, isInside } from "../../../base/repo_path.ts";
import { decodeText, encodeText, printable } from "../../../base/text.ts";
import { type HashAlgorithm, HASHES, type Oid } from "../../../format/hash.ts";
import type { IndexEntry, Stage } from "../../../format/index/file.ts";
import { type FileMode, isRegularFile, Mode } from "../../../format/object/tree.ts";
import { checkSafePath, refuseCaseCollisions, unsafePath } from "../../../format/safe_path.ts";
import type { Config } from "../../../store/config/config.ts";
import { NO_STAT } from "../../../store/index/file_stat.ts";
import { Index } from "../../../store/index/index.ts";
import { MemoryObjects } from "../../../store/objects/objects.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";
import { listDirectory } from "../../../system/files.ts";
import { openSourceFile, readSourceFile } from "../../../worktree/add/read_file.ts";
import { type DiskContent, replaceFiles } from "../../../worktree/checkout/replace_files.ts";
import { checkFileName, readLinkTarget } from "../../../worktree/checkout/write_files.ts";
import { TEMP_SUFFIX } from "../../../worktree/checkout/write_files_task.ts";
import { Converter, NO_CONVERSION } from "../../../worktree/convert/convert.ts";
import { Pipeline } from "../../../worktree/convert/pipeline.ts";
import { Disk } from "../../../worktree/disk.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";
import { readWorktreeRules } from "../../../worktree/rules/rule_files.ts";
import { compareEntries } from "../../../worktree/status/changes.ts";
import { configuredStatRules, modeToStage } from "../../../worktree/status/stat_rules.ts";
import { Worktree } from "../../../worktree/worktree.ts";
import { type OptionalRepository, settingsOf } from "../optional_repository.ts";

/** A file as the repository would store it. A submodule's data is its line in a patch. */
export interface Content {
  mode: FileMode;
  data: Uint8Array;
  /** After a conflict, the blobs of the index's stages 1 to 3. */
  stages?: readonly (Oid | undefined)[];
  /** It stays out of the index. */
  isUntracked?: boolean;
}

/** What each path is to hold; `undefined` deletes it. */
export type Contents = ReadonlyMap<string, Content | undefined>;

export type PatchScope = "files" | "index" | "both";

/** The error for a patch that is well formed, but does not fit. */
export function patchFailed(path: string, problem: string): GitsnapError {
  return new GitsnapError("patch_failed", printable(`${path}: ${problem}`), { data: { path } });
}

/** Hold it with `await using`: it keeps filters open. The caller locks and commits the index. */
export class PatchTarget implements AsyncDisposable {
  readonly repo: Repository | undefined;
  readonly context: Context;
  readonly config: Config;
  readonly hash: HashAlgorithm;
  readonly index: Index;
  readonly scope: PatchScope;
  readonly attributes: Attributes;
  readonly top: string;
  readonly #disk: Disk;
  readonly #converter: Converter;
  readonly #pipeline: Pipeline;

  constructor(source: OptionalRepository, scope: PatchScope, index: Index = new Index()) {
    const { repo, context } = source;
    const { config } = settingsOf(source);
    const top = (scope === "index" ? repo?.worktree : repo?.requireWorktree()) ?? context.cwd;
    this.repo = repo;
    this.context = context;
    this.config = config;
    this.hash = repo?.hash ?? HASHES.sha1;
    this.index = index;
    this.scope = scope;
    this.top = top;
    this.attributes = repo
      ? Attributes.inRepository(repo, index)
      : new Attributes({ context, config, read: (path) => readWorktreeRules(context, top, path) });
    this.#disk = new Disk(top);
    this.#converter = new Converter(config, this.attributes);
    this.#pipeline = new Pipeline({ repo, context, config, top, index });
  }

  /**
   * What is at `path` now. `mode` is the one that the patch expects, for a file system that cannot
   * tell; `keepsCrlf` says that the patch has CRLF, so line ends are not converted.
   */
  async read(path: string, mode?: FileMode, keepsCrlf = false): Promise<Content | undefined> {
    const entry = this.index.get(path);
    if (this.scope === "files") return await this.#readFile(path, entry?.mode ?? mode, keepsCrlf);
    if (!entry) return undefined;
    if (entry.mode === Mode.gitlink) {
      return { mode: entry.mode, data: encodeText(`Subproject commit ${entry.oid}\n`) };
    }
    if (this.scope === "both" && this.#disk.lstat(path)) {
      const plain = { ...entry, skipWorktree: false, assumeValid: false };
      const { changes } = await compareEntries(new Worktree(this.repo!, this.index), [plain]);
      if (changes.length > 0) throw patchFailed(path, "does not match index");
    }
    return { mode: entry.mode, data: await this.repo!.objects.readBlob(entry.oid) };
  }

  /** Where a file that is to be created is already, if anywhere. */
  holderOf(path: string): "index" | "working directory" | undefined {
    const isStaged = this.index.stagesOf(path).some(({ intentToAdd }) => !intentToAdd);
    if (this.scope !== "files" && isStaged) return "index";
    const kind = this.scope === "index" ? undefined : this.#disk.lstat(path)?.kind;
    return kind && kind !== "directory" ? "working directory" : undefined;
  }

  /** Refuses contents that cannot all be put in place, or that would land outside the worktree. */
  check(contents: Contents): void {
    const written = [...contents.keys()].filter((path) => contents.get(path));
    for (const path of written) {
      const { mode, data } = contents.get(path)!;
      checkSafePath(path, mode);
      if (path.includes(TEMP_SUFFIX)) throw unsafePath(path, "temporary files have such names");
      if (this.scope !== "index") checkFileName(path);
      if (mode === Mode.gitlink && this.scope !== "files") this.#commitIn(path, data);
      for (const parent of ancestorPaths(path)) {
        const inTheWay = contents.has(parent) ? contents.get(parent)?.mode : this.#modeAt(parent);
        if (inTheWay === Mode.symlink) throw beyondSymlink(path);
        if (inTheWay) throw patchFailed(path, `'${parent}' is not a directory`);
      }
      const staying = this.#filesBelow(path, mode).find((file) => !contents.has(file));
      if (staying) throw patchFailed(path, `a directory is in the way, with '${staying}' in it`);
      if (isInside(`${this.repo?.prefix}/`, path) && this.repo && this.scope !== "index") {
        throw patchFailed(path, "a file would replace the current directory");
      }
    }
    if (this.config.boolean("core.ignoreCase")) refuseCaseCollisions(written, written);
  }

  refuseBeyondSymlink(path: string): void {
    const isLink = (parent: string) => this.#modeAt(parent) === Mode.symlink;
    if ([...ancestorPaths(path)].some(isLink)) throw beyondSymlink(path);
  }

  /** Stores the blobs, replaces the files, and changes the index in memory. */
  async write(contents: Contents): Promise<void> {
    const put: IndexEntry[] = [];
    for (const [path, content] of this.scope === "files" ? [] : contents) {
      if (content && !content.isUntracked) put.push(...await this.#entriesFor(path, content));
    }
    if (this.scope !== "index") await this.#writeFiles(contents);
    if (this.scope === "files") return;
    const disk = new Disk(this.top);
    const withStat = (entry: IndexEntry) =>
      entry.stage === 0 && entry.mode !== Mode.gitlink
        ? { ...entry, stat: disk.lstat(entry.path)?.stat ?? NO_STAT }
        : entry;
    this.index.update({
      put: this.scope === "both" ? put.map(withStat) : put,
      remove: [...contents.keys()].filter((path) => !contents.get(path)),
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#pipeline[Symbol.asyncDispose]();
  }

  async #readFile(
    path: string,
    expected: FileMode | undefined,
    keepsCrlf: boolean,
  ): Promise<Content | undefined> {
    const disk = this.#disk.lstat(path);
    if (!disk) return undefined;
    if (disk.kind === "other") throw patchFailed(path, "not a regular file");
    const mode = modeToStage(configuredStatRules(this.config), disk, expected);
    if (mode === Mode.gitlink) return { mode, data: new Uint8Array() };
    enforceLimit(`the size of '${path}'`, disk.size, LIMITS.patch);
    if (!isRegularFile(mode)) {
      return { mode, ...readSourceFile(this.top, { path, disk, conversion: NO_CONVERSION }) };
    }
    const conversion = { ...await this.#converter.forStoring(path) };
    if (keepsCrlf) conversion.text = "no";
    // What LFS turns into a pointer must be stored, or the patch could not be undone.
    const file = { path, conversion, isStored: this.repo !== undefined };
    return { mode, data: await this.#pipeline.toBlob(file, openSourceFile(this, { path, disk })) };
  }

  async #writeFiles(contents: Contents): Promise<void> {
    const written = new Map<string, DiskContent>();
    const deleted: string[] = [];
    const directories: string[] = [];
    for (const [path, content] of contents) {
      await this.context.checkpoint();
      if (!content || content.mode === Mode.gitlink) deleted.push(path);
      if (content?.mode === Mode.gitlink) directories.push(path);
      else if (content) written.set(path, await this.#toDisk(path, content));
    }
    replaceFiles(this.top, this.repo?.prefix ?? "", { written, deleted, directories });
  }

  async #toDisk(path: string, { mode, data }: Content): Promise<DiskContent> {
    const objects = new MemoryObjects(this.hash);
    const oid = await objects.write("blob", data);
    if (mode === Mode.symlink && configuredStatRules(this.config).hasSymlinks) {
      return { linkTarget: await readLinkTarget({ objects }, { path, oid }) };
    }
    const conversion = isRegularFile(mode) ? await this.#converter.forWriting(path) : NO_CONVERSION;
    const file = { path, oid, conversion };
    await this.#pipeline.prepare(objects, [file]);
    return {
      data: await collectBytes(this.#pipeline.toWorktree(objects, file)),
      permissions: mode === Mode.executable ? 0o777 : 0o666,
    };
  }

  async #entriesFor(path: string, { mode, data, stages }: Content): Promise<IndexEntry[]> {
    const entry = (oid: Oid, stage: Stage) => ({ path, mode, oid, stage, stat: NO_STAT });
    if (stages) return stages.flatMap((oid, i) => oid ? [entry(oid, i + 1 as Stage)] : []);
    if (mode === Mode.gitlink) return [entry(this.#commitIn(path, data), 0)];
    const skipWorktree = this.scope === "index" && this.index.get(path)?.skipWorktree;
    return [{ ...entry(await this.repo!.objects.write("blob", data), 0), skipWorktree }];
  }

  #commitIn(path: string, data: Uint8Array): Oid {
    const oid = /^Subproject commit ([0-9a-f]+)/.exec(decodeText(data))?.[1];
    if (oid?.length === this.hash.hexLength) return oid;
    throw patchFailed(path, "the patch names no commit for this submodule");
  }

  /** The mode of what is at `path`, unless that is nothing or a directory. */
  #modeAt(path: string): FileMode | undefined {
    const staged = this.scope === "files" ? undefined : this.index.stagesOf(path)[0]?.mode;
    const kind = this.scope === "index" ? undefined : this.#disk.lstat(path)?.kind;
    if (kind === "symlink") return Mode.symlink;
    return staged ?? (kind && kind !== "directory" ? Mode.file : undefined);
  }

  /** What a file with `mode` would displace, if `path` is a directory. */
  #filesBelow(path: string, mode: FileMode): string[] {
    const list = (directory: string): string[] =>
      listDirectory(`${this.top}/${directory}`).flatMap(({ name, isDirectory }) =>
        isDirectory ? list(childPath(directory, name)) : [childPath(directory, name)]
      );
    const isOnDisk = this.scope !== "index" && mode !== Mode.gitlink &&
      this.#disk.lstat(path)?.kind === "directory";
    const staged = this.scope === "files" ? [] : this.index.below(path).map((entry) => entry.path);
    return isOnDisk ? [...staged, ...list(path)] : staged;
  }
}

function beyondSymlink(path: string): GitsnapError {
  const message = `affected file '${printable(path)}' is beyond a symbolic link`;
  return new GitsnapError("path_outside_repository", message, {
    hint: "Such a patch could change files elsewhere. Apply it where the file really is.",
    data: { path },
  });
}
