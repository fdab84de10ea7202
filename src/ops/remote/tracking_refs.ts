/** What happens to remote-tracking branches when their remote is renamed or removed. */
import { REMOTES } from "../../format/refs/name.ts";
import { isExcluded, sourceFor } from "../../format/refs/refspec.ts";
import { checkRefUpdates, type RefUpdate, updateRefs } from "../../store/refs/transaction.ts";
import { appendReflog } from "../../store/refs/reflog.ts";
import { remoteNames, resolveRemote } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";

/** Deletes the remote-tracking refs that `remote` fetches into, and no other remote does. */
export async function deleteTrackingRefs(repo: Repository, remote: string): Promise<void> {
  const remotes = remoteNames(repo.config).map((name) => resolveRemote(repo.config, name));
  await deleteRefs(
    repo,
    repo.refs.names(REMOTES).filter((ref) => {
      const owners = remotes.filter(({ fetch }) =>
        fetch.flatMap((spec) => sourceFor(spec, ref) ?? []).some((from) => !isExcluded(fetch, from))
      );
      return owners.length === 1 && owners[0].name === remote;
    }),
  );
}

/** Moves the refs below one prefix to another, with their logs. The new ones are made first. */
export async function moveTrackingRefs(repo: Repository, from: string, to: string): Promise<void> {
  const { refs } = repo;
  const renamed = (name: string) => name.startsWith(from) ? to + name.slice(from.length) : name;
  const names = refs.names(from);
  const updates = names.map((name): RefUpdate => {
    const { oid, target } = refs.read(name)!;
    const reason = `remote: renamed ${name} to ${renamed(name)}`;
    return { name: renamed(name), to: oid ?? { target: renamed(target) }, expected: null, reason };
  });
  checkRefUpdates(repo, deletions(names));
  await updateRefs(repo, updates);
  updates.forEach(({ name, to: value, reason }, i) => {
    refs.backend.moveLog(names[i], name);
    if (typeof value === "string") {
      appendReflog(repo, name, { from: value, to: value, message: reason });
    }
  });
  await deleteRefs(repo, names);
}

function deleteRefs(repo: Repository, names: readonly string[]): Promise<void> {
  return updateRefs(repo, deletions(names));
}

function deletions(names: readonly string[]): RefUpdate[] {
  return names.map((name) => ({ name, to: null, noFollow: true, reason: "" }));
}
