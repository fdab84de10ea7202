import { unsupported } from "../../base/error.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import type { Advertisement } from "../../remote/protocol/advertisement.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";

/** Refuses the settings that ask for more than a plain push. */
export function refuseUnsupportedConfig(
  { config, worktree }: Repository,
  { capabilities }: Advertisement,
): void {
  const signing = config.choice("push.gpgSign", ["true", "false", "if-asked"]);
  if (signing === "true" || (signing === "if-asked" && capabilities.has("push-cert"))) {
    throw unsupported("a signed push (push.gpgSign)", "Add '-c push.gpgSign=false', or use git.");
  }
  const recursion = config.entries.findLast(({ key }) =>
    key === "push.recursesubmodules" || key === "submodule.recurse"
  );
  const recurses = recursion && parseBoolean(recursion.value) !== false;
  if (recurses && worktree && lstat(`${worktree}/.gitmodules`)) {
    throw unsupported(
      `pushing or checking submodules (${recursion.key})`,
      "Push the submodules first and add '-c push.recurseSubmodules=no', or use git.",
    );
  }
}
