import { GitsnapError } from "../../base/error.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { createBranch, setUpstream } from "../../ops/branch.ts";
import { deleteBranches } from "../../ops/branch/delete.ts";
import { listBranches } from "../../ops/branch/list.ts";
import { renameBranch } from "../../ops/branch/rename.ts";
import { TRACK_FLAG, trackChoice } from "../branch/track_flag.ts";
import { printNewUpstream } from "../branch/upstream_text.ts";
import { chooseColumns, COLUMN_FLAG } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import { ABBREV_FLAG } from "../objects/abbreviation.ts";
import { reportDeletion } from "../refs/delete_text.ts";
import {
  asksForList,
  REF_COLOR_FLAG,
  REF_FILTER_FLAGS,
  refFilterOf,
} from "../refs/filter_flags.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  all: { short: "a", group: "kind", help: "List local and remote-tracking branches" },
  remotes: { short: "r", group: "kind", help: "List or delete remote-tracking branches" },
  verbose: { short: "v", count: true, help: "Show each commit; twice, each upstream too" },
  "show-current": { help: "Print the name of the current branch" },
  ...REF_FILTER_FLAGS,
  abbrev: ABBREV_FLAG,
  color: REF_COLOR_FLAG,
  column: COLUMN_FLAG,
  track: { ...TRACK_FLAG, help: "Make the start point the upstream; --no-track does not" },
  force: { short: "f", help: "Move, replace or delete a branch regardless" },
  delete: { short: "d", help: "Delete branches that are merged" },
  D: { help: "Delete branches, merged or not" },
  move: { short: "m", help: "Rename a branch" },
  M: { help: "Rename a branch, even over another" },
  "set-upstream-to": { short: "u", value: "upstream", help: "Choose the branch's upstream" },
  "unset-upstream": { excludes: ["set-upstream-to"], help: "Remove the branch's upstream" },
  "no-recurse-submodules": { help: "Leave submodules alone (always so)" },
  quiet: { short: "q", help: "Print only errors and warnings" },
} as const satisfies Flags;

type Input = Parsed<typeof FLAGS>;

export default defineCommand({
  summary: "List, create, rename or delete branches",
  usage: [
    "[-a | -r] [-v] [<options>] [--list <pattern>...]",
    "[-f] [--track | --no-track] <name> [<start-point>]",
    "(-m | -M) [<name>] <new-name>",
    "(-d | -D) [-r] <name>...",
    "(-u <upstream> | --unset-upstream) [<name>]",
  ],
  flags: FLAGS,
  examples: [
    ["branch -vv", "List branches, and how far each is from its upstream"],
    ["branch fix origin/main", "Create a branch that follows origin/main"],
    ["branch -M main", "Rename the current branch"],
  ],
  run(input, session) {
    const { flags, args } = input;
    const [action, ...others] = [
      (flags.delete || flags.D) && remove,
      (flags.move || flags.M) && rename,
      (flags["set-upstream-to"] !== undefined || flags["unset-upstream"]) && changeUpstream,
      flags["show-current"] && showCurrent,
      asksForList(flags) && list,
    ].filter((chosen) => !!chosen);
    if (others.length > 0) throw usageError("only one action can be given at a time");
    return (action ?? (args.length > 0 ? create : list))(input, session);
  },
});

async function list({ flags, args }: Input, session: Session): Promise<void> {
  const kind = flags.all ? "all" : flags.remotes ? "remote" : "local";
  const verbosity = flags.verbose ?? 0;
  const options = { ...refFilterOf(flags, args), kind, details: verbosity > 0 } as const;
  const branches = await listBranches(session.repo, options);
  const { format, "omit-empty": omitsEmpty } = flags;
  if (session.json && format === undefined) return session.report(branches);
  const { detachedLabel, printBranches } = await import("../branch/list_text.ts");
  session.useColor("branch", flags.color);
  session.usePager("branch");
  const columns = chooseColumns(session, "branch", flags.column);
  if (format === undefined) {
    return printBranches(session, branches, {
      verbosity,
      columns,
      marksRemotes: kind === "all",
      abbrev: flags.abbrev,
    });
  }
  const { reportFormatted } = await import("../refs/format.ts");
  const style = {
    format,
    omitsEmpty,
    columns,
    detachedLabel: detachedLabel(session.repo, branches),
  };
  await reportFormatted(session, branches, (branch) => ({ ...branch, name: branch.ref }), style);
}

function showCurrent(_: Input, session: Session): Promise<void> {
  const { branch } = session.repo.refs.head();
  return session.report({ name: branch ? displayRefName(branch) : null }, ({ name }, out) => {
    if (name) out.line(name);
  });
}

async function create({ flags, args }: Input, session: Session): Promise<void> {
  if (args.length > 2) throw usageError("too many arguments: give a name and one start point");
  if (flags.all || flags.remotes) throw badArguments("-a and -r take patterns only with --list");
  const [name, startPoint] = args;
  const track = trackChoice(flags);
  const result = await createBranch(session.repo, { name, startPoint, track, force: flags.force });
  await session.report(result, flags.quiet ? undefined : printNewUpstream);
}

async function remove({ flags, args: names }: Input, session: Session): Promise<number> {
  if (names.length === 0 || flags.all) throw badArguments("name each branch to delete");
  const remote = flags.remotes;
  const result = await deleteBranches(session.repo, {
    names,
    remote,
    force: flags.force || flags.D,
  });
  const kind = remote ? "remote-tracking branch" : "branch";
  return reportDeletion(
    session,
    result,
    (name, id) => flags.quiet ? undefined : `Deleted ${kind} ${name} (was ${id}).`,
  );
}

async function rename({ flags, args }: Input, session: Session): Promise<void> {
  if (args.length < 1 || args.length > 2) throw badArguments("give the new name, or old and new");
  const options = { name: args.at(-2), newName: args.at(-1)!, force: flags.force || flags.M };
  await session.report(await renameBranch(session.repo, options));
}

async function changeUpstream({ flags, args }: Input, session: Session): Promise<void> {
  if (args.length > 1) throw badArguments("name one branch at most");
  const upstream = flags["set-upstream-to"] ?? null;
  const result = await setUpstream(session.repo, { branch: args[0], upstream });
  await session.report(result, flags.quiet ? undefined : printNewUpstream);
}

function badArguments(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem, { hint: "See 'gitsnap branch --help'." });
}
