import { GitsnapError } from "../../base/error.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import { requirePaths, splitArguments } from "../../history/revision/arguments.ts";
import { grep } from "../../ops/grep.ts";
import type { GrepFile, GrepOptions, GrepPattern } from "../../ops/grep/types.ts";
import { defineCommand } from "../command.ts";
import { type Parsed, wholeNumber } from "../flags.ts";
import { parseExpression, type Word } from "../grep/expression.ts";
import { GREP_FLAGS } from "../grep/flags.ts";
import { GrepPrinter } from "../grep/printer.ts";
import { readFileOrStdin } from "../input/file.ts";
import { readPatternSyntax } from "../log/pattern_flags.ts";
import type { Session } from "../session.ts";

type Input = Parsed<typeof GREP_FLAGS>;

export default defineCommand({
  summary: "Find lines in tracked files",
  usage: ["[<options>] [-e] <pattern> [<revision>...] [[--] <path>...]"],
  description: "The exit code is 0 if something was found, and 1 if not.",
  flags: GREP_FLAGS,
  printsData: true,
  examples: [
    ["grep -n TODO -- '*.ts'", "Find the notes in TypeScript files"],
    [
      "grep -e open --and --not -e close v1.0",
      "Find lines of v1.0 with one word and not the other",
    ],
  ],
  async run(input, session) {
    const { flags } = input;
    const { config } = session;
    const { patterns, args, dashDash } = await readPatterns(input, session);
    const hasNoIndex = flags["no-index"] ||
      (config.boolean("grep.fallbackToNoIndex") && !session.repoIfAny);
    const repo = hasNoIndex ? session.repoIfAny : session.repo;
    const source = readSource(flags, hasNoIndex);
    const place = repo ?? { worktree: session.context.cwd, prefix: "" };
    const options: GrepOptions = {
      ...searchOptions(input),
      ...repo && (dashDash !== undefined || !source || source === "index")
        ? await splitArguments(repo, args, dashDash)
        : { paths: dashDash === undefined ? requirePaths(place, args) : args },
      patterns,
      source,
    };
    let isFound = false;
    async function* files(): AsyncGenerator<GrepFile> {
      for await (const file of grep(repo ?? session.context.options, options)) {
        isFound = true;
        if (flags.quiet) return;
        yield file;
      }
    }
    const printer = new GrepPrinter(session, {
      prefix: flags["full-name"] ?? config.boolean("grep.fullName") ? "" : repo?.prefix ?? "",
      hidesNames: flags.h,
      showsLineNumbers: flags["line-number"] ?? config.boolean("grep.lineNumber"),
      showsColumns: flags.column ?? config.boolean("grep.column"),
      onlyMatching: flags["only-matching"] && !flags["invert-match"],
      nulTerminated: flags.null,
      hasHeadings: flags.heading,
      hasBreaks: flags.break,
      hasContext: Boolean(options.before || options.after),
    });
    session.useColor("grep", flags.color);
    if (!flags.quiet) session.usePager("grep");
    await session.reportEach(files(), (file) => {
      if (options.report === "lines") return printer.printLines(file);
      return options.report === "count" ? printer.printCount(file) : printer.printName(file);
    });
    return isFound ? 0 : 1;
  },
});

/** The patterns in the order typed, and the arguments that are left. */
async function readPatterns(
  { flags, order, argsBefore, args, dashDash }: Input,
  session: Session,
): Promise<{ patterns: GrepPattern[]; args: string[]; dashDash: number | undefined }> {
  const [given, files] = [[...flags.e ?? []], [...flags.f ?? []]];
  let words: Word[] = [];
  let taken = 0;
  const takeParentheses = (end: number) => {
    while (taken < end && /^[()]$/.test(args[taken])) words.push(args[taken++] as Word);
  };
  for (const [i, name] of order.entries()) {
    takeParentheses(argsBefore[i]);
    if (name === "and" || name === "or" || name === "not") words.push(name);
    else if (name === "e") words.push({ pattern: given.shift()! });
    else if (name === "f") words = words.concat(await patternsInFile(session, files.shift()!));
  }
  takeParentheses(dashDash ?? args.length);
  if (!flags.e && !flags.f) {
    // Without -e, a parenthesis is the pattern itself.
    if (args.length === 0) throw new GitsnapError("invalid_argument", "no pattern given");
    [words, taken] = [[...words.filter((word) => word === "not"), { pattern: args[0] }], 1];
  }
  return {
    patterns: parseExpression(words),
    args: args.slice(taken),
    dashDash: dashDash === undefined || dashDash < taken ? undefined : dashDash - taken,
  };
}

async function patternsInFile(session: Session, file: string): Promise<Word[]> {
  const bytes = await readFileOrStdin(session, file, "pattern file");
  return decodeTextFile(bytes, file, session.context).split(/\r?\n/).filter(Boolean)
    .map((pattern) => ({ pattern }));
}

function readSource(flags: Input["flags"], hasNoIndex: boolean | undefined): GrepOptions["source"] {
  const chosen =
    ([[hasNoIndex, "directory"], [flags.untracked, "untracked"], [flags.cached, "index"]] as const)
      .filter(([isChosen]) => isChosen).map(([, source]) => source);
  const problem = chosen.length > 1
    ? "only one of --cached, --untracked and --no-index can be given"
    : flags.untracked && flags["recurse-submodules"]
    ? "--untracked cannot be used with --recurse-submodules"
    : flags["exclude-standard"] !== undefined && !hasNoIndex && !flags.untracked &&
      "--exclude-standard needs --untracked or --no-index";
  if (problem) throw new GitsnapError("invalid_argument", problem);
  return chosen[0];
}

function searchOptions({ flags, order }: Input): Omit<GrepOptions, "patterns"> {
  const context = (side: "before-context" | "after-context") =>
    flags[order.findLast((name) => name === side || name === "context") as typeof side];
  // A negative number is git's way to say "no limit".
  const limit = (name: "max-count" | "max-depth") =>
    /^(-\d+)?$/.test(flags[name] ?? "") ? undefined : wholeNumber(`--${name}`, flags[name]!);
  const isListing = flags["files-with-matches"] || flags.quiet;
  return {
    patternSyntax: readPatternSyntax(flags),
    ignoreCase: flags["ignore-case"],
    wholeWords: flags["word-regexp"],
    invert: flags["invert-match"],
    allMatch: flags["all-match"],
    maxDepth: flags.recursive === false ? 0 : limit("max-depth"),
    excludeIgnored: flags["exclude-standard"],
    recurseSubmodules: flags["recurse-submodules"],
    binary: flags.text ? "text" : flags.I ? "skip" : undefined,
    report: flags["files-without-match"]
      ? "without"
      : isListing
      ? "with"
      : flags.count
      ? "count"
      : "lines",
    maxCount: limit("max-count"),
    before: context("before-context"),
    after: context("after-context"),
    showFunction: flags["show-function"],
  };
}
