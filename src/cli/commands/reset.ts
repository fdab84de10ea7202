import { commitTitle } from "../../history/commit_title.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { reset, type ResetMode } from "../../ops/reset.ts";
import { defineCommand } from "../command.ts";
import { KIND_LETTERS } from "../diff/kind_letters.ts";
import { PATHSPEC_FILE_FLAGS, readPathspecs } from "../input/pathspecs.ts";
import { loadPicker, PATCH_FLAG } from "../patch/flag.ts";
import { RECURSE_FLAG } from "../submodule/recurse_flag.ts";

const MODES: Record<ResetMode, { help: string }> = {
  soft: { help: "Move only the branch" },
  mixed: { help: "Reset the index too, and keep the files (the default)" },
  hard: { help: "Reset the index and the files; local changes are lost" },
  merge: { help: "As --hard, but keep unstaged changes, or refuse" },
  keep: { help: "As --hard, but keep all local changes, or refuse" },
};

export default defineCommand({
  summary: "Move the current branch, or unstage paths",
  usage: [
    "[--soft | --mixed | --hard | --merge | --keep] [<commit>]",
    "[<tree-ish>] [--] <pathspec>...",
  ],
  description: "The commit that the branch was at is kept as ORIG_HEAD.",
  flags: {
    ...MODES,
    ...PATCH_FLAG,
    ...PATHSPEC_FILE_FLAGS,
    ...RECURSE_FLAG,
    quiet: { short: "q", help: "Print only errors and warnings" },
  },
  examples: [
    ["reset --soft HEAD~", "Undo the last commit, and keep its changes staged"],
    ["reset --hard origin/main", "Make the branch and the files exactly as the remote has them"],
    ["reset notes.txt", "Unstage a file"],
  ],
  exitCodes: { local_changes: 128 },
  async run({ flags, order, args, dashDash }, session) {
    const { repo } = session;
    // Only the first argument can be a revision, and the paths after it need not exist.
    const { revisions: [target] } = await splitArguments(repo, args.slice(0, 1), dashDash);
    const paths = await readPathspecs(session, flags, args.slice(target === undefined ? 0 : 1));
    if (flags.patch) {
      const picker = await loadPicker(flags, [...Object.keys(MODES), "pathspec-from-file"]);
      return await picker.restoreHunks(session, { source: target, staged: true, paths });
    }
    const mode = order.findLast((name): name is ResetMode => name in MODES && flags[name] === true);
    const options = { target, mode, paths, recurseSubmodules: flags["recurse-submodules"] };
    await session.report(await reset(repo, options), async (result, out) => {
      if (flags.quiet) return;
      const { oid, unstaged = [] } = result;
      if (mode === "hard" && oid) out.line(`HEAD is now at ${await commitTitle(repo, oid)}`);
      if (unstaged.length > 0) out.line("Unstaged changes after reset:");
      for (const { path, kind } of unstaged) {
        out.line(`${KIND_LETTERS[kind]}\t${session.quote(path)}`);
      }
    });
  },
});
