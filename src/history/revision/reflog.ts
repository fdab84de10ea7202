import { GitsnapError } from "../../base/error.ts";
import { parseApproximateDate } from "../../format/date/approxidate.ts";
import type { Oid } from "../../format/hash.ts";
import { refCandidates } from "../../format/refs/name.ts";
import type { Repository } from "../../store/repository.ts";
import { expandRefShorthand } from "./ref_lookup.ts";
import { unknownRevision } from "./name.ts";

/** In `@{<number>}`, numbers from here on are seconds since 1970. */
const FIRST_TIMESTAMP = 100_000_000;

/** The full name of the ref whose log `name` means. No name means the current branch. */
export async function findLoggedRef(repo: Repository, name: string): Promise<string | undefined> {
  const { refs } = repo;
  if (name === "") return refs.resolve("HEAD").name;
  return refCandidates(await expandRefShorthand(repo, name))
    .filter((candidate) => refs.oid(candidate) !== undefined)
    .flatMap((candidate) => [candidate, refs.resolve(candidate).name])
    .find((candidate) => refs.hasLog(candidate));
}

/** What `<name>@{<selector>}` names: the ref's value so many changes ago, or at that date. */
export async function findInReflog(repo: Repository, name: string, selector: string): Promise<Oid> {
  const text = `${name}@{${selector}}`;
  const ref = await findLoggedRef(repo, name);
  const current = ref && repo.refs.oid(ref);
  if (!ref || !current) throw unknownRevision(text, `'${name || "HEAD"}' has no reflog.`);
  const log = repo.refs.log(ref);
  const isReal = (oid: Oid | undefined): oid is Oid => !!oid && oid !== repo.hash.zeroOid;

  if (/^\d+$/.test(selector) && Number(selector) < FIRST_TIMESTAMP) {
    const oid = Number(selector) === 0
      ? log.at(-1)?.to ?? current
      : log.at(-Number(selector))?.from;
    if (isReal(oid)) return oid;
    throw new GitsnapError(
      "bad_revision",
      `log for '${name || ref}' only has ${log.length} entries`,
      {
        hint: "'gitsnap reflog' lists them.",
        data: { revision: text },
      },
    );
  }

  const time = parseApproximateDate(selector);
  if (time === undefined) throw unknownRevision(text, `'${selector}' is not a number or a date.`);
  if (log.length === 0) throw unknownRevision(text, `The reflog of '${ref}' is empty.`);
  const entry = log.findLast(({ committer }) => committer.timestamp <= time);
  if (entry) return entry === log.at(-1) ? current : entry.to;
  const start = new Date(log[0].committer.timestamp * 1000).toUTCString();
  repo.context.notice("warning", `log for '${name || ref}' only goes back to ${start}`);
  return isReal(log[0].from) ? log[0].from : log[0].to;
}
