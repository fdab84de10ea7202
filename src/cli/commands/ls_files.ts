import { GitsnapError } from "../../base/error.ts";
import { pathFrom } from "../../base/repo_path.ts";
import { type ListedAs, type ListedFile, lsFiles } from "../../ops/ls_files.ts";
import { defineCommand } from "../command.ts";
import { explainEntry } from "../objects/index_entry.ts";

export default defineCommand({
  summary: "List the files in the index, or those that are not",
  usage: ["[<options>] [--] [<pathspec>...]"],
  flags: {
    cached: { short: "c", help: "List tracked files (the default)" },
    others: { short: "o", help: "List untracked files" },
    modified: { short: "m", help: "List changed files" },
    deleted: { short: "d", help: "List deleted files" },
    unmerged: { short: "u", help: "List the stages of conflicts" },
    stage: { short: "s", help: "Show each entry's mode, id and stage" },
    t: { help: "Mark each line: H tracked, S skipped, M unmerged, R deleted, C changed, ? other" },
    v: { help: "As -t, in lower case for files that are assumed to be unchanged" },
    verbose: { help: "Explain every field of each entry" },
    "exclude-standard": { help: "Leave out untracked files that are ignored" },
    ignored: { short: "i", help: "With --exclude-standard, list only ignored files" },
    "error-unmatch": { help: "Fail if a pathspec picks nothing" },
    "full-name": { help: "Write paths from the top of the repository" },
    "no-recurse-submodules": { help: "List a submodule, and not its files (always so)" },
    z: { help: "End lines with NUL, and do not quote paths" },
  },
  examples: [
    ["ls-files -o --exclude-standard", "List the files that 'add -A' would start to track"],
    ["ls-files --verbose README.md", "See all that the index knows of a file"],
  ],
  exitCodes: { path_not_matched: 1 },
  async run({ flags, args }, session) {
    if (flags.ignored && !(flags["exclude-standard"] && (flags.others || flags.cached))) {
      throw new GitsnapError("invalid_argument", "-i needs --exclude-standard, and -o or -c");
    }
    const showsStage = flags.stage || flags.unmerged;
    const asked = {
      cached: flags.cached || showsStage,
      other: flags.others,
      modified: flags.modified,
      deleted: flags.deleted,
    };
    const kinds = (Object.keys(asked) as ListedAs[]).filter((kind) => asked[kind]);
    const files = await lsFiles(session.repo, {
      paths: args,
      kinds: kinds.length > 0 ? kinds : undefined,
      unmergedOnly: flags.unmerged,
      ignored: flags.ignored ? "only" : flags["exclude-standard"] ? "exclude" : undefined,
      requireMatch: flags["error-unmatch"],
    });
    const from = flags["full-name"] ? "" : session.repo.prefix;
    return session.reportEach(files, (file, out) => {
      const { entry } = file;
      const path = pathFrom(from, file.path);
      const tag = flags.v && entry?.assumeValid ? tagOf(file).toLowerCase() : tagOf(file);
      if (flags.t || flags.v) out.write(`${tag} `);
      if (entry && showsStage) out.write(`${entry.mode} ${entry.oid} ${entry.stage}\t`);
      out.write(flags.z ? `${path}\0` : `${session.quote(path)}\n`);
      if (entry && flags.verbose) out.write(explainEntry(entry));
    });
  },
});

function tagOf({ kind, entry }: ListedFile): string {
  if (kind === "cached") return entry?.stage ? "M" : entry?.skipWorktree ? "S" : "H";
  return { deleted: "R", modified: "C", other: "?" }[kind];
}
