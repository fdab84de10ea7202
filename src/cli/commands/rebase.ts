import { GitsnapError } from "../../base/error.ts";
import {
  abortRebase,
  continueRebase,
  editRebaseTodo,
  quitRebase,
  rebase,
  skipRebase,
} from "../../ops/rebase.ts";
import { hasState, notInProgressError, rebaseInProgress } from "../../store/operation_state.ts";
import { defineCommand } from "../command.ts";
import { parseFlags, usageError } from "../flags.ts";
import {
  AUTOSTASH_FLAGS,
  MERGE_STYLE_FLAGS,
  mergeStyleOf,
  RESUME_FLAGS,
  soleAction,
} from "../merge/flags.ts";
import { firstTodoEditor, rebasePrograms, todoEditor } from "../merge/rebase_programs.ts";
import { printRebase, rebaseExitCode } from "../merge/result_text.ts";
import type { Session } from "../session.ts";

const ACTIONS = ["continue", "skip", "abort", "quit", "edit-todo", "show-current-patch"] as const;

export default defineCommand({
  summary: "Make a branch's own commits again on another base",
  usage: [
    "[-i] [--onto <base>] [<options>] [<upstream> [<branch>]]",
    "[-i] [--onto <base>] [<options>] --root [<branch>]",
    "--continue | --skip | --abort | --quit | --edit-todo | --show-current-patch",
  ],
  description: "Merges, and commits whose changes are upstream already, are dropped. On a " +
    "conflict it ends with 1, and git or gitsnap can finish or abort it.\n\n" +
    "With -i the list of steps opens in GIT_SEQUENCE_EDITOR, sequence.editor or the usual " +
    "editor. The steps are pick, reword, edit, squash, fixup [-C | -c], drop, exec, break, " +
    "update-ref and noop. A list with a mistake is kept, for --edit-todo.",
  flags: {
    onto: { value: "base", help: "Start from this commit, instead of the upstream" },
    root: { help: "Take every commit, from the first on" },
    interactive: { short: "i", negatable: false, help: "Edit the list of steps first" },
    autosquash: { help: "Meld fixup!, amend! and squash! commits into those that they name" },
    exec: {
      short: "x",
      value: "command",
      repeat: true,
      help: "Run this after each commit",
    },
    "reschedule-failed-exec": { help: "Run a command that failed again on --continue" },
    empty: {
      value: "mode",
      choices: ["drop", "keep", "stop", "ask"],
      negatable: false,
      help: "What to do with a commit that becomes empty",
    },
    "fork-point": { help: "Leave out commits that the upstream once had" },
    "force-rebase": { short: "f", help: "Make every commit anew, even if it is in place" },
    "update-refs": { help: "Move the other branches that point to these commits too" },
    "rebase-merges": { help: "Refuse where a merge would be dropped" },
    ...AUTOSTASH_FLAGS,
    ...MERGE_STYLE_FLAGS,
    "no-verify": { negated: false, help: "Skip the pre-rebase hook" },
    quiet: { short: "q", help: "Print only conflicts and errors" },
    ...RESUME_FLAGS,
    "edit-todo": { negatable: false, help: "Edit the steps that remain" },
    "show-current-patch": { negatable: false, help: "Show the commit that it stopped at" },
  },
  arity: [0, 2],
  examples: [
    ["rebase origin/main", "Put this branch's commits on top of origin/main"],
    ["rebase --onto main old topic", "Move the commits that topic added to old onto main"],
    ["rebase -i HEAD~3", "Reorder, reword or squash the last three commits"],
    ["rebase --autosquash -x 'make test' main", "Meld fixup commits in, and test each result"],
  ],
  exitCodes: {
    hook_failed: ({ data }) => /commit/.test(`${data.hook}`) ? 1 : 128,
    program_failed: ({ data }) => "editor" in data ? 1 : 128,
    invalid_argument: ({ data }) => data.todo ? 1 : 128,
    no_upstream: 1,
    detached_head: 1,
  },
  async run(input, session) {
    const { flags, args } = input;
    const { repo } = session;
    const action = soleAction(input, ACTIONS);
    if (action === "show-current-patch") return await showCurrentPatch(session);
    if (action === "edit-todo") {
      return session.report(await editRebaseTodo(repo, { editTodo: todoEditor(session) }));
    }
    if (flags.root && args.length > 1) throw usageError("--root takes a branch, but no upstream");
    const [upstream, branch] = flags.root ? [undefined, args[0]] : args;
    const programs = rebasePrograms(session, flags);
    const actions = {
      continue: () => continueRebase(repo, programs),
      skip: () => skipRebase(repo, programs),
      abort: () => abortRebase(repo),
      quit: () => quitRebase(repo),
      start: () =>
        rebase(repo, {
          ...mergeStyleOf(input),
          ...programs,
          upstream,
          branch,
          root: flags.root,
          editTodo: flags.interactive ? firstTodoEditor(session) : undefined,
          autosquash: flags.autosquash,
          exec: flags.exec,
          rescheduleFailedExec: flags["reschedule-failed-exec"],
          empty: flags.empty === "ask" ? "stop" : flags.empty,
          onto: flags.onto,
          forkPoint: flags["fork-point"],
          force: flags["force-rebase"],
          updateRefs: flags["update-refs"],
          rebaseMerges: flags["rebase-merges"],
          autostash: flags.autostash,
          noVerify: flags["no-verify"],
        }),
    };
    const result = await actions[action ?? "start"]();
    await session.report(result, () => printRebase(session, result, flags));
    return rebaseExitCode(result);
  },
});

async function showCurrentPatch(session: Session): Promise<number | void> {
  if (!rebaseInProgress(session.repo)) throw notInProgressError("rebase");
  if (!hasState(session.repo, "REBASE_HEAD")) {
    throw new GitsnapError("bad_revision", "the rebase has not stopped at a commit", {
      hint: "Run 'gitsnap status' to see where it stands.",
    });
  }
  const { default: show } = await import("./show.ts");
  return await show.run(parseFlags(show.flags, ["REBASE_HEAD", "--"]), session);
}
