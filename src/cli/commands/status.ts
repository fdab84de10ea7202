import { status } from "../../ops/status.ts";
import { SUBMODULE_IGNORES } from "../../worktree/status/submodules.ts";
import { COLUMN_FLAG } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { chooseFormat, printStatus } from "../status/print.ts";

export default defineCommand({
  summary: "Show what is staged, changed and untracked",
  usage: ["[<options>] [--] [<pathspec>...]"],
  flags: {
    short: { short: "s", group: "format", negated: false, help: "Give one line to each path" },
    long: { group: "format", negated: false, help: "Give the long format (the default)" },
    porcelain: {
      value: "version",
      implied: "v1",
      choices: ["v1", "v2", "1", "2"],
      group: "format",
      negated: false,
      help: "Give a format for scripts, which config does not change",
    },
    verbose: { short: "v", count: true, help: "Show the staged changes; twice, the others too" },
    branch: { short: "b", help: "Show the branch and its upstream in the short formats too" },
    null: { short: "z", help: "End lines with NUL, and do not quote paths" },
    "untracked-files": {
      short: "u",
      value: "mode",
      implied: "all",
      choices: ["no", "normal", "all"],
      help: "Show no untracked files, whole directories as one, or each file",
    },
    ignored: {
      value: "mode",
      implied: "traditional",
      choices: ["traditional", "matching", "no"],
      help: "Show ignored files too",
    },
    "ignore-submodules": {
      value: "what",
      implied: "all",
      choices: SUBMODULE_IGNORES,
      help: "Leave out changes in submodules",
    },
    renames: { help: "Look for renames (the default)" },
    "ahead-behind": { help: "Count commits ahead of and behind the upstream (the default)" },
    column: COLUMN_FLAG,
    "show-stash": { help: "Show how many stashes there are" },
  },
  examples: [
    ["status -sb", "See the branch and the changes at a glance"],
    ["status --porcelain=v2 -z", "List the changes for a script"],
  ],
  async run({ flags, args }, session) {
    const { repo } = session;
    const format = chooseFormat(session, flags);
    const { isLong, isPorcelain, showsBranch } = format;

    const result = await status(repo, {
      paths: args,
      untracked: flags["untracked-files"],
      ignored: flags.ignored === "no" ? undefined : flags.ignored,
      ignoreSubmodules: flags["ignore-submodules"],
      renames: flags.renames,
      aheadBehind: (session.json || isLong || showsBranch) &&
        (flags["ahead-behind"] ?? (isPorcelain || repo.config.boolean("status.aheadBehind"))),
    });
    return session.report(result, () => {
      session.usePager("status", false);
      return printStatus(session, result, format, { verbosity: flags.verbose ?? 0 });
    });
  },
});
