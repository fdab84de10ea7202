import { hasCode, incompatibleFlags } from "../../base/error.ts";
import { commitPicked } from "../../ops/commit.ts";
import { commitVerbosity } from "../../ops/shared/commit/edit_message.ts";
import { hasState } from "../../store/operation_state.ts";
import { defineCommand } from "../command.ts";
import { commitEditor } from "../commit/editor.ts";
import { givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";
import { printCommitSummary } from "../commit/summary.ts";
import { loadPicker, PATCH_FLAG } from "../patch/flag.ts";

const PATCH_RIVALS = "all only fixup=reword: dry-run short long porcelain null".split(" ");

export default defineCommand({
  summary: "Record the staged changes as a new commit",
  usage: ["[-a] [--amend] [-m <text> | -F <file>] [<options>]", "[<options>] [--] <pathspec>..."],
  description: "With paths, only those are committed, as they are on disk. Without a message the " +
    "editor opens: GIT_EDITOR, core.editor, VISUAL, EDITOR, or on a terminal vi.\n\n" +
    "On GitHub Actions and GitLab CI a bot commits when nobody is configured. Setting " +
    "GITSNAP_SIGNING_KEY, to an SSH key or its path, signs the commit.",
  flags: {
    ...MESSAGE_FLAGS,
    "reuse-message": { short: "C", value: "commit", help: "Take that commit's message and author" },
    "reedit-message": { short: "c", value: "commit", help: "As -C, and edit the message" },
    fixup: {
      value: "[amend:|reword:]commit",
      help: "Mark it for rebase --autosquash to meld into that commit, or to change its message",
    },
    squash: {
      value: "commit",
      help: "As --fixup, and the messages are to be joined",
    },
    all: { short: "a", help: "First stage every change to a tracked file" },
    only: { short: "o", help: "Leave out what is staged, even when no path is given" },
    ...PATCH_FLAG,
    amend: { help: "Replace the current commit" },
    "allow-empty": { help: "Commit even when nothing has changed" },
    "allow-empty-message": { help: "Commit even without a message" },
    author: { value: "author", help: "'Name <email>', or a pattern for an earlier author" },
    date: { value: "date", help: "Set the author's date" },
    "reset-author": { help: "Become the author of an amended or picked commit" },
    signoff: { short: "s", help: "Add a Signed-off-by line" },
    trailer: { value: "key:value", repeat: true, help: "Add a trailer, as trailer.* says" },
    ...SIGN_FLAGS,
    "no-verify": { short: "n", negated: false, help: "Skip the pre-commit and commit-msg hooks" },
    verbose: {
      short: "v",
      count: true,
      help: "Show the changes in the editor; twice, the unstaged ones too",
    },
    quiet: { short: "q", help: "Print no summary" },
    "dry-run": { help: "Only show what would be committed; ends with 1 if nothing" },
    short: { group: "format", help: "A dry run, in the short format of status" },
    long: { group: "format", help: "A dry run, in the long format" },
    porcelain: { group: "format", help: "A dry run, in the format for scripts" },
    null: { short: "z", help: "A dry run, with NUL after each line" },
    branch: { help: "In a dry run, show the branch in the short formats too" },
    "untracked-files": {
      short: "u",
      value: "mode",
      implied: "all",
      choices: ["no", "normal", "all"],
      help: "In a dry run, which untracked files to show",
    },
  },
  examples: [
    ['commit -m "Fix the parser"', "Commit what is staged"],
    ['commit -am "Update the docs"', "Commit every change to a tracked file"],
    ["commit --amend --no-edit", "Add what is staged to the last commit"],
    ["commit --fixup HEAD~2", "Record a correction that rebase --autosquash melds in"],
  ],
  exitCodes: { program_failed: ({ data }) => "filter" in data ? 128 : 1, path_not_matched: 1 },
  async run(input, session) {
    const { flags, args } = input;
    const { repo } = session;
    const { amend, all, fixup, squash, "reedit-message": reedit, "reset-author": resetAuthor } =
      flags;
    const reuse = reedit ?? flags["reuse-message"];
    if (reedit !== undefined && flags["reuse-message"] !== undefined) {
      throw incompatibleFlags("-c", "-C");
    }
    const message = await givenMessage(session, flags);
    if (message !== undefined && reuse !== undefined) {
      throw incompatibleFlags("-c or -C", "-m or -F");
    }
    const rewords = /^(amend|reword):/.test(fixup ?? "");
    if (fixup !== undefined && message !== undefined && (rewords || !flags.message)) {
      throw incompatibleFlags(
        rewords ? "--fixup=amend: or reword:" : "--fixup",
        flags.message ? "-m" : "-F",
      );
    }
    if (resetAuthor && flags.author !== undefined) {
      throw incompatibleFlags("--reset-author", "--author");
    }
    const author = (flags.author ?? flags.date) === undefined
      ? undefined
      : await (await import("../commit/author.ts")).givenAuthor(repo, flags);
    const verbosity = "verbose" in flags ? flags.verbose ?? 0 : commitVerbosity(repo);
    const picker = flags.patch
      ? await loadPicker({ ...flags, "fixup=reword:": fixup?.startsWith("reword:") }, PATCH_RIVALS)
      : undefined;
    const only = !flags.patch && (args.length > 0 || flags.only) ? args : undefined;
    if (flags["dry-run"] || flags.short || flags.long || flags.porcelain || flags.null) {
      const options = { all, only, amend, fixup, untracked: flags["untracked-files"] };
      return (await import("../commit/dry_run.ts")).printDryRun(session, options, flags, verbosity);
    }
    const edits = flags.edit ??
      (rewords || (message ?? flags["reuse-message"] ?? fixup) === undefined);
    const keepsDate = amend || reuse !== undefined || hasState(repo, "CHERRY_PICK_HEAD");

    const result = await commitPicked(repo, picker && (() => picker.pickToStage(session, args)), {
      message,
      editor: edits ? commitEditor(session, { isAmending: () => !!amend, verbosity }) : undefined,
      cleanup: flags.cleanup,
      verbose: verbosity > 0,
      trailers: flags.trailer,
      all,
      only,
      fixup,
      squash,
      amend,
      reuse,
      author,
      resetAuthor,
      signoff: flags.signoff,
      sign: signChoice(input),
      allowEmpty: flags["allow-empty"],
      allowEmptyMessage: flags["allow-empty-message"],
      noVerify: flags["no-verify"],
    }).catch(async (error) => {
      if (session.json || amend || !hasCode(error, "nothing_to_commit")) throw error;
      await (await import("../status/long.ts")).printLongStatus(session);
      if (hasState(repo, "CHERRY_PICK_HEAD")) throw error;
    });
    if (!result) return 1;
    const showsDate = flags.date !== undefined || (keepsDate && !resetAuthor);
    await session.report(
      result,
      flags.quiet ? undefined : () => printCommitSummary(session, result, showsDate),
    );
  },
});
