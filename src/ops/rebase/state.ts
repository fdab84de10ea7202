/**
 * The `rebase-merge` directory holds a rebase:
 *
 *     head-name, orig-head, onto             the branch, where it was, and its new base
 *     git-rebase-todo, done, msgnum, end     the steps to come, those begun, and their counts
 *     stopped-sha, message, author-script    the commit that waits to be resolved
 *     rewritten-list                         each old id and its new one, for the post-rewrite hook
 *     update-refs                            the other branches that move along
 *     autostash                              the stash commit of the local changes
 *
 * Git writes `interactive` for every rebase. Only a rebase that is not interactive also has
 * `drop_redundant_commits` or `keep_redundant_commits`, so those files tell the two apart.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import { quoteForShell } from "../../format/quote.ts";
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
import { formatStrategyOptions, parseStrategyOptions } from "../shared/merge/options.ts";
import type { ReplayStyle } from "../shared/rewrite/replay.ts";
import { encodeTodo, parseTodo, type TodoItem } from "../shared/rewrite/todo.ts";

export const REBASE = "rebase-merge";
export const REBASE_AUTOSTASH = `${REBASE}/autostash`;

const UNSUPPORTED_OPTIONS = ["signoff", "cdate_is_adate", "ignore_date", "amend"];

/** A step: a commit to pick, or a branch that is to point to the last one picked. */
export type RebaseItem = TodoItem | { ref: string; line: string };

export interface Rebase {
  /** The full name; absent for a detached HEAD. */
  branch: string | undefined;
  original: Oid;
  onto: Oid;
}

export function writeRebase(repo: Repository, rebase: Rebase, style: ReplayStyle): void {
  const { sign } = style;
  const strategyOptions = formatStrategyOptions(style).map((word) => ` --${word}`).join("");
  writeFiles(repo, {
    "head-name": `${rebase.branch ?? "detached HEAD"}\n`,
    "onto": `${rebase.onto}\n`,
    "orig-head": `${rebase.original}\n`,
    "drop_redundant_commits": "",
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
  const isPlain = has(repo, "drop_redundant_commits") || has(repo, "keep_redundant_commits");
  if (has(repo, "interactive") && !isPlain) throw unsupported("an interactive rebase", hint);
  const [[original], [onto]] = ["orig-head", "onto"]
    .map((name) => readStateOids(repo, `${REBASE}/${name}`));
  if (!original || !onto) throw unstartedError();
  return { branch: found.branch, original, onto };
}

/** Whether there are only remains of a rebase, as git leaves when its autostash fails. */
export function isRebaseUnstarted(repo: Repository): boolean {
  return hasState(repo, REBASE) && !(has(repo, "orig-head") && has(repo, "onto"));
}

function unstartedError(): GitsnapError {
  return new GitsnapError("corrupt", "the rebase was interrupted before it had begun", {
    hint: "Run 'gitsnap rebase --abort', and start it again.",
  });
}

/** The steps that remain, and the options that the rebase was started with. */
export async function readTodo(
  repo: Repository,
): Promise<{ todo: RebaseItem[]; style: ReplayStyle }> {
  const strategy = read(repo, "strategy")?.trim() ?? "ort";
  const option = UNSUPPORTED_OPTIONS.find((name) => has(repo, name)) ??
    (/^(ort|recursive)$/.test(strategy) ? undefined : strategy);
  if (option) throw unsupported(`going on with '${option}'`, "Go on with git, or abort.");
  const text = read(repo, "git-rebase-todo");
  if (text === undefined) throw unstartedError();
  const key = read(repo, "gpg_sign_opt")?.trim().slice("-S".length);
  const style = {
    ...parseStrategyOptions(read(repo, "strategy_opts")?.match(/[^\s'"-][^\s'"]*/g) ?? []),
    sign: key === "" || key,
    keepsRedundant: has(repo, "keep_redundant_commits"),
  };
  const todo: RebaseItem[] = [];
  for (const line of text.split("\n")) {
    const [, ref] = /^(?:update-ref|u) (\S+)/.exec(line) ?? [];
    todo.push(...ref ? [{ ref, line: `${line}\n` }] : await parseTodo(repo, "pick", line));
  }
  return { todo, style };
}

/** Moves the first `count` steps of `todo` to the `done` file. */
export function writeProgress(repo: Repository, todo: readonly RebaseItem[], count: number): void {
  const done = (read(repo, "done") ?? "") + encodeTodo(todo.slice(0, count));
  const begun = done.split("\n").length - 1;
  writeFiles(repo, {
    "git-rebase-todo": encodeTodo(todo.slice(count)),
    "done": done,
    "msgnum": `${begun}\n`,
    "end": `${begun + todo.length - count}\n`,
  });
}

export function writeStop(repo: Repository, oid: Oid, author: Identity, message: string): void {
  writeFiles(repo, {
    "message": message,
    "author-script": `GIT_AUTHOR_NAME=${quoteForShell(author.name)}\n` +
      `GIT_AUTHOR_EMAIL=${quoteForShell(author.email)}\n` +
      `GIT_AUTHOR_DATE='@${author.timestamp} ${author.timezone}'\n`,
    "stopped-sha": `${oid}\n`,
  });
  writeState(repo, { REBASE_HEAD: `${oid}\n` });
}

export function stoppedCommit(repo: Repository): Oid | undefined {
  return readStateOids(repo, `${REBASE}/stopped-sha`)[0];
}

export function clearStop(repo: Repository): void {
  const names = ["stopped-sha", "message", "author-script", "patch"];
  removeState(repo, "REBASE_HEAD", "MERGE_MSG", ...names.map((name) => `${REBASE}/${name}`));
}

/** Adds to the list of old and new ids, and returns all of it. */
export function recordRewritten(repo: Repository, pairs: readonly [Oid, Oid][]): string {
  const list = (read(repo, "rewritten-list") ?? "") +
    pairs.map((pair) => `${pair.join(" ")}\n`).join("");
  if (pairs.length > 0) writeFiles(repo, { "rewritten-list": list });
  return list;
}

function has(repo: Repository, name: string): boolean {
  return hasState(repo, `${REBASE}/${name}`);
}

function read(repo: Repository, name: string): string | undefined {
  return readState(repo, `${REBASE}/${name}`);
}

function writeFiles(repo: Repository, files: Record<string, string | undefined>): void {
  for (const [name, text] of Object.entries(files)) {
    writeState(repo, { [`${REBASE}/${name}`]: text });
  }
}
