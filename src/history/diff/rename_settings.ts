import type { Config } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import type { RenameOptions } from "./renames.ts";

/** What `<section>.renames` and `.renameLimit`, else those of `diff`, ask for; `undefined` is off. */
export function configuredRenames(
  config: Config,
  section: "diff" | "status" | "merge" = "diff",
): RenameOptions | undefined {
  const words = ["true", "false", "copy", "copies"] as const;
  const setting = config.choice(`${section}.renames`, words) ??
    config.choice("diff.renames", words);
  const limit = config.integer(`${section}.renameLimit`) ?? config.integer("diff.renameLimit");
  return setting === "false" ? undefined : { limit, copies: setting?.startsWith("cop") };
}

/** An `onLimit` that tells the user which setting to raise. */
export function renameLimitWarning(context: Context, section: string): (needed: number) => void {
  return (needed) =>
    context.notice(
      "warning",
      "exhaustive rename detection was skipped due to too many files.\n" +
        `Set ${section}.renameLimit to at least ${needed} to have it done.`,
    );
}
