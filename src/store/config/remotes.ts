/** What config says about remotes, and about the branches that follow them. */
import { BRANCHES } from "../../format/refs/name.ts";
import {
  destinationFor,
  isExcluded,
  parseRefspec,
  type Refspec,
} from "../../format/refs/refspec.ts";
import { type Config, type Settings, stringValue } from "./config.ts";

/** A remote, after `insteadOf` rewriting. Its URLs may hold a login: show them with `displayUrl`. */
export interface Remote {
  /** Absent when a URL was given in place of a name. */
  name: string | undefined;
  /** Never empty. A fetch uses the first. */
  urls: string[];
  /** Never empty. A push goes to each. */
  pushUrls: string[];
  fetch: Refspec[];
  push: Refspec[];
}

/** A local branch's upstream or push destination. */
export interface RemoteBranch {
  /** The remote's name or URL; `"."` is this repository. */
  remote: string;
  /** The full name of the branch on the remote. */
  remoteRef: string;
  /** The remote-tracking ref for that branch, if a refspec maps it. The ref need not exist. */
  trackingRef: string | undefined;
}

export function remoteNames(config: Config): string[] {
  return config.subsections("remote");
}

/** The remotes that `remotes.<name>` lists. */
export function remoteGroup(config: Config, name: string): string[] {
  const lists = /^[a-z][a-z\d-]*$/i.test(name) ? config.strings(`remotes.${name}`) : [];
  return [...new Set(lists.join(" ").match(/\S+/g))];
}

/** The remote of that name or, when there is none, the one at that URL or path. */
export function resolveRemote(config: Config, nameOrUrl: string): Remote {
  const values = (key: string) => config.strings(`remote.${nameOrUrl}.${key}`);
  const listed = (key: string) => config.resettableList(`remote.${nameOrUrl}.${key}`);
  const urls = listed("url").length > 0 ? listed("url") : [nameOrUrl];
  const fetchUrl = (url: string) => rewriteUrl(config, url, "insteadof") ?? url;
  const pushAliases = urls.flatMap((url) => rewriteUrl(config, url, "pushinsteadof") ?? []);
  const pushUrls = [listed("pushurl").map(fetchUrl), pushAliases].find((list) => list.length > 0);
  return {
    name: remoteNames(config).includes(nameOrUrl) ? nameOrUrl : undefined,
    urls: urls.map(fetchUrl),
    pushUrls: pushUrls ?? urls.map(fetchUrl),
    fetch: values("fetch").map((text) => parseRefspec(text, "fetch")),
    push: values("push").map((text) => parseRefspec(text, "push")),
  };
}

/** Applies the `url.<base>.<rule>` that matches the most of `url`. */
function rewriteUrl(config: Config, url: string, rule: string): string | undefined {
  let best: { base: string; prefix: string } | undefined;
  for (const entry of config.entries) {
    if (!entry.key.startsWith("url.") || !entry.key.endsWith(`.${rule}`)) continue;
    const prefix = stringValue(entry);
    if (!url.startsWith(prefix) || (best && prefix.length <= best.prefix.length)) continue;
    best = { base: entry.key.slice("url.".length, -rule.length - 1), prefix };
  }
  return best && best.base + url.slice(best.prefix.length);
}

/** The remote to use when none is named. It need not exist. */
export function defaultRemoteName(
  config: Config,
  branchRef: string | undefined,
  direction: "fetch" | "push",
): string {
  const ofBranch = (key: string) => branchRef && config.string(branchKey(branchRef, key));
  const forPush = direction === "push" &&
    (ofBranch("pushRemote") || config.string("remote.pushDefault"));
  const names = remoteNames(config);
  return forPush || ofBranch("remote") || (names.length === 1 ? names[0] : "origin");
}

/** The local ref in which a fetch keeps the remote's ref `remoteRef`. */
export function trackingRefOf({ fetch }: Remote, remoteRef: string): string | undefined {
  return mapRef(fetch, remoteRef);
}

/** What `<branch>@{upstream}` means. */
export function upstreamOf({ config }: Settings, branchRef: string): RemoteBranch | undefined {
  const remote = config.string(branchKey(branchRef, "remote"));
  const [merge] = config.strings(branchKey(branchRef, "merge"));
  if (!remote || !merge) return undefined;
  return remoteBranch(config, remote, merge.startsWith("refs/") ? merge : BRANCHES + merge);
}

/** What `<branch>@{push}` means: where a push without arguments would take the branch. */
export function pushDestinationOf(settings: Settings, branchRef: string): RemoteBranch | undefined {
  const { config } = settings;
  const remote = defaultRemoteName(config, branchRef, "push");
  const { push } = resolveRemote(config, remote);
  if (push.length > 0) {
    const remoteRef = mapRef(push, branchRef);
    return remoteRef === undefined ? undefined : remoteBranch(config, remote, remoteRef);
  }
  const mode = config.boolean(`remote.${remote}.mirror`) ? "current" : pushDefault(config);
  if (mode === "nothing") return undefined;
  const upstream = upstreamOf(settings, branchRef);
  if (mode === "upstream") return upstream;
  const sameName = remoteBranch(config, remote, branchRef);
  return mode !== "simple" || sameName.trackingRef === upstream?.trackingRef ? sameName : undefined;
}

/** Whether `branch.autoSetupRebase` applies to a new upstream that is local, or remote. */
export function setsUpRebase(config: Config, upstream: "local" | "remote"): boolean {
  const when = config.choice("branch.autoSetupRebase", ["never", "local", "remote", "always"]);
  return when === "always" || when === upstream;
}

export function pushDefault(
  config: Config,
): "nothing" | "current" | "upstream" | "simple" | "matching" {
  const modes = ["nothing", "current", "upstream", "tracking", "simple", "matching"] as const;
  const mode = config.choice("push.default", modes) ?? "simple";
  return mode === "tracking" ? "upstream" : mode;
}

function remoteBranch(config: Config, remote: string, remoteRef: string): RemoteBranch {
  const trackingRef = remote === "."
    ? remoteRef
    : trackingRefOf(resolveRemote(config, remote), remoteRef);
  return { remote, remoteRef, trackingRef };
}

function mapRef(refspecs: readonly Refspec[], name: string): string | undefined {
  if (isExcluded(refspecs, name)) return undefined;
  return refspecs.map((refspec) => destinationFor(refspec, name)).find(Boolean);
}

function branchKey(branchRef: string, key: string): string {
  return `branch.${branchRef.slice(BRANCHES.length)}.${key}`;
}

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
