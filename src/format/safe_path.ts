/**
 * Which names from a tree or an index may be written to disk. Whoever made the tree chose them, so
 * the rules of every platform apply on all: a repository that is safe here is safe anywhere.
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { ancestorPaths } from "../base/repo_path.ts";
import { printable } from "../base/text.ts";
import { type FileMode, Mode } from "./object/tree.ts";

/** Characters that HFS+ leaves out when it compares names. */
const IGNORABLE = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** NTFS drops trailing dots and spaces, reads `:` as the start of a stream, and has short names. */
const GIT_DIRECTORY = /^(\.git|git~1)[. ]*(:|$)/i;
const GITMODULES = /^(\.gitmodules|gitmod~[1-4]|gi7eba~[1-9])[. ]*(:|$)/i;

/** A path without any of these needs no closer look. */
const SUSPECT = /(^|\/)(\.|git~|gitmod~|gi7eba~|\/|$)|[\\\0\u200c-\ufeff]/i;

export function namesGitDirectory(name: string): boolean {
  return readings(name).some((part) => GIT_DIRECTORY.test(part));
}

export function namesGitmodules(name: string): boolean {
  return readings(name).some((part) => GITMODULES.test(part));
}

/** A backslash is legal in a Unix name, but must not hide anything from a Windows checkout. */
function readings(name: string): string[] {
  return name.replace(IGNORABLE, "").split("\\");
}

/** Why one name in a tree must not be written, or `undefined` when it may. */
function nameProblem(name: string, mode?: FileMode): string | undefined {
  if (name === "") return "it has an empty name";
  if (/[/\0]/.test(name)) return "a name holds a separator";
  if (readings(name).some((part) => /^\.\.?$/.test(part))) return "it steps through '.' or '..'";
  if (namesGitDirectory(name)) return "it names the .git directory";
  if (mode === Mode.symlink && namesGitmodules(name)) return ".gitmodules is a symlink";
}

/** As {@linkcode nameProblem}, for a whole path whose last name has `mode`. */
export function pathProblem(path: string, mode?: FileMode): string | undefined {
  if (!SUSPECT.test(path)) return undefined;
  const names = path.split("/");
  for (const [position, name] of names.entries()) {
    const problem = nameProblem(name, position === names.length - 1 ? mode : Mode.tree);
    if (problem) return problem;
  }
}

export function checkSafePath(path: string, mode?: FileMode): void {
  const problem = pathProblem(path, mode);
  if (problem) throw unsafePath(path, problem);
}

export function unsafePath(path: string, problem: string): GitsnapError {
  const hint =
    "Such a path could overwrite other files. If someone else chose it, do not trust them.";
  return invalidPath(path, problem, hint);
}

/** Two paths are one file here. That is common in a tree made on Linux, and no sign of an attack. */
export function clashingPath(path: string, problem: string): GitsnapError {
  const hint = "Have one of the two renamed, or use a file system that tells them apart.";
  return invalidPath(path, problem, hint);
}

function invalidPath(path: string, problem: string, hint: string): GitsnapError {
  const message = `invalid path '${printable(path)}': ${problem}`;
  return new GitsnapError("unsafe_path", message, { hint, data: { path } });
}

/** Two paths that fold alike are one file where case and Unicode form do not count. */
export function foldName(path: string): string {
  return path.normalize("NFC").replace(IGNORABLE, "").toLowerCase();
}

/** For a file system that ignores case: refuses an `added` file that collides with another path. */
export function refuseCaseCollisions(added: readonly string[], all: Iterable<string>): void {
  if (added.length === 0) return;
  const files = Map.groupBy(all, foldName);
  const directories = new Set([...files.keys()].flatMap((path) => [...ancestorPaths(path)]));
  for (const path of added) {
    const folded = foldName(path);
    const other = files.get(folded)?.find((twin) => twin !== path) ??
      [...ancestorPaths(folded)].map((ancestor) => files.get(ancestor)?.[0]).find(Boolean);
    if (other === undefined && !directories.has(folded)) continue;
    const rival = other === undefined ? "a directory" : `'${printable(other)}'`;
    throw clashingPath(path, `it clashes with ${rival} where case is ignored`);
  }
}
