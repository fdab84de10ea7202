/** `remote.<name>.followRemoteHEAD`: what a fetch does about `refs/remotes/<name>/HEAD`. */
import { BRANCHES, REMOTES } from "../../format/refs/name.ts";
import { defaultBranchOf } from "../../remote/protocol/list_refs.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { updateRefs } from "../../store/refs/transaction.ts";
import type { Repository } from "../../store/repository.ts";

export async function followRemoteHead(
  repo: Repository,
  remote: string,
  listed: Ref[],
): Promise<void> {
  const { config, context, refs } = repo;
  const key = `remote.${remote}.followRemoteHEAD`;
  const policy = config.string(key) ?? "never";
  if (policy === "never" || !listed.some(({ name }) => name === "HEAD")) return;
  if (!/^(create|always|warn|warn-if-not-.+)$/.test(policy)) {
    return context.notice("warning", `ignoring the unknown value '${policy}' of ${key}`);
  }
  const branch = defaultBranchOf({ refs: listed }, config)?.slice(BRANCHES.length);
  const [name, target] = [`${REMOTES}${remote}/HEAD`, `${REMOTES}${remote}/${branch}`];
  if (branch === undefined || !refs.oid(target)) return;
  const current = refs.read(name);
  if (current && refs.resolve(name).name === target) return;
  if (!current || policy === "always") {
    await updateRefs(repo, [{ name, to: { target }, noFollow: true, reason: "fetch" }]);
  } else if (policy !== "create" && policy !== `warn-if-not-${branch}`) {
    context.notice(
      "warning",
      `HEAD at '${remote}' is '${branch}', but ${name} is not.\nTo follow it, set ${key} to 'always'.`,
    );
  }
}
