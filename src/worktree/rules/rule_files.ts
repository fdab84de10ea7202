/**
 * Reads the pattern files that say how a path is treated, from the worktree, the index or the
 * user's config directory. `ignore.ts` and `attributes.ts` stack them by directory, in Git's order
 * of precedence. `sparse.ts` reads the sparse-checkout patterns. `format/pattern/` parses them all.
 * `gitmodules.ts` finds the `.gitmodules` that is in force.
 *
 * @module
 */
import { resolve } from "@std/path";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeRulesFile } from "../../format/text_file.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import type { Version } from "../../history/diff/trees.ts";
import { type Config, userConfigPath } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { Context } from "../../system/context.ts";
import { isPermissionError, isSymlinkLoopError } from "../../system/errors.ts";
import { lstat, readUserText } from "../../system/files.ts";
import type { FileInfo } from "../../system/syscalls.ts";

/** Reads a rule file in the worktree. A symlink could lead anywhere, so it is not followed. */
export function readWorktreeRules(
  context: Context,
  top: string,
  path: string,
  decode?: typeof decodeRulesFile,
): string | undefined {
  const info = lstatIfReachable(`${top}/${path}`);
  if (info?.isSymlink) context.notice("warning", `'${path}' is a symlink, so it is not read`);
  return info?.isFile ? readRules(context, `${top}/${path}`, decode) : undefined;
}

/** The directory may be unsearchable, or a symlink to itself that a checkout is about to replace. */
function lstatIfReachable(path: string): FileInfo | undefined {
  try {
    return lstat(path);
  } catch (error) {
    if (!isSymlinkLoopError(error) && !isPermissionError(error)) throw error;
  }
}

export async function readStagedRules(
  objects: Objects,
  entry: Version & { path: string } | undefined,
  context?: Context,
): Promise<string | undefined> {
  if (!entry || !isRegularFile(entry.mode)) return undefined;
  const { size } = await objects.info(entry.oid);
  enforceLimit(`the size of '${entry.path}'`, size, LIMITS.textFile);
  return decodeRulesFile(await objects.readBlob(entry.oid), entry.path, context);
}

/** Reads a rule file. As in git, one that may not be read gets a warning and is skipped. */
export function readRules(
  context: Context,
  path: string,
  decode = decodeRulesFile,
): string | undefined {
  try {
    const text = readUserText(path, context, decode);
    const problem = text && encodingProblem(text);
    if (problem) context.notice("warning", `'${path}' ${problem}`);
    return text;
  } catch (error) {
    if (!isPermissionError(error)) throw error;
    context.notice("warning", `unable to read '${path}': permission denied`);
  }
}

/** What is wrong with the line ends or encoding of a rule file, which is still read literally. */
function encodingProblem(text: string): string | undefined {
  if (!text.includes("\n") && /\r./.test(text)) {
    return "ends its lines with CR alone, so it reads as one line; save it with LF or CRLF";
  }
  if (text.isWellFormed() || !/^(?!#).*?[\udc80-\udcff]/mu.test(text)) return undefined;
  return "is not saved as UTF-8, so its patterns miss names that are not ASCII";
}

/** The user's global rule file: the one that `key` names, or `name` in git's config directory. */
export function userRulesPath(
  { config, context }: { config: Config; context: Context },
  top: string,
  key: string,
  name: string,
): string | undefined {
  const path = config.path(key) ?? userConfigPath(context, name);
  return path ? resolve(top, path) : undefined;
}
