import { revList } from "../../ops/rev_list.ts";
import { ABBREV_FLAG, abbreviator } from "../objects/abbreviation.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { markOf, readMarks, readWalkFlags, WALK_FLAGS } from "../log/walk_flags.ts";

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
    const marks = readMarks(flags);
    if (flags.count) {
      const counts = { left: 0, right: 0, equivalent: 0 };
      for await (const { left, equivalent } of commits) {
        counts[equivalent ? "equivalent" : left ? "left" : "right"]++;
      }
      const { left, right, equivalent } = counts;
      const shown = {
        ...marks.showsSide ? { left, right } : { count: left + right },
        ...marks.showsEquivalence && { equivalent },
      };
      const numbers = Object.values(shown);
      return session.report(
        numbers.length > 1 ? shown : numbers[0],
        (_, out) => out.line(numbers.join("\t")),
      );
    }
    const shorten = abbreviator(session.repo, flags["abbrev-commit"] ? flags.abbrev : "0");
    await session.reportEach(commits, (commit, out) => {
      const id = (markOf(commit, marks) ?? "") + shorten(commit.oid);
      out.line([id, ...flags.parents ? commit.parents : []].join(" "));
    });
  },
});
