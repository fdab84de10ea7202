import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { publish } from "../../ops/publish.ts";
import { defineCommand } from "../command.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { currentRepository } from "../remote/current_repository.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { changeLines, summaryOf } from "../remote/publish_text.ts";

export default defineCommand({
  summary: "Commit a directory or file to a remote branch, without a clone",
  usage: [
    "<directory> <url> [<options>]",
    "<file> <url> [<options>]",
    "--remove <glob> <url> [<options>]",
  ],
  description: "Only the directories that change are downloaded, and only the files that differ " +
    "are uploaded. If the branch moves meanwhile, the commit is built again on top of it. " +
    "Nothing to change is a success with no commit.\n\n" +
    "Files are stored with their modes and symlinks, and byte for byte unless the branch's " +
    ".gitattributes ask for a conversion or for Git LFS. Ignore rules do not apply, " +
    "and .git is left out. Globs are written as in .gitignore. As with cp, a single file goes " +
    "into --to if that is a directory or ends in '/', and otherwise takes that name.\n\n" +
    "--remove counts from --to, or from the top if it begins with the same directory as --to. " +
    "A plain name is that one path, and a name with a wildcard matches at any depth. What is " +
    "gone already is no failure, and the source's own files stay.\n\n" +
    "It warns before it sends a .env file, a private key, a symlink that leads outside, a file " +
    "over 100 MiB or an LFS pointer, and of an --exclude that matches nothing.\n\n" +
    "After deleting or squashing, it says how to get the previous tip back. Without --branch, " +
    "--squash keeps the old history as the branch <name>-before-squash-<id>.\n\n" +
    "Inside a repository, its config applies, so <url> can be the name of a remote.",
  flags: {
    branch: { short: "b", value: "name", help: "Publish to this branch (default: the remote's)" },
    to: { value: "path", help: "Put the files here in the branch (default: its top)" },
    message: { short: "m", value: "text", repeat: true, help: "Use this commit message" },
    author: { value: "author", help: "Commit as 'Name <email>'" },
    "allow-empty": { help: "Commit even if no file changes" },
    delete: { help: "Also remove what is below --to and not in the source" },
    remove: { value: "glob", repeat: true, help: "Remove these from the branch" },
    "max-delete": { value: "n|n%", help: "Fail rather than delete more files than this" },
    keep: {
      value: "glob",
      repeat: true,
      help: "Spare these from deletion; counts from --to or the top",
    },
    exclude: { value: "glob", repeat: true, help: "Leave these out of the source" },
    dereference: { help: "Publish what symlinks lead to, instead of the links" },
    cname: { value: "domain", help: "Write CNAME at the top of the branch, for GitHub Pages" },
    nojekyll: { help: "Add .nojekyll at the top of the branch, for GitHub Pages" },
    from: { value: "ref", help: "Start a new branch here instead of empty" },
    reset: { help: "Start at --from even if the branch exists, as for a pull request" },
    squash: { help: "Leave the branch with a single commit" },
    tag: { value: "name", help: "Tag the result, atomically with the branch" },
    "tag-message": { value: "text", repeat: true, help: "Use this message for the tag" },
    "gpg-sign": { ...SIGN_FLAGS["gpg-sign"], help: "Sign the commit and the tag" },
    "dry-run": { short: "n", help: "List the changes, and make none" },
    strict: { help: "Fail on a warning about the files, before anything is sent" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    ...LOGIN_FLAGS,
  },
  arity: [1, 2],
  examples: [
    [
      "publish dist https://example.com/team/app.git -b gh-pages --delete --keep CNAME",
      "Replace a site",
    ],
    ["publish coverage.json origin -b reports --to linux/", "Add one job's report to the others'"],
    ["publish --remove previews/12 origin -b gh-pages", "Remove a preview"],
    ["publish deps.lock origin -b update --from main --reset", "Refresh a pull request's branch"],
  ],
  async run(input, session) {
    const { flags, args } = input;
    if (args.length === 1 && !flags.remove) {
      throw new GitsnapError("usage", "publish needs a directory or file, and a URL", {
        hint: "Only with --remove can the directory or file be left out.",
      });
    }
    const [source, url] = [args.length === 2 ? args[0] : {}, args.at(-1)!];
    const { quiet, "dry-run": dryRun } = flags;
    const result = await publish(source, url, {
      ...session.context.options,
      ...flags,
      dryRun,
      message: flags.message?.join("\n\n"),
      tagMessage: flags["tag-message"]?.join("\n\n"),
      author: flags.author === undefined ? undefined : parseAuthor(flags.author),
      allowEmpty: flags["allow-empty"],
      maxDelete: flags["max-delete"],
      sign: signChoice(input),
      repository: currentRepository(session),
    });
    await session.report(result, (result, out) => {
      if (dryRun) changeLines(result).forEach((line) => out.line(line));
      if (!quiet) out.line(summaryOf(result, dryRun));
    });
  },
});

/** Unlike `commit`, publish has no history in which to look a pattern up. */
function parseAuthor(text: string): { name: string; email: string } {
  const [, name, email] = /^\s*([^<\s][^<]*)<([^>]*)>\s*$/.exec(text) ?? [];
  if (email !== undefined) return { name, email };
  throw new GitsnapError("invalid_argument", `invalid --author '${printable(text)}'`, {
    hint: "Write it as 'Name <email>'.",
  });
}
