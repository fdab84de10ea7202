/**
 * What `switch` and `checkout` share: their flags, the call of the operation, and the report of
 * where HEAD is now, which local changes came along, and which commits were left behind.
 *
 * @module
 */
import { counted } from "../../base/plural.ts";
import type { Oid } from "../../format/hash.ts";
import { commitTitle } from "../../history/commit_title.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import { diff } from "../../ops/diff.ts";
import { upstreamStatus } from "../../ops/status.ts";
import { switchBranch } from "../../ops/switch.ts";
import type { SwitchOptions, SwitchResult } from "../../ops/switch/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { TRACK_FLAG, trackChoice } from "../branch/track_flag.ts";
import { printNewUpstream } from "../branch/upstream_text.ts";
import { KIND_LETTERS } from "../diff/kind_letters.ts";
import type { Flags, FlagValues } from "../flags.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import type { Session } from "../session.ts";
import { upstreamLines } from "../status/head.ts";
import { RECURSE_FLAG } from "../submodule/recurse_flag.ts";

export const SWITCH_FLAGS = {
  detach: { short: "d", help: "Look at a commit without being on a branch" },
  track: {
    ...TRACK_FLAG,
    help: "Make the start point, or its own upstream, the new branch's upstream",
  },
  guess: { help: "Create a missing branch from the remote branch of its name (the default)" },
  "overwrite-ignore": { help: "Overwrite ignored files that are in the way (the default)" },
  "ignore-other-worktrees": { help: "Allow a branch that another worktree has checked out" },
  ...RECURSE_FLAG,
  ...PROGRESS_FLAG,
  quiet: { short: "q", help: "Print only errors and warnings" },
} as const satisfies Flags;

interface SwitchInput {
  flags: FlagValues<typeof SWITCH_FLAGS>;
}

const LOST_COMMITS_SHOWN = 4;
const DETACHED_HINT = "hint: HEAD is detached: new commits will be on no branch.\n" +
  "hint: Start one with 'gitsnap switch -c <name>', or go back with 'gitsnap switch -'.";

/** Switches, tells the user, and returns the exit code. */
export async function runSwitch(
  { flags }: SwitchInput,
  session: Session,
  options: SwitchOptions,
): Promise<number> {
  const result = await switchBranch(session.repo, {
    track: trackChoice(flags),
    guess: flags.guess,
    protectIgnored: flags["overwrite-ignore"] === false,
    ignoreOtherWorktrees: flags["ignore-other-worktrees"],
    recurseSubmodules: flags["recurse-submodules"],
    ...options,
  });
  await session.report(
    result,
    flags.quiet ? undefined : () => printSwitch(session, result, options),
  );
  return result.hookExitCode === 0 ? 0 : 1;
}

async function printSwitch(
  session: Session,
  result: SwitchResult,
  options: SwitchOptions,
): Promise<void> {
  const { repo, out } = session;
  const { branch, branchWas, previous } = result;
  const isElsewhere = options.create !== undefined || options.detach === true;
  const tip = result.oid ?? result.startPoint;
  if (tip && !options.force && (options.target !== undefined || !isElsewhere)) {
    await printLocalChanges(session, tip);
    await out.flush();
  }
  if (!previous.branch && previous.oid && previous.oid !== result.oid) {
    await warnOfOrphanedCommits(session, previous.oid, result.oid);
  }
  const stays = !isElsewhere && branchWas === undefined &&
    ["HEAD", "@"].includes(options.target ?? "HEAD");
  if (!stays) session.say(await switchMessage(repo, result));
  const hasLeftBranch = branch === undefined && previous.branch !== undefined;
  if (hasLeftBranch && options.detach === "if-needed") session.say(DETACHED_HINT);
  if (branch === undefined) return;
  printNewUpstream({ name: branch, upstream: result.upstream }, out);
  const upstream = branchWas !== "created" && await upstreamStatus(repo, repo.refs.head());
  for (const line of upstream ? upstreamLines(upstream) : []) out.line(line);
}

async function switchMessage(repo: Repository, result: SwitchResult): Promise<string> {
  const { branch, branchWas, previous, oid } = result;
  if (branch === undefined) return `HEAD is now at ${await commitTitle(repo, oid!)}`;
  if (branchWas === "created") return `Switched to a new branch '${branch}'`;
  if (branch === previous.branch) return `${branchWas ? "Reset branch" : "Already on"} '${branch}'`;
  return `Switched to ${branchWas ? "and reset " : ""}branch '${branch}'`;
}

/** Lists the local changes, staged or not, that the switch carried over. */
async function printLocalChanges(session: Session, from: string): Promise<void> {
  for await (
    const { kind, path } of diff(session.repo, { from, detail: "names", renames: false })
  ) {
    session.out.line(`${KIND_LETTERS[kind]}\t${session.quote(path)}`);
  }
}

/** Commits made on a detached HEAD are easily lost, so those that no ref reaches are named. */
async function warnOfOrphanedCommits(
  session: Session,
  left: Oid,
  now: Oid | undefined,
): Promise<void> {
  const { repo } = session;
  const tips = repo.refs.list().map(({ oid, peeled }) => peeled ?? oid);
  const exclude = await repo.objects.commitsAmong(now ? [now, ...tips] : tips);
  const lost = await new Walk(CommitCache.of(repo), { include: [left], exclude }).all();
  if (lost.length === 0) {
    return session.say(`Previous HEAD position was ${await commitTitle(repo, left)}`);
  }
  const count = counted(lost.length, "commit");
  session.say(`Warning: you are leaving ${count} behind, not connected to any of your branches:\n`);
  for (const { oid } of lost.slice(0, LOST_COMMITS_SHOWN)) {
    session.say(`  ${await commitTitle(repo, oid)}`);
  }
  if (lost.length > LOST_COMMITS_SHOWN) {
    session.say(` ... and ${lost.length - LOST_COMMITS_SHOWN} more.`);
  }
  const id = new ShortIds(repo).shorten(left);
  session.say(`\nTo keep that work, run: gitsnap branch <new-branch-name> ${id}\n`);
}
