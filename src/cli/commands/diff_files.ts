import { splitArguments } from "../../history/revision/arguments.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import {
  PLUMBING_DIFF_DESCRIPTION,
  PLUMBING_DIFF_FLAGS,
  printLocalDiff,
} from "../plumbing/diff.ts";

export default defineCommand({
  summary: "Compare the index with the worktree, for scripts",
  usage: ["[<options>] [--] [<pathspec>...]"],
  description: `${PLUMBING_DIFF_DESCRIPTION} A file that was only touched is listed as changed ` +
    "until 'update-index --refresh' has run.",
  flags: { ...PLUMBING_DIFF_FLAGS, q: { help: "Has no effect, as in git" } },
  printsData: true,
  examples: [["diff-files --quiet", "Tell by the exit code whether anything is not staged"]],
  async run(input, session) {
    const { revisions, paths } = await splitArguments(session.repo, input.args, input.dashDash);
    if (revisions.length > 0) throw usageError("diff-files takes no revision", "Use diff-index.");
    return printLocalDiff(session, input, { paths });
  },
});
