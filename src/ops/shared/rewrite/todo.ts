/** The lists of steps that the sequencer and a rebase keep: `<command> <id> <subject>` lines. */
import { unsupported } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { firstLine } from "../../../format/object/message.ts";
import { resolveCommit } from "../../../history/revision/resolve.ts";
import type { Repository } from "../../../store/repository.ts";
import { commentCharFor } from "../commit/edit_message.ts";

export interface TodoItem {
  oid: Oid;
  /** As it stands in the file, with its newline. */
  line: string;
}

type TodoCommand = "pick" | "revert";

export async function makeTodo(
  { objects }: Repository,
  command: TodoCommand,
  oids: readonly Oid[],
): Promise<TodoItem[]> {
  const items: TodoItem[] = [];
  for (const oid of oids) {
    const subject = firstLine((await objects.readCommit(oid)).message);
    items.push({ oid, line: `${command} ${oid} ${subject}\n` });
  }
  return items;
}

/** Parses a todo list. A step other than `command` comes from interactive editing, and is refused. */
export async function parseTodo(
  repo: Repository,
  command: TodoCommand,
  text: string,
): Promise<TodoItem[]> {
  const items: TodoItem[] = [];
  const commentChar = commentCharFor(repo);
  for (const line of text.split("\n")) {
    const [word, name] = line.trim().split(/\s+/, 2);
    if (word === "" || word === "noop" || word.startsWith(commentChar)) continue;
    if (word.replace(/^p$/, "pick") !== command || !name) {
      throw unsupported(`the interactive step '${word}'`, "Go on, or abort, with git.");
    }
    items.push({ oid: await resolveCommit(repo, name), line: `${line}\n` });
  }
  return items;
}

export function encodeTodo(items: readonly Pick<TodoItem, "line">[]): string {
  return items.map(({ line }) => line).join("");
}
