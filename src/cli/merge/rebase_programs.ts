/** The programs that a rebase runs at the terminal: the editors, and the commands of `exec` steps. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { encodeTodoLine, parseTodoLine } from "../../format/todo.ts";
import type { ResumeRebaseOptions, TodoEditor } from "../../ops/rebase.ts";
import { commentCharFor } from "../../ops/shared/commit/edit_message.ts";
import { hasState, writeState } from "../../store/operation_state.ts";
import { inRepository } from "../../store/programs.ts";
import { shellCommand, startProgram } from "../../system/program.ts";
import { commitEditor, editorCommand, runEditor } from "../commit/editor.ts";
import { runInForeground } from "../foreground.ts";
import type { Session } from "../session.ts";

export function rebasePrograms(
  session: Session,
  { quiet }: { quiet?: boolean },
): ResumeRebaseOptions {
  const { repo, context, terminal } = session;
  const isAmending = () => hasState(repo, "rebase-merge/amend");
  async function runCommand(command: string): Promise<number> {
    terminal.clearProgress();
    if (!quiet) session.say(`Executing: ${printable(command)}`);
    const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
    // The space sends even a lone word through the shell, which may know it as its own.
    const program = shellCommand(`${command} `);
    const child = startProgram(context, program, { ...inRepository(repo), ...streams });
    return (await runInForeground(child.status)).code;
  }
  return {
    editor: editorCommand(session) ? commitEditor(session, { isAmending }) : undefined,
    // What a command prints must stay out of the JSON.
    runCommand: session.json ? undefined : runCommand,
  };
}

export function todoEditor(session: Session): TodoEditor {
  return async (_todo, file) => {
    const command = session.context.env.GIT_SEQUENCE_EDITOR ||
      session.config.program("sequence.editor") || editorCommand(session);
    const hint = "Choose an editor in sequence.editor or core.editor.";
    if (command) return await runEditor(session, command, { file }, hint);
    throw new GitsnapError("program_failed", "there is no editor for the todo list", {
      hint,
      data: { editor: null },
    });
  };
}

/** As `todoEditor`, for a new list, whose commits are described as `rebase.instructionFormat` says. */
export function firstTodoEditor(session: Session): TodoEditor {
  return async (todo, file) => {
    const format = session.config.string("rebase.instructionFormat");
    if (format) {
      todo = await describeCommits(session, todo, format);
      writeState(session.repo, { "rebase-merge/git-rebase-todo": todo });
    }
    await todoEditor(session)(todo, file);
  };
}

async function describeCommits(session: Session, todo: string, format: string): Promise<string> {
  const { repo, config } = session;
  const { log } = await import("../../ops/log.ts");
  const { readStyle } = await import("../log/style.ts");
  const { compileTemplate } = await import("../log/template.ts");
  const style = readStyle(session, { flags: { pretty: `format:${format}` }, order: ["pretty"] });
  const fill = compileTemplate(style);
  const lines = await Array.fromAsync(todo.split(/(?<=\n)/), async (line) => {
    const step = parseTodoLine(line, commentCharFor(repo));
    if (!step || !("revision" in step)) return line;
    const entries = log(repo, { ...style.details, revisions: [step.revision], maxCount: 1 });
    const [entry] = await Array.fromAsync(entries);
    // A second line of a commit's message would be read as a step.
    const text = fill(entry, 0).replace(/[\r\n]+/g, " ").trim();
    return encodeTodoLine({ ...step, text }, config.boolean("rebase.abbreviateCommands"));
  });
  return lines.join("");
}
