/** Keeps a push from recording submodule commits that nobody else can get. */
import { GitsnapError } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { REMOTES } from "../../format/refs/name.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Advertisement } from "../../remote/protocol/advertisement.ts";
import { remoteNames } from "../../store/config/remotes.ts";
import { readIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { push } from "../push.ts";
import type { PushedSubmodule, PushOptions } from "../shared/push/types.ts";
import { changedSubmodules } from "../shared/submodule/changed.ts";
import { openGitDir, submoduleGitDir } from "../shared/submodule/git_dir.ts";
import { submoduleContext } from "../shared/submodule/remote.ts";
import { inSubmodule, listGitlinks, openSubmodule } from "../shared/submodule/submodule.ts";
import type { PushJob } from "./ref_status.ts";
import { configuredRecursion } from "./settings.ts";

/** Fails if `tips` then still record a commit that is on none of its submodule's remotes. */
export async function pushSubmodules(
  job: PushJob,
  url: string,
  tips: readonly Oid[],
  advertisement: Advertisement,
): Promise<PushedSubmodule[]> {
  const { repo, options } = job;
  const tracking = job.remote.name ? repo.refs.list(`${REMOTES}${job.remote.name}/`) : [];
  const known = [...advertisement.refs, ...tracking].map(({ oid }) => oid);
  const changed = await changedSubmodules(repo, tips, known);
  if (changed.size === 0) return [];
  const gitlinks = await listGitlinks(repo, await readIndex(repo));
  const paths = new Map(gitlinks.map(({ section, path }) => [section?.name, path]));
  const context = submoduleContext(repo, url);
  const pushed: PushedSubmodule[] = [];
  const unpushed: string[] = [];
  for (const [name, { section, commits }] of changed) {
    const path = paths.get(name) ?? section.path!;
    using submodule = (paths.has(name) ? openSubmodule(repo, path, context) : undefined) ??
      openGitDir(submoduleGitDir(repo, name), context);
    if (!submodule || await areOnRemote(submodule, commits)) continue;
    if (options.recurseSubmodules !== "check") {
      const { submodules = [], ...result } = await inSubmodule(
        path,
        () => push(submodule, optionsFor(submodule, job)),
      );
      pushed.push(...submodules.map((it) => ({ ...it, path: childPath(path, it.path) })));
      pushed.push({ path, result });
      if (options.dryRun || await areOnRemote(submodule, commits)) continue;
    }
    unpushed.push(path);
  }
  if (unpushed.length === 0) return pushed;
  const list = unpushed.map(printable).join("\n\t");
  throw new GitsnapError("not_found", `these submodules have commits on no remote:\n\t${list}`, {
    hint: options.recurseSubmodules === "check"
      ? "Push from each of them first, or use --recurse-submodules=on-demand."
      : "Put the recorded commits on a branch in each, and push that branch.",
    data: { paths: unpushed },
  });
}

/** Judged by remote-tracking refs. A submodule that has none is taken not to be published. */
async function areOnRemote(submodule: Repository, commits: Iterable<Oid>): Promise<boolean> {
  const { objects, refs } = submodule;
  const exclude = await objects.commitsAmong(refs.list(REMOTES).map(({ oid }) => oid));
  if (exclude.length === 0) return true;
  const include = await objects.commitsAmong(commits);
  return (await new Walk(CommitCache.of(submodule), { include, exclude }).all()).length === 0;
}

/** The remote's name and the refspecs carry over. No deletion does, and no force. */
function optionsFor(submodule: Repository, { repo, remote, options }: PushJob): PushOptions {
  const { dryRun, pushOptions, username, password } = options;
  const sharesRemote = remoteNames(submodule.config).some((name) => name === remote.name);
  const refspecs = options.refspecs?.filter((refspec) => !/^\+?:./.test(refspec))
    .map((refspec) => refspec.replace(/^\+/, ""));
  const namesHead = sharesRemote && refspecs?.some((refspec) => /^(HEAD|@)(:|$)/.test(refspec));
  const { branch } = submodule.refs.head();
  if (namesHead && (!branch || branch !== repo.refs.head().branch)) {
    throw new GitsnapError("invalid_argument", "HEAD is not on the superproject's branch", {
      hint: "Push from the submodule first.",
    });
  }
  const own = configuredRecursion(submodule.config);
  return {
    ...{ dryRun, pushOptions, username, password },
    ...sharesRemote && { remote: remote.name, refspecs },
    recurseSubmodules: own === "only" ? "on-demand" : own,
  };
}
