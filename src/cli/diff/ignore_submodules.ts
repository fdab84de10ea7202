import type { Repository } from "../../store/repository.ts";
import type { Flags } from "../flags.ts";

export const IGNORE_SUBMODULES_FLAG = {
  "ignore-submodules": {
    value: "what",
    implied: "all",
    choices: ["none", "untracked", "dirty", "all"],
    help: "Pass over these changes of submodules",
  },
} as const satisfies Flags;

/** Obeys the flag, which outranks the general setting and, as `submodule.*`, each one's own. */
export function ignoreSubmodules(repo: Repository, value: string | undefined): void {
  if (value === undefined) return;
  const overrides = ["diff.ignoresubmodules", "submodule.*.ignore"]
    .map((key) => ({ key, value, scope: "command" as const }));
  repo.adjustConfig((entries) => [...entries, ...overrides]);
}
