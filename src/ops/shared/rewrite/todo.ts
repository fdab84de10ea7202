/** The lists of steps that the sequencer and a rebase keep. format/todo.ts reads their lines. */
import { GitsnapError, isFailure } from "../../../base/error.ts";
import { printable } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import { decodeDeclaredEncoding } from "../../../format/object/commit_encoding.ts";
import { firstLine } from "../../../format/object/message.ts";
import {
  type CommitLine,
  encodeTodoLine,
  type OtherLine,
  parseTodoLine,
} from "../../../format/todo.ts";
import { resolveCommit } from "../../../history/revision/resolve.ts";
import type { Repository } from "../../../store/repository.ts";
import { commentCharFor } from "../commit/edit_message.ts";

export interface CommitItem extends Omit<CommitLine, "revision"> {
  oid: Oid;
}

export type TodoItem = CommitItem | OtherLine;

export async function makeTodo(
  { objects }: Repository,
  command: "pick" | "revert",
  oids: readonly Oid[],
): Promise<CommitItem[]> {
  const items: CommitItem[] = [];
  for (const oid of oids) {
    const { message } = decodeDeclaredEncoding(await objects.readCommit(oid));
    items.push({ command, oid, text: firstLine(message) });
  }
  return items;
}

/** `accept` throws for a step that has no place in the list. An error names its line. */
export async function parseTodo<Item extends TodoItem>(
  repo: Repository,
  text: string,
  accept: (item: TodoItem, earlier: readonly Item[]) => Item | Promise<Item>,
): Promise<Item[]> {
  const items: Item[] = [];
  const commentChar = commentCharFor(repo);
  for (const [index, line] of text.split("\n").entries()) {
    try {
      const parsed = parseTodoLine(line, commentChar);
      if (parsed) items.push(await accept(await resolveLine(repo, parsed), items));
    } catch (error) {
      if (!isFailure(error)) throw error;
      const code = error.code === "unsupported" ? error.code : "invalid_argument";
      const place = `line ${index + 1} of the todo list`;
      throw new GitsnapError(code, `${place}: ${error.message}\n\t${printable(line.trim())}`, {
        hint: code === "unsupported" ? error.hint : undefined,
        data: { line: index + 1 },
        cause: error,
      });
    }
  }
  return items;
}

async function resolveLine(repo: Repository, line: CommitLine | OtherLine): Promise<TodoItem> {
  if (!("revision" in line)) return line;
  const { revision, ...rest } = line;
  return { ...rest, oid: await resolveCommit(repo, revision) };
}

/** The state files have full ids and commands; `style` is for a person. */
export function encodeTodo(
  items: readonly TodoItem[],
  style?: { shorten(oid: Oid): string; abbreviates?: boolean },
): string {
  return items.map((item) =>
    encodeTodoLine(
      "oid" in item ? { ...item, revision: style?.shorten(item.oid) ?? item.oid } : item,
      style?.abbreviates,
    )
  ).join("");
}
