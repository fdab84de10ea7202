import { GitsnapError } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import type { HistoryOptions, ListedCommit, RevisionSet } from "../../ops/shared/log/types.ts";
import type { Repository } from "../../store/repository.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import { PATTERN_SYNTAX_FLAGS, readPatternSyntax } from "./pattern_flags.ts";

const REF_KINDS = ["all", "branches", "tags", "remotes"] as const;

/** The flags that choose and order commits. */
export const WALK_FLAGS = {
  "max-count": { short: "n", value: "n", digits: true, help: "List at most n commits; also -<n>" },
  skip: { value: "n", number: true, help: "Pass over n commits first" },
  all: { help: "Start from every ref, and HEAD" },
  branches: { value: "pattern", implied: "*", repeat: true, help: "Start from the branches" },
  tags: { value: "pattern", implied: "*", repeat: true, help: "Start from the tags" },
  remotes: {
    value: "pattern",
    implied: "*",
    repeat: true,
    help: "Start from remote-tracking branches",
  },
  not: { help: "Leave out the history of what follows, up to the next --not" },
  "full-history": { help: "With paths, follow every parent of merges" },
  "no-walk": { help: "List only the named commits" },
  "first-parent": { help: "Follow only the first parent of merges" },
  merges: { group: "min-parents", help: "List only merges" },
  "no-merges": { group: "max-parents", help: "Leave merges out" },
  "min-parents": {
    value: "n",
    number: true,
    group: "min-parents",
    help: "List only commits with at least n parents",
  },
  "max-parents": {
    value: "n",
    number: true,
    group: "max-parents",
    help: "List only commits with at most n parents",
  },
  since: { aliases: ["after"], value: "date", help: "List only commits made since the date" },
  until: { aliases: ["before"], value: "date", help: "List only commits made up to the date" },
  author: { value: "pattern", repeat: true, help: "List only commits whose author fits" },
  committer: { value: "pattern", repeat: true, help: "List only commits whose committer fits" },
  grep: { value: "pattern", repeat: true, help: "List only commits whose message fits" },
  "all-match": { help: "Every --grep must fit, not just one" },
  "invert-grep": { help: "List the commits that --grep would leave out" },
  "regexp-ignore-case": { short: "i", help: "Patterns fit either letter case" },
  ...PATTERN_SYNTAX_FLAGS,
  "topo-order": {
    group: "order",
    help: "No parent before its children, and each line of history together",
  },
  "date-order": { group: "order", help: "No parent before its children, and otherwise by date" },
  reverse: { help: "List the chosen commits oldest first" },
  parents: { help: "Print each commit's parents" },
  "left-right": { help: "Mark the two sides of A...B with < and >" },
  "left-only": { help: "List only the commits from A of A...B" },
  "right-only": { help: "List only the commits from B of A...B" },
  "cherry-pick": { help: "Leave out the commits of A...B whose change both sides have" },
  "cherry-mark": { help: "Mark those commits with =, and the others with +" },
  cherry: { help: "The same as --right-only --cherry-mark --no-merges" },
} as const satisfies Flags;

type Input = Omit<Parsed<typeof WALK_FLAGS>, "order"> & { order: readonly string[] };

export async function readWalkFlags(repo: Repository, input: Input): Promise<HistoryOptions> {
  const { flags, order } = input;
  const { revisions, paths } = await splitArguments(repo, input.args, input.dashDash);
  return {
    revisions: startingPoints(input, revisions),
    paths,
    fullHistory: flags["full-history"],
    // As in git, a count that follows --no-walk turns the walk on again.
    noWalk: order.lastIndexOf("no-walk") > order.lastIndexOf("max-count"),
    firstParent: flags["first-parent"],
    minParents: flags.merges ? 2 : flags["min-parents"],
    maxParents: flags["no-merges"] || flags.cherry ? 1 : flags["max-parents"],
    since: flags.since,
    until: flags.until,
    author: flags.author,
    committer: flags.committer,
    grep: flags.grep,
    allMatch: flags["all-match"],
    invertGrep: flags["invert-grep"],
    ignoreCase: flags["regexp-ignore-case"],
    patternSyntax: readPatternSyntax(flags),
    ...readSides(flags),
    order: (["topo", "date"] as const).find((kind) => flags[`${kind}-order`]),
    skip: flags.skip,
    maxCount: readMaxCount(flags["max-count"]),
    reverse: order.filter((name) => name === "reverse").length % 2 === 1,
    rewriteParents: flags.parents,
  };
}

function readSides(flags: Input["flags"]): Pick<HistoryOptions, "side" | "equivalent"> {
  const [right, mark] = [flags["right-only"] || flags.cherry, flags["cherry-mark"] || flags.cherry];
  if ((right && flags["left-only"]) || (mark && flags["cherry-pick"])) {
    throw new GitsnapError("invalid_argument", "these options contradict each other", {
      hint: "Give one of --left-only and --right-only, and one of --cherry-pick and --cherry-mark.",
    });
  }
  return {
    side: right ? "right" : flags["left-only"] ? "left" : undefined,
    equivalent: mark ? "mark" : flags["cherry-pick"] ? "omit" : undefined,
  };
}

/** The marks that are asked for in front of ids. */
export interface Marks {
  showsSide?: boolean;
  showsEquivalence?: boolean;
}

export function readMarks(flags: Input["flags"]): Marks {
  return { showsSide: flags["left-right"], showsEquivalence: flags["cherry-mark"] || flags.cherry };
}

export function markOf({ left, equivalent }: ListedCommit, marks: Marks): string | undefined {
  if (equivalent) return "=";
  return marks.showsSide ? left ? "<" : ">" : marks.showsEquivalence ? "+" : undefined;
}

/** A negative count is git's way to say "no limit". */
function readMaxCount(text: string | undefined): number | undefined {
  if (text === undefined || /^-\d+$/.test(text)) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw usageError(`the number of commits must be a whole number, not '${text}'`);
}

/** Revisions and kinds of refs in the order typed, since `--not` counts for what follows it. */
function startingPoints({ flags, order, argsBefore }: Input, revisions: string[]): RevisionSet[] {
  const sets: RevisionSet[] = [];
  const patterns = { ...structuredClone(flags), all: [] };
  let [not, taken] = [false, 0];
  const takeRevisions = (end: number) => {
    for (const revision of revisions.slice(taken, end)) sets.push({ revision, not });
    taken = end;
  };
  order.forEach((name, i) => {
    takeRevisions(argsBefore[i]);
    const refs = REF_KINDS.find((kind) => kind === name && flags[kind]);
    if (refs) sets.push({ refs, pattern: patterns[refs]?.shift(), not });
    if (name === "not") not = !not;
  });
  takeRevisions(revisions.length);
  return sets;
}
