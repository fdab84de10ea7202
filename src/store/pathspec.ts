/** Turns pathspecs and paths, as typed in the current directory, into paths in the repository. */
import { isAbsolute, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { ancestorPaths } from "../base/repo_path.ts";
import { parseBoolean } from "../format/config/parse.ts";
import { type Magic, Pathspec, type PathspecItem, splitMagic } from "../format/pattern/pathspec.ts";
import { pathBelow, realPath, withSlashes } from "../system/paths.ts";
import type { Config } from "./config/config.ts";
import type { Repository } from "./repository.ts";

/** What typed paths count from: a repository, or a plain directory that stands for one. */
export type PathBase = Pick<Repository, "config" | "context" | "gitDir" | "prefix" | "worktree">;

/**
 * Reads pathspecs that were typed in the current directory. If there are none, or only exclusions,
 * they start from the whole repository or, with `fromHere`, from the current directory. Those in
 * config are read `fromTop`.
 */
export function parsePathspec(
  repo: PathBase,
  args: readonly string[] = [],
  { fromHere = false, fromTop = false } = {},
): Pathspec {
  const items = args.map((arg) => parseItem(repo, arg, fromTop));
  if (fromHere && items.every((item) => item.exclude)) items.push(parseItem(repo, "."));
  return items.length === 0 ? Pathspec.all : new Pathspec(items);
}

/** A path that was typed in the current directory, as a path in the repository. */
export function toRepoPath(repo: PathBase, typed: string): string {
  return resolveTyped(repo, repo.prefix, typed).path;
}

/** macOS may spell `é` as two characters; with `core.precomposeUnicode` git records it as one. */
export function precomposer(config: Config): (name: string) => string {
  const isOn = config.boolean("core.precomposeUnicode");
  return isOn ? (name) => name.normalize("NFC") : (name) => name;
}

function parseItem(repo: PathBase, original: string, fromTop = false): PathspecItem {
  if (original === "") throw emptyPathspec();
  const { magic, pattern } = withEnvironment(repo, original);
  const { path, prefixLength } = resolveTyped(
    repo,
    magic.top || fromTop ? "" : repo.prefix,
    pattern,
  );
  const isDirectory = path !== "" && /(^|\/)\.{0,2}$/.test(withSlashes(pattern));
  return { ...magic, original, pattern: isDirectory ? `${path}/` : path, prefixLength };
}

export function emptyPathspec(): GitsnapError {
  return new GitsnapError("invalid_argument", "an empty string is not a valid pathspec", {
    hint: "Use '.' to match every path.",
  });
}

function withEnvironment(repo: PathBase, text: string): { magic: Magic; pattern: string } {
  const isSet = (name: string) => parseBoolean(repo.context.env[`GIT_${name}_PATHSPECS`] ?? "");
  if (isSet("LITERAL")) return { magic: { literal: true }, pattern: text };
  const { magic, pattern } = splitMagic(text);
  if (isSet("GLOB") && !magic.literal) magic.glob = true;
  if (isSet("NOGLOB") && !magic.glob) magic.literal = true;
  if (isSet("ICASE")) magic.icase = true;
  return { magic, pattern };
}

function resolveTyped(
  repo: PathBase,
  prefix: string,
  typed: string,
): { path: string; prefixLength: number } {
  const text = precomposer(repo.config)(typed);
  if (isAbsolute(text)) {
    return { path: belowWorktree(repo, text) ?? refuseOutside(repo, typed), prefixLength: 0 };
  }
  const names = prefix === "" ? [] : prefix.split("/");
  let fromPrefix = names.length;
  for (const name of withSlashes(text).split("/")) {
    if (name === "..") {
      if (names.pop() === undefined) refuseOutside(repo, typed);
      fromPrefix = Math.min(fromPrefix, names.length);
    } else if (name !== "" && name !== ".") names.push(name);
  }
  const prefixLength = names.slice(0, fromPrefix).reduce((sum, name) => sum + name.length + 1, 0);
  return { path: names.join("/"), prefixLength };
}

/** An absolute path as a path in the worktree. Only symlinks above the worktree are followed. */
function belowWorktree({ worktree }: PathBase, absolute: string): string | undefined {
  if (worktree === undefined) return undefined;
  const direct = pathBelow(worktree, absolute);
  if (direct !== undefined) return direct;
  for (const leading of ancestorPaths(`${withSlashes(resolve(absolute))}/`)) {
    const isTop = leading !== "" && realPath(leading) === worktree;
    if (isTop) return pathBelow(leading, absolute);
  }
}

function refuseOutside(repo: PathBase, path: string): never {
  throw new GitsnapError(
    "path_outside_repository",
    `'${path}' is outside the repository at '${repo.worktree ?? repo.gitDir}'`,
    { hint: "Name a path inside it, or choose another repository with -C.", data: { path } },
  );
}
