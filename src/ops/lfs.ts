/**
 * Git LFS by hand. Ordinary commands store, download and upload LFS files by themselves; here is
 * the set-up, and ways to catch up. `lfs/track.ts` edits `.gitattributes`, and `lfs/for_git.ts` is
 * what git runs where git-lfs is not installed. The options and results are in `lfs/types.ts`.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import type { IndexEntry } from "../format/index/file.ts";
import { MAX_POINTER_SIZE, parsePointer } from "../format/lfs/pointer.ts";
import { isRegularFile } from "../format/object/tree.ts";
import { type ListedObject, listObjects } from "../history/reach/list_objects.ts";
import { resolveRevision, resolveTree } from "../history/revision/resolve.ts";
import { listTreeFiles } from "../history/tree/files.ts";
import type { LoginOptions } from "../remote/transport.ts";
import { resolveRemote } from "../store/config/remotes.ts";
import type { Index } from "../store/index/index.ts";
import { lockIndex, readIndex } from "../store/index/io.ts";
import { fetchFilter, type LfsPathOptions, readLfsConfig } from "../store/lfs/config.ts";
import { installPrePushHook } from "../store/lfs/hooks.ts";
import { findPointers } from "../store/lfs/pointers.ts";
import { type LfsObject, LfsStore } from "../store/lfs/store.ts";
import type { Repository } from "../store/repository.ts";
import { readShallow } from "../store/shallow.ts";
import type { ContextOptions } from "../system/context.ts";
import { readFile } from "../system/files.ts";
import { planSteps } from "../worktree/checkout/plan.ts";
import { stepTo } from "../worktree/checkout/steps.ts";
import { Worktree } from "../worktree/worktree.ts";
import { setConfig } from "./config.ts";
import type {
  FetchLfsOptions,
  FetchLfsResult,
  InstallLfsOptions,
  InstallLfsResult,
  LfsFile,
  PullLfsOptions,
} from "./lfs/types.ts";
import { chooseLfsRemote, downloadIntoStore } from "./shared/lfs/download.ts";
import { lfsFilterSettings } from "./shared/lfs/install.ts";
import { useLfsSource } from "./shared/lfs/source.ts";
import { uploadLfsObjects } from "./shared/lfs/upload.ts";
import { optionalRepository } from "./shared/optional_repository.ts";

/** Configures `filter.lfs`, so that checkouts download LFS files, with gitsnap and with git. */
export function installLfs(
  source: Repository | ContextOptions,
  { scope = "global", skipSmudge }: InstallLfsOptions = {},
): InstallLfsResult {
  const { repo, context } = optionalRepository(source);
  const { program, settings } = lfsFilterSettings(context, skipSmudge);
  for (const [key, value] of settings) setConfig(source, { key, value, scope, existing: "all" });
  if (repo) installPrePushHook(repo);
  return { program };
}

/** Downloads LFS objects into the store, and leaves the worktree alone. */
export async function fetchLfs(
  repo: Repository,
  options: FetchLfsOptions = {},
): Promise<FetchLfsResult> {
  const { all, revisions = [], include, exclude } = options;
  if (all && (include || exclude)) {
    throw new GitsnapError("invalid_argument", "--all takes every path, so none can be named");
  }
  const objects = all
    ? await findPointers(repo.objects, await blobsInHistory(repo, revisions))
    : (await Array.fromAsync(
      revisions.length > 0 ? revisions : ["HEAD"],
      (revision) => objectsInTree(repo, revision),
    )).flat();
  const isWanted = all ? () => true : fetchFilter(await readLfsConfig(repo), options);
  const wanted = objects.filter(({ path }) => isWanted(path));
  return { downloaded: await downloadMissing(repo, wanted, options), checkedOut: [] };
}

/**
 * Downloads the index's LFS files, and writes those that are pointers or absent in the worktree.
 * If some cannot be downloaded, it writes the others and then fails.
 */
export async function pullLfs(
  repo: Repository,
  options: PullLfsOptions = {},
): Promise<FetchLfsResult> {
  const isWanted = fetchFilter(await readLfsConfig(repo), options);
  const onDamaged = (path: string) =>
    repo.context.notice("warning", `the LFS pointer of '${path}' is damaged, and names no content`);
  const entries = await lfsEntries(repo, await readIndex(repo), isWanted);
  const objects = await findPointers(repo.objects, entries, onDamaged);
  const downloaded = await downloadMissing(repo, objects, options).catch(async (error) => {
    await repo.context.checkpoint();
    await replacePointers(repo, objects);
    throw error;
  });
  return { downloaded, checkedOut: await replacePointers(repo, objects) };
}

/** Uploads the LFS objects in the history of `revisions` that the remote lacks. No ref moves. */
export async function pushLfs(
  repo: Repository,
  options: LoginOptions & { remote: string; revisions?: readonly string[] },
): Promise<{ paths: string[] }> {
  const { name: remote, pushUrls } = resolveRemote(repo.config, options.remote);
  const blobs = await blobsInHistory(repo, options.revisions ?? []);
  let objects: LfsObject[] = [];
  for (const url of pushUrls) {
    objects = await uploadLfsObjects(repo, { ...options, remote, url }, blobs);
  }
  return { paths: [...new Set(objects.map(({ path }) => path))] };
}

/** The LFS files of a commit or, by default, of the index. */
export async function listLfsFiles(
  repo: Repository,
  { revision, include = "", exclude = "" }: LfsPathOptions & { revision?: string } = {},
): Promise<LfsFile[]> {
  const index = await readIndex(repo);
  const isWanted = fetchFilter(repo.config, { include, exclude });
  const worktree = repo.worktree === undefined ? undefined : new Worktree(repo, index);
  const objects = revision === undefined && worktree
    ? await findPointers(repo.objects, await lfsEntries(repo, index, isWanted))
    : (await objectsInTree(repo, revision ?? "HEAD")).filter(({ path }) => isWanted(path));
  const store = new LfsStore(repo);
  return objects.map((object) => ({
    path: object.path,
    oid: object.oid,
    size: object.size,
    isDownloaded: store.has(object),
    isCheckedOut: worktree?.disk.lstat(object.path)?.size === object.size &&
      !holdsPointer(worktree, object),
  }));
}

async function lfsEntries(
  repo: Repository,
  index: Index,
  isWanted: (path: string) => boolean,
): Promise<IndexEntry[]> {
  const { attributes } = new Worktree(repo, index);
  const entries: IndexEntry[] = [];
  for (const entry of index.entries) {
    const { path, mode, stage, skipWorktree, intentToAdd } = entry;
    if (!isRegularFile(mode) || stage !== 0 || skipWorktree || intentToAdd) continue;
    if (isWanted(path) && (await attributes.of(path)).get("filter") === "lfs") entries.push(entry);
  }
  return entries;
}

async function objectsInTree(repo: Repository, revision: string): Promise<LfsObject[]> {
  const files = await listTreeFiles(repo.objects, await resolveTree(repo, revision));
  return await findPointers(repo.objects, files.filter(({ mode }) => isRegularFile(mode)));
}

async function blobsInHistory(
  repo: Repository,
  revisions: readonly string[],
): Promise<ListedObject[]> {
  const tips = revisions.length > 0
    ? await Array.fromAsync(revisions, (revision) => resolveRevision(repo, revision))
    : repo.refs.list("refs/").map(({ oid }) => oid);
  const listed = await listObjects(repo.context, repo.objects, {
    tips,
    shallow: readShallow(repo),
  });
  return listed.filter(({ type }) => type === "blob");
}

async function downloadMissing(
  repo: Repository,
  objects: readonly LfsObject[],
  { remote, username, password }: PullLfsOptions,
): Promise<string[]> {
  const missing = await new LfsStore(repo).missing(objects);
  if (missing.length === 0) return [];
  const config = await readLfsConfig(repo);
  const from = { ...chooseLfsRemote(repo, config, remote), config, username, password };
  await downloadIntoStore(repo, from, missing);
  return [...new Set(missing.map(({ path }) => path))];
}

async function replacePointers(repo: Repository, objects: readonly LfsObject[]): Promise<string[]> {
  const store = new LfsStore(repo);
  using locked = await lockIndex(repo);
  const worktree = new Worktree(repo, locked.index);
  const steps = objects
    .filter((object) => !worktree.disk.lstat(object.path) || holdsPointer(worktree, object))
    .flatMap((object) => store.has(object) && locked.index.get(object.path) || [])
    .map((entry) => stepTo(entry.path, entry, entry));
  using _source = useLfsSource(repo, { isRequested: true, hasChosenPaths: true });
  await (await planSteps(worktree, steps, { action: "checkout", overwrites: "nothing" })).apply();
  await locked.commit();
  return steps.map(({ path }) => path);
}

function holdsPointer({ disk, top }: Worktree, { path, oid }: LfsObject): boolean {
  const file = disk.lstat(path);
  const isSmall = file !== undefined && file.size <= MAX_POINTER_SIZE &&
    (file.kind === "file" || file.kind === "executable");
  return isSmall && parsePointer(readFile(`${top}/${path}`) ?? new Uint8Array())?.oid === oid;
}
