import type { Config } from "../../store/config/config.ts";
import type { PushOptions } from "../shared/push/types.ts";

/** Of `push.recurseSubmodules` and `submodule.recurse`, the one that was set last counts. */
export function configuredRecursion(config: Config): PushOptions["recurseSubmodules"] {
  const key = config.lastKey("push.recurseSubmodules", "submodule.recurse");
  if (key === "submodule.recurse") return config.boolean(key) ? "on-demand" : "no";
  const word = config.choice(key, ["check", "on-demand", "only", "false"]) ?? "false";
  return word === "false" ? "no" : word;
}
