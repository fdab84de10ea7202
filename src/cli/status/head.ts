/** The top of the long `status`: where HEAD is, and how it stands to its upstream. */
import { counted } from "../../base/plural.ts";
import type { Oid } from "../../format/hash.ts";
import { TAGS } from "../../format/refs/name.ts";
import { matchingRefs } from "../../history/revision/ref_lookup.ts";
import type { Status, UpstreamStatus } from "../../ops/status/types.ts";
import { hasState, rebaseInProgress } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { shortenIfId } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";
import { hint } from "./hints.ts";

export function headLines({ repo, out }: Session, { branch, oid, upstream }: Status): string[] {
  if (branch !== undefined) {
    return [
      out.paint("status.header", "On branch ") + out.paint("status.branch", branch),
      ...(upstream && oid ? [...upstreamLines(upstream), ""] : []),
    ];
  }
  const rebase = rebaseInProgress(repo);
  if (rebase) {
    const kind = hasState(repo, "rebase-merge/interactive") ? "interactive rebase" : "rebase";
    return [
      out.paint("status.nobranch", `${kind} in progress; onto `) +
      shortenIfId(repo, rebase.onto ?? ""),
    ];
  }
  const { phrase = "Not currently on any branch.", name = "" } = describeDetachedHead(repo, oid) ??
    {};
  return [out.paint("status.nobranch", phrase) + name];
}

/** Where HEAD was detached, if the reflog tells. */
export function describeDetachedHead(
  repo: Repository,
  oid: Oid | undefined,
): { phrase: string; name: string } | undefined {
  const checkout = repo.refs.log("HEAD").findLast(({ message }) =>
    message.startsWith("checkout: ")
  );
  if (!checkout) return undefined;
  const typed = checkout.message.slice(checkout.message.lastIndexOf(" ") + 1);
  const refs = typed === "HEAD" ? [] : matchingRefs(repo, typed);
  // An annotated tag's id is not its commit's, and is taken on trust.
  const isStillThere = refs.length === 1 &&
    (refs[0].oid === checkout.to || refs[0].name.startsWith(TAGS));
  const name = isStillThere
    ? refs[0].name.replace(/^refs\/(tags|remotes)\//, "")
    : shortenIfId(repo, checkout.to);
  return { phrase: `HEAD detached ${checkout.to === oid ? "at" : "from"} `, name };
}

export function upstreamLines({ name, state, ahead, behind }: UpstreamStatus): string[] {
  if (state === "same") return [`Your branch is up to date with '${name}'.`];
  if (state === "gone") {
    return [
      `Your branch is based on '${name}', but the upstream is gone.`,
      hint('use "gitsnap branch --unset-upstream" to fixup'),
    ];
  }
  if (ahead === undefined || behind === undefined) {
    return [
      `Your branch and '${name}' refer to different commits.`,
      hint('use "gitsnap status --ahead-behind" for details'),
    ];
  }
  if (behind === 0) {
    return [
      `Your branch is ahead of '${name}' by ${counted(ahead, "commit")}.`,
      hint('use "gitsnap push" to publish your local commits'),
    ];
  }
  if (ahead === 0) {
    return [
      `Your branch is behind '${name}' by ${counted(behind, "commit")}, and can be fast-forwarded.`,
      hint('use "gitsnap pull" to update your local branch'),
    ];
  }
  return [
    `Your branch and '${name}' have diverged,`,
    `and have ${ahead} and ${behind} different commits each, respectively.`,
    hint('use "gitsnap pull" to merge the remote branch into yours'),
  ];
}
