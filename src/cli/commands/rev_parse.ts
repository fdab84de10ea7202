import { GitsnapError, hasCode } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { shortRefName } from "../../history/revision/ref_lookup.ts";
import { type ParsedRevision, revParse } from "../../ops/rev_parse.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { defineCommand } from "../command.ts";
import { type FlagValues, type Parsed, withoutOpposites } from "../flags.ts";
import {
  gitPathQuery,
  inPathFormat,
  type Query,
  REPOSITORY_QUERIES,
} from "../objects/repository_queries.ts";

const FLAGS = {
  verify: { help: "Insist on exactly one revision" },
  quiet: { short: "q", help: "With --verify, exit with 1 and no message for a bad revision" },
  short: {
    value: "length",
    number: true,
    implied: "0",
    help: "As --verify, and shorten the id as far as it stays unique",
  },
  "abbrev-ref": { help: "Print the short name of a ref instead of its id" },
  "symbolic-full-name": { help: "Print the full name of a ref instead of its id" },
  "revs-only": { help: "Print nothing from the first argument on that is no revision" },
  ...REPOSITORY_QUERIES,
  "git-path": {
    value: "path",
    repeat: true,
    help: "Print where a file of the git directory is, such as hooks or index",
  },
  "path-format": {
    value: "format",
    choices: ["absolute", "relative"],
    repeat: true,
    help: "Print the paths that are asked for next in this form",
  },
} as const;

type Flags = FlagValues<typeof FLAGS>;

/** One result, and its line of text if it has one. */
interface OutputItem {
  data: unknown;
  line: string | undefined;
  /** An argument that is no revision, and is passed through. */
  isPath?: true;
}

export default defineCommand({
  summary: "Turn revisions into ids, and tell where the repository is",
  usage: ["[<options>] [<revision>...]"],
  description: `Answers come in the order asked. A revision is an id or its start, a ref, or @ for
    HEAD, then any of @{<n>}, @{<date>}, @{upstream}, @{push}, ~<n>, ^<n>, ^{<type>}, ^{},
    ^{/<text>} and :<path>. Also @{-<n>}, :<path>, :<stage>:<path>, :/<text>, and the ranges A..B,
    A...B, ^A, A^!, A^@ and A^-<n>.`,
  flags: withoutOpposites(FLAGS),
  examples: [
    ["rev-parse --short HEAD", "Print the current commit's short id"],
    ["rev-parse --abbrev-ref HEAD", "Print the current branch"],
    ["rev-parse -q --verify v1.0^{commit}", "Test whether a name leads to a commit"],
  ],
  async run(input, session) {
    const items: OutputItem[] = [];
    const isVerifying = input.flags.verify || input.flags.short !== undefined;
    try {
      for await (const item of outputItems(session.repo, input, isVerifying)) {
        if (input.flags["revs-only"] && item.isPath) continue;
        items.push(item);
        if (!session.json && item.line !== undefined) session.out.line(item.line);
      }
    } catch (error) {
      const isBadName = hasCode(error, "bad_revision", "ambiguous_revision", "no_commits");
      if (isBadName && isVerifying && input.flags.quiet && !session.json) return 1;
      throw error;
    }
    await session.report(items.map(({ data }) => data));
  },
});

async function* outputItems(
  repo: Repository,
  { flags, order, argsBefore, args, dashDash }: Parsed<typeof FLAGS>,
  isVerifying: boolean,
): AsyncGenerator<OutputItem> {
  const inForce: Flags = {};
  const [gitPaths, pathFormats] = [[...flags["git-path"] ?? []], [...flags["path-format"] ?? []]];
  let pathFormat: string | undefined;
  let isAtPaths = false;
  for (let at = 0; at <= args.length; at++) {
    for (const name of order.filter((_, i) => argsBefore[i] === at)) {
      const query = name === "git-path"
        ? gitPathQuery(gitPaths.shift()!)
        : (REPOSITORY_QUERIES as Record<string, Query | undefined>)[name];
      if (query) yield await queryItem(repo, query, pathFormat);
      else if (name === "path-format") pathFormat = pathFormats.shift();
      else Object.assign(inForce, { [name]: flags[name] });
    }
    if (isVerifying) continue;
    if (at === dashDash) yield pathItem("--");
    if (at === args.length) break;
    if (isAtPaths || at >= (dashDash ?? Infinity)) {
      yield pathItem(args[at]);
      continue;
    }
    try {
      const revisions = await revParse(repo, { revision: args[at] });
      yield* revisions.map((revision) => revisionItem(repo, revision, inForce));
    } catch (error) {
      if (dashDash !== undefined || !hasCode(error, "bad_revision", "no_commits")) throw error;
      // Git prints an argument that is no revision before it checks that it and the rest are paths.
      yield pathItem(args[at]);
      isAtPaths = true;
      if (flags["revs-only"]) continue;
      const { revisions } = await splitArguments(repo, args.slice(at), undefined);
      if (revisions.length > 0) throw error;
    }
  }
  if (isVerifying) {
    yield revisionItem(repo, await verifyRevision(repo, args.slice(0, dashDash)), flags);
  }
}

function pathItem(path: string): OutputItem {
  return { data: { path }, line: path, isPath: true };
}

async function verifyRevision(repo: Repository, args: readonly string[]): Promise<ParsedRevision> {
  const revisions = args.length === 1 ? await revParse(repo, { revision: args[0] }) : [];
  if (revisions.length === 1) return revisions[0];
  throw new GitsnapError("bad_revision", "needed a single revision", {
    hint: "--verify and --short take one revision, and no range.",
  });
}

async function queryItem(
  repo: Repository,
  { key, isPath, read }: Omit<Query, "help">,
  pathFormat: string | undefined,
): Promise<OutputItem> {
  const found = await read(repo);
  const value = isPath && pathFormat && found ? inPathFormat(repo, `${found}`, pathFormat) : found;
  return { data: { [key]: value ?? null }, line: value?.toString() };
}

function revisionItem(repo: Repository, revision: ParsedRevision, flags: Flags): OutputItem {
  const name = nameOf(repo, revision, flags);
  return { data: revision, line: name && (revision.excluded ? `^${name}` : name) };
}

function nameOf(repo: Repository, { oid, ref }: ParsedRevision, flags: Flags): string | undefined {
  if (flags["abbrev-ref"]) return ref && shortRefName(repo, ref);
  if (flags["symbolic-full-name"]) return ref;
  return flags.short === undefined
    ? oid
    : new ShortIds(repo).shorten(oid, flags.short || undefined);
}
