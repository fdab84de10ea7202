import { BRANCHES } from "../format/ref_name.ts";
import type { Config } from "../store/config.ts";
import type { RemoteRefs } from "./list_refs.ts";

/**
 * The full name of the branch that a remote's HEAD is on, which need not exist yet. Where the remote
 * does not tell, it is guessed from HEAD's commit; `undefined` means that no branch is there.
 */
export function defaultBranchOf(
  { refs, unbornHead }: RemoteRefs,
  config: Config,
): string | undefined {
  const head = refs.find(({ name }) => name === "HEAD");
  const told = head ? head.target : unbornHead;
  if (told?.startsWith(BRANCHES)) return told;
  const usual = BRANCHES + (config.string("init.defaultBranch") ?? "master");
  if (!head) return usual;
  const alike = refs.filter(({ name, oid }) => name.startsWith(BRANCHES) && oid === head.oid)
    .map(({ name }) => name);
  return [usual, `${BRANCHES}master`].find((name) => alike.includes(name)) ?? alike[0];
}
