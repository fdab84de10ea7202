import { GitsnapError, hasCode } from "../../base/error.ts";
import { splitArguments } from "../../history/revision/range.ts";
import { shortRefName } from "../../history/revision/ref_lookup.ts";
import { type ParsedRevision, revParse } from "../../ops/rev_parse.ts";
import type { Repository } from "../../store/repository.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { defineCommand } from "../command.ts";
import { type FlagValues, type Parsed, withoutOpposites } from "../flags.ts";
import { FACTS } from "../objects/repository_facts.ts";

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
  ...FACTS,
} as const;

type Flags = FlagValues<typeof FLAGS>;

/** One result, and its line of text if it has one. */
interface Answer {
  data: unknown;
  line: string | undefined;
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
    const answers: Answer[] = [];
    const isVerifying = input.flags.verify || input.flags.short !== undefined;
    try {
      for await (const answer of answersTo(session.repo, input, isVerifying)) {
        answers.push(answer);
        if (!session.json && answer.line !== undefined) session.out.line(answer.line);
      }
    } catch (error) {
      const isBadName = hasCode(error, "bad_revision", "ambiguous_revision", "no_commits");
      if (isBadName && isVerifying && input.flags.quiet && !session.json) return 1;
      throw error;
    }
    await session.report(answers.map(({ data }) => data));
  },
});

async function* answersTo(
  repo: Repository,
  { flags, order, argsBefore, args, dashDash }: Parsed<typeof FLAGS>,
  isVerifying: boolean,
): AsyncGenerator<Answer> {
  const inForce: Flags = {};
  let isAtPaths = false;
  for (let at = 0; at <= args.length; at++) {
    for (const name of order.filter((_, i) => argsBefore[i] === at)) {
      if (name in FACTS) yield factAnswer(repo, name as keyof typeof FACTS);
      else Object.assign(inForce, { [name]: flags[name] });
    }
    if (isVerifying) continue;
    if (at === dashDash) yield pathAnswer("--");
    if (at === args.length) break;
    if (isAtPaths || at >= (dashDash ?? Infinity)) {
      yield pathAnswer(args[at]);
      continue;
    }
    try {
      const revisions = await revParse(repo, { revision: args[at] });
      yield* revisions.map((revision) => revisionAnswer(repo, revision, inForce));
    } catch (error) {
      if (dashDash !== undefined || !hasCode(error, "bad_revision", "no_commits")) throw error;
      // Git prints what is no revision before it checks that this and the rest are paths.
      yield pathAnswer(args[at]);
      await splitArguments(repo, args.slice(at), undefined);
      isAtPaths = true;
    }
  }
  if (isVerifying) yield revisionAnswer(repo, await single(repo, args.slice(0, dashDash)), flags);
}

function pathAnswer(path: string): Answer {
  return { data: { path }, line: path };
}

async function single(repo: Repository, args: readonly string[]): Promise<ParsedRevision> {
  const revisions = args.length === 1 ? await revParse(repo, { revision: args[0] }) : [];
  if (revisions.length === 1) return revisions[0];
  throw new GitsnapError("bad_revision", "needed a single revision", {
    hint: "--verify and --short take one revision, and no range.",
  });
}

function factAnswer(repo: Repository, name: keyof typeof FACTS): Answer {
  const value = FACTS[name].read(repo);
  return { data: { [FACTS[name].key]: value ?? null }, line: value?.toString() };
}

function revisionAnswer(repo: Repository, revision: ParsedRevision, flags: Flags): Answer {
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
