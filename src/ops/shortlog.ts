import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import { parseIdentity } from "../format/object/identity.ts";
import type { Mailmap } from "../format/object/mailmap.ts";
import { subjectOf } from "../format/object/message.ts";
import { parseTrailer, trailerLines } from "../format/object/trailers.ts";
import { readMailmap } from "../history/mailmap.ts";
import { trailerSyntax } from "../store/config/trailers.ts";
import type { Repository } from "../store/repository.ts";
import { log } from "./log.ts";
import type { HistoryOptions, LogEntry } from "./shared/log/types.ts";

/** What commits are grouped by: a person, the values of a trailer, or a function's result. */
export type ShortlogKey =
  | "author"
  | "committer"
  | `trailer:${string}`
  | ((commit: LogEntry) => string);

/** Options of {@linkcode shortlog}. */
export interface ShortlogOptions extends HistoryOptions {
  /** By default the author. A commit counts once in each group that these give it. */
  groups?: readonly ShortlogKey[];
  /** A person's name is followed by the address. */
  email?: boolean;
  /** The largest group comes first. By default they come by name. */
  numbered?: boolean;
  /** Gives the line for a commit, in place of its subject. */
  format?: (commit: LogEntry) => string;
}

/** The commits of one person, or with one value. */
export interface ShortlogGroup {
  /** The person, after `.mailmap`, or the value. */
  name: string;
  /** The subjects of the commits, oldest first. */
  subjects: string[];
}

/** Groups the subjects of commits by their authors. */
export function shortlog(
  repo: Repository,
  options: ShortlogOptions = {},
): Promise<ShortlogGroup[]> {
  return groupCommits(repo, log(repo, { ...options, mailmap: true }), options);
}

export async function groupCommits(
  repo: Repository,
  commits: AsyncIterable<LogEntry>,
  options: ShortlogOptions,
): Promise<ShortlogGroup[]> {
  const groups: readonly ShortlogKey[] = options.groups?.length ? options.groups : ["author"];
  const { format = ({ message }) => subjectOf(message) } = options;
  const mailmap = await readMailmap(repo);
  const readers = groups.map((key) => namesReader(repo, mailmap, key, options));
  const subjects: [string, string][] = [];
  for await (const commit of commits) {
    const subject = format(commit);
    for (const name of new Set(readers.flatMap((read) => read(commit)))) {
      subjects.push([name, subject]);
    }
  }
  return groupSubjects(subjects, options);
}

/** As `shortlog`, from the text of a log: each `Author:` line and the subject below it. */
export function shortlogOfText(
  text: string,
  mailmap: Mailmap,
  options: ShortlogOptions,
): ShortlogGroup[] {
  const [key = "author", another] = new Set(options.groups);
  if (another || (key !== "author" && key !== "committer")) {
    throw new GitsnapError(
      "invalid_argument",
      "a log's text is grouped by author or by committer",
      {
        hint: "Name a revision, such as HEAD, to read the commits themselves.",
      },
    );
  }
  const start = key === "author"
    ? /^(?:Author: |author )(.*<.*>.*)/s
    : /^(?:Commit: |committer )(.*<.*>.*)/s;
  const lines = text.split(/\r?\n/);
  const subjects: [string, string][] = [];
  for (let at = 0; at < lines.length; at++) {
    const [, person] = start.exec(lines[at]) ?? [];
    if (person === undefined) continue;
    while (lines[at]) at++;
    while (lines[at] === "") at++;
    subjects.push([mappedName(person.trimStart(), mailmap, options), lines[at] ?? ""]);
  }
  return groupSubjects(subjects, options);
}

function namesReader(
  { config }: Repository,
  mailmap: Mailmap,
  key: ShortlogKey,
  options: ShortlogOptions,
): (commit: LogEntry) => string[] {
  if (typeof key === "function") return (commit) => [key(commit)];
  if (key === "author" || key === "committer") return (commit) => [nameOf(commit[key], options)];
  if (!key.startsWith("trailer:")) {
    throw new GitsnapError("usage", `unknown group type: ${key}`, {
      hint: "Use author, committer, trailer:<key> or format:<format>.",
    });
  }
  const syntax = trailerSyntax(config);
  const wanted = key.slice("trailer:".length).toLowerCase();
  return ({ message }) =>
    trailerLines(message, syntax).join("\n").replace(/\n[ \t]+/g, " ").split("\n")
      .map((line) => parseTrailer(line, syntax.separators))
      .filter((trailer) => trailer?.key.toLowerCase() === wanted)
      .map((trailer) => mappedName(trailer!.value, mailmap, options));
}

/** Text that is not `Name <address>` stays as it is. */
function mappedName(text: string, mailmap: Mailmap, options: ShortlogOptions): string {
  return /^[^<]*<[^>]*>/.test(text) ? nameOf(mailmap.apply(parseIdentity(text)), options) : text;
}

function nameOf({ name, email }: LogEntry["author"], options: ShortlogOptions): string {
  return options.email ? `${name} <${email}>` : name;
}

function groupSubjects(
  newestFirst: [string, string][],
  { numbered }: ShortlogOptions,
): ShortlogGroup[] {
  const tidy = (subject: string) =>
    subjectOf(subject.trimStart().replace(/^\[PATCH[^\]\n]*\][ \t]*/, "") || "<none>");
  return [...Map.groupBy(newestFirst.reverse(), ([name]) => name)]
    .map(([name, pairs]) => ({ name, subjects: pairs.map(([, subject]) => tidy(subject)) }))
    .sort((a, b) =>
      (numbered && b.subjects.length - a.subjects.length) || compareText(a.name, b.name)
    );
}
