/**
 * `snap --init`. The options and the remote are checked before anything is written, and a
 * repository that was made for a snap that fails is removed again. After a crash, the next run
 * finds each step done or does it.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError, hasCode, withHint } from "../../base/error.ts";
import type { HashAlgorithm, Oid } from "../../format/hash.ts";
import {
  BRANCHES,
  branchRef,
  displayRefName,
  REMOTES,
  TAGS,
  withoutPrefix,
} from "../../format/refs/name.ts";
import { download } from "../../remote/fetch/download.ts";
import { openPackSource, type PackSource } from "../../remote/fetch/source.ts";
import { defaultBranchOf } from "../../remote/protocol/list_refs.ts";
import { openReceiver } from "../../remote/push/receiver.ts";
import { Config, type Settings } from "../../store/config/config.ts";
import { outerConfigFiles, readConfigEntries } from "../../store/config/files.ts";
import { resolveRemote, upstreamOf } from "../../store/config/remotes.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { lstat, removeAll, stat } from "../../system/files.ts";
import { init } from "../init.ts";
import { openIn } from "../open.ts";
import { useLfsSource } from "../shared/lfs/source.ts";
import { onlyPushUrl } from "../shared/push/remote.ts";
import { adoptFiles } from "./adopt.ts";
import { checkOptions, checkRepository } from "./checks.ts";
import {
  addOrigin,
  checkOuterRepository,
  chooseOrigin,
  type Origin,
  recordUpstream,
} from "./origin.ts";
import { runSnap } from "./run.ts";
import { scratchDirectory, scratchRepository } from "../shared/scratch.ts";
import { refuseOtherRef } from "./target.ts";
import type { SnapOptions, SnapResult } from "./types.ts";

/** What the remote has now. A repository that its host creates at the first push has no `source`. */
interface RemoteStart {
  source?: PackSource;
  hash: HashAlgorithm;
  defaultBranch?: string;
  tips: Map<string, Oid>;
}

export async function initAndSnap(context: Context, given: SnapOptions): Promise<SnapResult> {
  const top = context.cwd;
  const gitDir = join(top, ".git");
  checkDirectory(context);
  await using connection = new AsyncDisposableStack();
  // `undo` is disposed after `held`, when the repository's files are closed.
  using undo = new DisposableStack();
  using held = new DisposableStack();
  const existing = held.use(Repository.at(top, context)) && held.use(openIn(context));
  // Logins are often set up by `includeIf "gitdir:…"`, so the future git directory counts already.
  const settings: Settings = existing ?? {
    context,
    config: new Config(readConfigEntries(context, outerConfigFiles(context), { gitDir }), context),
  };
  checkOptions(settings, given);
  if (existing) await checkRepository(existing);
  const origin = chooseOrigin(settings, given.remote);
  if (!existing) await checkOuterRepository(context, origin, given.branch);
  const remote = await readRemote(connection, settings, origin, given);
  const isUnborn = !existing?.refs.head().oid;
  if (given.branch !== undefined && isUnborn) {
    // The remote's refs stand in for those that a clone would have.
    const tracking = `${REMOTES}${origin.name}/`;
    refuseOtherRef(given.branch, (name) => remote.tips.get(name.replace(tracking, BRANCHES)));
  }
  const ref = chooseBranch(settings, existing, remote, given.branch);
  const options = { ...given, remote: origin.given, branch: isUnborn ? ref : given.branch };
  const create = (env: Context["env"]) => {
    const start = { branch: displayRefName(ref), objectFormat: remote.hash.name, bare: false };
    init(top, { ...context.options, env, ...start });
    return held.use(openIn(context.with({ env })));
  };
  const tip = isUnborn ? remote.tips.get(ref) : undefined;
  const adopt = async (repo: Repository, undo?: DisposableStack) => {
    if (!tip) return;
    await download(repo, remote.source!, { wants: [tip], isClone: true });
    await connection.disposeAsync();
    const { username, password } = given;
    using _source = useLfsSource(repo, { remote: origin.given, username, password, settings });
    await adoptFiles(repo, tip, { branch: displayRefName(ref), dryRun: given.dryRun, undo });
  };
  if (existing && existing.hash !== remote.hash) throw otherFormat(existing.hash, remote.hash);

  if (given.dryRun) {
    const elsewhere = () => ({ GIT_DIR: join(scratchDirectory(held), ".git"), GIT_WORK_TREE: top });
    const repo = scratchRepository(held, existing ?? create({ ...context.env, ...elsewhere() }));
    await adopt(repo);
    return await runSnap(repo, options, tip);
  }

  // A `.git` that is not yet a repository may be another run's, or a damaged one of the user's.
  const isOurs = !lstat(gitDir);
  if (isOurs) undo.defer(() => removeAll(gitDir));
  try {
    const repo = existing ?? create(context.env);
    await adopt(repo, isOurs ? undo : undefined);
    if (!origin.exists) addOrigin(repo, origin);
    if (isUnborn) await startBranch(repo, origin, ref, tip);
    // The name is enough, unless the URL has a login or a protocol that the saved one lacks.
    const isAsSaved = repo.config.string(`remote.${origin.name}.url`) === origin.given;
    const result = await runSnap(repo, isAsSaved ? { ...options, remote: origin.name } : options);
    undo.move();
    await recordUpstream(repo, origin, BRANCHES + result.branch, result.commit ?? undefined);
    return result;
  } catch (error) {
    throw isOurs && !undo.disposed && error instanceof GitsnapError ? asUndone(error) : error;
  }
}

function checkDirectory({ cwd, env }: Context): void {
  if (!stat(cwd)?.isDirectory) {
    throw new GitsnapError("not_found", `'${cwd}' is not a directory`, { data: { path: cwd } });
  }
  const variable = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"].find((name) => env[name]);
  if (!variable) return;
  throw new GitsnapError("invalid_argument", `--init cannot be used while ${variable} is set`, {
    hint: "Unset it to make this directory a repository, or leave --init out.",
  });
}

async function readRemote(
  connection: AsyncDisposableStack,
  settings: Settings,
  { name, given }: Origin,
  { username, password }: SnapOptions,
): Promise<RemoteStart> {
  const url = onlyPushUrl(resolveRemote(settings.config, given));
  const login = { username, password, remote: name };
  try {
    const source = connection.use(await openPackSource(settings, url, login));
    const listing = await source.listRefs(["HEAD", BRANCHES, TAGS]);
    const tips = new Map(listing.refs.map(({ name, oid }) => [name, oid]));
    const defaultBranch = defaultBranchOf(listing, settings.config);
    return { source, hash: source.hash, defaultBranch, tips };
  } catch (error) {
    if (!hasCode(error, "remote_not_found")) throw error;
    await using receiver = await openReceiver(settings, url, login);
    if (receiver.advertisement.refs.length > 0) throw error;
    return { hash: receiver.advertisement.hash, tips: new Map() };
  }
}

/** The branch for a HEAD without commits. One that the user or an earlier run chose stays. */
function chooseBranch(
  { config }: Settings,
  existing: Repository | undefined,
  { defaultBranch }: RemoteStart,
  given: string | undefined,
): string {
  if (given !== undefined) return branchRef(withoutPrefix(BRANCHES, given));
  const usual = BRANCHES + (config.string("init.defaultBranch") ?? "master");
  const current = existing?.refs.head().branch;
  const isChosen = current && (current !== usual || upstreamOf(existing, current));
  return isChosen ? current : defaultBranch ?? usual;
}

async function startBranch(
  repo: Repository,
  origin: Origin,
  ref: string,
  tip: Oid | undefined,
): Promise<void> {
  const reason = "snap: init";
  if (repo.refs.head().branch !== ref) {
    if (repo.refs.oid(ref)) {
      throw new GitsnapError("already_exists", `the branch '${displayRefName(ref)}' exists here`, {
        hint: "Switch to it, or name another with -b.",
      });
    }
    await updateRefs(repo, [{ name: "HEAD", to: { target: ref }, noFollow: true, reason }]);
  }
  await recordUpstream(repo, origin, ref, tip);
  if (tip) await updateRefs(repo, [{ name: "HEAD", to: tip, expected: null, reason }]);
}

function otherFormat(ours: HashAlgorithm, theirs: HashAlgorithm): GitsnapError {
  return new GitsnapError(
    "unsupported",
    `this repository uses ${ours.name}, the remote ${theirs.name}`,
    {
      hint: `Use a remote that was made with --object-format=${ours.name}.`,
    },
  );
}

/** A failed push says that the commit is kept, which is untrue once the new repository is gone. */
function asUndone(cause: GitsnapError): GitsnapError {
  if (!/commits? .*kept/.test(cause.hint ?? "")) return cause;
  const hint = "Your files are as they were, and no repository was made. Run this again to retry.";
  return withHint(cause, hint);
}
