/** Lists the files that `grep` searches: in the worktree, the index, trees or a plain directory. */
import { LARGE_BLOB } from "../../base/limits.ts";
import { childPath, isInside, pathFrom } from "../../base/repo_path.ts";
import type { Oid } from "../../format/hash.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { fixedStart, type Pathspec } from "../../format/pattern/pathspec.ts";
import type { Version } from "../../history/diff/trees.ts";
import { resolveObject, resolveTree } from "../../history/revision/resolve.ts";
import { listTreeFiles } from "../../history/tree/files.ts";
import { Index } from "../../store/index/index.ts";
import { readIndex } from "../../store/index/io.ts";
import { Repository } from "../../store/repository.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { isPermissionError } from "../../system/errors.ts";
import { lstat, readChunks, readFile } from "../../system/files.ts";
import { Disk, permissionDenied } from "../../worktree/disk.ts";
import { Attributes } from "../../worktree/rules/attributes.ts";
import { scanFiles, type ScanOptions, warnOfNonUtf8Names } from "../../worktree/status/scan.ts";
import { type DiffDriver, DiffDrivers } from "../shared/diff/drivers.ts";

/** A large file comes in chunks. `undefined` is for one that is not there, or cannot be read. */
type Content = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array> | undefined;

export interface SearchedFile {
  path: string;
  revision?: string;
  read(): Promise<Content> | Content;
  driver?(): Promise<DiffDriver>;
}

/** Which paths to search. `directory` leads from the top to the submodule that is being read. */
export interface Scope {
  pathspec: Pathspec;
  recurses: boolean;
  directory: string;
}

/** The files of the index, read from the worktree unless `isCached`. */
export async function* trackedFiles(
  repo: Repository,
  scope: Scope,
  isCached: boolean,
): AsyncGenerator<SearchedFile> {
  const top = isCached ? repo.gitDir : repo.requireWorktree();
  const index = await readIndex(repo);
  const disk = new Disk(top);
  const drivers = new DiffDrivers(repo, Attributes.inRepository(repo, index));
  const entries = index.entries.filter((entry, i, all) =>
    (isCached ? entry.stage === 0 && !entry.intentToAdd : !entry.skipWorktree) &&
    entry.path !== all[i - 1]?.path && isInScope(scope, entry)
  );
  if (isCached) await prefetch(repo, entries);
  for (const { path, mode, oid, assumeValid } of entries) {
    if (mode === Mode.gitlink) {
      yield* inSubmodule(repo, scope, path, (inner, scope) => trackedFiles(inner, scope, isCached));
      continue;
    }
    yield {
      path: childPath(scope.directory, path),
      read: () =>
        isCached || assumeValid
          ? blobContent(repo, oid)
          : diskContent(repo.context, top, disk, path),
      driver: () => drivers.of(path),
    };
  }
}

/** The files of a commit or tree, or the blob, that `revision` names. */
export async function* revisionFiles(
  repo: Repository,
  scope: Scope,
  revision: string,
): AsyncGenerator<SearchedFile> {
  const drivers = new DiffDrivers(repo, Attributes.inRepository(repo, new Index()));
  const named = await resolveObject(repo, revision);
  const { oid, type } = await repo.objects.peel(named.oid);
  if (type === "blob") {
    const driver = named.path === undefined ? undefined : () => drivers.of(named.path!);
    return yield { path: "", revision, read: () => blobContent(repo, oid), driver };
  }
  const tree = await resolveTree(repo, oid);
  const files =
    (await listTreeFiles(repo.objects, tree, scope.recurses ? undefined : scope.pathspec))
      .filter((file) => isInScope(scope, file));
  await prefetch(repo, files);
  for (const { path, mode, oid } of files) {
    if (mode === Mode.gitlink) {
      const inner = inSubmodule(
        repo,
        scope,
        path,
        (inner, scope) => revisionFiles(inner, scope, oid),
      );
      for await (const file of inner) yield { ...file, revision };
      continue;
    }
    yield {
      path: childPath(scope.directory, path),
      revision,
      read: () => blobContent(repo, oid),
      driver: () => drivers.of(path),
    };
  }
}

/** The files on disk below `top`, tracked or not. */
export async function* directoryFiles(
  root: Settings & { top: string; repo?: Repository },
  options: ScanOptions,
): AsyncGenerator<SearchedFile> {
  const { context, top, repo } = root;
  const drivers = repo && new DiffDrivers(repo, Attributes.inRepository(repo, new Index()));
  const scan = await scanFiles(root, options);
  warnOfNonUtf8Names(context, scan);
  const disk = new Disk(top);
  for (const path of scan.untracked.filter((path) => !path.endsWith("/"))) {
    const driver = drivers && (() => drivers.of(path));
    yield { path, read: () => diskContent(context, top, disk, path), driver };
  }
}

/** Whether `path` is at most `depth` directories below a pathspec. A wildcard has no limit. */
export function isWithinDepth(pathspec: Pathspec, path: string, depth: number): boolean {
  return pathspec.items.some((item) => {
    if (item.exclude) return false;
    const directory = item.pattern.replace(/\/$/, "");
    if (fixedStart(item) !== item.pattern || path === directory) return true;
    return isInside(path, directory) && pathFrom(directory, path).split("/").length <= depth + 1;
  });
}

function isInScope(
  { pathspec, recurses, directory }: Scope,
  { path, mode }: Version & { path: string },
): boolean {
  const full = childPath(directory, path);
  if (mode !== Mode.gitlink) return isRegularFile(mode) && pathspec.matches(full);
  return recurses && (pathspec.matches(full, true) || pathspec.mayMatchBelow(full));
}

async function* inSubmodule(
  { worktree, context }: Repository,
  scope: Scope,
  path: string,
  filesOf: (repo: Repository, scope: Scope) => AsyncIterable<SearchedFile>,
): AsyncGenerator<SearchedFile> {
  const isCheckedOut = worktree && new Disk(worktree).lstat(path)?.kind === "directory" &&
    lstat(`${worktree}/${path}/.git`);
  using inner = isCheckedOut ? Repository.at(`${worktree}/${path}`, context) : undefined;
  if (inner) yield* filesOf(inner, { ...scope, directory: childPath(scope.directory, path) });
}

function prefetch({ objects }: Repository, files: readonly Version[]): Promise<void> {
  return objects.prefetch(files.filter(({ mode }) => isRegularFile(mode)).map(({ oid }) => oid));
}

async function blobContent({ objects }: Repository, oid: Oid): Promise<Content> {
  const { size } = await objects.info(oid);
  return size > LARGE_BLOB ? (await objects.stream(oid)).chunks : await objects.readBlob(oid);
}

function diskContent(context: Context, top: string, disk: Disk, path: string): Content {
  try {
    const { kind, size = 0 } = disk.lstat(path) ?? {};
    if (kind !== "file" && kind !== "executable") return undefined;
    return size > LARGE_BLOB ? readChunks(`${top}/${path}`) : readFile(`${top}/${path}`);
  } catch (error) {
    if (!isPermissionError(error)) throw error;
    context.notice("warning", permissionDenied(path).message);
  }
}
