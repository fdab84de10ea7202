/**
 * Has a person edit the todo list, and checks what they saved. A list with a mistake stays in its
 * file as they wrote it. `git-rebase-todo.backup` has the last sound list, and the file `dropped`
 * says that commits of that one are missing against `rebase.missingCommitsCheck`.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { commentCharFor, commented } from "../shared/commit/edit_message.ts";
import { encodeTodo, parseTodo, type TodoItem } from "../shared/rewrite/todo.ts";
import {
  hasFile,
  readFile,
  readTodo,
  readTodoText,
  removeFiles,
  TODO,
  todoError,
  todoPath,
  writeFiles,
} from "./state.ts";
import type { TodoEditor } from "./types.ts";
import { syncRefUpdates } from "./update_refs.ts";

const BACKUP = `${TODO}.backup`;

const HELP = `
The steps run from top to bottom, and may be reordered.

p, pick <commit>      keep the commit
r, reword <commit>    keep it, and edit its message
e, edit <commit>      keep it, and stop so that it can be amended
s, squash <commit>    meld it into the one before, and join their messages
f, fixup <commit>     meld it into the one before, and discard its message;
                      with -C use its message instead, and with -c edit that too
d, drop <commit>      leave it out, as removing its line does
x, exec <command>     run a shell command, and stop if it fails
b, break              stop, until 'gitsnap rebase --continue'
u, update-ref <ref>   point the ref here when the rebase ends

`;

/** Edits the list of a rebase that has not begun. The caller reads it with `acceptTodo`. */
export async function editFirstTodo(
  repo: Repository,
  todo: readonly TodoItem[],
  editor: TodoEditor,
): Promise<void> {
  await offer(repo, todo, `${HELP}An empty list cancels the rebase.`);
  await edit(repo, editor);
}

/** Edits the steps that remain, also if they hold a mistake. */
export async function editRemainingTodo(repo: Repository, editor: TodoEditor): Promise<TodoItem[]> {
  const todo = await readTodo(repo).catch(unlessMistake);
  if (Array.isArray(todo)) await offer(repo, todo, `${HELP}Afterwards, continue the rebase.`);
  await edit(repo, editor);
  return await acceptTodo(repo);
}

/** Reads the edited list, and stores it in the form in which git and gitsnap go on with it. */
export async function acceptTodo(
  repo: Repository,
  { cancelsIfEmpty = false } = {},
): Promise<TodoItem[]> {
  // Git reads no byte-order mark, so it could not show the person their mistake.
  writeFiles(repo, { [TODO]: readTodoText(repo).replaceAll("\r\n", "\n") });
  const todo = await readTodo(repo);
  if (todo.length === 0 && cancelsIfEmpty) return todo;
  await checkForMissingCommits(repo, todo);
  writeFiles(repo, { [TODO]: encodeTodo(todo) });
  syncRefUpdates(repo, todo);
  return todo;
}

/** Returns an error that is about the todo list, and throws any other. */
export function unlessMistake(error: unknown): GitsnapError {
  if (error instanceof GitsnapError && error.data.todo) return error;
  throw error;
}

async function offer(repo: Repository, todo: readonly TodoItem[], help: string): Promise<void> {
  const ids = new ShortIds(repo);
  const abbreviates = repo.config.boolean("rebase.abbreviateCommands");
  const shown = await Array.fromAsync(todo, (item) => markIfEmpty(repo, item));
  const lines = encodeTodo(shown, { shorten: (oid) => ids.shorten(oid), abbreviates });
  writeFiles(repo, {
    [BACKUP]: hasFile(repo, "dropped") ? undefined : encodeTodo(todo),
    [TODO]: `${lines}\n${commented(help.trimStart(), commentCharFor(repo))}`,
  });
}

async function markIfEmpty(repo: Repository, item: TodoItem): Promise<TodoItem> {
  const mark = ` ${commentCharFor(repo)} empty`;
  if (!("oid" in item) || item.text.endsWith(mark)) return item;
  const { tree, parents: [parent] } = await repo.objects.readCommit(item.oid);
  const before = parent && repo.objects.has(parent)
    ? (await repo.objects.readCommit(parent)).tree
    : repo.hash.emptyTree;
  return tree === before ? { ...item, text: item.text + mark } : item;
}

async function edit(repo: Repository, editor: TodoEditor): Promise<void> {
  const edited = await editor(readFile(repo, TODO) ?? "", todoPath(repo));
  if (typeof edited === "string") writeFiles(repo, { [TODO]: edited });
}

async function checkForMissingCommits(repo: Repository, todo: readonly TodoItem[]): Promise<void> {
  const level = repo.config.choice("rebase.missingCommitsCheck", ["ignore", "warn", "error"]);
  const missing = level && level !== "ignore" ? await missingCommits(repo, todo) : [];
  const message = `these commits are gone from the todo list:\n\t${missing.join("\n\t")}`;
  const advice = "To leave a commit out on purpose, keep its line and write 'drop'.";
  if (missing.length > 0 && level === "error") {
    writeFiles(repo, { dropped: "" });
    throw todoError(new GitsnapError("invalid_argument", message, { hint: advice }));
  }
  if (missing.length > 0) repo.context.notice("warning", `${message}\n${advice}`);
  removeFiles(repo, "dropped");
}

async function missingCommits(repo: Repository, todo: readonly TodoItem[]): Promise<string[]> {
  const [before, done] = await Array.fromAsync(
    [BACKUP, "done"],
    (name) => parseTodo(repo, readFile(repo, name) ?? "", (item) => item),
  );
  const listed = new Set([...todo, ...done].map((item) => "oid" in item && item.oid));
  const ids = new ShortIds(repo);
  return before.flatMap((item) =>
    "oid" in item && !listed.has(item.oid) ? `${ids.shorten(item.oid)} ${printable(item.text)}` : []
  );
}
