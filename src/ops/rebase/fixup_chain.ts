/**
 * The message of a commit and the `fixup` and `squash` steps that follow it. Each step amends HEAD,
 * and only the last gives it its final message. Meanwhile three state files hold the chain:
 *
 *     current-fixups    the command and the commit of each step so far
 *     message-squash    all the messages, with those that are not wanted made comments
 *     message-fixup     the final message, as long as nobody needs to edit it
 *
 * @module
 */
import { bodyOf, cleanMessage, splitMessage } from "../../format/object/message.ts";
import type { Repository } from "../../store/repository.ts";
import type { CommitOptions } from "../commit.ts";
import { commentCharFor, commented, type MessageEditor } from "../shared/commit/edit_message.ts";
import type { CommitItem } from "../shared/rewrite/todo.ts";
import { readFile, removeFiles, writeFiles } from "./state.ts";

/** What decides the message of a commit. */
export type Wording = Pick<CommitOptions, "message" | "editor" | "cleanup">;

/** The steps that have joined the chain; none outside of one. */
export function chainSteps(repo: Repository): string[] {
  return readFile(repo, "current-fixups")?.match(/.+/g) ?? [];
}

/** Adds a step whose commit has `message`, and returns all the messages so far. */
export function extendChain(
  repo: Repository,
  { command, flag, oid }: CommitItem,
  { message, headMessage }: { message: string; headMessage: string },
): string {
  const comment = (text: string) => text && commented(text, commentCharFor(repo));
  const steps = [...chainSteps(repo), `${command} ${oid}`];
  const [isFirst, number] = [steps.length === 1, steps.length + 1];
  const joins = hasSquash(steps);
  // A subject that only served to place the commit is no part of the message.
  const isMarked = (joins ? /^(amend|fixup|squash)!/ : /^amend!/).test(message);
  const subject = isMarked ? `${splitMessage(message).subjectLines.join("\n")}\n` : "";

  let earlier = isFirst
    ? `${comment("This is the 1st commit message:")}\n${headMessage.replace(/[^\n]$/, "$&\n")}`
    : (readFile(repo, "message-squash") ?? "").replace(/.*\n/, "");
  if (flag && !joins) earlier = skipMessages(earlier, commentCharFor(repo));
  const added = command === "squash" || flag
    ? `${comment(`This is the commit message #${number}:`)}\n` +
      comment(subject) + message.slice(subject.length)
    : `${comment(`The commit message #${number} will be skipped:`)}\n${comment(message)}`;
  const all = `${comment(`This is a combination of ${number} commits.`)}${earlier}\n${added}`;

  const sofar = isFirst ? headMessage : readFile(repo, "message-fixup");
  const own = isMarked ? bodyOf(message) : message;
  const final = joins || flag === "-c" || sofar === undefined ? undefined : flag ? own : sofar;
  if (final === undefined) removeFiles(repo, "message-fixup");
  writeFiles(repo, {
    "message-squash": all,
    "message-fixup": final,
    "current-fixups": steps.join("\n"),
  });
  return all;
}

/** Takes back the last step, which was skipped. HEAD still has the messages from before it. */
export function shortenChain(repo: Repository, headMessage: string): void {
  const steps = chainSteps(repo).slice(0, -1);
  if (steps.length === 0) return endChain(repo);
  // A skipped `fixup -C` has put its own message in the place of the final one.
  const skipped = readFile(repo, "done")?.trimEnd().split("\n").at(-1) ?? "";
  if (/^f(ixup)? -C/.test(skipped)) removeFiles(repo, "message-fixup");
  writeFiles(repo, { "message-squash": headMessage, "current-fixups": steps.join("\n") });
}

/** How the last step of a chain is worded. */
export function finalWording(repo: Repository, editor: MessageEditor | undefined): Wording {
  const message = readFile(repo, "message-fixup");
  return message === undefined ? joinedWording(repo, editor) : { message };
}

/** All the messages for a person to edit, or without an editor those that are wanted. */
export function joinedWording(repo: Repository, editor: MessageEditor | undefined): Wording {
  const [all, commentChar] = [readFile(repo, "message-squash") ?? "", commentCharFor(repo)];
  // With `core.commentChar=auto` the editor would get another character, and keep the comments.
  const keepsComments = editor && commentCharFor(repo, all) === commentChar;
  return { message: keepsComments ? all : cleanMessage(all, "strip", commentChar), editor };
}

export function hasSquash(steps: readonly string[]): boolean {
  return steps.some((step) => step.startsWith("squash"));
}

export function endChain(repo: Repository): void {
  removeFiles(repo, "current-fixups", "message-squash", "message-fixup");
}

/** Makes comments of the messages that a `fixup -C` replaces. */
function skipMessages(text: string, commentChar: string): string {
  const heading = /^\S+ (?:This is the|The) (1st commit message|commit message #\d+)[a-z ]*:$/;
  const lines = text.split("\n").slice(0, -1);
  return lines.map((line, index) => {
    const name = line.startsWith(commentChar) && heading.exec(line)?.[1];
    if (name) return commented(`The ${name} will be skipped:`, commentChar);
    const isSpacing = line === "" &&
      [lines[index - 1], lines[index + 1]].some((near) => heading.test(near));
    return isSpacing || line.startsWith(commentChar) ? `${line}\n` : commented(line, commentChar);
  }).join("");
}
