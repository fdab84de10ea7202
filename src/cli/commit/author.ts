import { GitsnapError } from "../../base/error.ts";
import { parseApproximateDate } from "../../format/date/approxidate.ts";
import { localDate, parseDate } from "../../format/date/parse.ts";
import type { GitDate, Identity } from "../../format/object/identity.ts";
import { compileRegex } from "../../format/pattern/posix_regex.ts";
import { CommitCache } from "../../history/walk/commit_cache.ts";
import { Walk } from "../../history/walk/walk.ts";
import type { Repository } from "../../store/repository.ts";

/** What `--author` and `--date` say. */
export async function givenAuthor(
  repo: Repository,
  { author, date }: { author?: string; date?: string },
): Promise<Partial<Identity>> {
  return {
    ...author === undefined ? {} : await findPerson(repo, author),
    ...date === undefined ? {} : readDate(date),
  };
}

function readDate(text: string): GitDate {
  const exact = parseDate(text);
  if (exact) return exact;
  const timestamp = parseApproximateDate(text);
  if (timestamp !== undefined) return localDate(new Date(timestamp * 1000));
  throw new GitsnapError("invalid_argument", `invalid date: ${text}`, {
    hint: "Write it like 2024-05-17T09:30:00+02:00 or '2 days ago'.",
  });
}

/** The person that `--author` names: in full or, in a repository, by a pattern. */
export async function findPerson(
  repo: Repository | undefined,
  text: string,
): Promise<Pick<Identity, "name" | "email">> {
  const [, name, email] = /^([^<]*)<([^>]*)>/.exec(text) ?? [];
  if (email !== undefined) return { name, email };
  if (!repo) throw noSuchAuthor(text);
  const pattern = compileRegex(text, { syntax: "basic", ignoreCase: true });
  const tips = [repo.refs.head(), ...repo.refs.list()].flatMap(({ oid }) => oid ?? []);
  const include = await repo.objects.commitsAmong(tips);
  const commitCache = CommitCache.of(repo);
  for await (const { oid } of new Walk(commitCache, { include })) {
    const { name, email } = (await commitCache.read(oid)).author;
    if (pattern.test(`${name} <${email}>`)) return { name, email };
  }
  throw noSuchAuthor(text);
}

function noSuchAuthor(text: string): GitsnapError {
  return new GitsnapError("invalid_argument", `no earlier author matches '${text}'`, {
    hint: "Write it in full, as 'Name <email>'.",
  });
}
