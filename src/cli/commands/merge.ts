import { GitsnapError, unsupported } from "../../base/error.ts";
import { abortMerge, continueMerge, merge } from "../../ops/merge.ts";
import { defineCommand } from "../command.ts";
import { printCommitSummary } from "../commit/summary.ts";
import {
  AUTOSTASH_FLAGS,
  MERGE_STYLE_FLAGS,
  mergeStyleOf,
  RESUME_FLAGS,
  resumeAction,
} from "../merge/flags.ts";
import { reportMerge } from "../merge/result_text.ts";
import { editorIfAny, editorIfWanted, givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";

export default defineCommand({
  summary: "Join another history into the current branch",
  usage: ["[<options>] [<commit>]", "--continue | --abort"],
  description: "Without a commit, the upstream is merged. On a conflict it ends with 1, and git " +
    "or gitsnap can finish or abort it.",
  flags: {
    ff: { help: "Just move the branch ahead where that is enough; --no-ff always commits" },
    "ff-only": { help: "Refuse unless the branch can just move ahead" },
    squash: { help: "Only stage the result, for an ordinary commit" },
    "no-commit": { help: "Stop before making the merge commit" },
    ...MESSAGE_FLAGS,
    signoff: { help: "Add a Signed-off-by line" },
    ...MERGE_STYLE_FLAGS,
    "allow-unrelated-histories": { help: "Merge even without a common ancestor" },
    ...AUTOSTASH_FLAGS,
    "no-verify": { help: "Skip the pre-merge-commit and commit-msg hooks" },
    stat: { help: "Show what changed; --no-stat does not" },
    quiet: { short: "q", help: "Print only conflicts and errors" },
    continue: RESUME_FLAGS.continue,
    abort: RESUME_FLAGS.abort,
  },
  examples: [
    ["merge topic", "Merge the branch topic into this one"],
    ["merge --ff-only origin/main", "Catch up, unless the histories have diverged"],
  ],
  exitCodes: {
    bad_revision: 1,
    wrong_object_type: 1,
    program_failed: 1,
    local_changes: ({ data }) => data.fastForward === false ? 2 : 1,
  },
  async run(input, session) {
    const { flags, args, order } = input;
    const { repo } = session;
    const action = resumeAction(input);
    if (action === "abort") return session.report(await abortMerge(repo));
    if (action === "continue") {
      const made = await continueMerge(repo, { editor: editorIfAny(session, flags.edit) });
      return session.report(made, () => printCommitSummary(session, made, false));
    }
    if (args.length > 1) throw unsupported("merging several branches at once");
    if (flags.squash && flags["no-commit"] === false) {
      throw new GitsnapError("invalid_argument", "--squash cannot be used together with --commit");
    }
    const isOnly = order.findLast((name) => name === "ff" || name === "ff-only") === "ff-only";
    const result = await merge(repo, {
      ...mergeStyleOf(input),
      revision: args[0],
      fastForward: isOnly ? "only" : flags.ff,
      squash: flags.squash,
      noCommit: flags["no-commit"],
      message: await givenMessage(session, flags),
      editor: editorIfWanted(
        session,
        flags.edit ?? (flags.message || flags.file ? false : undefined),
      ),
      cleanup: flags.cleanup,
      signoff: flags.signoff,
      allowUnrelatedHistories: flags["allow-unrelated-histories"],
      autostash: flags.autostash,
      noVerify: flags["no-verify"],
    });
    return reportMerge(session, result, flags);
  },
});
