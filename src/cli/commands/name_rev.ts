import { GitsnapError, hasCode } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { resolveRevision } from "../../history/revision/resolve.ts";
import { nameRev } from "../../ops/name_rev.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { abbreviator } from "../objects/abbreviation.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Name commits by the refs that lead to them",
  usage: ["[<options>] <commit>...", "[<options>] (--all | --annotate-stdin)"],
  flags: {
    "name-only": { help: "Print only the names" },
    tags: { help: "Start only from tags" },
    refs: { value: "pattern", repeat: true, help: "Start only from refs that match" },
    exclude: { value: "pattern", repeat: true, help: "Start from no ref that matches" },
    all: { excludes: ["annotate-stdin"], help: "Name every commit that a ref leads to" },
    "annotate-stdin": { aliases: ["stdin"], help: "Copy standard input, and name each full id" },
    undefined: { help: "Print 'undefined' for a commit without a name; --no-undefined fails" },
    always: { help: "With --no-undefined, print a short id and do not fail" },
  },
  printsData: true,
  examples: [["name-rev --name-only --tags HEAD~3", "Tell where a commit stands below a tag"]],
  async run({ flags, args }, session) {
    const { repo } = session;
    const { tags, refs, exclude, "name-only": isNameOnly } = flags;
    const options = { tags, refs, exclude, short: tags && isNameOnly };
    if (args.length > 0 && (flags.all || flags["annotate-stdin"])) {
      throw usageError("--all and --annotate-stdin take no arguments");
    }
    if (flags["annotate-stdin"]) {
      const text = decodeText(await session.readStdin());
      const ids = new RegExp(`[\\da-f]{${repo.hash.hexLength}}(?![\\da-f])`, "g");
      const named = await nameRev(repo, { ...options, revisions: [...new Set(text.match(ids))] });
      const names = new Map(named.map(({ oid, name }) => [oid, name]));
      return session.report(named, (_, out) =>
        out.write(text.replace(ids, (oid) => {
          const name = names.get(oid);
          return !name ? oid : isNameOnly ? name : `${oid} (${name})`;
        })));
    }
    const revisions = flags.all ? undefined : await known(session, args);
    const named = await nameRev(repo, { ...options, revisions });
    const nameless = flags.undefined === false && !flags.always && named.find(({ name }) => !name);
    if (nameless) throw new GitsnapError("not_found", `no ref leads to '${nameless.revision}'`);
    const shorten = abbreviator(repo);
    await session.reportEach(named, ({ revision, oid, name }, out) => {
      name ??= flags.undefined === false ? shorten(oid) : "undefined";
      out.line(isNameOnly ? name : `${revision} ${name}`);
    });
  },
});

/** As in git, a word that names nothing is skipped with a warning. */
async function known({ repo, context }: Session, words: readonly string[]): Promise<string[]> {
  const revisions: string[] = [];
  for (const word of words) {
    try {
      await repo.objects.info(await resolveRevision(repo, word));
      revisions.push(word);
    } catch (error) {
      if (!hasCode(error, "bad_revision", "no_commits", "missing_object")) throw error;
      context.notice("warning", `skipping '${word}': ${error.message}`);
    }
  }
  return revisions;
}
