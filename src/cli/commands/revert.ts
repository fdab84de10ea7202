import { defineCommand } from "../command.ts";
import { PICK_FLAGS, runPickCommand } from "../merge/pick_command.ts";

export default defineCommand({
  summary: "Make commits that undo earlier ones",
  usage: ["[<options>] <commit-or-range>...", "--continue | --skip | --abort | --quit"],
  description: "On a conflict it ends with 1, and git or gitsnap can finish or abort it.",
  flags: {
    ...PICK_FLAGS,
    reference: { help: "Name the commit by its short id, subject and date" },
  },
  examples: [
    ["revert HEAD", "Undo the last commit"],
    ["revert -m 1 HEAD", "Undo a merge"],
  ],
  exitCodes: { local_changes: 128 },
  run: (input, session) =>
    runPickCommand(session, "revert", input, { reference: input.flags.reference }),
});
