import { smudgeSetting } from "../../../store/lfs/config.ts";
import { findLfsProgram } from "../../../store/lfs/hooks.ts";
import type { Repository } from "../../../store/repository.ts";
import type { Context } from "../../../system/context.ts";

/**
 * The values of `filter.lfs`. To gitsnap it only means "download", but git runs what it names:
 * git-lfs where that is installed, else gitsnap. `null` stands for a key to remove.
 */
export function lfsFilterSettings(
  context: Context,
  skipsSmudge = false,
): { program?: "git-lfs" | "gitsnap"; settings: [key: string, value: string | null][] } {
  const program = findLfsProgram(context);
  const command = program === "git-lfs" ? program : "gitsnap lfs";
  const skip = skipsSmudge ? " --skip" : "";
  const values = {
    clean: `${command} clean -- %f`,
    smudge: `${command} smudge${skip} -- %f`,
    process: program === "git-lfs" ? `${command} filter-process${skip}` : null,
    // git stops at a required filter that it cannot run.
    required: program ? "true" : null,
  };
  if (!program) {
    const warning = "neither git-lfs nor gitsnap is on the PATH, so git will not convert LFS files";
    context.notice("warning", warning);
  }
  return {
    program,
    settings: Object.entries(values).map(([key, value]) => [`filter.lfs.${key}`, value]),
  };
}

/** Sets a new clone up for LFS, unless the user's own config does that already. */
export function installInClone(repo: Repository): void {
  if (smudgeSetting(repo) === "download") return;
  const { settings } = lfsFilterSettings(repo.context);
  repo.editConfig((editor) => {
    for (const [key, value] of settings) if (value !== null) editor.set(key, value);
  });
}
