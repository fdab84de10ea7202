import { unsupported } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { resolveRange, splitRange } from "../../history/revision/range.ts";
import { diff, type DiffOptions } from "../../ops/diff.ts";
import type { FileDiff } from "../../ops/shared/diff/types.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { DiffPrinter } from "../diff/printer.ts";
import { usageError } from "../flags.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Show changes between the worktree, the index and commits",
  usage: [
    "[<options>] [<commit>] [--] [<pathspec>...]",
    "[<options>] --cached [<commit>] [--] [<pathspec>...]",
    "[<options>] <commit> <commit> [--] [<pathspec>...]",
    "[<options>] <commit>...<commit> [--] [<pathspec>...]",
    "[<options>] <blob> <blob>",
  ],
  description: "Alone it shows what is not staged yet, and with one commit how the worktree " +
    "differs from that. A..B is the same as A B; A...B shows what B changed since the two parted.",
  flags: {
    cached: { aliases: ["staged"], help: "Show what is staged" },
    "merge-base": { help: "Start from where the commit and HEAD, or the two commits, parted" },
    "exit-code": { help: "Exit with 1 if there are differences" },
    quiet: { help: "Print nothing, and exit as --exit-code does" },
    ...DIFF_FLAGS,
  },
  printsData: true,
  examples: [
    ["diff --cached", "Review what the next commit will hold"],
    ["diff --stat main...topic", "Sum up what a branch has changed"],
    ["diff --quiet HEAD -- docs", "Tell by the exit code whether docs/ has changed"],
  ],
  async run(input, session) {
    const { flags, args, dashDash } = input;
    const { repo } = session;
    const { format, settings, color, isShown } = readDiffFlags(input, { patch: true });
    const { revisions, paths } = await splitArguments(repo, args, dashDash);
    const options: DiffOptions = {
      ...settings,
      staged: flags.cached,
      mergeBase: flags["merge-base"],
      ...await sidesOf(repo, revisions),
      paths,
    };
    if (options.staged && options.to !== undefined) {
      throw usageError("--cached compares the index with one commit, not with two");
    }
    format.allowsExternal = !flags["no-ext-diff"] && !session.json;
    const printer = new DiffPrinter(session, format);
    if (flags.quiet || !(isShown || session.json)) {
      const detail = settings.ignoreSpace ? "counts" : "names";
      const differs = await printer.hasDifference(diff(repo, { ...options, detail }));
      return differs && (flags.quiet || flags["exit-code"]) ? 1 : 0;
    }

    let count = 0;
    async function* files(): AsyncGenerator<FileDiff> {
      for await (const file of diff(repo, options)) {
        count++;
        yield file;
      }
    }
    if (session.json) await session.reportEach(files(), () => {});
    else {
      session.useColor("diff", color);
      session.usePager("diff");
      format.prefixes ??= mnemonicPrefixes(session, options);
      await printer.print(files());
    }
    return flags["exit-code"] && count > printer.equalFiles ? 1 : 0;
  },
});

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

/** With `diff.mnemonicPrefix`, the sides are called commit, index and worktree. */
function mnemonicPrefixes(
  { config }: Session,
  { from, to, staged }: DiffOptions,
): [string, string] | undefined {
  const isWanted = config.boolean("diff.mnemonicPrefix") && !config.boolean("diff.noprefix");
  if (!isWanted || to !== undefined) return undefined;
  return staged ? ["c/", "i/"] : [from === undefined ? "i/" : "c/", "w/"];
}
