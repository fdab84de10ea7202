/** The ways in which a push says no. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { parseBoolean } from "../../format/config.ts";
import type { Advertisement } from "../../remote/advertisement.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";
import type { PushResult } from "./types.ts";
import { isRefused } from "./verdict.ts";

const PULL_FIRST = "The remote has commits that you do not. Bring them in with 'gitsnap pull', " +
  "then push again; or overwrite them with --force-with-lease.";
const CHECK_LEASE = "The remote is not where the lease expects. Run 'gitsnap fetch' and look at " +
  "what is new there before you overwrite it.";

const HINTS = new Map([
  ["already exists", "That tag is on the remote already. Use another name, or --force."],
  ["needs force", "Only --force can move a ref to or from something other than a commit."],
  ["stale info", CHECK_LEASE],
  ["remote ref updated since checkout", CHECK_LEASE],
]);

/** Fails with `rejected` if any ref was refused. */
export function requireAccepted(result: PushResult): void {
  const failed = result.destinations.find(({ refs }) => refs.some(isRefused));
  if (!failed) return;
  const hints = failed.refs.filter(isRefused).map(({ remoteMoved, status, reason = "" }) => {
    if (remoteMoved) return PULL_FIRST;
    if (status === "rejected") return HINTS.get(reason);
    return "The remote said no, by a rule or a hook of its own. Its reason is given with the ref.";
  });
  throw new GitsnapError("rejected", `failed to push some refs to '${failed.url}'`, {
    hint: [...new Set(hints)].filter(Boolean).join("\n") || undefined,
    data: { ...result },
  });
}

/** For publish and snap, when a refusal is no lost race. `outcome` says where things stand. */
export function refusedByRemote(
  reasons: readonly (readonly [ref: string, reason: string | undefined])[],
  outcome: string,
): GitsnapError {
  const listed = reasons.map(([ref, reason]) => `${ref} (${reason})`).join(", ");
  return new GitsnapError("rejected", `the remote refused ${listed}`, {
    hint: `A hook, a protected branch or missing rights are the usual causes. ${outcome}`,
    data: { refs: Object.fromEntries(reasons) },
  });
}

/** Refuses the settings that ask for more than a plain push. */
export function refuseUnsupportedConfig(
  { config, worktree }: Repository,
  { capabilities }: Advertisement,
): void {
  const signing = config.choice("push.gpgSign", ["true", "false", "if-asked"]);
  if (signing === "true" || (signing === "if-asked" && capabilities.has("push-cert"))) {
    throw unsupported("a signed push (push.gpgSign)", "Add '-c push.gpgSign=false', or use git.");
  }
  const recursion = config.entries.findLast(({ key }) =>
    key === "push.recursesubmodules" || key === "submodule.recurse"
  );
  const recurses = recursion && parseBoolean(recursion.value) !== false;
  if (recurses && worktree && lstat(`${worktree}/.gitmodules`)) {
    throw unsupported(
      `pushing or checking submodules (${recursion.key})`,
      "Push the submodules first and add '-c push.recurseSubmodules=no', or use git.",
    );
  }
}
