/**
 * The `rebase-merge` directory holds a rebase:
 *
 *     head-name, orig-head, onto             the branch, where it was, and its new base
 *     git-rebase-todo, done, msgnum, end     the steps to come, those begun, and their counts
 *     stopped-sha, message, author-script    the commit that waits to be resolved
 *     amend                                  HEAD, if what is staged is to amend it
 *     rewritten-list                         each old id and its new one, for the post-rewrite hook
 *     rewritten-pending                      old ids whose new one awaits more fixups
 *     squash-onto                            for `--root`: an empty commit that stands for no parent
 *     update-refs                            the other branches that move along
 *     autostash                              the stash commit of the local changes
 *
 * Git writes `interactive` for every rebase. A commit that becomes empty stops the rebase, unless
 * there is a file `drop_redundant_commits` or `keep_redundant_commits`.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError, hasCode, unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import { quoteForShell } from "../../format/quote.ts";
import { badLine } from "../../format/todo.ts";
import {
  hasState,
  notInProgressError,
  readState,
  readStateOids,
  rebaseInProgress,
  removeState,
  writeState,
} from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";
import { formatStrategyOptions, parseStrategyOptions } from "../shared/merge/options.ts";
import type { ReplayStyle } from "../shared/rewrite/replay.ts";
import type { PickStep } from "../shared/rewrite/step.ts";
import { encodeTodo, parseTodo, type TodoItem } from "../shared/rewrite/todo.ts";
import { isFixup, isNoop } from "./steps.ts";
import type { ResumeRebaseOptions } from "./types.ts";

export const REBASE = "rebase-merge";
export const REBASE_AUTOSTASH = `${REBASE}/autostash`;
export const TODO = "git-rebase-todo";

const UNSUPPORTED_OPTIONS = ["signoff", "cdate_is_adate", "ignore_date"];

export interface Rebase {
  /** The full name; absent for a detached HEAD. */
  branch: string | undefined;
  original: Oid;
  onto: Oid;
}

/** A rebase while this process works on it. */
export interface Run extends Rebase, ResumeRebaseOptions {
  style: ReplayStyle;
  /** What the reflog calls it. */
  action: string;
  /** What has become of each commit so far. */
  steps: PickStep[];
}

export function writeRebase(repo: Repository, rebase: Run, reschedulesExec?: boolean): void {
  const { style, style: { sign, empty, rootPlaceholder } } = rebase;
  const strategyOptions = formatStrategyOptions(style).map((word) => ` --${word}`).join("");
  writeFiles(repo, {
    "head-name": `${rebase.branch ?? "detached HEAD"}\n`,
    "onto": `${rebase.onto}\n`,
    "orig-head": `${rebase.original}\n`,
    [`${empty}_redundant_commits`]: empty === "stop" ? undefined : "",
    "reschedule-failed-exec": reschedulesExec ? "" : undefined,
    "squash-onto": rootPlaceholder && `${rootPlaceholder}\n`,
    "interactive": "",
    "strategy": strategyOptions ? "ort\n" : undefined,
    "strategy_opts": strategyOptions ? `${strategyOptions}\n` : undefined,
    "gpg_sign_opt": sign ? `-S${sign === true ? "" : sign}\n` : undefined,
  });
}

/** Refuses a rebase that git began and that only git can go on with. */
export function readRebase(repo: Repository): Rebase {
  const found = rebaseInProgress(repo);
  if (!found) throw notInProgressError("rebase");
  const hint = "Go on with 'git rebase --continue', or give it up with 'git rebase --abort'.";
  if (found.directory !== REBASE) throw unsupported("a rebase begun with --apply", hint);
  const [[original], [onto]] = ["orig-head", "onto"]
    .map((name) => readStateOids(repo, `${REBASE}/${name}`));
  if (!original || !onto) throw unstartedError();
  return { branch: found.branch, original, onto };
}

/** Whether there are only remains of a rebase, as git leaves when its autostash fails. */
export function isRebaseUnstarted(repo: Repository): boolean {
  return hasState(repo, REBASE) && !(hasFile(repo, "orig-head") && hasFile(repo, "onto"));
}

export function unstartedError(): GitsnapError {
  return new GitsnapError("corrupt", "the rebase was interrupted before it had begun", {
    hint: "Run 'gitsnap rebase --abort', and start it again.",
  });
}

/** The options that the rebase was started with. */
export function readStyle(repo: Repository): ReplayStyle {
  const strategy = readFile(repo, "strategy")?.trim() ?? "ort";
  const option = UNSUPPORTED_OPTIONS.find((name) => hasFile(repo, name)) ??
    (/^(ort|recursive)$/.test(strategy) ? undefined : strategy);
  if (option) throw unsupported(`going on with '${option}'`, "Go on with git, or abort.");
  const key = readFile(repo, "gpg_sign_opt")?.trim().slice("-S".length);
  return {
    ...parseStrategyOptions(readFile(repo, "strategy_opts")?.match(/[^\s'"-][^\s'"]*/g) ?? []),
    sign: key === "" || key,
    empty: (["drop", "keep"] as const).find((mode) => hasFile(repo, `${mode}_redundant_commits`)) ??
      "stop",
    rootPlaceholder: readStateOids(repo, `${REBASE}/squash-onto`)[0],
  };
}

export function todoPath({ gitDir }: Repository): string {
  return join(gitDir, REBASE, TODO);
}

/** The list as a person may have saved it. */
export function readTodoText(repo: Repository): string {
  try {
    const text = readUserText(todoPath(repo), repo.context);
    if (text !== undefined) return text;
  } catch (error) {
    throw hasCode(error, "bad_encoding") ? todoError(error) : error;
  }
  throw hasState(repo, REBASE) ? unstartedError() : notInProgressError("rebase");
}

/** The steps that remain. */
export async function readTodo(repo: Repository): Promise<TodoItem[]> {
  const hasBegun = !!readFile(repo, "done");
  return await parseTodo<TodoItem>(repo, readTodoText(repo), async (item, earlier) => {
    if (item.command === "revert") throw badLine("'revert' is no command of a rebase");
    if (isFixup(item) && !hasBegun && earlier.every(isNoop)) {
      throw badLine(`'${item.command}' needs a commit before it`);
    }
    if ("oid" in item && !isNoop(item) && (await repo.objects.readCommit(item.oid)).parents[1]) {
      throw badLine("a merge cannot be picked");
    }
    return item;
  }).catch((error) => {
    throw hasCode(error, "invalid_argument", "unsupported") ? todoError(error) : error;
  });
}

/** Marks an error as a mistake in the todo list, and says how to correct that. */
export function todoError({ code, message, hint, data }: GitsnapError): GitsnapError {
  const advice = "Correct the list with 'gitsnap rebase --edit-todo' and then use --continue, " +
    "or give up with --abort.";
  return new GitsnapError(code, message, {
    hint: hint ? `${hint}\n${advice}` : advice,
    data: { ...data, todo: true },
  });
}

/** Moves the first `count` steps of `todo` to the `done` file. */
export function writeProgress(repo: Repository, todo: readonly TodoItem[], count: number): void {
  const done = (readFile(repo, "done") ?? "") + encodeTodo(todo.slice(0, count));
  const begun = done.split("\n").length - 1;
  writeFiles(repo, {
    [TODO]: encodeTodo(todo.slice(count)),
    "done": done || undefined,
    "msgnum": `${begun}\n`,
    "end": `${begun + todo.length - count}\n`,
  });
}

export function writeStop(
  repo: Repository,
  { source: oid, author, message, amended }: {
    source: Oid;
    author: Identity;
    message: string;
    amended?: Oid;
  },
): void {
  writeFiles(repo, {
    "amend": amended && `${amended}\n`,
    "message": message,
    "author-script": `GIT_AUTHOR_NAME=${quoteForShell(author.name)}\n` +
      `GIT_AUTHOR_EMAIL=${quoteForShell(author.email)}\n` +
      `GIT_AUTHOR_DATE='@${author.timestamp} ${author.timezone}'\n`,
    "stopped-sha": `${oid}\n`,
  });
  writeState(repo, { REBASE_HEAD: `${oid}\n` });
}

/** The commit that the rebase stopped at, and the one that staged changes are to amend. */
export function readStop(repo: Repository): { source?: Oid; amended?: Oid } {
  const [[source], [amended]] = ["stopped-sha", "amend"]
    .map((name) => readStateOids(repo, `${REBASE}/${name}`));
  return { source, amended };
}

export function clearStop(repo: Repository): void {
  removeFiles(repo, "stopped-sha", "amend", "message", "author-script", "patch");
  removeState(repo, "REBASE_HEAD", "MERGE_MSG");
}

/** Adds to the list of old and new ids. An old id without a new one gets the next that is given. */
export function recordRewritten(
  repo: Repository,
  pairs: readonly [old: Oid | undefined, made: Oid | undefined][],
): void {
  const pending = readStateOids(repo, `${REBASE}/rewritten-pending`);
  let added = "";
  for (const [old, made] of pairs) {
    if (old) pending.push(old);
    if (made) added += pending.splice(0).map((oid) => `${oid} ${made}\n`).join("");
  }
  if (added) {
    writeFiles(repo, { "rewritten-list": (readFile(repo, "rewritten-list") ?? "") + added });
  }
  if (pending.length === 0) removeFiles(repo, "rewritten-pending");
  else writeFiles(repo, { "rewritten-pending": `${pending.join("\n")}\n` });
}

export function hasFile(repo: Repository, name: string): boolean {
  return hasState(repo, `${REBASE}/${name}`);
}

export function readFile(repo: Repository, name: string): string | undefined {
  return readState(repo, `${REBASE}/${name}`);
}

export function writeFiles(repo: Repository, files: Record<string, string | undefined>): void {
  for (const [name, text] of Object.entries(files)) {
    writeState(repo, { [`${REBASE}/${name}`]: text });
  }
}

export function removeFiles(repo: Repository, ...names: string[]): void {
  removeState(repo, ...names.map((name) => `${REBASE}/${name}`));
}
