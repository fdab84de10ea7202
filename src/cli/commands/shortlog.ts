import { decodeTextFile } from "../../format/text_file.ts";
import { Mailmap } from "../../format/object/mailmap.ts";
import { readMailmap } from "../../history/mailmap.ts";
import { log } from "../../ops/log.ts";
import type { CommitDetails, LogEntry } from "../../ops/shared/log/types.ts";
import { groupCommits, type ShortlogKey, shortlogOfText } from "../../ops/shortlog.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { wrapText } from "../log/columns.ts";
import { escapeForTerminal } from "../log/printer.ts";
import { readStyle, STYLE_FLAGS } from "../log/style.ts";
import { compileTemplate } from "../log/template.ts";
import { readWalkFlags, WALK_FLAGS } from "../log/walk_flags.ts";

const { committer: _, "max-count": { short: __, ...MAX_COUNT }, ...HISTORY_FLAGS } = WALK_FLAGS;

export default defineCommand({
  summary: "Group the subjects of commits by author",
  usage: ["[<options>] [<revision>...] [[--] <path>...]"],
  description: `With no revision, and standard input that is not a terminal, it reads the output of
    'log' from there. So a script must name a revision, such as HEAD.`,
  flags: {
    summary: { short: "s", help: "Show only how many commits each group has" },
    numbered: { short: "n", help: "Show the largest group first" },
    email: { short: "e", help: "Show addresses too" },
    committer: { short: "c", help: "Group by committer" },
    group: {
      value: "key",
      negatable: false,
      repeat: true,
      help: "Group by author, committer, trailer:<key> or format:<format>",
    },
    pretty: { ...STYLE_FLAGS.pretty, help: "Show each commit in this format of 'log'" },
    date: STYLE_FLAGS.date,
    abbrev: STYLE_FLAGS.abbrev,
    w: {
      value: "width,indent,indent",
      implied: "",
      help: "Wrap lines; by default -w76,6,9",
    },
    "max-count": MAX_COUNT,
    ...HISTORY_FLAGS,
  },
  printsData: true,
  examples: [
    ["shortlog -sn --no-merges HEAD", "Count the commits of each author"],
    ["shortlog v1.0..", "Sum up what has come since v1.0"],
  ],
  async run(input, session) {
    const { committer, ...flags } = input.flags;
    const wrap = flags.w === undefined ? undefined : parseWrap(flags.w);
    const details: CommitDetails = { mailmap: true };
    function formatter(pretty: string): ((commit: LogEntry) => string) | undefined {
      const style = readStyle(session, { flags: { ...flags, pretty }, order: ["pretty"] });
      for (const name of ["decorate", "notes", "signatures"] as const) {
        details[name] ||= style.details[name];
      }
      const fill = compileTemplate(style);
      return style.format === "template" ? (commit) => fill(commit, 0) : undefined;
    }
    const keys = [...flags.group ?? [], ...committer ? ["committer"] : []].map((key) =>
      /^format:|%/.test(key) ? formatter(key)! : key as ShortlogKey
    );
    const options = {
      groups: keys,
      email: flags.email,
      numbered: flags.numbered,
      format: flags.pretty === undefined ? undefined : formatter(flags.pretty),
    };
    const repo = input.args.length > 0 || Deno.stdin.isTerminal()
      ? session.repo
      : session.repoIfAny;
    const history = repo && await readWalkFlags(repo, { ...input, flags });
    const groups = history && (history.revisions?.length || Deno.stdin.isTerminal())
      ? await groupCommits(repo, log(repo, { ...history, ...details }), options)
      : shortlogOfText(
        decodeTextFile(await session.readStdin(), "standard input", session.context),
        repo ? await readMailmap(repo) : new Mailmap(""),
        options,
      );
    session.usePager("shortlog");
    await session.reportEach(groups, (group, out) => {
      const { name, subjects } = out.isTerminal ? escapeForTerminal(group) : group;
      if (flags.summary) return out.line(`${`${subjects.length}`.padStart(6)}\t${name}`);
      out.line(`${name} (${subjects.length}):`);
      for (const subject of subjects) {
        out.line(wrap ? wrapText(subject, ...wrap) : `      ${subject}`);
      }
      out.line();
    });
  },
});

function parseWrap(text: string): [width: number, firstIndent: number, indent: number] {
  const [isValid, ...numbers] = /^(\d{0,4})(?:,(\d{0,4}))?(?:,(\d{0,4}))?$/.exec(text) ?? [];
  const [width, first, later] = [76, 6, 9].map((usual, i) => Number(numbers[i] || usual));
  if (isValid !== undefined && (width === 0 || width > Math.max(first, later))) {
    return [width, first, later];
  }
  throw usageError(`'${text}' is not a width with two smaller indents`, "Write it like -w76,6,9.");
}
