import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { add } from "../../ops/add.ts";
import { defineCommand } from "../command.ts";
import { PATHSPEC_FILE_FLAGS, readPathspecs } from "../input/pathspecs.ts";
import { loadPicker, PATCH_FLAG } from "../patch/flag.ts";

export default defineCommand({
  summary: "Stage files for the next commit",
  usage: ["[<options>] [--] <pathspec>...", "(-A | -u) [<options>]"],
  description: "New, changed and deleted files are all staged. Many files are compressed on all " +
    "cores into one pack.",
  flags: {
    all: {
      short: "A",
      group: "removal",
      negated: false,
      help: "Stage everything, if no path is given",
    },
    update: { short: "u", help: "Stage only files that are already tracked" },
    "ignore-removal": { group: "removal", negated: false, help: "Do not stage deletions" },
    force: { short: "f", help: "Add ignored files too" },
    "dry-run": { short: "n", help: "Show what would be staged, and change nothing" },
    verbose: { short: "v", help: "Show what is staged" },
    "intent-to-add": { short: "N", help: "Record only that new files will be added" },
    renormalize: { help: "Stage tracked files anew under the current line-end rules" },
    chmod: { value: "bit", choices: ["+x", "-x"], help: "Set the executable bit in the index" },
    sparse: { help: "Also change paths outside the sparse checkout" },
    "ignore-errors": { help: "Go on past files that cannot be staged, and then exit with 1" },
    ...PATCH_FLAG,
    ...PATHSPEC_FILE_FLAGS,
  },
  examples: [
    ["add -A", "Stage every change in the repository"],
    ["add src ':!*.test.ts'", "Stage src, but for the tests"],
    ["add --chmod=+x build.sh", "Stage a script as executable, on any file system"],
  ],
  exitCodes: { io: ({ data }) => "paths" in data ? 1 : 128 },
  async run({ flags, args }, session) {
    const { repo } = session;
    const all = "ignore-removal" in flags ? !flags["ignore-removal"] : flags.all;
    if (all && flags.update) {
      throw new GitsnapError("invalid_argument", "-A and -u cannot be used together");
    }
    const paths = await readPathspecs(session, flags, args);
    if (flags.patch) {
      const picker = await loadPicker(flags, ["dry-run", "chmod", "pathspec-from-file"]);
      return await picker.stageHunks(session, paths);
    }
    if (paths.length === 0 && !all && !flags.update) {
      session.say("Nothing specified, nothing added.\nhint: Maybe you wanted 'gitsnap add .'?");
      return session.report({ files: [] });
    }
    const result = await add(repo, {
      paths,
      trackedOnly: flags.update,
      ignoreRemoval: all === false && !flags.update,
      force: flags.force,
      sparse: flags.sparse,
      intentToAdd: flags["intent-to-add"],
      renormalize: flags.renormalize,
      executable: flags.chmod && paths.length > 0 ? flags.chmod === "+x" : undefined,
      ignoreErrors: flags["ignore-errors"],
      dryRun: flags["dry-run"],
    });
    return session.report(result, ({ files }, out) => {
      if (!flags.verbose && !flags["dry-run"]) return;
      for (const { action, path } of files) {
        out.line(`${action} '${out.isTerminal ? printable(path) : path}'`);
      }
    });
  },
});
