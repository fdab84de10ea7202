import { unsupported } from "../../base/error.ts";
import { abortMerge, continueMerge, merge, quitMerge } from "../../ops/merge.ts";
import { withBranchOptions } from "../../ops/merge/branch_options.ts";
import { defineCommand } from "../command.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import { commitEditor, editorCommand, editorIfWanted } from "../commit/editor.ts";
import { givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";
import { printCommitSummary } from "../commit/summary.ts";
import {
  MERGE_FLAGS,
  mergeExitCode,
  mergeOptionsOf,
  RESUME_FLAGS,
  resumeAction,
} from "../merge/flags.ts";
import { printMerge } from "../merge/result_text.ts";

export default defineCommand({
  summary: "Join another history into the current branch",
  usage: ["[<options>] [<commit>]", "--continue | --abort | --quit"],
  description: "Without a commit, the upstream is merged. On a conflict it ends with 1, and git " +
    "or gitsnap can finish or abort it.",
  flags: {
    ...MERGE_FLAGS,
    ...MESSAGE_FLAGS,
    quiet: { short: "q", help: "Print only conflicts and errors" },
    verbose: { short: "v", help: "Print the usual report (the default)" },
    ...PROGRESS_FLAG,
    continue: RESUME_FLAGS.continue,
    abort: RESUME_FLAGS.abort,
    quit: RESUME_FLAGS.quit,
  },
  examples: [
    ["merge topic", "Merge the branch topic into this one"],
    ["merge --ff-only origin/main", "Catch up, unless the histories have diverged"],
  ],
  exitCodes: {
    bad_revision: 1,
    wrong_object_type: 1,
    // A filter or merge driver names its file. With 1 its failure would pass for a conflict.
    program_failed: ({ data }) => "path" in data ? 128 : 1,
    local_changes: mergeExitCode,
  },
  async run(input, session) {
    const { flags, args } = input;
    const { repo } = session;
    const action = resumeAction(input);
    if (action === "abort") return session.report(await abortMerge(repo));
    if (action === "quit") return session.report(await quitMerge(repo));
    if (action === "continue") {
      const edits = flags.edit !== false && editorCommand(session);
      const made = await continueMerge(repo, { editor: edits ? commitEditor(session) : undefined });
      return session.report(made, () => printCommitSummary(session, made, false));
    }
    if (args.length > 1) throw unsupported("merging several branches at once");
    const { edit, stat, quiet, squash } = flags;
    const style = withBranchOptions(repo, { edit, stat, quiet, squash });
    const result = await merge(repo, {
      ...mergeOptionsOf(input),
      revision: args[0],
      // Unlike commit, git's merge adds no newline to the text of -m.
      message: flags.file === undefined
        ? flags.message?.join("\n\n")
        : await givenMessage(session, flags),
      editor: editorIfWanted(
        session,
        style.edit ?? (flags.message || flags.file ? false : undefined),
      ),
      cleanup: flags.cleanup,
    });
    await session.report(result, () => printMerge(session, result, style));
    return result.status === "conflicted" ? 1 : 0;
  },
});
