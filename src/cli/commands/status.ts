import { GitsnapError } from "../../base/error.ts";
import { STASH_REF } from "../../format/refs/name.ts";
import { status } from "../../ops/status.ts";
import { SUBMODULE_IGNORES } from "../../worktree/status/submodules.ts";
import { COLUMN_FLAG } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { porcelainV2Lines, shortLines } from "../status/short.ts";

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
    const { repo, out } = session;
    const last = (["short", "long", "porcelain"] as const).find((name) => name in flags);
    const asked = last && (flags[last] ? last : "long");
    if (asked === "long" && flags.null) {
      throw new GitsnapError("invalid_argument", "--long and -z cannot be used together");
    }
    const isPorcelain = asked ? asked === "porcelain" : !!flags.null;
    const setting = (key: string) => repo.config.boolean(`status.${key}`);
    const isLong = asked ? asked === "long" : !isPorcelain && !setting("short");
    const isV2 = isPorcelain && (flags.porcelain === "v2" || flags.porcelain === "2");
    const showsBranch = flags.branch ?? (!isPorcelain && !!setting("branch"));

    const result = await status(repo, {
      paths: args,
      untracked: flags["untracked-files"],
      ignored: flags.ignored === "no" ? undefined : flags.ignored,
      ignoreSubmodules: flags["ignore-submodules"],
      renames: flags.renames,
      aheadBehind: (session.json || isLong || showsBranch) &&
        (flags["ahead-behind"] ?? (isPorcelain || setting("aheadBehind"))),
    });
    return session.report(result, async () => {
      if (!isPorcelain) session.useColor("status");
      session.usePager("status", false);
      const showsStash = flags["show-stash"] ?? setting("showStash");
      const stashes = showsStash ? repo.refs.log(STASH_REF).length : 0;
      if (isLong) {
        const { longStatusLines } = await import("../status/long.ts");
        const untracked = flags["untracked-files"];
        for (const line of longStatusLines(session, result, { untracked, column: flags.column })) {
          out.line(line);
        }
        const entries = stashes === 1 ? "entry" : "entries";
        if (stashes > 0) out.line(`Your stash currently has ${stashes} ${entries}`);
        return;
      }
      const isRelative = (isV2 || !isPorcelain) && setting("relativePaths") !== false;
      const style = { showsBranch, usesNul: !!flags.null, from: isRelative ? repo.prefix : "" };
      const lines = isV2
        ? porcelainV2Lines(session, result, style, stashes)
        : shortLines(session, result, style, isPorcelain);
      for (const line of lines) out.write(line + (flags.null ? "\0" : "\n"));
    });
  },
});
