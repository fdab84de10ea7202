/** Writes the config and refs of a new clone, as git does. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { protocolError } from "../../format/pkt_line.ts";
import { BRANCHES, REMOTES } from "../../format/refs/name.ts";
import { displayUrl } from "../../remote/url.ts";
import { type RefUpdate, updateRefs } from "../../store/refs/transaction.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { setsUpRebase } from "../../store/config/remotes.ts";
import type { Repository } from "../../store/repository.ts";
import { isReservedPath, RESERVED_NAME } from "../../system/file_names.ts";
import type { ClonePlan, CloneSettings } from "./layout.ts";

/** Detaches HEAD where the branch would be a file that Windows cannot hold. */
export function withWritableBranch({ context, refs }: Repository, plan: ClonePlan): ClonePlan {
  const { branch, start } = plan;
  if (!branch || !start || !refs.backend.storesRefsApart || !isReservedPath(branch)) return plan;
  context.notice(
    "warning",
    `left out the branch '${printable(branch.slice(BRANCHES.length))}': ${RESERVED_NAME}. ` +
      "HEAD is detached; 'gitsnap switch -c <name>' makes a branch of it",
  );
  return { ...plan, branch: undefined };
}

export function recordConfig(
  repo: Repository,
  { branch, refspec }: ClonePlan,
  { remote, bare, mirror, tags, url, filter }: CloneSettings & { url: string; filter?: string },
): void {
  const rebases = setsUpRebase(repo.config, "remote");
  repo.editConfig((editor) => {
    editor.set(`remote.${remote}.url`, url);
    if (!tags) editor.set(`remote.${remote}.tagOpt`, "--no-tags");
    if (refspec) editor.set(`remote.${remote}.fetch`, refspec);
    if (mirror) editor.set(`remote.${remote}.mirror`, "true");
    if (filter) {
      editor.set("core.repositoryformatversion", "1");
      editor.set(`remote.${remote}.promisor`, "true");
      editor.set(`remote.${remote}.partialclonefilter`, filter);
    }
    if (!branch || bare) return;
    const section = `branch.${branch.slice(BRANCHES.length)}`;
    editor.set(`${section}.remote`, remote).set(`${section}.merge`, branch);
    if (rebases) editor.set(`${section}.rebase`, "true");
  });
}

/** Writes the refs and HEAD, and returns the commit that HEAD is at, if any. */
export async function recordRefs(
  repo: Repository,
  refs: readonly Ref[],
  { branch, start, remoteHead }: ClonePlan,
  { remote, bare, url }: CloneSettings & { url: string },
): Promise<Oid | undefined> {
  await storeInitialRefs(repo, refs);
  const reason = `clone: from ${displayUrl(url)}`;
  const updates: RefUpdate[] = [];
  const remoteHeadName = `${REMOTES}${remote}/HEAD`;
  if (remoteHead) updates.push({ name: remoteHeadName, to: { target: remoteHead }, reason });
  const head = start && await repo.objects.peel(start.oid);
  if (head && head.type !== "commit") {
    const message = `'${start.name}' leads to a ${head.type}, not to a commit`;
    throw new GitsnapError("wrong_object_type", message, { hint: "Choose a branch with -b." });
  }
  if (head && !branch) updates.push({ name: "HEAD", to: head.oid, noFollow: true, reason });
  else if (head && branch && !bare) updates.push({ name: branch, to: head.oid, reason });
  await updateRefs(repo, updates);
  return head?.oid;
}

/** Writes `packed-refs`. No one else knows the repository yet, so no lock or reflog is needed. */
async function storeInitialRefs(repo: Repository, refs: readonly Ref[]): Promise<void> {
  if (refs.length === 0) return;
  const peeled = new Map<Oid, Oid>();
  const byName = new Map<string, Ref>();
  for (const { name, oid } of refs) {
    if (!peeled.has(oid)) peeled.set(oid, (await repo.objects.peel(oid)).oid);
    byName.set(name, { name, oid, peeled: peeled.get(oid) });
  }
  for (const { name } of refs) {
    const above = [...ancestorPaths(name)].find((other) => byName.has(other));
    if (above) throw protocolError(`'${above}' and '${name}' cannot both be refs`);
  }
  repo.refs.backend.storeInitialRefs(byName);
}
