import { printable } from "../../base/text.ts";
import { clearStashes, dropStash, listStashes, type StashEntry } from "../../ops/stash/entries.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { type Parsed, usageError } from "../flags.ts";
import type { Session } from "../session.ts";

// Here -u and -a are about untracked files.
const { u: _, text: __, ...SHOW_FLAGS } = DIFF_FLAGS;

const FLAGS = {
  message: { short: "m", value: "text", help: "push: describe the entry" },
  "include-untracked": { short: "u", help: "push, show: include untracked files" },
  all: { short: "a", help: "push: include untracked and ignored files" },
  "keep-index": { short: "k", help: "push: leave the staged changes in place" },
  index: { help: "apply, pop: stage again what was staged" },
  quiet: { short: "q", help: "Print only errors and warnings" },
  "only-untracked": { help: "show: only the untracked files" },
  ...SHOW_FLAGS,
} as const;

type Input = Parsed<typeof FLAGS>;

interface Subcommand {
  flags: readonly string[];
  maxArguments: number;
  run(input: Input, session: Session): Promise<number | void>;
}

const SUBCOMMANDS = new Map<string, Subcommand>(Object.entries({
  push: {
    flags: ["message", "include-untracked", "all", "keep-index", "quiet"],
    maxArguments: Infinity,
    run: push,
  },
  list: { flags: [], maxArguments: 0, run: list },
  show: {
    flags: ["include-untracked", "only-untracked", ...Object.keys(SHOW_FLAGS)],
    maxArguments: 1,
    run: show,
  },
  apply: { flags: ["index", "quiet"], maxArguments: 1, run: applier("applyStash") },
  pop: { flags: ["index", "quiet"], maxArguments: 1, run: applier("popStash") },
  drop: { flags: ["quiet"], maxArguments: 1, run: drop },
  clear: { flags: [], maxArguments: 0, run: clear },
}));

export default defineCommand({
  summary: "Put local changes aside, and get them back",
  usage: [
    "[push] [-u | -a] [-k] [-m <text>] [-- <pathspec>...]",
    "list",
    "show [-u] [<diff options>] [<stash>]",
    "(apply | pop) [--index] [<stash>]",
    "drop [<stash>]",
    "clear",
  ],
  description: "A <stash> is stash@{n}, or just n. The default is the newest, 0. " +
    "'pop' is 'apply' and then, unless there are conflicts, 'drop'.",
  flags: FLAGS,
  examples: [
    ["stash -u -m 'half a fix'", "Put everything aside, new files too"],
    ["stash show -p", "See what the newest entry changes"],
    ["stash pop", "Get it back"],
  ],
  exitCodes: { conflict: 1, no_commits: 1, not_found: 1, path_not_matched: 1, unsupported: 1 },
  run(input, session) {
    const isNamed = input.args.length > 0 && input.dashDash !== 0 &&
      (SUBCOMMANDS.has(input.args[0]) || input.order.length === 0);
    const [name, ...args] = isNamed ? input.args : ["push", ...input.args];
    const subcommand = SUBCOMMANDS.get(name);
    if (!subcommand) {
      const hint = `There are ${[...SUBCOMMANDS.keys()].join(", ")}. Paths go after '--'.`;
      throw usageError(`unknown or unsupported subcommand '${name}'`, hint);
    }
    const stray = input.order.find((flag) => ![...subcommand.flags, "json"].includes(flag));
    if (stray) throw usageError(`'stash ${name}' does not support the option '${stray}'`);
    if (args.length > subcommand.maxArguments) throw usageError("too many arguments");
    return subcommand.run({ ...input, args }, session);
  },
});

async function push({ flags, args }: Input, session: Session): Promise<void> {
  const { pushStash } = await import("../../ops/stash/push.ts");
  const result = await pushStash(session.repo, {
    message: flags.message,
    untracked: flags.all ? "all" : flags["include-untracked"],
    keepIndex: flags["keep-index"],
    paths: args,
  });
  await session.report(result, (entry, out) => {
    if (flags.quiet) return;
    if (!entry) out.line("No local changes to save");
    else out.line(`Saved working directory and index state ${printable(entry.message)}`);
  });
}

function list(_input: Input, session: Session): Promise<void> {
  session.usePager("stash");
  return session.reportEach(listStashes(session.repo), ({ position, message }, out) => {
    out.line(`stash@{${position}}: ${out.isTerminal ? printable(message) : message}`);
  });
}

async function show(input: Input, session: Session): Promise<void> {
  const { showStash } = await import("../../ops/stash/show.ts");
  const { DiffPrinter } = await import("../diff/printer.ts");
  const { flags, order, args: [stash] } = input;
  const { config } = session;
  const fallback = order.some((flag) => flag in SHOW_FLAGS) || session.json
    ? { patch: true }
    : { stat: config.boolean("stash.showStat") ?? true, patch: config.boolean("stash.showPatch") };
  const { format, settings, color } = readDiffFlags(input, fallback);
  const untracked = flags["only-untracked"] ? "only" : flags["include-untracked"];
  const files = showStash(session.repo, { ...settings, stash, untracked });
  if (session.json) return await session.report(await Array.fromAsync(files));
  session.useColor("diff", color);
  session.usePager("stash");
  await new DiffPrinter(session, format).print(files);
}

function applier(operation: "applyStash" | "popStash"): Subcommand["run"] {
  return async ({ flags, args: [stash] }, session) => {
    const { repo } = session;
    const apply = (await import("../../ops/stash/apply.ts"))[operation];
    const result = await apply(repo, { stash, index: flags.index });
    await session.report(result, async ({ notes, isClean, dropped }, out) => {
      if (!flags.quiet) {
        (await import("../merge/notes_text.ts")).printMergeNotes(out, notes);
        const now = await (await import("../../ops/status.ts")).status(repo);
        const { longStatusLines } = await import("../status/long.ts");
        session.useColor("status");
        for (const line of longStatusLines(session, now)) out.line(line);
        if (dropped) out.line(droppedLine(dropped, stash));
      }
      if (!isClean && flags.index) session.say("Index was not unstashed.");
      if (!isClean && operation === "popStash") {
        out.line("The stash entry is kept in case you need it again.");
      }
    });
    return result.isClean ? 0 : 1;
  };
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
