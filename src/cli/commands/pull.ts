import { unsupported } from "../../base/error.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { withBranchOptions } from "../../ops/merge/branch_options.ts";
import { pull } from "../../ops/pull.ts";
import { choosePolicy } from "../../ops/pull/policy.ts";
import { defineCommand } from "../command.ts";
import { editorIfWanted } from "../commit/editor.ts";
import { MESSAGE_FLAGS } from "../commit/message.ts";
import { MERGE_FLAGS, mergeExitCode, mergeOptionsOf } from "../merge/flags.ts";
import { firstTodoEditor, rebasePrograms } from "../merge/rebase_programs.ts";
import { printMerge, printRebase, rebaseExitCode } from "../merge/result_text.ts";
import { FETCH_FLAGS, fetchOptionsOf } from "../remote/fetch_flags.ts";
import { sayFetched } from "../remote/fetch_text.ts";
import { readRefspecs } from "../remote/refspec_args.ts";
import { eventPrinter } from "../submodule/event_text.ts";

export default defineCommand({
  summary: "Fetch a branch, and merge it or rebase onto it",
  usage: ["[<options>] [<remote> [<branch>]]"],
  description: "Without a branch, the upstream is pulled. When the histories have diverged, " +
    "--rebase, --no-rebase or the settings pull.rebase and pull.ff must say what to do. On a " +
    "conflict it ends with 1, and the merge or rebase waits to be continued or aborted.",
  flags: {
    rebase: {
      short: "r",
      value: "when",
      implied: "true",
      group: "rebase",
      help: "Put the local commits on top of the fetched ones; =interactive edits the steps",
    },
    "no-rebase": { group: "rebase", help: "Merge" },
    ...MERGE_FLAGS,
    edit: MESSAGE_FLAGS.edit,
    ...FETCH_FLAGS,
  },
  examples: [
    ["pull --rebase", "Catch up after a refused push"],
    ["pull --ff-only origin main", "Catch up, unless the histories have diverged"],
  ],
  // Git ends with 1 whenever the fetch fails or finds nothing to merge.
  exitCodes: {
    remote_not_found: 1,
    authentication_failed: 1,
    network: 1,
    protocol: 1,
    server_error: 1,
    not_found: 1,
    no_upstream: 1,
    detached_head: 1,
    invalid_argument: ({ data }) => data.todo ? 1 : 128,
    program_failed: ({ data }) => "editor" in data ? 1 : 128,
    local_changes: (error) => error.data.rebase ? 128 : mergeExitCode(error),
  },
  async run(input, session) {
    const { flags, args: [remote, ...words] } = input;
    const choice = flags["no-rebase"] ? "false" : flags.rebase;
    const rebase = choice === undefined
      ? undefined
      : /^m(erges)?$/.test(choice)
      ? "merges"
      : /^i(nteractive)?$/.test(choice)
      ? "interactive"
      : parseBoolean(choice);
    if (choice && rebase === undefined) throw unsupported(`--rebase=${choice}`);
    const { edit, stat, quiet, squash } = flags;
    const mergeOptions = mergeOptionsOf(input);
    const style = withBranchOptions(session.repo, { edit, stat, quiet, squash });
    const result = await pull(session.repo, {
      ...fetchOptionsOf(flags),
      ...mergeOptions,
      log: mergeOptions.log,
      remote,
      refspecs: readRefspecs(words, (tag) => `${tag}:${tag}`),
      rebase,
      editor: editorIfWanted(session, style.edit),
      ...choosePolicy(session.repo, { rebase }).rebases === "interactive" &&
        { ...rebasePrograms(session, flags), editTodo: firstTodoEditor(session) },
      onSubmodule: eventPrinter(session, flags),
      onFetched: (fetched) => sayFetched(session, fetched, flags),
    });
    const { merge, rebase: rebased } = result;
    await session.report(
      result,
      () => merge ? printMerge(session, merge, style) : printRebase(session, rebased!, flags),
    );
    return rebased ? rebaseExitCode(rebased) : merge!.status === "conflicted" ? 1 : 0;
  },
});
