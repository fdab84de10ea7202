import { unsupported } from "../../base/error.ts";
import { isFullRefName } from "../../format/refs/name.ts";
import { EntryReader } from "../../ops/shared/log/entries.ts";
import { reflog } from "../../ops/reflog.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { type Parsed, usageError } from "../flags.ts";
import { CommitPrinter } from "../log/printer.ts";
import { readStyle, STYLE_FLAGS } from "../log/style.ts";
import { readMaxCount, WALK_FLAGS } from "../log/walk_flags.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  "max-count": WALK_FLAGS["max-count"],
  skip: WALK_FLAGS.skip,
  ...STYLE_FLAGS,
  color: DIFF_FLAGS.color,
} as const;

type Input = Parsed<typeof FLAGS>;

export default defineCommand({
  summary: "Show where HEAD or a branch has been",
  usage: ["[show] [<options>] [<ref>]", "exists <ref>"],
  description: "Each entry, such as HEAD@{2}, can be used as a revision to get lost work back.",
  flags: FLAGS,
  subcommands: {
    show: { flags: Object.keys(FLAGS), run: show },
    exists: { flags: [], arity: [1, 1], run: exists },
  },
  lackingSubcommands: ["list", "write", "delete", "drop", "expire"],
  examples: [
    ["reflog -10", "Show the last ten moves of HEAD"],
    ["reflog --date=relative main", "Show when main moved"],
  ],
  run: show,
});

async function exists({ args: [ref] }: Input, session: Session): Promise<number> {
  const exists = isFullRefName(ref) && session.repo.refs.hasLog(ref);
  await session.report(exists);
  return exists ? 0 : 1;
}

async function show(input: Input, session: Session): Promise<void> {
  const { flags, order, args, dashDash = args.length } = input;
  const { repo } = session;
  if (dashDash < args.length) throw unsupported("limiting a reflog to paths");
  if (args.length > 1) throw usageError("give at most one ref");
  const [typed = "HEAD"] = args;
  const [, name, start = "0"] = /^(.*?)(?:@\{(\d+)\})?$/s.exec(typed)!;
  const ref = name || repo.refs.resolve("HEAD").name;
  const moves = (await reflog(repo, { ref })).filter(({ index }) => index >= Number(start))
    .slice(flags.skip).slice(0, readMaxCount(flags["max-count"]));
  session.useColor("diff", readDiffFlags(input).color);
  const style = readStyle(session, {
    flags: { ...flags, oneline: true },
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
    const entry = await reader.entry(await reader.commitCache.node(move.oid));
    await printer.print({ ...entry, reflog: { ...move, ref } });
  });
}
