import { isFullRefName } from "../../format/refs/name.ts";
import { defineCommand } from "../command.ts";
import type { Parsed } from "../flags.ts";
import { LOG_FLAGS, printLog } from "../log/run.ts";
import type { Session } from "../session.ts";

const { graph: _, dot: __, "walk-reflogs": ___, ...FLAGS } = LOG_FLAGS;

type Input = Parsed<typeof FLAGS>;

export default defineCommand({
  summary: "Show where HEAD or a branch has been",
  usage: ["[show] [<options>] [<ref>...] [[--] <path>...]", "exists <ref>"],
  description: "Each entry, such as HEAD@{2}, can be used as a revision to get lost work back. " +
    "It is the same as 'log -g --oneline'.",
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

function show(input: Input, session: Session): Promise<void> {
  const { flags, order, argsBefore } = input;
  return printLog(
    {
      ...input,
      flags: { ...flags, "oneline": true, "walk-reflogs": true },
      order: ["oneline", ...order],
      argsBefore: [0, ...argsBefore],
    },
    session,
    {
      command: "reflog",
      toJson: ({ reflog }) => ({ ...reflog, ref: undefined, selector: undefined }),
    },
  );
}
