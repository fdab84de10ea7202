import { printable } from "../../base/text.ts";
import { remove } from "../../ops/rm.ts";
import { defineCommand } from "../command.ts";
import { PATHSPEC_FILE_FLAGS, readPathspecs } from "../input/pathspecs.ts";

export default defineCommand({
  summary: "Remove files from the index and from disk",
  usage: ["[<options>] [--] <pathspec>..."],
  description: "A file with changes that are not committed is refused, unless you force it.",
  flags: {
    cached: { help: "Only stop tracking, and keep the files" },
    r: { help: "Allow a directory, with all that is tracked in it" },
    force: { short: "f", help: "Remove even files whose changes would be lost" },
    "dry-run": { short: "n", help: "Only show what would be removed" },
    "ignore-unmatch": { help: "Succeed even if a pathspec matches nothing" },
    sparse: { help: "Also remove entries outside the sparse checkout" },
    ...PATHSPEC_FILE_FLAGS,
    quiet: { short: "q", help: "Do not list the files" },
  },
  examples: [
    ["rm old.txt", "Delete a file, and stage that"],
    ["rm -r --cached build", "Stop tracking a directory, and keep its files"],
  ],
  async run({ flags, args }, session) {
    const result = await remove(session.repo, {
      paths: await readPathspecs(session, flags, args),
      cached: flags.cached,
      recursive: flags.r,
      force: flags.force,
      dryRun: flags["dry-run"],
      ignoreUnmatched: flags["ignore-unmatch"],
      sparse: flags.sparse,
    });
    await session.report(result, ({ paths }, out) => {
      for (const path of flags.quiet ? [] : paths) out.line(`rm '${printable(path)}'`);
    });
  },
});
