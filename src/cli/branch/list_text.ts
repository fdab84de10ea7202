/**
 * The output of `branch`. This file prints the list of branches, and upstream_text.ts the line for
 * a new upstream. track_flag.ts has `--track`, which `switch` and `checkout` take too.
 *
 * @module
 */
import { printable } from "../../base/text.ts";
import { displayRefName, REMOTES } from "../../format/refs/name.ts";
import { shortRefName } from "../../history/revision/ref_lookup.ts";
import type { BranchInfo } from "../../ops/branch/list.ts";
import { trackingText } from "../../ops/shared/refs/tracking_text.ts";
import { rebaseInProgress } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { type Columns, inColumns } from "../columns.ts";
import { abbreviator } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";
import { displayWidth } from "../width.ts";
import { describeDetachedHead } from "../status/head.ts";

/** Prints the list of branches. `verbosity` counts the `-v` flags. */
export async function printBranches(
  session: Session,
  branches: readonly BranchInfo[],
  { verbosity, marksRemotes, columns, abbrev }: {
    verbosity: number;
    marksRemotes: boolean;
    columns?: Columns;
    abbrev?: string;
  },
): Promise<void> {
  const { repo, out } = session;
  const shorten = abbreviator(repo, abbrev);
  const detached = detachedLabel(repo, branches);
  const labels = branches.map(({ ref, name }) =>
    ref === "HEAD" ? detached : marksRemotes ? ref.replace(/^refs\/(heads\/)?/, "") : name
  );
  const width = verbosity && labels.reduce((most, label) => Math.max(most, displayWidth(label)), 0);
  const lines = branches.map((branch, i) => {
    const { current, worktree, target } = branch;
    const label = labels[i] + " ".repeat(width && width - displayWidth(labels[i]));
    const kind = branch.ref.startsWith(REMOTES) ? "remote" : "local";
    const slot = `branch.${current ? "current" : worktree ? "worktree" : kind}` as const;
    const start = (current ? "* " : worktree ? "+ " : "  ") + out.paintAndReset(slot, label);
    if (target) return `${start} -> ${shortRefName(repo, target)}`;
    if (verbosity === 0) return start;
    const place = verbosity > 1 && worktree ? `(${out.paint("branch.worktree", worktree)}) ` : "";
    return `${start} ${shorten(branch.oid)} ${place}` +
      upstreamNote(session, branch, verbosity) + printable(branch.subject ?? "");
  });
  for (const line of columns && verbosity === 0 ? inColumns(lines, columns, 1) : lines) {
    out.line(line);
    await out.drain();
  }
}

function upstreamNote({ repo, out }: Session, { upstream }: BranchInfo, verbosity: number): string {
  if (!upstream) return "";
  const name = verbosity > 1 ? out.paint("branch.upstream", shortRefName(repo, upstream.ref)) : "";
  const note = [name, trackingText(upstream)].filter(Boolean).join(": ");
  return note && `[${note}] `;
}

/** What a list calls the detached HEAD at its top. Without one it is empty. */
export function detachedLabel(repo: Repository, [first]: readonly BranchInfo[]): string {
  if (first?.ref !== "HEAD") return "";
  const rebased = rebaseInProgress(repo)?.branch;
  if (rebased) return `(no branch, rebasing ${displayRefName(rebased)})`;
  const detached = describeDetachedHead(repo, first.oid);
  return `(${detached ? detached.phrase + detached.name : "no branch"})`;
}
