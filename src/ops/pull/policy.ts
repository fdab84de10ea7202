/** How options and config ask a pull to join two histories. */
import { GitsnapError } from "../../base/error.ts";
import { displayRefName } from "../../format/refs/name.ts";
import type { Repository } from "../../store/repository.ts";
import type { PullOptions } from "./types.ts";

/** A field is `undefined` when neither an option nor the config sets it. */
export interface PullPolicy {
  rebases: boolean | "merges" | "interactive" | undefined;
  fastForward: boolean | "only" | undefined;
  autostash: boolean | undefined;
}

export function choosePolicy(repo: Repository, options: PullOptions): PullPolicy {
  const { config } = repo;
  const rebases = options.rebase ?? configuredRebase(repo);
  if (rebases) refuseMergeOptions(options);
  const setting = config.choice("pull.ff", ["true", "false", "only"]);
  // To ask for a rebase or a merge is to overrule a `pull.ff` that allows neither.
  const configured = setting === "only"
    ? options.rebase !== undefined || "only"
    : setting && setting === "true";
  return {
    rebases,
    fastForward: options.fastForward ?? configured,
    autostash: options.autostash ?? config.boolean("pull.autoStash") ??
      (rebases ? config.boolean("rebase.autoStash") : undefined),
  };
}

function configuredRebase({ config, refs }: Repository): PullPolicy["rebases"] {
  const { branch } = refs.head();
  for (const key of [...branch ? [`branch.${displayRefName(branch)}.rebase`] : [], "pull.rebase"]) {
    const mode = config.choice(key, ["true", "false", "merges", "m", "interactive", "i"]);
    if (mode === "true" || mode === "false") return mode === "true";
    if (mode) return mode.startsWith("m") ? "merges" : "interactive";
  }
  return undefined;
}

function refuseMergeOptions({ squash, noCommit, signoff }: PullOptions): void {
  const flag = squash ? "--squash" : noCommit ? "--no-commit" : signoff && "--signoff";
  if (!flag) return;
  throw new GitsnapError("invalid_argument", `${flag} cannot be used in a pull that rebases`, {
    hint: "Add --no-rebase, or leave it out.",
  });
}
