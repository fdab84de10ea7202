/** What a remote branch says about LFS, for operations that have no repository. */
import type { ConfiguredRemote, LfsRemote } from "../../../remote/lfs/types.ts";
import { Config, type Settings } from "../../../store/config/config.ts";
import { LFS_CONFIG, withLfsConfig } from "../../../store/lfs/config.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";

/** The text of the branch's file at `path`, if there is one. */
export type ReadText = (path: string) => Promise<string | undefined> | string | undefined;

/** The user's own attribute files do not count: clones lack them. */
export function branchAttributes(settings: Settings, read: ReadText): Attributes {
  const context = settings.context.with({ env: { GIT_ATTR_NOSYSTEM: "1" }, onNotice: undefined });
  return new Attributes({ context, config: new Config([], context), top: "/", read });
}

/** Tells which paths are in LFS. */
export function lfsPathTest(
  settings: Settings,
  read: ReadText,
): (path: string) => Promise<boolean> {
  const attributes = branchAttributes(settings, read);
  return async (path) => (await attributes.of(path)).get("filter") === "lfs";
}

export async function withBranchConfig(
  settings: Settings,
  remote: LfsRemote,
  read: ReadText,
): Promise<ConfiguredRemote> {
  return { ...remote, config: withLfsConfig(settings, await read(LFS_CONFIG)) };
}
