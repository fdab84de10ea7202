import type { Config } from "./config.ts";
import { remoteNames } from "./remotes.ts";

/** The remotes that have promised the objects which a partial clone lacks, in the order to ask. */
export function promisorRemotes(config: Config): string[] {
  const original = config.string("extensions.partialClone");
  const others = remoteNames(config).filter((name) =>
    name !== original &&
    (config.boolean(`remote.${name}.promisor`) ||
      config.string(`remote.${name}.partialCloneFilter`) !== undefined)
  );
  return original === undefined ? others : [...others, original];
}
