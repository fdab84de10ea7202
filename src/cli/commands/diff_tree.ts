import { GitsnapError, unsupported } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { resolveRange, splitRange } from "../../history/revision/range.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import { diffTree, type DiffTreeOptions, type TreeDiff } from "../../ops/diff_tree.ts";
import { mergeBase } from "../../ops/merge_base.ts";
import { show } from "../../ops/show.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import type { DiffRequest } from "../diff/flags.ts";
import { DiffPrinter, failOnProblems } from "../diff/printer.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import { arrivingLines } from "../input/lines.ts";
import { CommitPrinter } from "../log/printer.ts";
import { readStyle, STYLE_FLAGS } from "../log/style.ts";
import {
  PLUMBING_DIFF_DESCRIPTION,
  PLUMBING_DIFF_FLAGS,
  readPlumbingDiffFlags,
} from "../plumbing/diff.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  t: { help: "As -r, and list the changed directories too" },
  root: { help: "Show a first commit as the addition of its files" },
  m: { group: "merges", help: "Compare a merge with each of its parents" },
  c: { group: "merges", help: "List the files of a merge that differ from every parent" },
  cc: { group: "merges", help: "As -c, and show a patch unless another format is chosen" },
  "merge-base": { help: "Start from where the two commits parted" },
  stdin: { help: "Read lines of ids: a commit, with other parents if wanted, or two trees" },
  "no-commit-id": { help: "Print nothing before a commit's changes" },
  always: { help: "Name a commit even if it has no changes" },
  v: { help: "Print each commit's message before its changes" },
  ...STYLE_FLAGS,
  ...PLUMBING_DIFF_FLAGS,
} as const satisfies Flags;

type Input = Parsed<typeof FLAGS>;

export default defineCommand({
  summary: "Compare two trees, or a commit with its parent, for scripts",
  usage: [
    "[<options>] <commit> [--] [<pathspec>...]",
    "[<options>] <tree> <tree> [--] [<pathspec>...]",
    "[<options>] --stdin [--] [<pathspec>...]",
  ],
  description: PLUMBING_DIFF_DESCRIPTION,
  flags: FLAGS,
  printsData: true,
  examples: [["diff-tree -r --no-commit-id --name-only HEAD", "List the files of the last commit"]],
  async run(input, session) {
    const { flags } = input;
    const { repo } = session;
    const request = readPlumbingDiffFlags(session, input, flags.cc);
    const { format, settings } = request;
    if (flags.c && format.patch) throw unsupported("a patch with -c", "Use --cc.");
    const { revisions, paths } = await splitArguments(repo, input.args, input.dashDash);
    const options: DiffTreeOptions = {
      ...settings,
      paths,
      root: flags.root,
      merges: flags.m ? "separate" : flags.c || flags.cc ? "combined" : undefined,
      recursive: Boolean(flags.r || flags.t || format.summary),
      trees: flags.t,
    };
    const print = await diffPrinter(session, input, request);
    let differs = false;
    async function* diffs(): AsyncGenerator<TreeDiff> {
      for await (const sides of comparisons(session, input, revisions)) {
        const found = await diffTree(repo, { ...options, ...sides });
        if (found.length === 0 && flags.always) {
          found.push({ commit: await resolveCommit(repo, sides.commit!), files: [] });
        }
        differs ||= found.some(({ files, combined = files }) => combined.length > 0);
        for (const diff of found) failOnProblems(session, diff);
        yield* found;
      }
    }
    await session.reportEach(diffs(), (diff) => flags.quiet ? undefined : print(diff));
    return session.exitCode + (differs && (flags.quiet || flags["exit-code"]) ? 1 : 0);
  },
});

async function* comparisons(
  { repo, out, json }: Session,
  { flags }: Input,
  revisions: readonly string[],
): AsyncGenerator<DiffTreeOptions> {
  if (revisions.length > 0 || !flags.stdin) yield await sidesOf(repo, revisions, flags);
  if (!flags.stdin) return;
  for await (const lines of arrivingLines(Deno.stdin.readable)) {
    for (const line of lines) {
      const [first, ...others] = line.split(" ");
      const type = repo.hash.isOid(first) && (await repo.objects.info(first)).type;
      // A caller in a dialogue sends a line of its own, to learn where an answer ends.
      if (type !== "commit" && !json) out.line(line);
      if (type === "commit") yield { commit: first, parents: others[0] ? others : undefined };
      else if (type) yield { from: first, to: others[0] };
    }
    await out.flush();
  }
}

async function sidesOf(
  repo: Repository,
  revisions: readonly string[],
  flags: Input["flags"],
): Promise<DiffTreeOptions> {
  if (revisions.some((text) => splitRange(text)?.symmetric)) {
    throw unsupported("A...B in diff-tree", "Give --merge-base A B.");
  }
  const tips = (await Array.fromAsync(revisions, (text) => resolveRange(repo, text))).flat();
  // Of `A..B` and `B^!`, the excluded commit is the old side.
  const [from, to, extra] = (tips[1]?.excluded ? tips.reverse() : tips).map(({ oid }) => oid);
  if (from === undefined || extra !== undefined || (flags["merge-base"] && to === undefined)) {
    throw usageError("give one commit, or two trees or commits");
  }
  if (to === undefined) return { commit: from };
  if (!flags["merge-base"]) return { from, to };
  const [base] = await mergeBase(repo, { commits: [from, to] });
  if (base) return { from: base, to };
  throw new GitsnapError("unrelated_histories", `${from} and ${to} have no merge base`);
}

/** Prints a diff after its commit's id or, in the formats of `log`, after the whole commit. */
async function diffPrinter(
  session: Session,
  input: Input,
  request: DiffRequest,
): Promise<(diff: TreeDiff) => Promise<void>> {
  const { flags } = input;
  const { repo, out } = session;
  const changes = new DiffPrinter(session, request.format);
  const isVerbose = flags.v || flags.oneline || flags.pretty !== undefined;
  const style = readStyle(session, { ...input, flags: { abbrev: "0", ...flags } });
  const commits = await CommitPrinter.create(session, style, request);
  const details = { ...style.details, mailmap: flags.mailmap ?? style.format === "template" };
  return async (diff) => {
    const { commit, parent, files, combined } = diff;
    if (files.length === 0 && !combined && !flags.always) return;
    if (commit && !flags["no-commit-id"]) {
      if (isVerbose) {
        const notes = flags["no-notes"] === false || (style.format === "template" && details.notes);
        for await (const entry of show(repo, { ...details, notes, revisions: [commit] })) {
          if (entry.type !== "commit") continue;
          if (flags.m && parent && entry.parents.length > 1 && style.format !== "template") {
            throw unsupported("-m with a named format", "Give --format a text with placeholders.");
          }
          await commits.print({ ...entry, diff });
        }
        return;
      }
      out.write(
        (flags["abbrev-commit"] ? style.shorten(commit) : commit) + (flags.z ? "\0" : "\n"),
      );
    }
    await changes.printCommit(diff);
  };
}
