/** Takes a message from its first draft, through hooks and the editor, to the text that is stored. */
import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { encodeText } from "../../../base/text.ts";
import { cleanMessage, type CleanupMode, cutAtScissors } from "../../../format/object/message.ts";
import type { Settings } from "../../../store/config/config.ts";
import { requireHookApproval } from "../../../store/hooks/hooks.ts";
import type { Repository } from "../../../store/repository.ts";
import { readText, readUserText, remove } from "../../../system/files.ts";
import { writeFile } from "../../../system/syscalls.ts";

/** A message that waits in a file for a person to edit it. */
export interface MessageDraft {
  /** The file to edit in place. */
  file: string;
  /** What starts a comment line. */
  commentChar: string;
  /** How the text will be cleaned afterwards. */
  cleanup: CleanupMode;
  /** For a commit: an index file that holds what is being committed. */
  indexFile?: string;
}

/** Lets a person edit a message, and resolves when they are done. */
export type MessageEditor = ((draft: MessageDraft) => Promise<void>) & {
  /** Adds the comments for the person to the file, before `prepare-commit-msg` sees it. */
  annotate?(draft: MessageDraft): Promise<void>;
};

export interface DraftOptions {
  /** The file in the git directory that hooks and the editor work on. */
  fileName: string;
  text: string;
  cleanup: CleanupMode;
  /** Drops all from the scissors line on, whatever `cleanup` is. */
  verbose?: boolean;
  editor?: MessageEditor;
  /** For a commit. `source` tells `prepare-commit-msg` where the text comes from. */
  hooks?: { source: string[]; verify: boolean; env: () => Promise<Record<string, string>> };
}

export async function finishMessage(repo: Repository, options: DraftOptions): Promise<string> {
  const { text, cleanup, editor, hooks } = options;
  const commentChar = commentCharFor(repo, text);
  const file = join(repo.gitDir, options.fileName);
  // The file is written even without a hook or editor, so that the message outlives a failure.
  writeDraft(file, text);
  const runHook = (name: string, source: string[] = []) =>
    requireHookApproval(repo, name, async () => ({
      args: [file, ...source],
      env: await hooks?.env(),
    }));

  const indexFile = editor && (await hooks?.env())?.GIT_INDEX_FILE;
  const draft = { file, commentChar, cleanup, indexFile };
  await editor?.annotate?.(draft);
  const wasPrepared = hooks && await runHook("prepare-commit-msg", hooks.source);
  await editor?.(draft);
  const wasChecked = hooks?.verify && await runHook("commit-msg");
  const final = wasPrepared || editor || wasChecked ? readUserText(file, repo.context) ?? "" : text;
  return cleanMessage(
    options.verbose ? cutAtScissors(final, commentChar) : final,
    cleanup,
    commentChar,
  );
}

function writeDraft(file: string, text: string): void {
  // A merge's message is there already, and must not be found empty after a crash.
  if (file.endsWith("MERGE_MSG") && readText(file) === text) return;
  // In a shared repository the last draft may be another user's.
  remove(file);
  writeFile(file, encodeText(text));
}

/** The cleanup mode: `chosen`, else `commit.cleanup`. `default` and `scissors` depend on `isEdited`. */
export function cleanupMode(
  { config }: Settings,
  chosen: CleanupMode | "default" | undefined,
  isEdited: boolean,
): CleanupMode {
  const mode = chosen ??
    config.choice("commit.cleanup", ["default", "strip", "whitespace", "verbatim", "scissors"]);
  if (mode === undefined || mode === "default") return isEdited ? "strip" : "whitespace";
  return mode === "scissors" && !isEdited ? "whitespace" : mode;
}

/** `commit.verbose`: from 1 on, the editor shows the patch below a scissors line. */
export function commitVerbosity({ config }: Settings): number {
  return Number(config.booleanOrInteger("commit.verbose") ?? 0);
}

/** `core.commentChar`; with `auto`, a character that starts no line of `message`. */
export function commentCharFor({ config }: Settings, message = ""): string {
  const setting = config.string(config.lastKey("core.commentString", "core.commentChar")) || "#";
  if (setting.toLowerCase() !== "auto") return setting;
  const free = [..."#;@!$%^&|:"].find((mark) => !`\n${message}`.includes(`\n${mark}`));
  if (free) return free;
  throw new GitsnapError("bad_config", "every comment character starts a line of the message", {
    hint: "Set core.commentChar to one that does not.",
  });
}

/** Each line of `text` as a comment. */
export function commented(text: string, commentChar: string): string {
  return text.replace(/\n$/, "").split("\n")
    .map((line) => `${commentChar}${/^(\t|$)/.test(line) ? "" : " "}${line}\n`).join("");
}

export function emptyMessage(problem = "the message is empty"): GitsnapError {
  return new GitsnapError("empty_message", `${problem}, so nothing was recorded`, {
    hint: "Give a message with -m or -F.",
  });
}
