import { defineCommand } from "../command.ts";
import { PICK_FLAGS, runPickCommand } from "../merge/pick_command.ts";

export default defineCommand({
  summary: "Apply the changes of other commits to the current branch",
  usage: ["[<options>] <commit-or-range>...", "--continue | --skip | --abort | --quit"],
  description: "On a conflict it ends with 1, and git or gitsnap can finish or abort it.",
  flags: {
    x: { help: "Say in the message which commit was picked" },
    "allow-empty": { help: "Keep a commit that changed nothing in the first place" },
    ...PICK_FLAGS,
  },
  examples: [
    ["cherry-pick -x fix", "Apply the last commit of the branch fix"],
    ["cherry-pick main..topic", "Apply every commit of topic that main lacks"],
  ],
  exitCodes: { local_changes: 128 },
  run(input, session) {
    const { x: recordOrigin, "allow-empty": allowEmpty } = input.flags;
    return runPickCommand(session, "cherry-pick", input, { recordOrigin, allowEmpty });
  },
});
