import { GitsnapError } from "../../../base/error.ts";
import { parseApproximateDate } from "../../../format/date/approxidate.ts";
import type { Commit } from "../../../format/object/commit.ts";
import type { Identity } from "../../../format/object/identity.ts";
import { compileRegex, type RegexOptions } from "../../../format/pattern/posix_regex.ts";
import type { Pattern } from "../../../format/pattern/regex_machine.ts";
import type { Config } from "../../../store/config/config.ts";
import type { HistoryOptions } from "./types.ts";

/** What a commit's date and text must be. Each is absent when every commit would pass. */
export interface CommitFilter {
  since?: number;
  until?: number;
  matchesText?: (commit: Commit) => boolean;
}

export function commitFilter(config: Config, options: HistoryOptions): CommitFilter {
  const until = dateLimit(options.until);
  return { until, matchesText: textFilter(config, options), since: dateLimit(options.since) };
}

/** A test of a commit's people and message, or `undefined` when every commit would pass. */
function textFilter(
  config: Config,
  options: HistoryOptions,
): ((commit: Commit) => boolean) | undefined {
  const { author = [], committer = [], grep = [], ignoreCase } = options;
  if (author.length + committer.length + grep.length === 0) return undefined;
  const syntax = options.patternSyntax ?? configuredSyntax(config);
  const [authors, committers, wanted] = [author, committer, grep].map((patterns) =>
    patterns.flatMap((pattern) => pattern.split("\n"))
      .map((pattern) => compileRegex(pattern, { syntax, ignoreCase }))
  );

  function matchesMessage(message: string): boolean {
    const lines = message.replace(/\n$/, "").split("\n");
    const isFound = (pattern: Pattern) => lines.some((line) => pattern.test(line));
    return (options.allMatch ? wanted.every(isFound) : wanted.some(isFound)) ===
      !options.invertGrep;
  }

  return (commit) =>
    matchesIdentity(authors, commit.author) && matchesIdentity(committers, commit.committer) &&
    (wanted.length === 0 || matchesMessage(commit.message));
}

function matchesIdentity(patterns: readonly Pattern[], { name, email }: Identity): boolean {
  return patterns.length === 0 || patterns.some((pattern) => pattern.test(`${name} <${email}>`));
}

/** The syntax of patterns that `grep.patternType` and `grep.extendedRegexp` choose. */
export function configuredSyntax(config: Config): RegexOptions["syntax"] {
  const choices = ["basic", "extended", "fixed", "perl", "default"] as const;
  const syntax = config.choice("grep.patternType", choices);
  if (syntax && syntax !== "default") return syntax;
  return config.boolean("grep.extendedRegexp") ? "extended" : "basic";
}

/** The value of `since` or `until`, in seconds. */
export function dateLimit(text: string | undefined): number | undefined {
  const time = text === undefined ? undefined : parseApproximateDate(text);
  if (text === undefined || time !== undefined) return time;
  throw new GitsnapError("invalid_argument", `'${text}' is not a date`, {
    hint: "Write it like '2024-01-31', '2024-01-31 12:00 +0100', 'yesterday' or '2 weeks ago'.",
  });
}
