import { init } from "../../ops/init.ts";
import { withSlashes } from "../../system/paths.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Create an empty repository",
  usage: ["[<options>] [<directory>]"],
  description:
    "Running it in an existing repository changes nothing, except that a bare one named .git gets its worktree.",
  flags: {
    "initial-branch": {
      short: "b",
      value: "name",
      help: "Name the first branch (default: init.defaultBranch, else master)",
    },
    bare: { help: "Make a repository without a worktree" },
    "object-format": {
      value: "hash",
      choices: ["sha1", "sha256"],
      help: "Choose the hash function",
    },
    "ref-format": {
      value: "format",
      choices: ["files", "reftable"],
      help: "Choose how refs are stored (default: init.defaultRefFormat, else files)",
    },
    template: { value: "directory", negatable: false, help: "Copy this into the git directory" },
    quiet: { short: "q", help: "Print only errors and warnings" },
  },
  arity: [0, 1],
  examples: [
    ["init -b main", "Start a repository here, on the branch main"],
    ["init --bare /srv/site.git", "Make a repository to push to"],
  ],
  run({ flags, args: [directory = "."] }, session) {
    const { env } = session.context;
    const result = init(directory, {
      ...session.context.options,
      env: { ...env, GIT_TEMPLATE_DIR: flags.template ?? env.GIT_TEMPLATE_DIR },
      branch: flags["initial-branch"],
      bare: flags.bare,
      objectFormat: flags["object-format"],
      refFormat: flags["ref-format"],
    });
    if (!result.created && flags["initial-branch"] !== undefined) {
      session.say("warning: the repository exists, so --initial-branch has no effect");
    }
    return session.report(result, ({ created, gitDir }, out) => {
      const done = created ? "Initialized empty" : "Reinitialized existing";
      if (!flags.quiet) out.line(`${done} Git repository in ${withSlashes(gitDir)}/`);
    });
  },
});
