import { GitsnapError } from "../../../base/error.ts";
import { BRANCHES, displayRefName } from "../../../format/refs/name.ts";
import { sourceFor } from "../../../format/refs/refspec.ts";
import { expandRefShorthand, matchingRefs } from "../../../history/revision/ref_lookup.ts";
import {
  remoteNames,
  resolveRemote,
  setsUpRebase,
  upstreamOf,
} from "../../../store/config/remotes.ts";
import type { Repository } from "../../../store/repository.ts";

/** The branch that a local branch pulls from. */
export interface BranchUpstream {
  /** The remote's name; `"."` is this repository. */
  remote: string;
  /** The branch's full name there. */
  remoteRef: string;
  /** Whether `pull` was set up to rebase. */
  rebase: boolean;
}

/** The upstream for the branch `ref` that starts at `start`, by `track` or else by config. */
export async function chooseUpstream(
  repo: Repository,
  ref: string,
  start: string,
  track: boolean | "inherit" | undefined,
): Promise<BranchUpstream | undefined> {
  const { config, context } = repo;
  const modes = ["true", "false", "always", "inherit", "simple"] as const;
  const mode = track === true ? "always" : track ?? config.choice("branch.autoSetupMerge", modes);
  if (mode === false || mode === "false") return undefined;
  const startRef = await unambiguousRef(repo, start);
  const found = startRef &&
    (mode === "inherit" ? upstreamOf(repo, startRef) : sourceOf(repo, startRef));
  if (!found) {
    if (track !== true) return undefined;
    throw new GitsnapError("not_found", `cannot track '${start}': there is no such branch`, {
      data: { revision: start },
      hint: "Run 'gitsnap fetch' if it is on the remote, or 'gitsnap push -u' to put it there.",
    });
  }
  const { remote, remoteRef } = found;
  const isLocal = remote === ".";
  if (isLocal && mode !== "always" && mode !== "inherit") return undefined;
  if (mode === "simple" && remoteRef !== ref) return undefined;
  if (isLocal && remoteRef === ref) {
    context.notice("warning", `not setting branch '${displayRefName(ref)}' as its own upstream`);
    return undefined;
  }
  return { remote, remoteRef, rebase: setsUpRebase(config, isLocal ? "local" : "remote") };
}

export function writeUpstream(repo: Repository, name: string, upstream: BranchUpstream): void {
  repo.editConfig((config) => {
    config.set(`branch.${name}.remote`, upstream.remote);
    config.set(`branch.${name}.merge`, upstream.remoteRef);
    if (upstream.rebase) config.set(`branch.${name}.rebase`, "true");
  });
}

async function unambiguousRef(repo: Repository, name: string): Promise<string | undefined> {
  const [ref, other] = matchingRefs(repo, await expandRefShorthand(repo, name));
  if (!other) return ref && (ref.target ?? ref.name);
  throw new GitsnapError("ambiguous_revision", `ambiguous object name: '${name}'`, {
    hint: `Write '${ref.name}' or '${other.name}'.`,
  });
}

/** The remote branch that the local ref mirrors, or the local branch that it is. */
function sourceOf(
  { config }: Repository,
  ref: string,
): Omit<BranchUpstream, "rebase"> | undefined {
  const sources = remoteNames(config).flatMap((remote) => {
    const remoteRef = resolveRemote(config, remote).fetch
      .map((refspec) => sourceFor(refspec, ref)).find(Boolean);
    return remoteRef ? [{ remote, remoteRef }] : [];
  });
  if (sources.length > 1) {
    throw new GitsnapError("bad_config", `several remotes fetch into '${ref}'`, {
      hint: "Give each remote a place of its own in remote.<name>.fetch, or use --no-track.",
    });
  }
  return sources[0] ?? (ref.startsWith(BRANCHES) ? { remote: ".", remoteRef: ref } : undefined);
}
