/** `log -g`: the commits that refs have pointed to, from their reflogs and not from ancestry. */
import { GitsnapError } from "../../../base/error.ts";
import { findLoggedRef } from "../../../history/revision/reflog.ts";
import type { Tip } from "../../../history/revision/range.ts";
import type { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Repository } from "../../../store/repository.ts";
import { dateLimit } from "./filter.ts";
import type { Selected } from "./selection.ts";
import type { LogOptions, RefChange, ReflogMove } from "./types.ts";

/** The moves of a ref that its log records, the latest first. */
export async function readRefChanges(repo: Repository, ref: string): Promise<RefChange[]> {
  const logged = await findLoggedRef(repo, ref);
  const { zeroOid } = repo.hash;
  return (logged ? repo.refs.log(logged) : []).reverse()
    .map(({ from, to, committer, message }, index) => (
      { index, oid: to, previous: from === zeroOid ? undefined : from, committer, message }
    ))
    .filter(({ oid }) => oid !== zeroOid);
}

/** The entries of the reflogs that `tips` name. Of several logs, the latest entry comes first. */
export async function* walkReflogs(
  repo: Repository,
  commitCache: CommitCache,
  tips: readonly Tip[],
  options: LogOptions,
): AsyncGenerator<Selected> {
  if (options.graph || options.order || options.reverse || tips.some((tip) => tip.excluded)) {
    throw new GitsnapError("invalid_argument", "a reflog has its own order, and no ranges", {
      hint: "Name refs, and leave out --graph, --reverse, --topo-order and --date-order.",
    });
  }
  const [since = 0, until = Infinity] = [options.since, options.until].map(dateLimit);
  const logs: ReflogMove[][] = [];
  for (const name of new Set(tips.map(({ name }) => name))) {
    logs.push((await movesFrom(repo, name)).reverse());
  }
  const timeOf = (log: ReflogMove[]) => log.at(-1)?.committer.timestamp ?? -1;
  while (logs.some((log) => log.length > 0)) {
    const reflog = logs.reduce((latest, log) => timeOf(log) > timeOf(latest) ? log : latest).pop()!;
    const { oid, committer: { timestamp } } = reflog;
    // A gc may have removed a commit that only an old entry named.
    if (timestamp < since || timestamp > until || !repo.objects.has(oid)) continue;
    if ((await repo.objects.info(oid)).type !== "commit") continue;
    yield { ...await commitCache.node(oid), reflog };
  }
}

/** `name` may say where in the log to start, as `main@{2}` or `main@{yesterday}`. */
async function movesFrom(repo: Repository, name: string): Promise<ReflogMove[]> {
  const [, typed, start] = /^(.*?)(?:@\{(?!(?:u|upstream|push|-\d+)\})([^}]*)\})?$/is.exec(name)!;
  const ref = typed || repo.refs.resolve("HEAD").name;
  const moves = await readRefChanges(repo, ref);
  const selector = start === undefined ? undefined : /^\d{1,8}$/.test(start) ? "index" : "date";
  const date = selector === "date" ? dateLimit(start)! : Infinity;
  const first = moves.findIndex(({ index, committer }) =>
    selector === "index" ? index >= Number(start) : committer.timestamp <= date
  );
  return first < 0 ? [] : moves.slice(first).map((move) => ({ ...move, ref, selector }));
}
