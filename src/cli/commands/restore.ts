import { restore } from "../../ops/restore.ts";
import { defineCommand } from "../command.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import { PATHSPEC_FILE_FLAGS, readPathspecs } from "../input/pathspecs.ts";
import { loadPicker, PATCH_FLAG } from "../patch/flag.ts";
import { RECURSE_FLAG } from "../submodule/recurse_flag.ts";

export default defineCommand({
  summary: "Put files back as the index or a commit has them",
  usage: ["[<options>] [--] <pathspec>..."],
  description: "The changes that this overwrites are lost. Tracked paths that the source lacks " +
    "are removed.",
  flags: {
    source: {
      short: "s",
      value: "tree-ish",
      help: "Restore from here (default: the index, or HEAD with --staged)",
    },
    staged: { short: "S", help: "Restore the index" },
    worktree: { short: "W", help: "Restore the files (the default without --staged)" },
    ours: { short: "2", group: "side", help: "Write our side of conflicted paths" },
    theirs: { short: "3", group: "side", help: "Write their side of conflicted paths" },
    "ignore-unmerged": { help: "Pass over conflicted paths" },
    overlay: { help: "Keep paths that the source lacks" },
    ...PATCH_FLAG,
    ...PATHSPEC_FILE_FLAGS,
    ...RECURSE_FLAG,
    ...PROGRESS_FLAG,
    quiet: { short: "q", help: "Print only errors and warnings" },
  },
  examples: [
    ["restore src/app.ts", "Undo the unstaged changes to a file"],
    ["restore --staged .", "Unstage everything here, and keep the files"],
    ["restore -s HEAD~2 docs", "Get docs as it was two commits ago"],
  ],
  exitCodes: { conflict: 1, path_not_matched: 1 },
  async run({ flags, args }, session) {
    const { source, staged, worktree, overlay } = flags;
    if (flags.patch) {
      const picker = await loadPicker(flags, [
        "ours",
        "theirs",
        "overlay",
        "ignore-unmerged",
        "pathspec-from-file",
      ]);
      const writesFiles = worktree ?? staged === undefined;
      return await picker.restoreHunks(session, {
        source,
        staged,
        worktree: writesFiles,
        paths: args,
      });
    }
    const side = flags.ours ? "ours" : flags.theirs ? "theirs" : undefined;
    const conflicts = side ?? (flags["ignore-unmerged"] ? "skip" : undefined);
    const options = {
      paths: await readPathspecs(session, flags, args),
      source,
      staged,
      worktree,
      overlay,
      conflicts,
      recurseSubmodules: flags["recurse-submodules"],
    } as const;
    const result = await restore(session.repo, options);
    await session.report(result);
    return result.hookExitCode;
  },
});
