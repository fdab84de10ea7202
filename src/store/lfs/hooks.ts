/**
 * With git, a `pre-push` hook uploads LFS objects. gitsnap does that itself, so it leaves the hook's
 * LFS lines out, and installs the hook only so that a later `git push` uploads too.
 *
 * @module
 */
import { join } from "@std/path";
import { parseBoolean } from "../../format/config/parse.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Context } from "../../system/context.ts";
import { lstat, readText, stat } from "../../system/files.ts";
import { bundledPrograms, findProgram, searchPath } from "../../system/git_installation.ts";
import { PendingFile } from "../../system/pending_file.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { Repository } from "../repository.ts";

const LFS_EVENTS = ["pre-push", "post-checkout", "post-commit", "post-merge"];
/** What is left of a script travels as one argument. */
const LONGEST_SCRIPT = 16 * 1024;
const LFS_LINES =
  /^[ \t]*(command -v git-lfs .*\|\| \{.*\}|git(-|snap | )lfs (pre-push|post-\w+) "\$@")[ \t\r]*$/gm;
const SHELL_SCRIPT = /^#![ \t]*((?:\S*\/env )?\S*\b(?:ba|da|z)?sh)[ \t\r]*\n/;

/** The program that git can run for LFS. git-lfs comes first, since it is the quicker filter. */
export function findLfsProgram({ env }: Context): "git-lfs" | "gitsnap" | undefined {
  const directories = [...IS_WINDOWS ? bundledPrograms(env) : [], ...searchPath(env)];
  return (["git-lfs", "gitsnap"] as const).find((name) => findProgram(name, directories));
}

/**
 * The command that runs the hook at `path` without its LFS lines: empty if nothing else is in it,
 * and `undefined` if the hook is to run as it is.
 */
export function commandWithoutLfs(
  { context, config }: Repository,
  event: string,
  path: string,
): string | undefined {
  const mayBeLfs = LFS_EVENTS.includes(event) && stat(path)!.size <= LONGEST_SCRIPT;
  const script = mayBeLfs ? readText(path) ?? "" : "";
  const rest = script.replace(LFS_LINES, ":");
  const shell = SHELL_SCRIPT.exec(script)?.[1];
  if (rest === script || shell === undefined) return undefined;
  // Only git-lfs knows file locks, which its hooks verify before a push and apply after a checkout.
  const verifiesLocks = config.entries.some(({ key, value }) =>
    /^lfs\.(.*\.)?locksverify$/.test(key) && parseBoolean(value)
  );
  const needsGitLfs = event !== "pre-push" || verifiesLocks;
  if (needsGitLfs && findLfsProgram(context) === "git-lfs") return undefined;
  const isEmpty = rest.split("\n").every((line) => /^(#.*|:)?$/.test(line.trim()));
  return isEmpty ? "" : `exec ${shell} -c ${quoteForShell(rest)} ${quoteForShell(path)}`;
}

/** Adds the `pre-push` hook, unless the repository has one or keeps its hooks elsewhere. */
export function installPrePushHook({ commonDir, config, context }: Repository): void {
  const path = join(commonDir, "hooks", "pre-push");
  if (config.string("core.hooksPath") !== undefined || lstat(path)) return;
  // A dry run keeps its objects apart, and leaves the git directory as it is.
  if (context.env.GIT_OBJECT_DIRECTORY) return;
  const program = findLfsProgram(context);
  if (!program) return;
  using file = PendingFile.create(join(commonDir, "hooks"), "tmp_", 0o777);
  // git-lfs knows the first of these texts for its own, and would refuse to replace any other.
  file.write(`#!/bin/sh\n${program === "git-lfs" ? "git" : "gitsnap"} lfs pre-push "$@"\n`);
  file.commitAs(path);
}
