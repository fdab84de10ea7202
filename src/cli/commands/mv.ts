import { printable } from "../../base/text.ts";
import { move } from "../../ops/mv.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Move or rename tracked files and directories",
  usage: ["[<options>] <source> <destination>", "[<options>] <source>... <directory>"],
  flags: {
    force: { short: "f", help: "Overwrite a file that is in the way" },
    k: { help: "Pass over sources that cannot be moved" },
    "dry-run": { short: "n", help: "Only show what would be moved" },
    verbose: { short: "v", help: "List what is moved" },
  },
  arity: [2, Infinity],
  examples: [
    ["mv draft.md final.md", "Rename a file, and stage that"],
    ["mv a.ts b.ts src", "Move two files into a directory"],
  ],
  async run({ flags, args }, session) {
    const dryRun = flags["dry-run"];
    const result = await move(session.repo, {
      sources: args.slice(0, -1),
      destination: args.at(-1)!,
      force: flags.force,
      skipErrors: flags.k,
      dryRun,
    });
    await session.report(result, ({ moves }, out) => {
      for (const { from, to } of dryRun ? moves : []) {
        out.line(printable(`Checking rename of '${from}' to '${to}'`));
      }
      for (const { from, to } of dryRun || flags.verbose ? moves : []) {
        out.line(printable(`Renaming ${from} to ${to}`));
      }
    });
  },
});
