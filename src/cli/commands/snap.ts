import { snap } from "../../ops/snap.ts";
import { defineCommand } from "../command.ts";
import { givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { snapSummary } from "../remote/publish_text.ts";

export default defineCommand({
  summary: "Stage, commit and push, on top of whatever was pushed meanwhile",
  usage: ["[-m <message>] [<options>] [--] [<pathspec>...]"],
  description: "Without a pathspec every change is staged; what is staged already always goes " +
    "along. Nothing to commit is a success, and commits that an earlier run could not push go " +
    "now. The message is 'Snapshot' by default.\n\n" +
    "If the branch has moved, your own commits are made again on its new tip, and the checkout " +
    "follows, unless it is on a branch that stands for another than --branch. It never forces. " +
    "It sends no commit that the remote has dropped, nor a pull request's test merge. " +
    "On a conflict it names the files, keeps the commit, and ends with 1.",
  flags: {
    message: MESSAGE_FLAGS.message,
    file: MESSAGE_FLAGS.file,
    branch: { short: "b", value: "name", help: "Push to this branch; a detached HEAD needs it" },
    remote: { value: "name|url", help: "Push to this remote (default: the branch's own)" },
    ...SIGN_FLAGS,
    "no-verify": { negated: false, help: "Skip the pre-commit, commit-msg and pre-push hooks" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    ...LOGIN_FLAGS,
  },
  examples: [
    ["snap -m 'Update the data' data/", "Commit and push what changed in data/"],
    ["snap -m Format --branch main", "From the detached HEAD of a CI job"],
  ],
  exitCodes: { conflict: 1, not_fast_forward: 1 },
  async run(input, session) {
    const { flags, args: paths } = input;
    if (flags.quiet) session.terminal.showsProgress = false;
    const result = await snap(session.repo, {
      ...flags,
      paths,
      message: await givenMessage(session, flags),
      sign: signChoice(input),
      noVerify: flags["no-verify"],
    });
    await session.report(result, (_, out) => {
      if (!flags.quiet) out.line(snapSummary(result));
    });
  },
});
