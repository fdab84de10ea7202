import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { commitTitle } from "../../history/commit_title.ts";
import {
  addWorktree,
  listWorktrees,
  lockWorktree,
  moveWorktree,
  pruneWorktrees,
  removeWorktree,
  unlockWorktree,
} from "../../ops/worktree.ts";
import { printNewUpstream } from "../branch/upstream_text.ts";
import { defineCommand, type Subcommand } from "../command.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import type { Session } from "../session.ts";
import { printPorcelain, printTable } from "../worktree/list_text.ts";

const FLAGS = {
  b: { value: "name", help: "add: create this branch" },
  B: { value: "name", help: "add: create this branch, or reset it" },
  detach: { short: "d", help: "add: be on no branch" },
  orphan: { help: "add: start with no files, on a branch that has no commit" },
  track: { help: "add: make the start point the new branch's upstream" },
  "guess-remote": { help: "add: start the new branch at the remote branch of its name" },
  checkout: { help: "add: write the files (the default)" },
  lock: { help: "add: lock the new worktree" },
  reason: { value: "text", help: "add, lock: say why it is locked" },
  "relative-paths": { help: "add, move: link by relative paths, which needs git 2.48 or later" },
  force: {
    short: "f",
    count: true,
    help: "add, move, remove: go on anyway; twice, despite a lock",
  },
  porcelain: { help: "list: print a stable format for scripts" },
  z: { help: "list: end the lines of --porcelain with NUL" },
  "dry-run": { short: "n", help: "prune: only show what would be forgotten" },
  expire: {
    value: "date",
    negated: "never",
    help: "list, prune: spare missing worktrees that were used since",
  },
  verbose: { short: "v", help: "list, prune: give the reasons" },
  quiet: { short: "q", help: "add: print only errors and warnings" },
} as const satisfies Flags;

type Input = Parsed<typeof FLAGS>;

const NEW_BRANCH_FLAGS = ["b", "B", "detach", "orphan", "track", "guess-remote"];

const SUBCOMMANDS: Record<string, Subcommand<typeof FLAGS>> = {
  add: {
    arity: [1, 2],
    flags: [...NEW_BRANCH_FLAGS, "checkout", "lock", "reason", "relative-paths", "force", "quiet"],
    run: add,
  },
  list: { arity: [0, 0], flags: ["porcelain", "z", "verbose", "expire"], run: list },
  remove: {
    arity: [1, 1],
    flags: ["force"],
    run: async ({ args: [worktree], flags }, session) =>
      session.report(await removeWorktree(session.repo, { worktree, ...forceOf(flags) })),
  },
  move: {
    arity: [2, 2],
    flags: ["force", "relative-paths"],
    async run({ args: [worktree, destination], flags }, session): Promise<void> {
      const options = { worktree, destination, relativePaths: flags["relative-paths"] };
      await session.report(await moveWorktree(session.repo, { ...options, ...forceOf(flags) }));
    },
  },
  prune: { arity: [0, 0], flags: ["dry-run", "verbose", "expire"], run: prune },
  lock: {
    arity: [1, 1],
    flags: ["reason"],
    run: ({ args: [worktree], flags: { reason } }, session) =>
      session.report(lockWorktree(session.repo, { worktree, reason })),
  },
  unlock: {
    arity: [1, 1],
    flags: [],
    run: ({ args: [worktree] }, session) =>
      session.report(unlockWorktree(session.repo, { worktree })),
  },
};

export default defineCommand({
  summary: "Check out several branches at once, each in its own directory",
  usage: [
    "add [<options>] [-b <name> | --detach] <path> [<commit>]",
    "list [-v | --porcelain [-z]]",
    "remove [-f] <worktree>",
    "move [-f] <worktree> <new-path>",
    "prune [-n] [-v] [--expire <date>]",
    "lock [--reason <text>] <worktree>",
    "unlock <worktree>",
  ],
  description:
    "Without a <commit>, 'add' takes the branch named after the directory, and creates " +
    "it if need be. A <worktree> is its path, or a unique end of it. 'remove' deletes ignored " +
    "files too, but needs -f for changed or untracked ones, and for submodules. 'prune' forgets " +
    "the worktrees whose directory is gone, unless they are locked.",
  flags: FLAGS,
  subcommands: SUBCOMMANDS,
  lackingSubcommands: ["repair"],
  examples: [
    ["worktree add ../hotfix", "Work on a new branch hotfix, in a directory beside this one"],
    ["worktree remove hotfix", "Delete that directory, and keep the branch"],
  ],
  exitCodes: {
    // Git ends with 255 when it cannot create the branch.
    already_exists: ({ data }) => "ref" in data ? 255 : 128,
    invalid_ref_name: 255,
    ref_name_conflict: 255,
    local_changes: 128,
  },
  run({ args: [word] }) {
    const problem = word === undefined ? "a subcommand is needed" : `unknown subcommand '${word}'`;
    throw usageError(problem, `There are ${Object.keys(SUBCOMMANDS).join(", ")}.`);
  },
});

function forceOf({ force = 0 }: Input["flags"]): { force: boolean; ignoreLock: boolean } {
  return { force: force > 0, ignoreLock: force > 1 };
}

/** Git ends with 128 for these contradictions, not with the 129 of bad usage. */
function refuseIf(isWrong: unknown, message: string): void {
  if (isWrong) throw new GitsnapError("invalid_argument", message);
}

async function add({ args: [path, target], flags }: Input, session: Session): Promise<number> {
  refuseIf(flags.b && flags.B, "options '-b' and '-B' cannot be used together");
  refuseIf(flags.reason !== undefined && !flags.lock, "the option '--reason' requires '--lock'");
  if (flags.quiet) session.terminal.showsProgress = false;
  const result = await addWorktree(session.repo, {
    path,
    target,
    create: flags.b ?? flags.B,
    forceCreate: flags.B !== undefined,
    detach: flags.detach,
    orphan: flags.orphan,
    track: flags.track,
    guessRemote: flags["guess-remote"],
    checkout: flags.checkout,
    lock: flags.lock ? flags.reason ?? "added with --lock" : undefined,
    relativePaths: flags["relative-paths"],
    ...forceOf(flags),
  });
  await session.report(result, async ({ branch, branchWas, oid, upstream }, out) => {
    if (flags.quiet) return;
    const action = branchWas ? BRANCH_ACTIONS[branchWas] : "checking out";
    session.say(`Preparing worktree (${branch ? `${action} '${branch}'` : "detached HEAD"})`);
    if (branch) printNewUpstream({ name: branch, upstream }, out);
    if (oid && flags.checkout !== false) {
      out.line(`HEAD is now at ${await commitTitle(session.repo, oid)}`);
    }
  });
  return result.hookExitCode;
}

const BRANCH_ACTIONS = { created: "new branch", reset: "resetting branch" };

function list(
  { flags: { porcelain, z, verbose, expire } }: Input,
  session: Session,
): Promise<void> {
  refuseIf(verbose && porcelain, "options '--verbose' and '--porcelain' cannot be used together");
  refuseIf(z && !porcelain, "the option '-z' requires '--porcelain'");
  return session.report(
    listWorktrees(session.repo, { expire }),
    (all) => porcelain ? printPorcelain(session, all, z) : printTable(session, all, verbose),
  );
}

function prune({ flags }: Input, session: Session): Promise<void> {
  const { "dry-run": dryRun, expire, verbose } = flags;
  return session.report(pruneWorktrees(session.repo, { dryRun, expire }), (pruned) => {
    for (const { id, reason } of dryRun || verbose ? pruned : []) {
      session.say(`Removing worktrees/${printable(id)}: ${reason}`);
    }
  });
}
