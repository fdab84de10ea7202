/** `submodule update`: clones what is missing, fetches each wanted commit, and goes to it. */
import { forEachConcurrently } from "../../base/concurrency.ts";
import { GitsnapError, hasCode, isFailure } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { type SubmoduleSection, UPDATE_MODES } from "../../format/config/gitmodules.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, isWellFormedRefName, REMOTES } from "../../format/refs/name.ts";
import { badValue } from "../../store/config/config.ts";
import { indexPath } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { lstat } from "../../system/files.ts";
import { relayProgram, shellCommand } from "../../system/program.ts";
import { fetch, type FetchOptions } from "../fetch.ts";
import { useLfsSource } from "../shared/lfs/source.ts";
import { warnOfCommitsLeftBehind } from "../shared/submodule/local_work.ts";
import { defaultRemote, notFromUser, submoduleContext } from "../shared/submodule/remote.ts";
import {
  inSubmodule,
  isActive,
  openSubmodule,
  submoduleDirectory,
} from "../shared/submodule/submodule.ts";
import { switchBranch } from "../switch.ts";
import { populate } from "./populate.ts";
import { declaredUrl, register } from "./register.ts";
import type { Superproject } from "./superproject.ts";
import type { UpdateSubmodulesOptions } from "./types.ts";

/** A way to update, or a command after `!`. */
type UpdateMode = typeof UPDATE_MODES[number] | `!${string}`;

interface Update {
  section: SubmoduleSection;
  path: string;
  recorded: Oid;
  mode: UpdateMode;
}

/** How many are cloned at once for `--jobs 0`, which asks for a sensible number. */
const DEFAULT_JOBS = 4;

/** One submodule that fails stops no other. Returns the failures, nested ones included. */
export async function updateAll(
  parent: Superproject,
  options: UpdateSubmodulesOptions,
): Promise<GitsnapError[]> {
  if (options.init) await register(parent, options.paths);
  const context = notFromUser(submoduleContext(parent.repo));
  const updates = await chooseUpdates(parent, options);
  const failures = new Map<Update, GitsnapError[]>();
  async function attempt(update: Update, work: () => Promise<void>): Promise<void> {
    try {
      await inSubmodule(parent.fullPath(update.path), work);
    } catch (error) {
      if (!isFailure(error)) throw error;
      failures.set(update, [error]);
    }
  }

  const jobs = (options.jobs ?? parent.repo.config.integer("submodule.fetchJobs") ?? 1) ||
    DEFAULT_JOBS;
  await forEachConcurrently(
    updates,
    Math.max(1, jobs),
    (update) => attempt(update, () => populateIfAbsent(parent, update, options, context)),
  );

  for (const update of updates.filter((it) => !failures.has(it))) {
    await attempt(update, async () => {
      using submodule = openSubmodule(parent.repo, update.path, context)!;
      await moveSubmodule(parent, submodule, update, options);
      if (!options.recursive) return;
      const nested = parent.enter(submodule, update.path);
      failures.set(update, await updateAll(nested, { ...options, paths: [] }));
    });
  }
  return updates.flatMap((update) => failures.get(update) ?? []);
}

async function chooseUpdates(
  parent: Superproject,
  options: UpdateSubmodulesOptions,
): Promise<Update[]> {
  const { repo } = parent;
  const updates: Update[] = [];
  for (const { path, oid, isUnmerged, section } of await parent.gitlinks(options.paths)) {
    const mode = section && (options.mode ?? configuredMode(repo, section));
    if (section && isUnmerged) parent.report("unmerged", section);
    else if (section && mode === "none") parent.report("skipped", section);
    else if (section && isActive(repo, section)) {
      updates.push({ section, path, recorded: oid, mode: mode! });
    } else if (options.paths?.length) {
      const name = printable(parent.fullPath(path));
      repo.context.notice("warning", `the submodule '${name}' is not initialized; use --init`);
    }
  }
  return updates;
}

async function populateIfAbsent(
  parent: Superproject,
  { section, path }: Update,
  options: UpdateSubmodulesOptions,
  context: Context,
): Promise<void> {
  if (lstat(`${submoduleDirectory(parent.repo, path)}/.git`)) return;
  const url = parent.repo.config.string(`submodule.${section.name}.url`) ??
    declaredUrl(parent, section);
  const isShallow = section.shallow && options.recommendShallow !== false;
  const depth = options.depth ?? (isShallow ? 1 : undefined);
  await populate(parent, section, { ...options, depth, url, context });
}

function configuredMode({ config }: Repository, section: SubmoduleSection): UpdateMode {
  const entry = config.entriesOf(`submodule.${section.name}.update`)
    .findLast((entry) => !entry.value?.startsWith("!") || config.mayRun(entry));
  if (!entry) return section.update ?? "checkout";
  if (entry.value?.startsWith("!")) return `!${entry.value.slice(1)}`;
  return UPDATE_MODES.find((mode) => mode === entry.value) ??
    badValue(entry, `one of ${UPDATE_MODES.join(", ")}, or a command after '!'`);
}

async function moveSubmodule(
  parent: Superproject,
  submodule: Repository,
  { section, path, recorded, mode }: Update,
  options: UpdateSubmodulesOptions,
): Promise<void> {
  const { force, depth, username, password } = options;
  const download = async (request: FetchOptions = {}) => {
    if (options.fetch === false) return;
    await fetch(submodule, { depth, username, password, recurseSubmodules: false, ...request });
  };
  if (options.remote) await download();
  const oid = options.remote ? remoteTip(parent.repo, submodule, section) : recorded;
  const head = submodule.refs.head();
  const isEmpty = !lstat(indexPath(submodule));
  if (head.oid === oid && !isEmpty && !force) return;
  await obtainCommit(submodule, oid, download);
  using _source = useLfsSource(submodule, { username, password });

  if (mode.startsWith("!")) {
    const exitCode = await relayProgram(
      submodule.context,
      shellCommand(`exec 2>&1; ${mode.slice(1)}`, [oid]),
      {},
    );
    if (exitCode !== 0) {
      throw new GitsnapError("program_failed", `'${mode.slice(1)}' ended with ${exitCode}`);
    }
    return parent.report("ran", section, { oid });
  }
  if (mode === "checkout" || isEmpty) {
    const { hookExitCode } = await switchBranch(submodule, {
      target: oid,
      detach: true,
      force,
      recurseSubmodules: false,
    });
    await warnOfCommitsLeftBehind(submodule, parent.fullPath(path), head);
    parent.report("checkedOut", section, { oid });
    if (hookExitCode !== 0) throw new GitsnapError("hook_failed", "the post-checkout hook failed");
    return;
  }
  const { status } = mode === "merge"
    ? await (await import("../merge.ts")).merge(submodule, { revision: oid })
    : await (await import("../rebase.ts")).rebase(submodule, { upstream: oid });
  if (status !== "conflicted") {
    return parent.report(mode === "merge" ? "merged" : "rebased", section, { oid });
  }
  throw new GitsnapError("conflict", `the ${mode} of ${oid} has conflicts`, {
    hint: `Resolve them there and run 'gitsnap ${mode} --continue', or use --abort.`,
  });
}

/** The commit may be on no branch, or below a shallow history. It is then asked for by its id. */
async function obtainCommit(
  submodule: Repository,
  oid: Oid,
  download: (request?: FetchOptions) => Promise<void>,
): Promise<void> {
  if (!submodule.objects.has(oid)) await download();
  let cause: unknown;
  try {
    if (!submodule.objects.has(oid)) {
      await download({ remote: defaultRemote(submodule), refspecs: [oid] });
    }
  } catch (error) {
    if (!hasCode(error, "not_found", "missing_object", "server_error", "protocol")) throw error;
    cause = error;
  }
  if (submodule.objects.has(oid)) return;
  throw new GitsnapError("missing_object", `the commit ${oid} is not here, and was not fetched`, {
    hint: "Whoever recorded it may not have pushed it. If the submodule's URL has changed, " +
      "run 'gitsnap submodule sync'.",
    data: { oid },
    cause,
  });
}

function remoteTip(repo: Repository, submodule: Repository, section: SubmoduleSection): Oid {
  const configured = repo.config.string(`submodule.${section.name}.branch`) ?? section.branch;
  const branch = configured === "."
    ? repo.refs.head().branch?.slice(BRANCHES.length)
    : configured ?? "HEAD";
  if (branch === undefined) {
    const message = "it follows the superproject's branch, and that is on no branch";
    throw new GitsnapError("detached_head", message, { hint: "Switch to a branch first." });
  }
  const ref = `${REMOTES}${defaultRemote(submodule)}/${branch}`;
  const oid = isWellFormedRefName(ref) && submodule.refs.oid(ref);
  if (oid) return oid;
  throw new GitsnapError("not_found", `there is no '${printable(ref)}' to update to`, {
    hint: "Choose a branch with 'gitsnap submodule set-branch'.",
    data: { ref },
  });
}
