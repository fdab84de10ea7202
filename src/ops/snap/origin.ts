/** The remote that `snap --init` records, and the upstream that it sets there. */
import { GitsnapError } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { BRANCHES, displayRefName, REMOTES, withoutPrefix } from "../../format/refs/name.ts";
import { displayUrl } from "../../remote/url.ts";
import type { Settings } from "../../store/config/config.ts";
import {
  remoteNames,
  resolveRemote,
  setsUpRebase,
  trackingRefOf,
  upstreamOf,
} from "../../store/config/remotes.ts";
import { readIndex } from "../../store/index/io.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { isNotCapableError } from "../../system/errors.ts";
import { openIn } from "../open.ts";
import { urlToStore } from "../shared/url_to_store.ts";
import { locationOf } from "./location.ts";

/** The remote that the repository is to have. */
export interface Origin {
  name: string;
  /** The name or the URL, as the user gave it. */
  given: string;
  /** Whether the repository has it already. */
  exists: boolean;
}

export function chooseOrigin({ config, context }: Settings, remote: string | undefined): Origin {
  const names = remoteNames(config).filter((name) => config.string(`remote.${name}.url`));
  const given = remote ?? "origin";
  if (names.includes(given)) return { name: given, given, exists: true };
  if (given === "origin") {
    throw new GitsnapError("invalid_argument", "--init needs the URL of the remote", {
      hint: "Give it as --remote <url>.",
    });
  }
  const name = ["origin", ...names].find((name) => isAt({ config, context }, name, given));
  if (name || !names.includes("origin")) return { name: name ?? "origin", given, exists: !!name };
  const saved = displayUrl(config.string("remote.origin.url")!);
  throw new GitsnapError("already_exists", `this repository's origin is another: '${saved}'`, {
    hint: "To change it, run 'gitsnap remote set-url origin <url>'. " +
      "To push elsewhere just once, leave --init out.",
  });
}

/** Whether the repository at `top` has a remote called `name`, and that is at `url`. */
function isAt(
  { config, context }: Settings,
  name: string,
  url: string,
  top = context.cwd,
): boolean {
  const [saved, given] = [name, url].map((it) => resolveRemote(config, it));
  return saved.name !== undefined &&
    locationOf(saved.urls[0], top) === locationOf(given.urls[0], context.cwd);
}

/**
 * A directory inside another repository gets its own, as with `init`. But run from a subdirectory
 * by mistake, that would put the subdirectory's files at the top of the same branch.
 */
export async function checkOuterRepository(
  context: Context,
  { given }: Origin,
  branch: string | undefined,
): Promise<void> {
  let found: Repository;
  try {
    found = openIn(context);
  } catch (error) {
    if (error instanceof GitsnapError || isNotCapableError(error)) return;
    throw error;
  }
  using outer = found;
  if (!outer.worktree) throw new GitsnapError("no_worktree", "this is inside a git directory");
  const isTracked = (await readIndex(outer)).hasDirectory(outer.prefix);
  const isSameBranch = branch === undefined ||
    BRANCHES + withoutPrefix(BRANCHES, branch) === outer.refs.head().branch;
  if (
    isSameBranch &&
    remoteNames(outer.config).some((name) => isAt(outer, name, given, outer.worktree))
  ) {
    const message = `this directory is inside '${outer.worktree}', which has that remote already`;
    throw new GitsnapError("already_exists", message, {
      hint: "Leave --init out to snap that repository, or name another branch with -b.",
    });
  }
  if (!isTracked) return;
  const warning = `'${outer.worktree}' tracks files in this directory, which now gets a ` +
    "repository of its own";
  context.notice("warning", warning);
}

export function addOrigin(repo: Repository, { name, given }: Origin): void {
  const url = urlToStore(repo.context, given, resolveRemote(repo.config, given).urls[0]);
  repo.editConfig((editor) => {
    editor.set(`remote.${name}.url`, url);
    editor.set(`remote.${name}.fetch`, `+${BRANCHES}*:${REMOTES}${name}/*`);
  });
}

/** Notes that the remote's `ref` is at `tip`, and makes it the upstream of a branch without one. */
export async function recordUpstream(
  repo: Repository,
  { name }: Origin,
  ref: string,
  tip: Oid | undefined,
): Promise<void> {
  const trackingRef = trackingRefOf(resolveRemote(repo.config, name), ref);
  if (tip && trackingRef && repo.refs.oid(trackingRef) !== tip && repo.objects.has(tip)) {
    await updateRefs(repo, [{
      name: trackingRef,
      to: tip,
      reason: "snap: fetched",
      forceLog: true,
    }]);
  }
  const { branch } = repo.refs.head();
  if (branch !== ref) {
    const short = displayRefName(ref);
    const warning =
      `HEAD is not on a branch called '${short}', so later snaps need -b ${short} too`;
    return repo.context.notice("warning", warning);
  }
  if (upstreamOf(repo, ref)) return;
  const section = `branch.${ref.slice(BRANCHES.length)}`;
  const rebases = setsUpRebase(repo.config, "remote");
  repo.editConfig((editor) => {
    editor.set(`${section}.remote`, name).set(`${section}.merge`, ref);
    if (rebases) editor.set(`${section}.rebase`, "true");
  });
}
