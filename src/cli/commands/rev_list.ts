import { revList } from "../../ops/rev_list.ts";
import { ABBREV_FLAG, abbreviator } from "../objects/abbreviation.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { readWalkFlags, WALK_FLAGS } from "../log/walk_flags.ts";

export default defineCommand({
  summary: "List or count the ids of commits",
  usage: ["[<options>] <revision>... [[--] <path>...]"],
  flags: {
    count: { help: "Print only how many; with --left-right, how many on each side" },
    ...WALK_FLAGS,
    "abbrev-commit": { help: "Shorten the commits' ids" },
    abbrev: ABBREV_FLAG,
  },
  examples: [
    ["rev-list --count HEAD", "Count the commits on this branch"],
    ["rev-list --count --left-right @{u}...HEAD", "Count how far behind and ahead it is"],
  ],
  async run(input, session) {
    const { flags } = input;
    const options = await readWalkFlags(session.repo, input);
    if (!options.revisions?.length) throw usageError("a revision is missing");
    const commits = revList(session.repo, options);
    if (flags.count) {
      const counts = { left: 0, right: 0 };
      for await (const { left } of commits) counts[left ? "left" : "right"]++;
      const { left, right } = counts;
      return flags["left-right"]
        ? session.report(counts, (_, out) => out.line(`${left}\t${right}`))
        : session.report(left + right, (count, out) => out.line(`${count}`));
    }
    const shorten = abbreviator(session.repo, flags["abbrev-commit"] ? flags.abbrev : "0");
    await session.reportEach(commits, ({ oid, parents, left }, out) => {
      const side = flags["left-right"] ? left ? "<" : ">" : "";
      out.line([side + shorten(oid), ...flags.parents ? parents : []].join(" "));
    });
  },
});
