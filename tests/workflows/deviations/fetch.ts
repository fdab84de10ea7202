/** Deviations of `fetch`. */
import { boundaryOf } from "../state.ts";
import { command, gitSays, type Rule } from "./rule.ts";

export const FETCH_RULES: Record<string, Rule> = {
  // Git fails without a word, though it succeeds without --depth.
  "a shallow fetch from an empty remote succeeds": {
    when: [
      command(/^fetch --depth/),
      gitSays(/^$/),
      ({ before, ours }) =>
        ours.code === 0 && [...before.remote.keys()].every((name) => name === "HEAD"),
    ],
    mayDiffer: () => ({ success: true }),
  },

  // As in git 2.55. Git 2.39 also deepens the branches that were not asked for.
  "--deepen moves only the boundary of the branch that is fetched": {
    when: [
      command(/^fetch --deepen=1 origin /),
      ({ args, before, git, ours, objects }) => {
        const [old, gits, our] = [before, git.state, ours.state].map(boundaryOf);
        const fetched = new Set([before.remote.get(`refs/heads/${args.at(-1)}`)!]);
        for (const oid of fetched) {
          if (!old.has(oid)) objects.parents(oid).forEach((parent) => fetched.add(parent));
        }
        const elsewhere = old.difference(fetched);
        const belowElsewhere = new Set([...elsewhere].flatMap((oid) => objects.parents(oid)));
        return elsewhere.isSubsetOf(our) && our.difference(gits).isSubsetOf(elsewhere) &&
          gits.difference(our).isSubsetOf(belowElsewhere);
      },
    ],
    mayDiffer: () => ({ records: ["shallow"] }),
  },
};
