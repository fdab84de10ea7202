import { splitArguments } from "../../history/revision/arguments.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import {
  PLUMBING_DIFF_DESCRIPTION,
  PLUMBING_DIFF_FLAGS,
  printLocalDiff,
} from "../plumbing/diff.ts";

export default defineCommand({
  summary: "Compare a tree with the worktree or the index, for scripts",
  usage: ["[<options>] [--cached] <tree> [--] [<pathspec>...]"],
  description: `${PLUMBING_DIFF_DESCRIPTION} A file that was only touched is listed as changed ` +
    "until 'update-index --refresh' has run.",
  flags: {
    cached: { help: "Compare with the index, and look at no file" },
    "merge-base": { help: "Start from where the commit and HEAD parted" },
    ...PLUMBING_DIFF_FLAGS,
  },
  printsData: true,
  examples: [
    ["diff-index --quiet HEAD --", "Tell by the exit code whether any tracked file has changed"],
    ["diff-index --cached --name-only HEAD", "List the staged files"],
  ],
  async run(input, session) {
    const { cached: staged, "merge-base": mergeBase } = input.flags;
    const { revisions, paths } = await splitArguments(session.repo, input.args, input.dashDash);
    if (revisions.length !== 1) throw usageError("give exactly one tree or commit");
    return printLocalDiff(session, input, { from: revisions[0], staged, mergeBase, paths });
  },
});
