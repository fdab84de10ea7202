/** The flags and the body of `log`, of which `reflog` and `stash list` are forms. */
import { log } from "../../ops/log.ts";
import type { LogEntry } from "../../ops/shared/log/types.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { type Flags, type Parsed, usageError } from "../flags.ts";
import type { Session } from "../session.ts";
import { MERGE_DIFF_FLAGS, readMergeDiff } from "./merge_flags.ts";
import { CommitPrinter } from "./printer.ts";
import { readStyle, STYLE_FLAGS } from "./style.ts";
import { readMarks, readWalkFlags, WALK_FLAGS } from "./walk_flags.ts";

export const LOG_FLAGS = {
  ...STYLE_FLAGS,
  graph: { help: "Draw the lines of history on the left" },
  dot: {
    excludes: ["show-signature"],
    help: "Write the history as a Graphviz graph, with branches and tags",
  },
  follow: { help: "Trace one file back through its renames" },
  "walk-reflogs": { short: "g", help: "List where refs have pointed, in place of their ancestors" },
  ...WALK_FLAGS,
  ...DIFF_FLAGS,
  ...MERGE_DIFF_FLAGS,
} as const satisfies Flags;

/** `toJson` chooses what `--json` has of each entry. */
export async function printLog(
  input: Parsed<typeof LOG_FLAGS>,
  session: Session,
  { command = "log", toJson }: { command?: string; toJson?: (entry: LogEntry) => unknown } = {},
): Promise<void> {
  const { flags } = input;
  const { repo, out } = session;
  const mergeDiff = readMergeDiff(flags);
  const diff = readDiffFlags(input, { patch: mergeDiff !== undefined && mergeDiff !== "off" });
  const graph = flags.graph || flags.dot;
  if (flags.graph && (flags.reverse || flags["no-walk"])) {
    throw usageError("--graph cannot be used with --reverse or --no-walk");
  }
  if (flags.dot && (flags.graph || flags.pretty || diff.isShown || session.json)) {
    throw usageError("--dot cannot be used with --graph, --json, a format or a diff");
  }
  session.useColor("diff", diff.color);
  const style = {
    ...readStyle(session, input),
    showsParents: flags.parents,
    ...readMarks(flags),
  };
  const history = await readWalkFlags(repo, input);
  const followsByDefault = !graph && history.paths?.length === 1 &&
    repo.config.boolean("log.follow");
  const entries = log(repo, {
    ...history,
    ...style.details,
    ...flags.dot && { decorate: true, order: history.order ?? "date" },
    diff: diff.isShown || diff.settings.kinds || diff.settings.pickaxe ? diff.settings : undefined,
    mergeDiff,
    fullHistory: history.fullHistory || mergeDiff === "first-parent",
    follow: flags.follow ?? followsByDefault,
    graph,
    walkReflogs: flags["walk-reflogs"],
  });
  if (flags.dot) return (await import("./dot.ts")).writeDot(entries, out, style.shorten);
  async function* asJson(): AsyncGenerator<unknown> {
    const { failOnProblems } = await import("../diff/printer.ts");
    for await (const entry of entries) {
      failOnProblems(session, entry.diff);
      yield toJson?.(entry) ?? entry;
    }
  }
  if (session.json) return session.reportEach(asJson(), () => {});
  session.usePager(command);
  const printer = await CommitPrinter.create(session, style, diff, flags.graph);
  // Unlike --cc, --diff-merges asks for the patches of merges alone.
  const onlyMerges = flags["diff-merges"] && !readDiffFlags(input).isShown;
  await session.reportEach(
    entries,
    (entry) =>
      printer.print(
        onlyMerges && entry.parents.length < 2 ? { ...entry, diff: undefined } : entry,
      ),
  );
}
