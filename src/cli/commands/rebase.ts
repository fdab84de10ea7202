import { abortRebase, continueRebase, rebase, skipRebase } from "../../ops/rebase.ts";
import { defineCommand } from "../command.ts";
import { editorIfAny } from "../commit/editor.ts";
import {
  AUTOSTASH_FLAGS,
  MERGE_STYLE_FLAGS,
  mergeStyleOf,
  RESUME_FLAGS,
  resumeAction,
} from "../merge/flags.ts";
import { printRebase } from "../merge/result_text.ts";

export default defineCommand({
  summary: "Make a branch's own commits again on another base",
  usage: ["[--onto <base>] [<options>] [<upstream> [<branch>]]", "--continue | --skip | --abort"],
  description: "Merges, and commits whose changes are upstream already, are dropped. On a " +
    "conflict it ends with 1, and git or gitsnap can finish or abort it. An interactive rebase " +
    "needs git.",
  flags: {
    onto: { value: "base", help: "Start from this commit, instead of the upstream" },
    "fork-point": { help: "Leave out commits that the upstream once had" },
    "force-rebase": { short: "f", help: "Make every commit anew, even if it is in place" },
    "update-refs": { help: "Move the other branches that point to these commits too" },
    "rebase-merges": { help: "Refuse where a merge would be dropped" },
    ...AUTOSTASH_FLAGS,
    ...MERGE_STYLE_FLAGS,
    "no-verify": { negated: false, help: "Skip the pre-rebase hook" },
    quiet: { short: "q", help: "Print only conflicts and errors" },
    ...RESUME_FLAGS,
  },
  arity: [0, 2],
  examples: [
    ["rebase origin/main", "Put this branch's commits on top of origin/main"],
    ["rebase --onto main old topic", "Move the commits that topic added to old onto main"],
  ],
  exitCodes: { hook_failed: 128, no_upstream: 1, detached_head: 1 },
  async run(input, session) {
    const { flags, args: [upstream, branch] } = input;
    const { repo } = session;
    const actions = {
      continue: () => continueRebase(repo, { editor: editorIfAny(session) }),
      skip: () => skipRebase(repo),
      abort: () => abortRebase(repo),
      start: () =>
        rebase(repo, {
          ...mergeStyleOf(input),
          upstream,
          branch,
          onto: flags.onto,
          forkPoint: flags["fork-point"],
          force: flags["force-rebase"],
          updateRefs: flags["update-refs"],
          rebaseMerges: flags["rebase-merges"],
          autostash: flags.autostash,
          noVerify: flags["no-verify"],
        }),
    };
    const result = await actions[resumeAction(input) ?? "start"]();
    await session.report(result, () => printRebase(session, result, flags));
    return result.status === "conflicted" ? 1 : 0;
  },
});
