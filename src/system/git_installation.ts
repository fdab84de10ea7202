/**
 * Where an installed git keeps its system-wide files and its programs. gitsnap needs no git, but
 * must behave as the user's git does. The places are found by looking, never by running git.
 *
 * @module
 */
import { basename, dirname, isAbsolute, join } from "@std/path";
import { decodeText } from "../base/text.ts";
import type { Environment } from "./environment.ts";
import { readChunks, stat } from "./files.ts";
import { PATH_LIST_SEPARATOR, realPath } from "./paths.ts";
import { isGranted } from "./permissions.ts";
import { IS_MACOS, IS_WINDOWS } from "./platform.ts";

type SystemFile = "gitconfig" | "gitattributes";

/** Apple's git is part of Xcode or of the command line tools; `xcode-select` links to its choice. */
const APPLE_DIRECTORIES = [
  "/var/db/xcode_select_link",
  "/Applications/Xcode.app/Contents/Developer",
  "/Library/Developer/CommandLineTools",
];

const HELPER_DIRECTORIES = [
  "/usr/lib/git-core",
  "/usr/libexec/git-core",
  "/usr/local/libexec/git-core",
  "/usr/local/opt/git/libexec/git-core",
  "/opt/homebrew/opt/git/libexec/git-core",
  "/Library/Developer/CommandLineTools/usr/libexec/git-core",
  "/Applications/Xcode.app/Contents/Developer/usr/libexec/git-core",
];

/** How much of a script is read to see whether it starts gitsnap. */
const LAUNCHER_BYTES = 4096;

/** Git for Windows has one of these, by processor. */
const WINDOWS_PREFIXES = ["mingw64", "clangarm64", "mingw32"];

/** The system-wide files of that name, lowest precedence first. They need not exist. */
export function systemFiles(env: Environment, name: SystemFile): string[] {
  if (IS_MACOS) return systemFilesOnMacos(env, name);
  if (!IS_WINDOWS) return [`/etc/${name}`];
  const top = gitForWindows(env) ?? (env.ProgramFiles && join(env.ProgramFiles, "Git"));
  return top ? [join(top, "etc", name)] : [];
}

/**
 * The first git on the PATH decides. Homebrew's and MacPorts' read `etc` beside their `bin`. Apple's
 * reads a file of its own, which names the keychain helper, and then the one in `/etc`.
 */
export function systemFilesOnMacos(env: Environment, name: SystemFile): string[] {
  const git = findGit(searchPath(env));
  if (git && git !== "/usr/bin/git") {
    const beside = join(dirname(git), "../etc", name);
    if (isFile(beside) || /^\/(opt\/\w+|usr\/local)\/bin\/git$/.test(git)) return [beside];
  }
  const apples = (env.DEVELOPER_DIR ? [env.DEVELOPER_DIR] : APPLE_DIRECTORIES)
    .map((directory) => join(directory, "usr/share/git-core", name)).find(isFile);
  return [...apples ? [apples] : [], `/etc/${name}`];
}

/** Where git looks for a helper such as `git-credential-osxkeychain`, in order. */
export function helperDirectories(env: Environment): string[] {
  const own = IS_MACOS && env.DEVELOPER_DIR
    ? [join(env.DEVELOPER_DIR, "usr/libexec/git-core"), ...HELPER_DIRECTORIES]
    : HELPER_DIRECTORIES;
  return [env.GIT_EXEC_PATH ?? "", ...searchPath(env), ...IS_WINDOWS ? bundledPrograms(env) : own]
    .filter((directory) => isAbsolute(directory));
}

/**
 * The directories that Git for Windows puts before the PATH of what it runs. They hold `sh`, `ssh`,
 * `vim` and the helpers, none of which a default installation puts on the user's own PATH.
 */
export function bundledPrograms(env: Environment): string[] {
  const top = gitForWindows(env);
  if (!top) return [];
  const prefix = WINDOWS_PREFIXES.find((name) => isFile(join(top, name, "bin/git.exe")));
  return [...prefix ? [`${prefix}/libexec/git-core`, `${prefix}/bin`] : [], "usr/bin"]
    .map((directory) => join(top, directory));
}

export function searchPath(env: Environment): string[] {
  const directories = env.PATH?.split(PATH_LIST_SEPARATOR).filter(Boolean) ?? [];
  return IS_WINDOWS ? directories.map((directory) => directory.replaceAll('"', "")) : directories;
}

export function findProgram(name: string, directories: readonly string[]): string | undefined {
  return directories.map((directory) => join(directory, IS_WINDOWS ? `${name}.exe` : name))
    .find(isFile);
}

/** The first `git` in `directories` that is not gitsnap under that name. */
function findGit(directories: readonly string[]): string | undefined {
  return directories.values().map((directory) => findProgram("git", [directory]))
    .find((path) => path !== undefined && !isGitsnap(path));
}

/** Whether a program is a link to gitsnap, the running binary, or a script that names it. */
function isGitsnap(path: string): boolean {
  try {
    const target = realPath(path) ?? path;
    if (basename(target).startsWith("gitsnap") || target === Deno.execPath()) return true;
    const [start] = readChunks(path, 0, Math.min(stat(path)!.size, LAUNCHER_BYTES));
    return /^#!.*gitsnap/s.test(decodeText(start));
  } catch {
    return false;
  }
}

/** The top of the installation on the PATH, or else of one where an installer puts it. */
function gitForWindows(env: Environment): string | undefined {
  // Its `git.exe` is in `cmd`, `bin` and `mingw64/bin`.
  const git = findGit(searchPath(env).filter((directory) => isAbsolute(directory)));
  const below = (directory: string | undefined, path: string) =>
    directory ? [join(directory, path)] : [];
  return [
    ...below(git, "../.."),
    ...below(git, "../../.."),
    // Scoop puts only a launcher on the PATH.
    ...below(git, "../../apps/git/current"),
    ...below(env.ProgramFiles, "Git"),
    ...below(env.LOCALAPPDATA, "Programs/Git"),
    ...below(env["ProgramFiles(x86)"], "Git"),
  ].find((top) => isFile(join(top, "usr/bin/sh.exe")) || isFile(join(top, "cmd/git.exe")));
}

function isFile(path: string): boolean {
  try {
    return isGranted({ name: "read", path }) && stat(path)?.isFile === true;
  } catch {
    // A PATH may name directories that this user cannot enter.
    return false;
  }
}
