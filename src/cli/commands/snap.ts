import { GitsnapError, hasCode } from "../../base/error.ts";
import { snap } from "../../ops/snap.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import { givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { changeLines, snapSummary } from "../remote/publish_text.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Stage, commit and push, on top of whatever was pushed meanwhile",
  usage: [
    "[-m <message>] [<options>] [--] [<pathspec>...]",
    "--init --remote <url> [-b <branch>] [<options>]",
  ],
  description: "Without a pathspec every change is staged; what is staged already always goes " +
    "along. Nothing to commit is a success, and commits that an earlier run could not push go " +
    "now. The message is 'Snapshot' by default.\n\n" +
    "If the branch has moved, your own commits are made again on its new tip, and the checkout " +
    "follows, unless its branch tracks some other branch than --branch. It never forces. " +
    "It sends no commit that the remote has dropped, nor a pull request's test merge. " +
    "On a conflict it names the files, keeps the commit, and ends with 1.\n\n" +
    "With --init, this directory first becomes a repository with --remote as its origin. The " +
    "files that the branch has already are checked out beside yours; if one differs from yours, " +
    "nothing is changed. It is safe to run again.\n\n" +
    "It warns before it sends a .env file, a private key, a symlink that leads outside, a file " +
    "over 100 MiB or a stray LFS pointer, and of a pathspec that matches nothing while another does.",
  flags: {
    message: MESSAGE_FLAGS.message,
    file: MESSAGE_FLAGS.file,
    branch: { short: "b", value: "name", help: "Push to this branch; a detached HEAD needs it" },
    remote: { value: "name|url", help: "Push to this remote (default: the branch's own)" },
    init: { help: "First make this directory a repository, with --remote as its origin" },
    author: { value: "author", help: "'Name <email>', or a pattern for an earlier author" },
    signoff: { short: "s", help: "Add a Signed-off-by line" },
    "allow-empty": { help: "Commit even when nothing has changed" },
    tag: { value: "name", help: "Tag the result, atomically with the branch" },
    "tag-message": {
      value: "text",
      repeat: true,
      help: "The tag's message (default: -m, or else its name)",
    },
    "dry-run": { short: "n", help: "List the changes, and make none, not even in the index" },
    strict: { help: "Fail on a warning about the files, before anything is sent" },
    ...SIGN_FLAGS,
    "no-verify": { negated: false, help: "Skip the pre-commit, commit-msg and pre-push hooks" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    ...LOGIN_FLAGS,
  },
  examples: [
    ["snap --init --remote https://example.com/team/app.git", "A directory becomes a commit there"],
    ["snap -m 'Update the data' data/", "Commit and push what changed in data/"],
    ["snap -m Format --branch main", "From the detached HEAD of a CI job"],
  ],
  exitCodes: { conflict: 1, not_fast_forward: 1 },
  async run(input, session) {
    const { flags, args: paths } = input;
    const { "dry-run": dryRun, "allow-empty": allowEmpty, author } = flags;
    const result = await snap(flags.init ? "." : repositoryToSnap(session), {
      ...session.context.options,
      ...flags,
      dryRun,
      author: author === undefined
        ? undefined
        : await (await import("../commit/author.ts")).findPerson(session.repoIfAny, author),
      allowEmpty,
      tagMessage: flags["tag-message"]?.join("\n\n"),
      paths,
      message: await givenMessage(session, flags),
      sign: signChoice(input),
      noVerify: flags["no-verify"],
    });
    await session.report(result, (_, out) => {
      if (dryRun) changeLines(result).forEach((line) => out.line(line));
      if (!flags.quiet) out.line(snapSummary(result, { dryRun, allowEmpty }));
    });
  },
});

/** In a plain directory, the way out is snap's own `--init` rather than `init`. */
function repositoryToSnap(session: Session): Repository {
  try {
    return session.repo;
  } catch (error) {
    if (!hasCode(error, "not_a_repository") || !error.hint?.includes("gitsnap init")) throw error;
    throw new GitsnapError(error.code, error.message, {
      hint: "To make this directory one and push it, run 'gitsnap snap --init --remote <url>'.",
    });
  }
}
