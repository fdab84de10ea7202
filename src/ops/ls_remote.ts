import { GitsnapError } from "../base/error.ts";
import { compileGlob } from "../format/pattern/glob.ts";
import { BRANCHES, TAGS } from "../format/refs/name.ts";
import { openPackSource } from "../remote/fetch/source.ts";
import type { LoginOptions } from "../remote/transport.ts";
import { defaultRemoteName, resolveRemote } from "../store/config/remotes.ts";
import type { Repository } from "../store/repository.ts";
import type { ContextOptions } from "../system/context.ts";
import { optionalRepository, settingsOf } from "./shared/optional_repository.ts";

/** Which refs {@linkcode lsRemote} lists, and whose. */
export interface LsRemoteOptions extends LoginOptions {
  /** A remote's name, a URL or a path. By default, the current branch's remote. */
  remote?: string;
  /** List branches, and with `tags` those too, but nothing else. */
  heads?: boolean;
  /** List tags, and with `heads` those too, but nothing else. */
  tags?: boolean;
  /** Globs, of which one must match the end of a name, from a slash on. */
  patterns?: readonly string[];
}

/** A ref in another repository. */
export interface RemoteRef {
  /** The full name, or `HEAD`. */
  name: string;
  /** The object that it names. */
  oid: string;
  /** For a symbolic ref: the ref that it leads to, if the server tells. */
  target?: string;
  /** For an annotated tag: the object that it leads to. */
  peeled?: string;
}

/** Lists another repository's refs. Without a repository of your own, pass `ContextOptions`. */
export async function lsRemote(
  from: Repository | ContextOptions,
  options: LsRemoteOptions = {},
): Promise<RemoteRef[]> {
  const opened = optionalRepository(from);
  const settings = settingsOf(opened);
  const wanted = options.remote ??
    defaultRemoteName(settings.config, opened.repo?.refs.head().branch, "fetch");
  const { name, urls: [url] } = resolveRemote(settings.config, wanted);
  if (options.remote === undefined && name === undefined && url === "origin") {
    throw new GitsnapError("remote_not_found", "no remote is configured to list refs from", {
      hint: "Give a URL, or add a remote with 'gitsnap remote add origin <url>'.",
    });
  }
  const prefixes = options.heads || options.tags
    ? [...options.heads ? [BRANCHES] : [], ...options.tags ? [TAGS] : []]
    : undefined;
  await using source = await openPackSource(settings, url, { ...options, remote: name });
  const { refs } = await source.listRefs(prefixes);
  const matches = tailMatcher(options.patterns);
  return refs.filter(({ name, peeled }) =>
    (prefixes?.some((prefix) => name.startsWith(prefix)) ?? true) &&
    (matches(name) || (peeled !== undefined && matches(`${name}^{}`)))
  );
}

/** Whether a name ends in one of `patterns`. With none, every name does. */
export function tailMatcher(patterns: readonly string[] = []): (name: string) => boolean {
  const globs = patterns.map((pattern) => compileGlob(`*/${pattern}`, { pathname: false }));
  return (name) => globs.length === 0 || globs.some((glob) => glob(`/${name}`));
}
