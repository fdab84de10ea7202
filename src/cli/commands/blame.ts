import { resolve } from "@std/path";
import { findRevision } from "../../history/revision/resolve.ts";
import { blame } from "../../ops/blame.ts";
import type { BlameHunk } from "../../ops/blame/types.ts";
import { toRepoPath } from "../../store/pathspec.ts";
import { lstat } from "../../system/files.ts";
import { printAnnotations } from "../blame/annotations.ts";
import { printIncremental, printPorcelain } from "../blame/porcelain.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readAlgorithm } from "../diff/flags.ts";
import { usageError } from "../flags.ts";
import { readFileOrStdin } from "../input/file.ts";
import { escapeForTerminal } from "../log/printer.ts";
import { STYLE_FLAGS } from "../log/style.ts";
import { ABBREV_FLAG, abbreviationLength } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Show which commit last changed each line of a file",
  usage: ["[<options>] [<revision> | <range>] [--] <file>"],
  description: `Lines are followed through merges and renames of the whole file. A ^ marks a commit
    at which the search stopped: the first one, or the start of the range.`,
  flags: {
    L: {
      value: "range",
      repeat: true,
      help: "Only these lines: 10,20 or 10,+5 or /start/,/end/ or :function",
    },
    w: { help: "Ignore changes of white space" },
    M: {
      value: "n",
      implied: "",
      help: "Follow lines moved within the file, if they have n letters and digits",
    },
    C: {
      value: "n",
      implied: "",
      repeat: true,
      help:
        "Also from files changed with it; twice, from any when it was made; three times, always",
    },
    "first-parent": { help: "Follow only the first parent of merges" },
    since: { aliases: ["after"], value: "date", help: "Stop at commits older than the date" },
    contents: {
      value: "file",
      negatable: false,
      help: "Take the content from this file; - is standard input",
    },
    "ignore-rev": {
      value: "commit",
      negatable: false,
      repeat: true,
      help: "Blame older commits for its changes",
    },
    "ignore-revs-file": {
      value: "file",
      negated: "",
      repeat: true,
      help: "Ignore the commits that the file lists; '' drops the earlier files",
    },
    root: { help: "Do not mark root commits as boundaries" },
    b: { help: "Leave the ids of boundary commits blank" },
    l: { help: "Show whole ids" },
    abbrev: ABBREV_FLAG,
    s: { help: "Leave out the author and date" },
    "show-email": { short: "e", help: "Show the author's address in place of the name" },
    t: { help: "Show dates as seconds since 1970" },
    date: STYLE_FLAGS.date,
    "show-name": { short: "f", help: "Show the file's path in each commit" },
    "show-number": { short: "n", help: "Show each line's number in its commit" },
    porcelain: { short: "p", help: "Print for programs, and describe each commit once" },
    "line-porcelain": { help: "As --porcelain, with the commit described at every line" },
    incremental: { help: "Print for programs, each hunk as soon as it is found" },
    progress: { help: "Accepted for scripts; blame shows no progress" },
    "diff-algorithm": DIFF_FLAGS["diff-algorithm"],
    minimal: DIFF_FLAGS.minimal,
    "no-textconv": DIFF_FLAGS["no-textconv"],
  },
  arity: [1, Infinity],
  printsData: true,
  examples: [
    ["blame -L 40,60 src/main.ts", "Show who last changed lines 40 to 60"],
    ["blame -w v1.0.. -- README.md", "Look only at changes since v1.0, and not at white space"],
  ],
  async run(input, session) {
    const { flags } = input;
    const { repo, config } = session;
    const { path, revisions } = await fileAndRevisions(session, input);
    const found = blame(repo, {
      path,
      revisions,
      contents: flags.contents === undefined
        ? undefined
        : await readFileOrStdin(session, flags.contents, "file"),
      ranges: flags.L,
      since: flags.since,
      firstParent: flags["first-parent"],
      ignoreSpace: flags.w,
      algorithm: readAlgorithm(flags),
      moves: flags.M !== undefined,
      copies: flags.C &&
        (["changed", "allAtCreation", "all"] as const)[Math.min(flags.C.length, 3) - 1],
      moveThreshold: threshold(flags.M),
      copyThreshold: threshold(flags.C?.at(-1)),
      ignoreRevisions: flags["ignore-rev"],
      ignoreRevsFiles: flags["ignore-revs-file"],
      showRoot: flags.root,
      skipTextconv: flags["no-textconv"],
      incremental: flags.incremental,
    });
    const shown = forOutput(found, session, flags.contents);
    if (session.json || flags.incremental) return await printIncremental(session, shown);
    const hunks = await Array.fromAsync(shown);
    session.usePager("blame");
    if (flags.porcelain || flags["line-porcelain"]) {
      return await printPorcelain(session, hunks, flags["line-porcelain"] ?? false);
    }
    const ownPath = toRepoPath(repo, path);
    await printAnnotations(session, hunks, {
      abbrev: flags.l ? 0 : abbreviationLength(flags.abbrev),
      date: flags.t ? "raw" : flags.date ?? config.string("blame.date") ?? "iso",
      blanksBoundary: flags.b ?? config.boolean("blame.blankBoundary"),
      showsPath: flags["show-name"] || hunks.some((hunk) => hunk.path !== ownPath),
      showsOriginalLine: flags["show-number"],
      showsEmail: flags["show-email"] ?? config.boolean("blame.showEmail"),
      hidesAuthor: flags.s,
    });
  },
});

/** As in git, 0 and other text than a number, such as the second C of `-CC`, mean the default. */
function threshold(text: string | undefined): number | undefined {
  return Number(text) || undefined;
}

/** The file comes last. Git also takes it before one revision. */
async function fileAndRevisions(
  { repo, context }: Session,
  { args, dashDash }: { args: string[]; dashDash: number | undefined },
): Promise<{ path: string; revisions: string[] }> {
  const isFileFirst = args.length === 2 && (dashDash === 0 ||
    (dashDash === undefined && !lstat(resolve(context.cwd, args[1])) &&
      lstat(resolve(context.cwd, args[0])) && await findRevision(repo, args[1])));
  if (isFileFirst) return { path: args[0], revisions: [args[1]] };
  if (dashDash !== undefined && dashDash !== args.length - 1) throw usageError("give one file");
  return { path: args.at(-1)!, revisions: args.slice(0, -1) };
}

/** Names the source of `--contents` as git does, and escapes what could drive a terminal. */
async function* forOutput(
  hunks: AsyncIterable<BlameHunk>,
  { repo, out, json }: Session,
  contents: string | undefined,
): AsyncGenerator<BlameHunk> {
  for await (const hunk of hunks) {
    if (contents !== undefined && hunk.oid === repo.hash.zeroOid) {
      hunk.summary = `Version of ${hunk.path} from ${
        contents === "-" ? "standard input" : contents
      }`;
    }
    yield out.isTerminal && !json ? escapeForTerminal(hunk) : hunk;
  }
}
