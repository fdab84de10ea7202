/** Which refspecs a push uses: those given, or those that flags and config stand for. */
import { GitsnapError } from "../../base/error.ts";
import { BRANCHES, displayRefName, TAGS } from "../../format/refs/name.ts";
import { destinationFor, parseRefspec, type Refspec } from "../../format/refs/refspec.ts";
import { matchingRefs } from "../../history/revision/ref_lookup.ts";
import {
  defaultRemoteName,
  pushDefault,
  type Remote,
  upstreamOf,
} from "../../store/config/remotes.ts";
import { rebaseInProgress } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import type { PushOptions } from "../shared/push/types.ts";

export interface SelectedRefspecs {
  refspecs: Refspec[];
  /** Set when `push.autoSetupRemote` asks for an upstream to be recorded. */
  setUpstream?: boolean;
}

const parse = (text: string): Refspec => parseRefspec(text, "push");

export function selectRefspecs(
  repo: Repository,
  remote: Remote,
  options: PushOptions,
): SelectedRefspecs {
  const { refspecs: given = [], all, mirror, tags } = options;
  refuseIncompatibleOptions(options);
  if (mirror) return { refspecs: remote.push.length > 0 ? remote.push : [parse("refs/*:refs/*")] };
  if (all) return { refspecs: [parse(`${BRANCHES}*:${BRANCHES}*`)] };
  const refspecs = given.map((text) =>
    options.delete ? deletion(text) : withDestination(repo, remote, parse(text))
  );
  if (tags) refspecs.push(parse(`${TAGS}*:${TAGS}*`));
  if (refspecs.length > 0) return { refspecs };
  return remote.push.length > 0 ? { refspecs: remote.push } : byPushDefault(repo, remote);
}

function refuseIncompatibleOptions(options: PushOptions): void {
  const [first, second] = (["delete", "all", "mirror", "tags"] as const)
    .filter((name) => options[name]);
  const hasRefspecs = Boolean(options.refspecs?.length);
  const problem = second
    ? `--${first} and --${second} cannot be used together`
    : first === "delete" && !hasRefspecs
    ? "--delete needs the names of the refs to delete"
    : (first === "all" || first === "mirror") && hasRefspecs &&
      `--${first} cannot be combined with refspecs`;
  if (problem) throw new GitsnapError("invalid_argument", problem);
}

function deletion(name: string): Refspec {
  if (name !== "" && !name.includes(":")) return parse(`:${name}`);
  throw new GitsnapError("invalid_argument", `--delete takes plain ref names, not '${name}'`);
}

/** A bare name goes where `remote.<name>.push` or `push.default=upstream` would take it. */
function withDestination(repo: Repository, remote: Remote, refspec: Refspec): Refspec {
  if (refspec.destination !== undefined || refspec.isNegative) return refspec;
  const [ref, ambiguousWith] = matchingRefs(repo, refspec.source);
  if (!ref || ambiguousWith || ref.name === "HEAD") return refspec;
  for (const configured of remote.push) {
    const destination = destinationFor(configured, ref.name);
    if (destination) return { ...refspec, destination, force: refspec.force || configured.force };
  }
  const followsUpstream = pushDefault(repo.config) === "upstream" && ref.name.startsWith(BRANCHES);
  const upstream = followsUpstream ? upstreamOf(repo, ref.name) : undefined;
  return { ...refspec, destination: upstream?.remoteRef };
}

function byPushDefault(repo: Repository, remote: Remote): SelectedRefspecs {
  const { config } = repo;
  const mode = pushDefault(config);
  if (mode === "matching") return { refspecs: [parse(":")] };
  if (mode === "nothing") {
    throw new GitsnapError(
      "invalid_argument",
      "no refspec was given, and push.default is 'nothing'",
      {
        hint: "Name what to push, as in 'gitsnap push origin main'.",
      },
    );
  }
  const { branch } = repo.refs.head();
  const remoteName = remote.name ?? "<url>";
  if (!branch) {
    throw new GitsnapError("detached_head", "you are not currently on a branch", {
      hint: rebaseInProgress(repo)
        ? "A rebase is in progress. Finish it with 'gitsnap rebase --continue', or give it up " +
          "with 'gitsnap rebase --abort', and then push."
        : `Say where HEAD should go: gitsnap push ${remoteName} HEAD:refs/heads/<branch>`,
    });
  }
  const name = displayRefName(branch);
  const upstream = upstreamOf(repo, branch);
  const pullsFrom = defaultRemoteName(config, branch, "fetch");
  const isSameRemote = remote.name ? remote.name === pullsFrom : remote.urls[0] === pullsFrom;
  const setUpstream = !upstream && config.boolean("push.autoSetupRemote");
  const to = (target: string) => ({ refspecs: [parse(`${branch}:${target}`)], setUpstream });
  const refuse = (problem: string, hint: string) =>
    new GitsnapError("no_upstream", `the current branch '${name}' ${problem}`, { hint });

  if (mode === "current" || (mode === "simple" && !isSameRemote)) return to(branch);
  if (!isSameRemote) {
    const hint = `Name what to push, as in 'gitsnap push ${remoteName} ${name}'.`;
    throw refuse("does not have its upstream on that remote", hint);
  }
  if (setUpstream) return to(branch);
  if (!upstream) {
    const hint = `To push it and make that its upstream: gitsnap push -u ${remoteName} ${name}`;
    throw refuse("has no upstream branch", hint);
  }
  if (config.strings(`branch.${name}.merge`).length > 1) {
    throw refuse("has several upstream branches", "Name the one to push to, as in HEAD:<branch>.");
  }
  if (mode === "upstream" || upstream.remoteRef === branch) return to(upstream.remoteRef);
  throw refuse(
    "has an upstream of another name",
    `To push to the upstream: gitsnap push ${remoteName} HEAD:${
      displayRefName(upstream.remoteRef)
    }` +
      `\nTo push under the same name: gitsnap push ${remoteName} HEAD`,
  );
}
