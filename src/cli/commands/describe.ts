import { describe } from "../../ops/describe.ts";
import { ABBREV_FLAG, abbreviationLength } from "../objects/abbreviation.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Name a commit after the nearest tag",
  usage: ["[<options>] [<commit>...]"],
  description: `In v1.2-5-g1a2b3c4, 5 commits have come since the tag v1.2, and 1a2b3c4 is the
    commit's id. --abbrev=0 prints the tag alone. Under --json several commits give a line each.`,
  flags: {
    tags: { help: "Use lightweight tags as well as annotated ones" },
    contains: { help: "Name it after a tag that comes later, as in v1.2~5" },
    match: { value: "pattern", repeat: true, help: "Use only the tags that fit" },
    exclude: { value: "pattern", repeat: true, help: "Use no tag that fits" },
    "exact-match": { help: "Accept only a tag on the commit itself" },
    "first-parent": { help: "Follow only the first parent of merges" },
    always: { help: "Without a tag, print the short id" },
    long: { help: "Add the distance and the id even on the tag itself" },
    abbrev: ABBREV_FLAG,
    dirty: { value: "mark", implied: "-dirty", help: "Add a mark if tracked files have changes" },
  },
  examples: [
    ["describe --tags --always --dirty", "Make a version string for a build"],
    ["describe --abbrev=0 --match 'v*'", "Print the latest release's tag"],
  ],
  async run({ flags, args }, session) {
    for (const commit of args.length > 0 ? args : [undefined]) {
      const description = await describe(session.repo, {
        ...flags,
        commit,
        exactMatch: flags["exact-match"],
        firstParent: flags["first-parent"],
        abbrev: abbreviationLength(flags.abbrev),
      });
      await session.report(description, ({ name }, out) => out.line(name));
    }
  },
});
