import { gc } from "../../ops/gc.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Pack refs and objects, and remove old objects that nothing needs",
  usage: ["[<options>]"],
  description: "It keeps what refs, reflogs, the index, other worktrees and stopped operations " +
    "need, and all that was written lately. Reflog entries expire only if gc.reflogExpire or " +
    "gc.reflogExpireUnreachable is set.",
  flags: {
    prune: {
      value: "date",
      implied: "",
      negated: "never",
      help: "Remove unused objects older than this (default: gc.pruneExpire, else 2.weeks.ago)",
    },
    aggressive: { help: "Search for every delta again, and more widely" },
    auto: { help: "Do nothing unless loose objects or packs have piled up" },
    quiet: { short: "q", help: "Show no progress" },
  },
  arity: [0, 0],
  examples: [
    ["gc", "Make the repository small and quick again"],
    ["gc --prune=now", "Also remove all unused objects; only while nothing else is running"],
  ],
  async run({ flags }, session) {
    const prune = flags.prune || undefined;
    await session.report(await gc(session.repo, { ...flags, prune }));
  },
});
