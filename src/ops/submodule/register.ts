/** Copies submodules' URLs from `.gitmodules` into config, where the user can change them. */
import { isAbsolute } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { isRelativeUrl, type SubmoduleSection } from "../../format/config/gitmodules.ts";
import { displayUrl } from "../../remote/url.ts";
import { defaultRemote, resolveSubmoduleUrl } from "../shared/submodule/remote.ts";
import { isActive, openSubmodule } from "../shared/submodule/submodule.ts";
import type { Superproject } from "./superproject.ts";
import type { NestedSubmoduleOptions } from "./types.ts";

export async function register(parent: Superproject, paths: readonly string[] = []): Promise<void> {
  const { repo, repo: { config } } = parent;
  const onlyActive = paths.length === 0 && config.strings("submodule.active").length > 0;
  const wanted = (await parent.gitlinks(paths))
    .filter(({ section }) => !onlyActive || (section && isActive(repo, section)))
    .map((gitlink) => parent.requireSection(gitlink))
    .map((section) => {
      const key = `submodule.${section.name}`;
      const isNew = config.string(`${key}.url`) === undefined;
      const url = isNew ? declaredUrl(parent, section) : undefined;
      const update = config.string(`${key}.update`) === undefined ? section.update : undefined;
      return { section, key, url, update, activates: !isActive(repo, section) };
    })
    .filter(({ url, update, activates }) => url || update || activates);
  if (wanted.length === 0) return;
  repo.editConfig((editor) => {
    for (const { key, url, update, activates } of wanted) {
      if (activates) editor.set(`${key}.active`, "true");
      if (url) editor.set(`${key}.url`, url);
      if (update) editor.set(`${key}.update`, update);
    }
  });
  for (const { section, url } of wanted) {
    if (url) parent.report("registered", section, { url: displayUrl(url) });
  }
}

export function declaredUrl(parent: Superproject, { url, path }: SubmoduleSection): string {
  if (url) return resolveSubmoduleUrl(parent.repo, url);
  const message = `.gitmodules has no URL for the submodule '${printable(parent.fullPath(path!))}'`;
  throw new GitsnapError("bad_config", message, { hint: "Give it one with 'submodule set-url'." });
}

/** Overwrites the URLs in config, and those of the submodules' own remotes. */
export async function synchronize(
  parent: Superproject,
  { paths, recursive }: NestedSubmoduleOptions,
): Promise<void> {
  const { repo } = parent;
  for (const { path, section } of await parent.gitlinks(paths)) {
    if (!section || !isActive(repo, section)) continue;
    const url = declaredUrl(parent, section);
    using submodule = openSubmodule(repo, path);
    repo.editConfig((editor) => editor.set(`submodule.${section.name}.url`, url));
    // A remote that is a relative path starts at the top of whichever worktree names it.
    const isRelativePath = isRelativeUrl(section.url!) && !isAbsolute(url) && !/^[^/]*:/.test(url);
    const ownUrl = isRelativePath ? path.replace(/[^/]+/g, "..") + `/${url}` : url;
    submodule?.editConfig((editor) => editor.set(`remote.${defaultRemote(submodule)}.url`, ownUrl));
    parent.report("synchronized", section, { url: displayUrl(url) });
    if (recursive && submodule) await synchronize(parent.enter(submodule, path), { recursive });
  }
}
