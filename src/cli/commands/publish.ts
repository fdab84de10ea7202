import { publish } from "../../ops/publish.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { changeLines, summaryOf } from "../remote/publish_text.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Commit a directory or file to a remote branch, without a clone",
  usage: ["<directory> <url> [<options>]", "<file> <url> [<options>]"],
  description: "Only the directories that change are downloaded, and only the files that differ " +
    "are uploaded. If the branch moves meanwhile, the commit is built again on top of it. " +
    "Nothing to change is a success with no commit.\n\n" +
    "Files are stored byte for byte, with their modes and symlinks. Ignore rules do not apply, " +
    "and .git is left out. Globs are written as in .gitignore. As with cp, a single file goes " +
    "into --to if that is a directory or ends in '/', and otherwise takes that name.\n\n" +
    "After deleting or squashing, it says how to get the previous tip back. Without --branch, " +
    "--squash keeps the old history as the branch <name>-before-squash-<id>.\n\n" +
    "Inside a repository, its config applies, so <url> can be the name of a remote.",
  flags: {
    branch: { short: "b", value: "name", help: "Publish to this branch (default: the remote's)" },
    to: { value: "path", help: "Put the files here in the branch (default: its top)" },
    message: { short: "m", value: "text", repeat: true, help: "Use this commit message" },
    delete: { help: "Also remove what is below --to and not in the source" },
    keep: {
      value: "glob",
      repeat: true,
      help: "Spare these from --delete; counts from --to or the top",
    },
    exclude: { value: "glob", repeat: true, help: "Leave these out of the source" },
    from: { value: "ref", help: "Start a new branch here instead of empty" },
    squash: { help: "Leave the branch with a single commit" },
    tag: { value: "name", help: "Tag the result, atomically with the branch" },
    "gpg-sign": { ...SIGN_FLAGS["gpg-sign"], help: "Sign the commit and the tag" },
    "dry-run": { short: "n", help: "List the changes, and make none" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    ...LOGIN_FLAGS,
  },
  arity: [2, 2],
  examples: [
    [
      "publish dist https://example.com/team/app.git -b gh-pages --delete --keep CNAME",
      "Replace a site",
    ],
    ["publish coverage.json origin -b reports --to linux/", "Add one job's report to the others'"],
  ],
  async run(input, session) {
    const { flags, args: [source, url] } = input;
    const { quiet, "dry-run": dryRun } = flags;
    if (quiet) session.terminal.showsProgress = false;
    const result = await publish(source, url, {
      ...session.context.options,
      ...flags,
      dryRun,
      message: flags.message?.join("\n\n"),
      sign: signChoice(input),
      repository: currentRepository(session),
    });
    await session.report(result, (result, out) => {
      if (dryRun) changeLines(result).forEach((line) => out.line(line));
      if (!quiet) out.line(summaryOf(result, dryRun));
    });
  },
});

/** The current repository, if any. Publish needs none, so a denied read permission is no error. */
function currentRepository(session: Session): Repository | undefined {
  try {
    return session.repoIfAny;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return undefined;
    throw error;
  }
}
