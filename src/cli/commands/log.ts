import { log } from "../../ops/log.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { usageError } from "../flags.ts";
import { writeDot } from "../log/dot.ts";
import { MERGE_DIFF_FLAGS, readMergeDiff } from "../log/merge_flags.ts";
import { CommitPrinter } from "../log/printer.ts";
import { readStyle, STYLE_FLAGS } from "../log/style.ts";
import { readWalkFlags, WALK_FLAGS } from "../log/walk_flags.ts";

export default defineCommand({
  summary: "Show the history",
  usage: ["[<options>] [<revision>...] [[--] <path>...]"],
  description: `A format's placeholders are git's: %H %h (id), %T %t (tree), %P %p (parents), %an
    %ae %ad %ar %ai %aI %as %at (author; %c… for the committer; %aN %aE after .mailmap), %s %b %B
    %f (message), %N (note), %(trailers), %d %D %(decorate) (refs), %n %% %x00, colours as %C(red) and %C(auto), columns
    as %<(20,trunc), and wrapping as %w(72,0,4).`,
  flags: {
    ...STYLE_FLAGS,
    graph: { help: "Draw the lines of history on the left" },
    dot: {
      excludes: ["show-signature"],
      help: "Write the history as a Graphviz graph, with branches and tags",
    },
    follow: { help: "Trace one file back through its renames" },
    ...WALK_FLAGS,
    ...DIFF_FLAGS,
    ...MERGE_DIFF_FLAGS,
  },
  printsData: true,
  examples: [
    ["log --oneline --graph --all", "Draw every branch"],
    ["log -p -3 -- src", "Show the last three changes to src"],
    ["log --format='%h %an %s' v1.0..", "List what has come since v1.0"],
    ["log --dot --all -30 | dot -Tpng -o history.png", "Make a picture of recent history"],
  ],
  async run(input, session) {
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
      showsSide: flags["left-right"],
    };
    const history = await readWalkFlags(repo, input);
    const followsByDefault = !graph && history.paths?.length === 1 &&
      repo.config.boolean("log.follow");
    const entries = log(repo, {
      ...history,
      ...style.details,
      ...flags.dot && { decorate: true, order: history.order ?? "date" },
      diff: diff.isShown || diff.settings.kinds ? diff.settings : undefined,
      mergeDiff,
      fullHistory: history.fullHistory || mergeDiff === "first-parent",
      follow: flags.follow ?? followsByDefault,
      graph,
    });
    if (flags.dot) return writeDot(entries, out, style.shorten);
    session.usePager("log");
    const printer = new CommitPrinter(session, style, diff, flags.graph);
    // Unlike --cc, --diff-merges asks for the patches of merges alone.
    const onlyMerges = flags["diff-merges"] && !readDiffFlags(input).isShown;
    await session.reportEach(
      entries,
      (entry) =>
        printer.print(
          onlyMerges && entry.parents.length < 2 ? { ...entry, diff: undefined } : entry,
        ),
    );
  },
});
