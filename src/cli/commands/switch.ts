import { GitsnapError } from "../../base/error.ts";
import { defineCommand } from "../command.ts";
import { runSwitch, SWITCH_FLAGS } from "../switch/run.ts";

export default defineCommand({
  summary: "Change to another branch",
  usage: [
    "[<options>] <branch>",
    "[<options>] (-c | -C) <new-branch> [<start-point>]",
    "[<options>] --detach [<commit>]",
    "[<options>] --orphan <new-branch>",
  ],
  description: "Local changes come along. If one would be overwritten, nothing happens. " +
    "'-' is the branch that you were on before.",
  flags: {
    create: { short: "c", value: "branch", help: "Create a branch and switch to it" },
    "force-create": { short: "C", value: "branch", help: "The same, even if it exists" },
    orphan: { value: "branch", help: "Start a branch with no history and no files" },
    force: { short: "f", aliases: ["discard-changes"], help: "Throw local changes away" },
    ...SWITCH_FLAGS,
  },
  examples: [
    ["switch main", "Go to the branch main"],
    ["switch -c fix origin/main", "Start the branch fix from the remote's main"],
    ["switch -", "Go back to the previous branch"],
  ],
  exitCodes: { conflict: 1 },
  run(input, session) {
    const { flags, args: [target, extra] } = input;
    const { orphan, detach } = flags;
    const create = flags.create ?? flags["force-create"];
    const problem = extra !== undefined
      ? "only one branch or commit can be given"
      : flags.create !== undefined && flags["force-create"] !== undefined
      ? "-c and -C cannot be used together"
      : orphan !== undefined && target !== undefined
      ? "--orphan cannot take a start point"
      : (target ?? create ?? orphan) === undefined && !detach
      ? "name the branch to switch to"
      : undefined;
    if (problem) throw new GitsnapError("invalid_argument", problem);
    return runSwitch(input, session, {
      target,
      create,
      forceCreate: flags["force-create"] !== undefined,
      orphan,
      detach,
      // A switch that stays at this commit does not touch the files.
      force: flags.force && (target ?? orphan) !== undefined,
    });
  },
});
