/** A remote on this machine is opened and served in process. */
import { resolve } from "@std/path";
import { GitsnapError, hasCode } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import { isFullRefName } from "../format/refs/name.ts";
import { expandHome, type Settings } from "../store/config/config.ts";
import { atGitPath } from "../store/discovery.ts";
import { hiddenRefTest } from "../store/refs/hidden.ts";
import type { Ref } from "../store/refs/refs.ts";
import { Repository } from "../store/repository.ts";
import { stat } from "../system/files.ts";
import type { RemoteRefs } from "./protocol/list_refs.ts";
import { checkProtocolAllowed } from "./transport.ts";
import type { LocalUrl } from "./url.ts";

/**
 * Opens the repository at a path. As in git, `.git` may be left off, and inside a repository a
 * relative path starts at the top of the worktree.
 */
export function openLocalRemote(settings: Settings, { path }: LocalUrl): Repository {
  checkProtocolAllowed(settings, "file");
  const { context } = settings;
  const start = settings instanceof Repository && settings.prefix
    ? settings.worktree!
    : context.cwd;
  const directory = resolve(start, path.startsWith("~/") ? expandHome(path, context) : path);
  // What `-c` sets is meant for this side only.
  const env = { ...context.env, GIT_CONFIG_COUNT: undefined, GIT_CONFIG_PARAMETERS: undefined };
  const theirs = context.with({ config: [], env });
  const repo = Repository.at(followGitfile(directory), theirs) ??
    Repository.at(followGitfile(`${directory}.git`), theirs);
  if (repo) return repo;
  throw new GitsnapError("remote_not_found", `'${path}' does not appear to be a git repository`, {
    hint: "Give a remote's name, a URL or a path. 'gitsnap remote -v' lists the remotes.",
    data: { url: path },
  });
}

/** The git directory that `path` names if it is a gitfile, as a linked worktree's `.git` is. */
function followGitfile(path: string): string {
  try {
    return stat(path)?.isFile ? atGitPath(path, undefined)!.gitDir : path;
  } catch (error) {
    if (hasCode(error, "not_a_repository")) return path;
    throw error;
  }
}

/**
 * What a server would list for `repo`: HEAD, then every ref that is not hidden from fetches.
 * A broken ref gets an id of zeros, so that nobody takes it for a deleted one.
 */
export async function listLocalRefs(repo: Repository): Promise<RemoteRefs> {
  const { branch, oid } = repo.refs.head();
  const head: Ref[] = oid ? [{ name: "HEAD", oid, target: branch }] : [];
  const isHidden = hiddenRefTest(repo.config, "uploadpack");
  const broken: Ref[] = [];
  const readable = repo.refs.list("refs/", (name) => {
    repo.context.notice("warning", `the remote's ref ${name} cannot be read`);
    if (isFullRefName(name)) broken.push({ name, oid: repo.hash.zeroOid });
  });
  const all = [...readable, ...broken].sort((a, b) => compareText(a.name, b.name));
  const refs: Ref[] = [];
  for (const { name, oid, target, peeled } of [...head, ...all]) {
    if (isHidden(name)) continue;
    const end = peeled ?? (repo.objects.has(oid) ? (await repo.objects.peel(oid)).oid : oid);
    refs.push({ name, oid, ...target && { target }, ...end !== oid && { peeled: end } });
  }
  return { refs, unbornHead: oid ? undefined : branch };
}
