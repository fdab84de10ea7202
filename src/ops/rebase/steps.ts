/** Questions about the steps of a rebase. */
import type { CommitItem, TodoItem } from "../shared/rewrite/todo.ts";

/** Whether the step melds its commit into the one before. */
export function isFixup(item: TodoItem | undefined): item is CommitItem & {
  command: "fixup" | "squash";
} {
  return item?.command === "fixup" || item?.command === "squash";
}

export function isNoop({ command }: TodoItem): boolean {
  return command === "noop" || command === "drop";
}

/** Whether the step makes a commit of its own. */
export function isPick(item: TodoItem): item is CommitItem & {
  command: "pick" | "reword" | "edit";
} {
  return item.command === "pick" || item.command === "reword" || item.command === "edit";
}

/** Whether the first step from `start` on that does anything is a `fixup` or `squash`. */
export function isFixupNext(todo: readonly TodoItem[], start = 0): boolean {
  while (start < todo.length && isNoop(todo[start])) start++;
  return isFixup(todo[start]);
}
