/** Finds, reads and edits the files that config comes from. */
import { dirname, isAbsolute, join, resolve } from "@std/path";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { ConfigEditor } from "../../format/config/edit.ts";
import { parseBoolean, parseConfig } from "../../format/config/parse.ts";
import { compileGlob } from "../../format/pattern/glob.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { Context } from "../../system/context.ts";
import { readText, readUserText, stat } from "../../system/files.ts";
import { systemFiles } from "../../system/git_installation.ts";
import { followSymlink, realPath, withSlashes } from "../../system/paths.ts";
import { LockFile } from "../../system/pending_file.ts";
import { isGranted } from "../../system/permissions.ts";
import { realPathOrThrow } from "../../system/syscalls.ts";
import type { Refs } from "../refs/refs.ts";
import {
  Config,
  type ConfigEntry,
  type ConfigScope,
  expandHome,
  homeDirectory,
  stringValue,
  userConfigPath,
} from "./config.ts";
import { commandEntries } from "./environment.ts";

export interface ConfigFile {
  scope: ConfigScope;
  path: string;
}

/** The system and global config files, lowest precedence first. They need not exist. */
export function outerConfigFiles(context: Context): ConfigFile[] {
  const { env } = context;
  const home = homeDirectory(context);
  const system = parseBoolean(env.GIT_CONFIG_NOSYSTEM ?? "")
    ? []
    : env.GIT_CONFIG_SYSTEM === undefined
    ? systemFiles(env, "gitconfig")
    : [env.GIT_CONFIG_SYSTEM];
  const global = env.GIT_CONFIG_GLOBAL === undefined
    ? [userConfigPath(context, "config"), home && join(home, ".gitconfig")]
    : [env.GIT_CONFIG_GLOBAL];
  const inScope = (scope: ConfigScope) => (path: string | undefined) =>
    path ? [{ scope, path: isAbsolute(path) ? path : resolve(context.cwd, path) }] : [];
  return [...system.flatMap(inScope("system")), ...global.flatMap(inScope("global"))];
}

/** The config outside any repository. Files that Deno has no permission to read are skipped. */
export function loadOuterConfig(context: Context): Config {
  const files = outerConfigFiles(context).filter(({ path }) => mayRead(path));
  return new Config(readConfigEntries(context, files), context);
}

function mayRead(path: string): boolean {
  return isGranted({ name: "read", path });
}

/** One file's own entries, without what it includes. */
export function readConfigFile({ scope, path }: ConfigFile, context?: Context): ConfigEntry[] {
  return parseConfig(readUserText(path, context) ?? "", path)
    .filter((item) => item.kind === "variable")
    .map(({ key, value }) => ({ key, value, scope, file: path }));
}

/** The entries of `files`, then those of the environment and `-c`, with includes expanded. */
export function readConfigEntries(
  context: Context,
  files: readonly ConfigFile[],
  repo?: { gitDir: string; refs?: Refs },
  overrides: readonly ConfigEntry[] = commandEntries(context),
): ConfigEntry[] {
  const topLevel = [...files.flatMap((file) => readConfigFile(file, context)), ...overrides];
  let remoteUrls: string[] | undefined;
  let count = 0;
  let includes = 0;
  let includedBytes = 0;

  function expand(entries: ConfigEntry[], depth: number): ConfigEntry[] {
    enforceLimit("the depth of config includes", depth, LIMITS.includeDepth);
    enforceLimit("the number of config entries", count += entries.length, LIMITS.configEntries);
    return entries.flatMap((entry) => {
      const include = /^include(?:if\.(.*))?\.path$/s.exec(entry.key);
      if (!include || (include[1] !== undefined && !conditionHolds(include[1], entry))) {
        return [entry];
      }
      const path = includedPath(entry, context);
      enforceLimit("the number of config includes", ++includes, LIMITS.includes);
      includedBytes += stat(path)?.size ?? 0;
      enforceLimit("the size of all included config", includedBytes, LIMITS.textFile);
      const included = readConfigFile({ scope: entry.scope, path }, context);
      return included.length === 0 ? [entry] : [entry, ...expand(included, depth + 1)];
    });
  }

  function conditionHolds(condition: string, entry: ConfigEntry): boolean {
    const [, kind, pattern] = /^(gitdir(?:\/i)?|onbranch|hasconfig:remote\.\*\.url):(.*)$/s
      .exec(condition) ?? [];
    if (kind === undefined) return false;
    if (kind.startsWith("hasconfig")) return allRemoteUrls().some(pathGlob(pattern));
    if (!repo) return false;
    if (kind === "onbranch") {
      const branch = repo.refs && currentBranchName(repo.refs);
      return branch !== undefined && pathGlob(pattern)(branch);
    }
    const matches = pathGlob(gitDirPattern(pattern, entry, context), kind.endsWith("/i"));
    return gitDirSpellings(repo.gitDir, context).map(withSlashes).some(matches);
  }

  function allRemoteUrls(): string[] {
    if (remoteUrls) return remoteUrls;
    // The list is empty while it is collected: a file included by `hasconfig` cannot add URLs.
    remoteUrls = [];
    const urls = expand(topLevel, 0).filter(({ key }) => /^remote\..*\.url$/s.test(key));
    return remoteUrls = urls.map(stringValue);
  }

  return expand(topLevel, 0);
}

/** The short name of the branch that HEAD names. A broken HEAD must not make config unreadable. */
function currentBranchName(refs: Refs): string | undefined {
  try {
    const target = refs.read("HEAD")?.target;
    return target?.startsWith(BRANCHES) ? target.slice(BRANCHES.length) : undefined;
  } catch (error) {
    if (!hasCode(error, "corrupt")) throw error;
  }
}

function includedPath(entry: ConfigEntry, context: Context): string {
  const path = expandHome(stringValue(entry), context);
  if (entry.file) return resolve(dirname(entry.file), path);
  if (isAbsolute(path)) return path;
  throw new GitsnapError("bad_config", `the relative include '${path}' must come from a file`, {
    hint: "Give the full path.",
  });
}

function pathGlob(pattern: string, ignoreCase = false): (text: string) => boolean {
  return compileGlob(pattern.replace(/\/$/, "/**"), { pathname: true, ignoreCase });
}

function gitDirPattern(pattern: string, { file }: ConfigEntry, context: Context): string {
  if (pattern.startsWith("./") && file) {
    const directory = withSlashes(dirname(realPathOrThrow(file)));
    return directory.replace(/[*?[\\]/g, "\\$&") + pattern.slice(1);
  }
  if (pattern.startsWith("~/") && homeDirectory(context)) {
    const home = expandHome("~", context);
    return withSlashes(realPath(home) ?? home) + pattern.slice(1);
  }
  return isAbsolute(pattern) ? pattern : `**/${pattern}`;
}

/** The git directory's real path, and its path through the symlinks by which the user's shell got here. */
function gitDirSpellings(gitDir: string, { env }: Context): string[] {
  const viaShell = env.PWD && join(env.PWD, ".git");
  const isSame = viaShell && viaShell !== gitDir &&
    mayRead(viaShell) &&
    realPath(viaShell) === gitDir;
  return isSame ? [gitDir, viaShell] : [gitDir];
}

/** Edits a config file under its lock. A symlinked file stays a symlink and keeps its mode. */
export function editConfigFile<T>(path: string, edit: (editor: ConfigEditor) => T): T {
  const target = followSymlink(path);
  const info = stat(target);
  if (!stat(dirname(target))) {
    throw new GitsnapError("not_found", `cannot write '${target}': its directory does not exist`);
  }
  // The rename would put a file in the place of a pipe, or of a device such as /dev/null.
  if (info && !info.isFile) {
    throw new GitsnapError("io", `cannot write '${target}': it is not a regular file`, {
      hint: "Choose another config file.",
      data: { path: target },
    });
  }
  using lock = LockFile.acquire(target, 0, info?.mode ?? undefined);
  const before = readUserText(target) ?? "";
  const editor = new ConfigEditor(before, path);
  const result = edit(editor);
  if (editor.text === before) return result;
  const byteOrderMark = readText(target)?.startsWith("\ufeff") ? "\ufeff" : "";
  lock.write(byteOrderMark + editor.text).commit();
  return result;
}
