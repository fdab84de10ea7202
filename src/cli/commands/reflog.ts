import { unsupported } from "../../base/error.ts";
import { isFullRefName } from "../../format/ref_name.ts";
import { EntryReader } from "../../ops/log/entries.ts";
import { reflog } from "../../ops/reflog.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { usageError } from "../flags.ts";
import { CommitPrinter } from "../log/printer.ts";
import { readStyle, STYLE_FLAGS } from "../log/style.ts";
import { readMaxCount, WALK_FLAGS } from "../log/walk_flags.ts";

export default defineCommand({
  summary: "Show where HEAD or a branch has been",
  usage: ["[show] [<options>] [<ref>]", "exists <ref>"],
  description: "Each entry, such as HEAD@{2}, can be used as a revision to get lost work back.",
  flags: {
    "max-count": WALK_FLAGS["max-count"],
    skip: WALK_FLAGS.skip,
    ...STYLE_FLAGS,
    color: DIFF_FLAGS.color,
  },
  examples: [
    ["reflog -10", "Show the last ten moves of HEAD"],
    ["reflog --date=relative main", "Show when main moved"],
  ],
  async run(input, session) {
    const { flags, order, args } = input;
    const { repo } = session;
    if (args[0] === "expire" || args[0] === "delete") throw unsupported(`'reflog ${args[0]}'`);
    const [typed = "HEAD", extra] = args[0] === "show" || args[0] === "exists"
      ? args.slice(1)
      : args;
    if (extra !== undefined) throw usageError("give at most one ref");
    if (args[0] === "exists") {
      const exists = isFullRefName(typed) && repo.refs.hasLog(typed);
      await session.report(exists);
      return exists ? 0 : 1;
    }

    const [, name, start = "0"] = /^(.*?)(?:@\{(\d+)\})?$/s.exec(typed)!;
    const ref = name || repo.refs.resolve("HEAD").name;
    const moves = (await reflog(repo, { ref })).filter(({ index }) => index >= Number(start))
      .slice(flags.skip).slice(0, readMaxCount(flags["max-count"]));
    session.useColor("diff", readDiffFlags(input).color);
    const style = readStyle(session, {
      flags: { oneline: true, ...flags },
      order: ["oneline", ...order],
    });
    const reader = await EntryReader.open(repo, style.details);
    const printer = new CommitPrinter(session, style);
    session.usePager("reflog");
    await session.reportEach(moves, async (move) => {
      // A gc may have removed a commit that only an old entry named.
      if (!repo.objects.has(move.oid) || (await repo.objects.info(move.oid)).type !== "commit") {
        return;
      }
      const entry = await reader.entry(await reader.graph.node(move.oid));
      await printer.print({ ...entry, reflog: { ...move, ref } });
    });
  },
});
