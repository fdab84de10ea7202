import { isAncestor, mergeBase } from "../../ops/merge_base.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";

export default defineCommand({
  summary: "Find the best common ancestor of commits",
  usage: ["[--all] <commit> <commit>...", "--is-ancestor <commit> <commit>"],
  description: "It exits with 1 when there is none.",
  flags: {
    all: { short: "a", help: "Print every best ancestor, not just one" },
    "is-ancestor": { help: "Exit with 0 if the first is in the history of the second, else 1" },
  },
  arity: [2, Infinity],
  examples: [
    ["merge-base main topic", "Find where topic left main"],
    ["merge-base --is-ancestor v1.0 HEAD", "Test whether HEAD contains v1.0"],
  ],
  async run({ flags, args }, session) {
    if (flags["is-ancestor"]) {
      if (args.length > 2 || flags.all) {
        throw usageError("--is-ancestor takes exactly two commits, and no --all");
      }
      const answer = await isAncestor(session.repo, { ancestor: args[0], descendant: args[1] });
      await session.report(answer);
      return answer ? 0 : 1;
    }
    const bases = await mergeBase(session.repo, { commits: args, all: flags.all });
    await session.reportEach(bases, (oid, out) => out.line(oid));
    return bases.length > 0 ? 0 : 1;
  },
});
