/**
 * `clone` copies a repository. layout.ts plans which of the remote's refs to take and where HEAD
 * goes. shared/destination.ts makes the directory, and removes it again on a failure. This file
 * runs `init`, downloads the objects and checks out HEAD; record.ts writes the config and refs.
 *
 * @module
 */
import { join, resolve } from "@std/path";
import { GitsnapError, hasCode, unsupported, withHint } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import { BRANCHES, isWellFormedRefName, REMOTES, TAGS } from "../format/refs/name.ts";
import { download, type DownloadOptions } from "../remote/fetch/download.ts";
import { fetchPromised } from "../remote/fetch/promisor.ts";
import {
  checkDepth,
  openPackSource,
  type PackSource,
  usableFilter,
} from "../remote/fetch/source.ts";
import type { LoginOptions } from "../remote/transport.ts";
import { displayUrl } from "../remote/url.ts";
import { Config } from "../store/config/config.ts";
import { splitAssignment } from "../store/config/environment.ts";
import { outerConfigFiles, readConfigEntries } from "../store/config/files.ts";
import { resolveRemote } from "../store/config/remotes.ts";
import { runHook } from "../store/hooks/hooks.ts";
import { lockIndex } from "../store/index/io.ts";
import type { Ref } from "../store/refs/refs.ts";
import { Repository, withoutRepository } from "../store/repository.ts";
import { readShallow } from "../store/shallow.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import { checkoutTree } from "../worktree/checkout/checkout.ts";
import { type ClonePlan, type CloneSettings, planClone } from "./clone/layout.ts";
import { recordConfig, recordRefs, withWritableBranch } from "./clone/record.ts";
import { init } from "./init.ts";
import { Destination, refuseExistingWorktree, refuseNonEmpty } from "./shared/destination.ts";
import { useLfsSource } from "./shared/lfs/source.ts";
import { refuseLoginInPath } from "./shared/login_in_path.ts";
import { urlToStore } from "./shared/url_to_store.ts";
import type { SubmoduleEvent, SubmoduleListener } from "./shared/submodule/types.ts";
import { directoryFor } from "./shared/directory_name.ts";

/** Options of {@linkcode clone}. */
export interface CloneOptions extends ContextOptions, LoginOptions, SubmoduleListener {
  /** Where to put it: a new or empty directory. By default, the last name in the URL. */
  directory?: string;
  /** A new directory for the files. `directory` is then the git directory itself. */
  worktree?: string;
  /** The branch or tag to start at. By default, the remote's default branch. */
  branch?: string;
  /** Get only this many commits of history. */
  depth?: number;
  /** Get only the branch to start at, now and later. By default, true with `depth`. */
  singleBranch?: boolean;
  /** Make a repository without a worktree, whose branches are the remote's. */
  bare?: boolean;
  /** Make a bare copy of all the remote's refs, which a fetch overwrites and a push sends back. */
  mirror?: boolean;
  /** False leaves the worktree empty. */
  checkout?: boolean;
  /** False gets no tags, now or later. */
  tags?: boolean;
  /** Makes a partial clone, which gets the content of files only when it is needed. */
  filter?: "blob:none";
  /** Download Git LFS files, now and later, though `filter.lfs` is not configured. */
  lfs?: boolean;
  /** What to call the remote. By default `clone.defaultRemoteName`, else `origin`. */
  remote?: string;
  /** Also clone the submodules, nested ones too: all, or those that these pathspecs match. */
  recurseSubmodules?: boolean | readonly string[];
  /** Get only one commit of each submodule. */
  shallowSubmodules?: boolean;
  /** Put each submodule at the tip of its remote branch, not at the recorded commit. */
  remoteSubmodules?: boolean;
  /** How many submodules to clone at once. By default `submodule.fetchJobs`, else 1. */
  jobs?: number;
  /** Settings for the new repository's config, as `key=value`. They count for the clone too. */
  localConfig?: readonly string[];
  /** How refs are stored. By default `init.defaultRefFormat`, else `files`. */
  refFormat?: "files" | "reftable";
}

/** What {@linkcode clone} made. */
export interface CloneResult {
  /** The top of the worktree, or the bare repository. */
  directory: string;
  /** The repository's git directory. */
  gitDir: string;
  /** The current branch; absent when HEAD is detached. */
  branch?: string;
  /** The commit that HEAD is at; absent when the branch has none yet. */
  oid?: Oid;
  /** What `recurseSubmodules` did. */
  submodules?: SubmoduleEvent[];
}

/** Copies a repository. A failure leaves nothing behind, unless it is a submodule's. */
export async function clone(url: string, options: CloneOptions = {}): Promise<CloneResult> {
  const { mirror, depth, username, password } = options;
  const bare = options.bare || mirror;
  // A clone made from a hook must not write into the repository that the hook runs for.
  const context = withoutRepository(new Context(options));
  const directory = resolve(context.cwd, options.directory ?? directoryFor(url, bare));
  const worktree = !bare && options.worktree ? resolve(context.cwd, options.worktree) : undefined;
  const gitDir = bare || worktree ? directory : join(directory, ".git");
  refuseLoginInPath(directory);
  refuseNonEmpty(directory);
  if (worktree) refuseExistingWorktree(worktree);
  const deepen = depth === undefined ? undefined : { depth: checkDepth(depth) };
  if ((options.filter ?? "blob:none") !== "blob:none") {
    throw unsupported(`the filter '${options.filter}'`, "Use blob:none.");
  }
  // Logins are often set up by `includeIf "gitdir:…"`, so the future git directory counts already.
  const { localConfig = [] } = options;
  const withLocal = context.with({ config: [...localConfig, ...context.config] });
  const config = new Config(
    readConfigEntries(withLocal, outerConfigFiles(context), { gitDir }),
    context,
  );
  if (localConfig.some((setting) => /^remote\.[^=]*\.fetch=/i.test(setting))) {
    throw unsupported("a refspec in a clone's own config", "Add it after the clone, and fetch.");
  }
  const settings = cloneSettings(config, { ...options, bare });
  const [rewritten] = resolveRemote(config, url).urls;
  const connection = { username, password, remote: settings.remote };

  await using source = await openPackSource({ context, config }, rewritten, connection);
  const listing = await source.listRefs(mirror ? ["HEAD", "refs/"] : ["HEAD", BRANCHES, TAGS]);
  const wanted = planClone(listing, config, settings);
  const filter = usableFilter(context, source, options.filter);
  const remoteSettings = { ...settings, filter, url: urlToStore(context, url, rewritten) };

  // The worktree comes first, since it may hold the git directory.
  using files = worktree ? new Destination(worktree) : undefined;
  using destination = new Destination(directory);
  init(directory, {
    ...context.options,
    ...worktree && { env: { ...context.env, GIT_DIR: gitDir, GIT_WORK_TREE: worktree } },
    bare,
    branch: wanted.branch?.slice(BRANCHES.length),
    objectFormat: source.hash.name,
    refFormat: options.refFormat,
  });
  using repo = Repository.at(directory, context)!;
  const plan = bare ? wanted : withWritableBranch(repo, wanted);
  const branch = plan.branch?.slice(BRANCHES.length);
  if (localConfig.length > 0) {
    repo.editConfig((editor) => {
      for (const [key, value] of localConfig.map(splitAssignment)) editor.add(key, value ?? "true");
    });
  }
  recordConfig(repo, plan, remoteSettings);
  const refs = await transfer(repo, source, plan, { deepen, filter, isPromisor: !!filter });
  if (!deepen && config.boolean("clone.rejectShallow") && readShallow(repo).size > 0) {
    throw new GitsnapError("rejected", "the source is shallow, and clone.rejectShallow is set", {
      hint: "Clone a complete repository, or run gitsnap with -c clone.rejectShallow=false.",
    });
  }
  const oid = await recordRefs(repo, refs, plan, remoteSettings);
  if (!oid) context.notice("warning", refs.length === 0 ? EMPTY : NO_HEAD);
  // The open connection has the login, which the new config may lack.
  if (filter) repo.objects.fetchMissing = (oids) => fetchPromised(repo, source, oids);
  if (options.lfs) (await import("./shared/lfs/install.ts")).installInClone(repo);
  const lfs = { ...connection, url: rewritten, settings: { context, config } };
  useLfsSource(repo, { ...lfs, isRequested: options.lfs });
  const checksOut = oid !== undefined && !bare && options.checkout !== false;
  if (checksOut) await checkOutHead(repo, oid);
  destination.keep();
  files?.keep();
  if (checksOut) await runHook(repo, "post-checkout", { args: [repo.hash.zeroOid, oid, "1"] });
  const result = { directory: repo.worktree ?? repo.gitDir, gitDir: repo.gitDir, branch, oid };
  if (!options.recurseSubmodules) return result;
  const { cloneSubmodules } = await import("./clone/submodules.ts");
  return { ...result, submodules: await cloneSubmodules(repo, rewritten, checksOut, options) };
}

const EMPTY = "You appear to have cloned an empty repository.";
const NO_HEAD = "remote HEAD refers to nonexistent ref, unable to checkout";

function cloneSettings(config: Config, options: CloneOptions): CloneSettings {
  const { branch, bare, mirror, depth, singleBranch = depth !== undefined, tags = true } = options;
  const remote = options.remote ?? config.string("clone.defaultRemoteName") ?? "origin";
  if (isWellFormedRefName(`${REMOTES}${remote}/HEAD`)) {
    return { remote, branch, bare, mirror, singleBranch, tags };
  }
  throw new GitsnapError("invalid_argument", `'${displayUrl(remote)}' is not a valid remote name`);
}

/** Gets the objects, and returns the refs that the clone is to have. */
async function transfer(
  repo: Repository,
  source: PackSource,
  { wants, refs, followedTags }: ClonePlan,
  downloadOptions: Pick<DownloadOptions, "deepen" | "filter" | "isPromisor">,
): Promise<Ref[]> {
  const includeTags = followedTags.length > 0;
  await download(repo, source, { ...downloadOptions, wants, includeTags, isClone: true });
  const tags = followedTags.filter(({ oid, peeled = oid }) => repo.objects.has(peeled));
  // A server may leave the tags out in spite of being asked, and a local one is not asked.
  const unsent = tags.filter(({ oid }) => !repo.objects.has(oid)).map(({ oid }) => oid);
  await download(repo, source, {
    ...downloadOptions,
    wants: unsent,
    deepen: undefined,
    verified: wants,
  });
  return [...refs, ...tags];
}

async function checkOutHead(repo: Repository, commit: Oid): Promise<void> {
  try {
    using locked = await lockIndex(repo);
    const { tree } = await repo.objects.readCommit(commit);
    await checkoutTree(repo, locked.index, { to: tree, localChanges: "discard" });
    await locked.commit();
  } catch (cause) {
    if (!hasCode(cause, "unsafe_path", "unsupported")) throw cause;
    const hint = `${cause.hint}\nTo get the history without the files, clone with --no-checkout.`;
    throw withHint(cause, hint);
  }
}
