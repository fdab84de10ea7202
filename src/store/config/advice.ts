import { parseBoolean } from "../../format/config/parse.ts";
import type { Context } from "../../system/context.ts";
import type { Config } from "./config.ts";

/** Whether to give the advice that the setting `key` can turn off. `GIT_ADVICE=0` turns all off. */
export function wantsAdvice(
  { config, context }: { config: Config; context: Context },
  key: string,
): boolean {
  return parseBoolean(context.env.GIT_ADVICE ?? "1") !== false && config.boolean(key) !== false;
}
