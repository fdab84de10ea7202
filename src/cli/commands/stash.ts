import { resolve } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import type { ApplyStashResult } from "../../ops/stash/apply.ts";
import { clearStashes, dropStash, type StashEntry, storeStash } from "../../ops/stash/entries.ts";
import type { PushStashOptions } from "../../ops/stash/push.ts";
import { lstat } from "../../system/files.ts";
import { defineCommand, type Subcommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { type Parsed, refuseOtherFlags, usageError } from "../flags.ts";
import { PATHSPEC_FILE_FLAGS, readPathspecs } from "../input/pathspecs.ts";
import { STYLE_FLAGS } from "../log/style.ts";
import { WALK_FLAGS } from "../log/walk_flags.ts";
import { loadPicker } from "../patch/flag.ts";
import type { Session } from "../session.ts";

// The diff flags of `stash show`, less -u and -a, which in `stash` are about untracked files.
const { u: _, text: __, ...SHOW_FLAGS } = DIFF_FLAGS;

const { pretty, oneline, date, abbrev } = STYLE_FLAGS;
const { "max-count": maxCount, skip, since, until, grep } = WALK_FLAGS;
const LIST_FLAGS = {
  ...SHOW_FLAGS,
  ...{ pretty, oneline, date, abbrev, "relative-date": STYLE_FLAGS["relative-date"] },
  ...{ "max-count": maxCount, skip, since, until, grep },
};

const FLAGS = {
  message: { short: "m", value: "text", help: "push, store: describe the entry" },
  "include-untracked": {
    short: "u",
    group: "untracked",
    negated: false,
    help: "push, show: include untracked files",
  },
  all: {
    short: "a",
    group: "untracked",
    negated: false,
    help: "push: include untracked and ignored files",
  },
  "keep-index": { short: "k", help: "push: leave the staged changes in place" },
  staged: { help: "push: only the staged changes" },
  index: { help: "apply, pop: stage again what was staged" },
  quiet: { short: "q", help: "Print only errors and warnings" },
  "only-untracked": { group: "untracked", negated: false, help: "show: only the untracked files" },
  ...LIST_FLAGS,
  // The text must be attached, since `push` takes -S alone.
  S: {
    value: "text",
    implied: "",
    help: "push: --staged; show, list: only changes in how often the text occurs",
  },
  ...PATHSPEC_FILE_FLAGS,
  patch: {
    short: "p",
    help: "push: pick the hunks one by one; show, list: show the changed lines",
  },
} as const;

type Input = Parsed<typeof FLAGS>;

const SAVE_FLAGS = "message include-untracked all keep-index staged S patch quiet".split(" ");
const PUSH_FLAGS = [...SAVE_FLAGS, ...Object.keys(PATHSPEC_FILE_FLAGS)];

const SUBCOMMANDS: Record<string, Subcommand<typeof FLAGS>> = {
  push: { flags: PUSH_FLAGS, run: push },
  save: { flags: SAVE_FLAGS, run: save },
  list: { flags: Object.keys(LIST_FLAGS), arity: [0, 0], run: list },
  show: {
    flags: ["include-untracked", "only-untracked", ...Object.keys(SHOW_FLAGS)],
    arity: [0, 1],
    run: show,
  },
  apply: { flags: ["index", "quiet"], arity: [0, 1], run: applier("applyStash") },
  pop: { flags: ["index", "quiet"], arity: [0, 1], run: applier("popStash") },
  drop: { flags: ["quiet"], arity: [0, 1], run: drop },
  clear: { flags: [], arity: [0, 0], run: clear },
  branch: { flags: [], run: branch },
  create: { flags: [], run: create },
  store: { flags: ["message", "quiet"], run: store },
};

export default defineCommand({
  summary: "Put local changes aside, and get them back",
  usage: [
    "[push] [-p | -S | -u | -a] [-k] [-m <text>] [-- <pathspec>...]",
    "save [-p | -S | -u | -a] [-k] [<text>...]",
    "list [<log options>]",
    "show [-u] [<diff options>] [<stash>]",
    "(apply | pop) [--index] [<stash>]",
    "drop [<stash>]",
    "clear",
    "branch <name> [<stash>]",
    "create [<text>...]",
    "store [-m <text>] <commit>",
  ],
  description: "A <stash> is stash@{n}, or just n. The default is the newest, 0. " +
    "'pop' is 'apply' and then, unless there are conflicts, 'drop'. " +
    "'branch' pops on a new branch, at the commit where the entry was made. " +
    "For scripts, 'create' prints the id of a stash commit and changes nothing, " +
    "and 'store' puts that commit in the list.",
  takesText: ([subcommand]) => subcommand === "create",
  flags: FLAGS,
  subcommands: SUBCOMMANDS,
  lackingSubcommands: ["export", "import"],
  examples: [
    ["stash -u -m 'half a fix'", "Put everything aside, new files too"],
    ["stash show -p", "See what the newest entry changes"],
    ["stash pop", "Get it back"],
  ],
  exitCodes: {
    already_exists: 1,
    conflict: 1,
    invalid_ref_name: 1,
    no_commits: 1,
    not_found: 1,
    path_not_matched: 1,
    unsupported: 1,
  },
  run(input, session) {
    const { args: [word], flags, dashDash } = input;
    // After a flag, paths need no `--`. A plain word that names no file is a mistyped subcommand.
    const isPath = word === undefined || dashDash === 0 || (Object.keys(flags).length > 0 &&
      (!/^[a-z]+$/.test(word) || lstat(resolve(session.context.cwd, word))));
    if (!isPath) {
      const hint = `There are ${Object.keys(SUBCOMMANDS).join(", ")}. Paths go after '--'.`;
      throw usageError(`unknown subcommand '${word}'`, hint);
    }
    refuseOtherFlags(input, PUSH_FLAGS, "'stash push'");
    return push(input, session);
  },
});

/** The older form of `push`, whose arguments are the message. */
function save(input: Input, session: Session): Promise<void> {
  const message = input.args.length > 0 ? input.args.join(" ") : input.flags.message;
  return push({ ...input, flags: { ...input.flags, message }, args: [] }, session);
}

async function push({ flags, args: typed }: Input, session: Session): Promise<void> {
  if (flags.S) throw usageError(`'stash push' takes -S alone: write -S -${flags.S}`);
  const args = await readPathspecs(session, flags, typed);
  const staged = flags.staged || flags.S !== undefined;
  const { pushStash } = await import("../../ops/stash/push.ts");
  const options: PushStashOptions = {
    message: flags.message,
    untracked: flags.all ? "all" : flags["include-untracked"],
    staged,
    keepIndex: flags["keep-index"],
    paths: args,
  };
  const rivals = ["include-untracked", "all", "staged"];
  const result = flags.patch
    ? await (await loadPicker({ ...flags, staged }, rivals)).stashHunks(session, options)
    : await pushStash(session.repo, options);
  await session.report(result, (entry, out) => {
    if (flags.quiet) return;
    if (!entry) out.line("No local changes to save");
    else out.line(`Saved working directory and index state ${printable(entry.message)}`);
  });
}

/** A log of the stash's reflog, in which each entry is compared with the commit it was made on. */
async function list(input: Input, session: Session): Promise<void> {
  if (!session.repo.refs.oid(STASH_REF)) return await session.report([]);
  const { printLog } = await import("../log/run.ts");
  const { all: _, ...flags } = input.flags;
  const order = input.order.filter((name): name is keyof typeof LIST_FLAGS => name in LIST_FLAGS);
  await printLog(
    {
      ...input,
      flags: { "pretty": "%gd: %gs", ...flags, "walk-reflogs": true, "first-parent": true },
      order: ["pretty", ...order],
      argsBefore: [0, ...order.map(() => 0)],
      args: [STASH_REF],
      dashDash: 1,
    },
    session,
    {
      command: "stash",
      toJson: ({ oid, reflog }): StashEntry => ({
        position: reflog!.index,
        oid,
        message: reflog!.message,
      }),
    },
  );
}

async function show(input: Input, session: Session): Promise<void> {
  const { showStash } = await import("../../ops/stash/show.ts");
  const { DiffPrinter, failOnProblems } = await import("../diff/printer.ts");
  const { flags, args: [stash] } = input;
  const { config } = session;
  const fallback = Object.keys(flags).some((flag) => flag in SHOW_FLAGS) || session.json
    ? { patch: true }
    : { stat: config.boolean("stash.showStat") ?? true, patch: config.boolean("stash.showPatch") };
  const { format, settings, color } = readDiffFlags(input, fallback);
  const untracked = flags["only-untracked"] ? "only" : flags["include-untracked"];
  const files = showStash(session.repo, { ...settings, stash, untracked });
  if (session.json) {
    const all = await Array.fromAsync(files);
    failOnProblems(session, { files: all });
    return await session.report(all);
  }
  session.useColor("diff", color);
  session.usePager("stash");
  await new DiffPrinter(session, format).print(files);
}

function applier(operation: "applyStash" | "popStash"): Subcommand<typeof FLAGS>["run"] {
  return async ({ flags, args: [stash] }, session) => {
    const { repo } = session;
    const apply = (await import("../../ops/stash/apply.ts"))[operation];
    const result = await apply(repo, { stash, index: flags.index });
    await session.report(result, async ({ isClean }, out) => {
      if (!flags.quiet) await printApplied(session, result, stash);
      if (!isClean && flags.index) session.say("Index was not unstashed.");
      if (!isClean && operation === "popStash") {
        out.line("The stash entry is kept in case you need it again.");
      }
    });
    return result.isClean ? 0 : 1;
  };
}

async function printApplied(
  session: Session,
  { notes, dropped }: ApplyStashResult,
  typed: string | undefined,
): Promise<void> {
  const { out } = session;
  (await import("../merge/notes_text.ts")).printMergeNotes(out, notes);
  await (await import("../status/long.ts")).printLongStatus(session);
  if (dropped) out.line(droppedLine(dropped, typed));
}

async function branch({ args }: Input, session: Session): Promise<number> {
  const [name, stash] = args;
  if (name === undefined || args.length > 2) throw missing("'stash branch' takes <name> [<stash>]");
  const { branchFromStash } = await import("../../ops/stash/branch.ts");
  const result = await branchFromStash(session.repo, { name, stash });
  session.say(`Switched to a new branch '${name}'`);
  await session.report(result, () => printApplied(session, result, stash));
  return result.isClean ? 0 : 1;
}

async function create({ args }: Input, session: Session): Promise<void> {
  const { createStash } = await import("../../ops/stash/push.ts");
  await session.report(
    await createStash(session.repo, { message: args.join(" ") }),
    (made, out) => {
      if (made) out.line(made.oid);
    },
  );
}

async function store({ flags: { message }, args }: Input, session: Session): Promise<void> {
  if (args.length !== 1) throw missing("'stash store' takes one <commit>");
  const entry = await storeStash(session.repo, { commit: args[0], message }).catch((error) => {
    throw hasCode(error, "bad_revision") ? missing(error.message) : error;
  });
  await session.report(entry);
}

/** Git ends with 1, not 129 or 128, when `branch` or `store` lacks what it is to work on. */
function missing(message: string): GitsnapError {
  return new GitsnapError("not_found", message, { hint: "See 'gitsnap stash --help'." });
}

async function drop({ flags, args: [stash] }: Input, session: Session): Promise<void> {
  await session.report(await dropStash(session.repo, { stash }), (entry, out) => {
    if (!flags.quiet) out.line(droppedLine(entry, stash));
  });
}

async function clear(_input: Input, session: Session): Promise<void> {
  await session.report(await clearStashes(session.repo));
}

function droppedLine({ position, oid }: StashEntry, typed: string | undefined): string {
  return `Dropped ${typed?.includes("@") ? typed : `refs/stash@{${position}}`} (${oid})`;
}
