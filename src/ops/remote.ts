/**
 * `remote` lists and edits the named remotes in a repository's config. When one is renamed or
 * removed, tracking_refs.ts moves or deletes its remote-tracking branches. query.ts has what asks
 * the remote itself: `show`, `prune` and `set-head`.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { compareText } from "../base/text.ts";
import type { ConfigEditor } from "../format/config/edit.ts";
import { compileRegex } from "../format/pattern/posix_regex.ts";
import { BRANCHES, isWellFormedRefName, REMOTES } from "../format/refs/name.ts";
import { parseRefspec } from "../format/refs/refspec.ts";
import { maskUrl } from "../remote/url.ts";
import { type ConfigEntry, isFromRepository } from "../store/config/config.ts";
import { remoteNames, resolveRemote } from "../store/config/remotes.ts";
import type { Repository } from "../store/repository.ts";
import { deleteTrackingRefs, moveTrackingRefs } from "./remote/tracking_refs.ts";
import type {
  AddRemoteOptions,
  RemoteInfo,
  RemoteName,
  RenameRemoteOptions,
  SetRemoteBranchesOptions,
  SetRemoteUrlOptions,
} from "./remote/types.ts";

/** The remotes, by name. */
export function listRemotes(repo: Repository): RemoteInfo[] {
  return remoteNames(repo.config).sort(compareText).map((name) => remoteInfo(repo, name));
}

/** Adds a remote. Nothing is fetched. */
export function addRemote(repo: Repository, options: AddRemoteOptions): RemoteInfo {
  const { name, url, branches = ["*"], tags } = options;
  checkNewName(repo, name);
  const nested = remoteNames(repo.config)
    .find((other) => name.startsWith(`${other}/`) || other.startsWith(`${name}/`));
  if (nested !== undefined) {
    const problem = `'${name}' and '${nested}' can overwrite each other's remote-tracking branches`;
    repo.context.notice("warning", `${problem}; rename one of them`);
  }
  const refspecs = branches.map((branch) => refspecFor(name, branch));
  repo.editConfig((editor) => {
    editor.add(`remote.${name}.url`, url);
    for (const refspec of refspecs) editor.add(`remote.${name}.fetch`, refspec);
    if (tags !== undefined) editor.set(`remote.${name}.tagOpt`, tags ? "--tags" : "--no-tags");
  });
  return remoteInfo(repo, name);
}

/** Removes a remote, its remote-tracking branches, and the settings that name it. */
export async function removeRemote(
  repo: Repository,
  { name }: RemoteName,
): Promise<RemoteInfo> {
  const removed = getOwnRemote(repo, name);
  repo.checkConfigEditable();
  await deleteTrackingRefs(repo, name);
  repo.editConfig((editor) => {
    for (const key of keysNaming(repo, editor, name)) {
      editor.unset(key);
      if (key.endsWith(".remote")) editor.unset(key.replace(/remote$/, "merge"));
    }
    editor.removeSection(`remote.${name}`);
  });
  return removed;
}

/** Renames a remote, its remote-tracking branches, and every mention of it in config. */
export async function renameRemote(
  repo: Repository,
  { name, newName: to }: RenameRemoteOptions,
): Promise<RemoteInfo> {
  getOwnRemote(repo, name);
  checkNewName(repo, to);
  repo.checkConfigEditable();
  const [oldPrefix, newPrefix] = [`${REMOTES}${name}/`, `${REMOTES}${to}/`];
  const refspecs = repo.config.strings(`remote.${name}.fetch`);
  const unusual = refspecs.filter((refspec) => !refspec.includes(`:${oldPrefix}`));
  if (unusual.length < refspecs.length) await moveTrackingRefs(repo, oldPrefix, newPrefix);
  repo.editConfig((editor) => {
    for (const key of keysNaming(repo, editor, name)) editor.set(key, to);
    editor.renameSection(`remote.${name}`, `remote.${to}`);
    const key = `remote.${to}.fetch`;
    for (const refspec of editor.values(key)) {
      const renamed = refspec!.replace(`:${oldPrefix}`, () => `:${newPrefix}`);
      editor.set(key, renamed, (value) => value === refspec);
    }
  });
  for (const refspec of unusual) {
    repo.context.notice("warning", `the fetch refspec '${refspec}' is left as it was`);
  }
  return remoteInfo(repo, to);
}

/** Changes where a remote is. */
export function setRemoteUrl(repo: Repository, options: SetRemoteUrlOptions): RemoteInfo {
  const { name, url, action = "replace", old, push } = options;
  getOwnRemote(repo, name);
  const key = `remote.${name}.${push ? "pushurl" : "url"}`;
  const pattern = action === "delete" ? url : old;
  const matches = urlMatcher(pattern ?? "");
  repo.editConfig((editor) => {
    const [all, count] = [editor.values(key).length, editor.values(key).filter(matches).length];
    if (action === "add") return void editor.add(key, url);
    if (count === 0 && pattern !== undefined) throw badUrl(`no URL matches '${maskUrl(pattern)}'`);
    if (action === "replace" && count > 1) throw badUrl("more than one URL could be meant");
    if (action === "replace") return void editor.set(key, url, matches);
    if (count === all && !push) throw badUrl("a remote's last URL cannot be deleted");
    editor.unset(key, matches);
  });
  return remoteInfo(repo, name);
}

/** Changes which of a remote's branches a fetch gets. No remote-tracking branch is touched. */
export function setRemoteBranches(repo: Repository, options: SetRemoteBranchesOptions): RemoteInfo {
  const { name, branches, add } = options;
  const remote = getOwnRemote(repo, name);
  const isMirror = repo.config.boolean(`remote.${name}.mirror`);
  const refspecs = branches.map((branch) => refspecFor(name, branch, isMirror));
  repo.editConfig((editor) => {
    if (!add) editor.unset(`remote.${name}.fetch`);
    for (const refspec of refspecs) editor.add(`remote.${name}.fetch`, refspec);
  });
  return remote;
}

function refspecFor(remote: string, branch: string, isMirror = false): string {
  const refspec = isMirror
    ? `+refs/${branch}:refs/${branch}`
    : `+${BRANCHES}${branch}:${REMOTES}${remote}/${branch}`;
  parseRefspec(refspec, "fetch");
  return refspec;
}

/** One remote. Fails with `remote_not_found`. */
export function getRemote(
  repo: Repository,
  { name }: RemoteName,
): RemoteInfo {
  if (remoteNames(repo.config).includes(name)) return remoteInfo(repo, name);
  throw new GitsnapError("remote_not_found", `no such remote: '${maskUrl(name)}'`, {
    hint: "'gitsnap remote -v' lists the remotes.",
    data: { remote: maskUrl(name) },
  });
}

function remoteInfo({ config }: Repository, name: string): RemoteInfo {
  const { urls, pushUrls } = resolveRemote(config, name);
  const shown = (list: string[], ...keys: string[]) =>
    keys.some((key) => config.string(`remote.${name}.${key}`)) ? list.map(maskUrl) : [];
  const filter = config.string(`remote.${name}.partialCloneFilter`);
  return {
    name,
    urls: shown(urls, "url"),
    pushUrls: shown(pushUrls, "url", "pushurl"),
    ...filter && { filter },
  };
}

function getOwnRemote(repo: Repository, name: string): RemoteInfo {
  const remote = getRemote(repo, { name });
  const entries = entriesOf(repo, name);
  if (entries.some(({ file }) => file === repo.configFiles[0].path)) return remote;
  throw new GitsnapError("remote_not_found", `the remote '${name}' is not in .git/config`, {
    hint: `Change it where it is set: in ${entries[0].file ?? "the command line"}.`,
    data: { remote: name },
  });
}

function entriesOf({ config }: Repository, name: string): ConfigEntry[] {
  return config.entries.filter(({ key }) => key.replace(/\.[^.]*$/, "") === `remote.${name}`);
}

function checkNewName(repo: Repository, name: string): void {
  if (!isWellFormedRefName(`${REMOTES}${name}/branch`)) {
    throw new GitsnapError("invalid_ref_name", `'${maskUrl(name)}' is not a valid remote name`, {
      hint: "The name comes first, as in 'gitsnap remote add origin <url>'.",
    });
  }
  if (entriesOf(repo, name).some(isFromRepository)) {
    throw new GitsnapError("already_exists", `remote ${name} already exists`, {
      hint: `To change its URL, run 'gitsnap remote set-url ${name} <url>'.`,
    });
  }
}

/** The settings in the edited file whose value is the remote's name. */
function keysNaming({ config }: Repository, editor: ConfigEditor, name: string): string[] {
  const mention = /^(branch\..*\.(push)?remote|remote\.pushdefault|extensions\.partialclone)$/s;
  const keys = config.entries.filter(({ key, value }) => value === name && mention.test(key))
    .map(({ key }) => key.replace(/pushremote$/, "pushRemote").replace(/default$/, "Default"));
  return [...new Set(keys)].filter((key) => editor.values(key).at(-1) === name);
}

function urlMatcher(pattern: string): (url: string | null) => boolean {
  try {
    const expression = compileRegex(pattern, { syntax: "extended" });
    return (url) => expression.test(url ?? "");
  } catch {
    throw badUrl(`'${maskUrl(pattern)}' is not a valid regular expression`);
  }
}

function badUrl(message: string): GitsnapError {
  return new GitsnapError("invalid_argument", message, {
    hint: "'gitsnap remote get-url --all <name>' lists the URLs; name the old one after the new.",
  });
}
