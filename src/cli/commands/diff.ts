import { isAbsolute, resolve } from "@std/path";
import { unsupported } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { resolveRange, splitRange } from "../../history/revision/range.ts";
import { diff, type DiffOptions } from "../../ops/diff.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import type { Comparison } from "../diff/no_index.ts";
import { IGNORE_SUBMODULES_FLAG, ignoreSubmodules } from "../diff/ignore_submodules.ts";
import { DiffPrinter, failOnProblems } from "../diff/printer.ts";
import { type Parsed, usageError } from "../flags.ts";
import { ABBREV_FLAG } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  cached: { aliases: ["staged"], help: "Show what is staged" },
  "merge-base": { help: "Start from where the commit and HEAD, or the two commits, parted" },
  "no-index": {
    excludes: ["cached", "merge-base"],
    help: "Compare two files or directories on disk",
  },
  "exit-code": { help: "Exit with 1 if there are differences" },
  quiet: { help: "Print nothing, and exit as --exit-code does" },
  output: { value: "file", negatable: false, help: "Write to this file" },
  "ita-visible-in-index": {
    group: "ita",
    negatable: false,
    help: "Take what 'add -N' recorded for a staged empty file",
  },
  "ita-invisible-in-index": {
    group: "ita",
    negatable: false,
    help: "Take it for a file that is yet to be staged (the default)",
  },
  abbrev: ABBREV_FLAG,
  ...IGNORE_SUBMODULES_FLAG,
  ...DIFF_FLAGS,
} as const;

export default defineCommand({
  summary: "Show changes between the worktree, the index and commits",
  usage: [
    "[<options>] [<commit>] [--] [<pathspec>...]",
    "[<options>] --cached [<commit>] [--] [<pathspec>...]",
    "[<options>] <commit> <commit> [--] [<pathspec>...]",
    "[<options>] <commit>...<commit> [--] [<pathspec>...]",
    "[<options>] <blob> <blob>",
    "[<options>] --no-index <path> <path>",
  ],
  description: "Alone it shows what is not staged yet, and with one commit how the worktree " +
    "differs from that. A..B is the same as A B; A...B shows what B changed since the two parted.",
  flags: FLAGS,
  exitCodes: { not_found: ({ data }) => "path" in data ? 1 : 128 },
  printsData: true,
  examples: [
    ["diff --cached", "Review what the next commit will hold"],
    ["diff --stat main...topic", "Sum up what a branch has changed"],
    ["diff --quiet HEAD -- docs", "Tell by the exit code whether docs/ has changed"],
  ],
  async run(input, session) {
    const { flags, args } = input;
    const { format, settings, color, isShown } = readDiffFlags(input, { patch: true });
    format.isNoIndex = flags["no-index"] || await impliesNoIndex(session, args);
    const comparison = format.isNoIndex
      ? await (await import("../diff/no_index.ts")).comparePaths(session, args)
      : await compareInRepository(session.repo, input);
    if (flags.output !== undefined) {
      session.out.redirectTo(resolve(session.context.cwd, flags.output));
    }
    const tellsByCode = flags["exit-code"] || format.isNoIndex;
    format.allowsExternal = !flags["no-ext-diff"] && !session.json;
    const printer = new DiffPrinter(session, format, comparison.host);
    if (flags.quiet || !(isShown || session.json)) {
      const detail = settings.ignoreSpace ? "counts" : "names";
      const differs = await printer.hasDifference(comparison.files({ ...settings, detail }));
      return differs && (flags.quiet || tellsByCode) ? 1 : 0;
    }

    let count = 0;
    async function* files(): AsyncGenerator<FileDiff> {
      for await (const file of comparison.files(settings)) {
        failOnProblems(session, { files: [file] });
        count++;
        yield file;
      }
    }
    if (session.json) await session.reportEach(files(), () => {});
    else {
      session.useColor("diff", color);
      session.usePager("diff");
      if (wantsMnemonics(session) && comparison.mnemonics) {
        const [from = comparison.mnemonics[0], to = comparison.mnemonics[1]] = format.prefixes ??
          [];
        format.prefixes = [from, to];
      }
      await printer.print(files());
    }
    return session.exitCode + (tellsByCode && count > printer.equalFiles ? 1 : 0);
  },
});

/** Two paths are compared as they are on disk if either lies outside the repository. */
async function impliesNoIndex(session: Session, args: readonly string[]): Promise<boolean> {
  if (args.length !== 2) return false;
  if (!session.repoIfAny) return true;
  if (!args.some((path) => isAbsolute(path) || path.startsWith(".."))) return false;
  const { leavesWorktree } = await import("../diff/no_index.ts");
  return args.some((path) => leavesWorktree(session, path));
}

async function compareInRepository(
  repo: Repository,
  { flags, args, dashDash }: Parsed<typeof FLAGS>,
): Promise<Comparison> {
  ignoreSubmodules(repo, flags["ignore-submodules"]);
  const { revisions, paths } = await splitArguments(repo, args, dashDash);
  const options: DiffOptions = {
    staged: flags.cached,
    stagesIntentToAdd: flags["ita-visible-in-index"],
    mergeBase: flags["merge-base"],
    ...await sidesOf(repo, revisions),
    paths,
  };
  if (options.staged && options.to !== undefined) {
    throw usageError("--cached compares the index with one commit, not with two");
  }
  const { from, to, staged } = options;
  // The sides are called commit, index and worktree.
  const mnemonics = staged
    ? ["c/", "i/"] as const
    : [from === undefined ? "i/" : "c/", "w/"] as const;
  return {
    mnemonics: to === undefined ? mnemonics : undefined,
    files: (settings) => diff(repo, { ...settings, ...options }),
  };
}

async function sidesOf(repo: Repository, revisions: readonly string[]): Promise<DiffOptions> {
  const range = revisions.length === 1 ? splitRange(revisions[0]) : undefined;
  if (range) return { from: range.from, to: range.to, ...range.symmetric && { mergeBase: true } };
  const tips = [];
  for (const revision of revisions) tips.push(...await resolveRange(repo, revision));
  if (tips.length > 2) {
    throw unsupported("a diff of more than two revisions", "For a merge, use 'gitsnap show'.");
  }
  const [from, to] = tips[1]?.excluded ? tips.reverse() : tips;
  return { from: from?.name, to: to?.name };
}

function wantsMnemonics({ config }: Session): boolean | undefined {
  return config.boolean("diff.mnemonicPrefix") && !config.boolean("diff.noprefix");
}
