import { printable } from "../../base/text.ts";
import type { SubmoduleResult } from "../../ops/shared/submodule/types.ts";
import {
  absorbSubmodules,
  addSubmodule,
  deinitSubmodules,
  initSubmodules,
  listSubmodules,
  setSubmodule,
  syncSubmodules,
  updateSubmodules,
} from "../../ops/submodule.ts";
import type { SubmoduleOptions } from "../../ops/submodule/types.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand, type Subcommand } from "../command.ts";
import { type Flags, type Parsed, refuseOtherFlags, usageError } from "../flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import type { Session } from "../session.ts";
import { displayPath, eventPrinter } from "../submodule/event_text.ts";

const FLAGS = {
  quiet: { short: "q", help: "Print only errors and warnings" },
  recursive: { help: "status, update, sync, foreach: go on into nested submodules" },
  cached: { help: "status: show the recorded commit, not the one checked out" },
  init: { help: "update: first register the submodules that are not yet" },
  remote: { help: "update: go to the tip of the remote's branch" },
  checkout: { group: "mode", help: "update: detach HEAD at the commit (the default)" },
  merge: { short: "m", group: "mode", help: "update: merge the commit" },
  rebase: { short: "r", group: "mode", help: "update: rebase onto the commit" },
  "no-fetch": { short: "N", help: "update: fetch nothing" },
  "recommend-shallow": { help: "update: obey 'shallow' in .gitmodules (the default)" },
  "single-branch": { help: "update: clone only one branch" },
  filter: { value: "filter", choices: ["blob:none"], help: "update: make partial clones" },
  jobs: { short: "j", value: "n", number: true, help: "update: clone n submodules at once" },
  depth: { value: "n", number: true, help: "add, update: get only the last n commits" },
  progress: { help: "add, update: show progress even when not on a terminal" },
  branch: { short: "b", value: "branch", help: "add, set-branch: the branch for update --remote" },
  default: { short: "d", excludes: ["branch"], help: "set-branch: follow the remote's default" },
  name: { value: "name", help: "add: call it this instead of by its path" },
  all: { help: "deinit: every submodule" },
  force: {
    short: "f",
    help: "update, deinit: throw changes away; add: allow an ignored path or an old repository",
  },
  ...LOGIN_FLAGS,
} as const satisfies Flags;

type Input = Parsed<typeof FLAGS>;

const TRANSFER_FLAGS = ["depth", "progress", "force", "username", "password"];

const STATE_MARKS = { same: " ", different: "+", uninitialized: "-", unmerged: "U" };

/** Runs an operation on the paths that are given, and prints what it does as it goes. */
function reporting(
  operation: (
    repo: Repository,
    options: SubmoduleOptions,
    input: Input,
  ) => Promise<SubmoduleResult>,
): Subcommand<typeof FLAGS>["run"] {
  return async (input, session) => {
    const { flags, args: paths } = input;
    const options = { paths, onSubmodule: eventPrinter(session, flags) };
    await session.report(await operation(session.repo, options, input));
  };
}

const SUBCOMMANDS: Record<string, Subcommand<typeof FLAGS>> = {
  "status": { flags: ["cached", "recursive"], run: printStatus },
  "init": { flags: [], run: reporting(initSubmodules) },
  "update": {
    flags: [
      ...["init", "remote", "checkout", "merge", "rebase", "no-fetch", "recommend-shallow"],
      ...["single-branch", "filter", "jobs", "recursive", ...TRANSFER_FLAGS],
    ],
    run: reporting((repo, options, { flags }) =>
      updateSubmodules(repo, {
        ...flags,
        ...options,
        mode: (["checkout", "merge", "rebase"] as const).find((mode) => flags[mode]),
        fetch: !flags["no-fetch"],
        recommendShallow: flags["recommend-shallow"],
        singleBranch: flags["single-branch"],
      })
    ),
  },
  "add": {
    arity: [1, 2],
    flags: ["branch", "name", ...TRANSFER_FLAGS],
    run: reporting((repo, options, { flags, args: [url, path] }) =>
      addSubmodule(repo, { ...flags, ...options, url, path })
    ),
  },
  "sync": {
    flags: ["recursive"],
    run: reporting((repo, options, { flags }) => syncSubmodules(repo, { ...flags, ...options })),
  },
  "deinit": {
    flags: ["all", "force"],
    run: reporting((repo, options, { flags }) => deinitSubmodules(repo, { ...flags, ...options })),
  },
  "foreach": {
    flags: ["recursive"],
    run: async ({ flags, args }, session) =>
      (await import("../submodule/foreach.ts")).runInEachSubmodule(session, args, flags),
  },
  "set-url": {
    arity: [2, 2],
    flags: [],
    run: reporting((repo, options, { args: [path, url] }) =>
      setSubmodule(repo, { ...options, path, url })
    ),
  },
  "set-branch": {
    arity: [1, 1],
    flags: ["branch", "default"],
    run: reporting((repo, options, { flags, args: [path] }) => {
      if (flags.branch === undefined && !flags.default) {
        throw usageError("give --branch or --default");
      }
      return setSubmodule(repo, { ...options, path, branch: flags.branch ?? null });
    }),
  },
  "absorbgitdirs": { flags: [], run: reporting(absorbSubmodules) },
};

export default defineCommand({
  summary: "Get, list and change the repositories inside this one",
  usage: [
    "[status [--cached] [--recursive] [<path>...]]",
    "init [<path>...]",
    "update [--init] [--recursive] [--remote] [<options>] [<path>...]",
    "add [-b <branch>] [--name <name>] [<options>] <url> [<path>]",
    "sync [--recursive] [<path>...]",
    "deinit [-f] (--all | <path>...)",
    "foreach [--recursive] <command>",
    "set-url <path> <url>",
    "set-branch (-b <branch> | -d) <path>",
    "absorbgitdirs [<path>...]",
  ],
  description: "The status marks a submodule with - if it is not initialized, + if it is at " +
    "another commit than the recorded one, and U if it has a conflict.\n\n" +
    "foreach gives the command $name, $sm_path, $displaypath, $sha1 and $toplevel.",
  flags: FLAGS,
  subcommands: SUBCOMMANDS,
  lackingSubcommands: ["summary"],
  sharedFlags: ["quiet"],
  endsFlags: (args) => args[0] === "foreach" && args.length > 1,
  examples: [
    ["submodule update --init --recursive", "Get every submodule, at its recorded commit"],
    ["submodule add ../lib.git vendor/lib", "Add the repository beside this one on the server"],
    ["submodule update --remote vendor/lib", "Move one to the tip of its branch"],
  ],
  exitCodes: { path_not_matched: 1, local_changes: 128 },
  run(input, session) {
    if (input.args.length > 0) throw usageError(`unknown subcommand '${input.args[0]}'`);
    refuseOtherFlags(input, ["quiet", "cached"], "'submodule'");
    return printStatus(input, session);
  },
});

function printStatus({ flags, args: paths }: Input, session: Session): Promise<void> {
  const { repo } = session;
  const describe = flags.cached ? "recorded" : "head";
  const submodules = listSubmodules(repo, { paths, describe, recursive: flags.recursive });
  return session.reportEach(submodules, ({ state, path, recorded, head, description }, out) => {
    if (flags.quiet) return;
    const current = state === "different" && !flags.cached ? head : recorded;
    const oid = state === "unmerged" ? repo.hash.zeroOid : current;
    const suffix = description ? ` (${description})` : "";
    out.line(printable(`${STATE_MARKS[state]}${oid} ${displayPath(session, path)}${suffix}`));
  });
}
