import { GitsnapError } from "../../base/error.ts";
import { pathFrom } from "../../base/repo_path.ts";
import { clean } from "../../ops/clean.ts";
import type { CleanedPath } from "../../ops/clean/types.ts";
import { defineCommand } from "../command.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Delete untracked files",
  usage: ["(-n | -f) [-d] [-x | -X] [-e <pattern>]... [--] [<pathspec>...]"],
  description: "It works from the current directory down, and cannot be undone: look first with " +
    "-n. A pathspec implies -d. Submodules stay, and so do other repositories unless -f is given " +
    "twice. The exit code is 1 when something could not be deleted.",
  flags: {
    "dry-run": { short: "n", help: "Only show what would be deleted" },
    force: { short: "f", count: true, help: "Delete; needed unless clean.requireForce is false" },
    d: { help: "Also delete untracked directories" },
    x: { help: "Also delete ignored files, except those of -e" },
    X: { help: "Delete only ignored files" },
    exclude: {
      short: "e",
      value: "pattern",
      repeat: true,
      negatable: false,
      help: "Add an ignore pattern",
    },
    quiet: { short: "q", help: "Print only errors and warnings" },
  },
  examples: [
    ["clean -nd", "See which untracked files and directories would go"],
    ["clean -fdx -e .env", "Delete all that is not tracked, except .env"],
  ],
  async run({ flags, args }, session) {
    if (flags.x && flags.X) {
      throw new GitsnapError("invalid_argument", "options '-x' and '-X' cannot be used together");
    }
    const { force = 0, "dry-run": dryRun } = flags;
    const result = await clean(session.repo, {
      paths: args,
      force: force > 0,
      dryRun,
      directories: flags.d,
      repositories: force > 1,
      ignored: flags.X ? "only" : flags.x,
      exclude: flags.exclude,
    });
    await session.report(result, ({ paths }, out) => {
      for (const cleaned of paths) {
        const { outcome, reason } = cleaned;
        const path = shownPath(session, cleaned);
        if (outcome === "failed") session.say(`warning: failed to remove ${path}: ${reason}`);
        else if (!flags.quiet) out.line(LINES[outcome](path)[dryRun ? 1 : 0]);
      }
    });
    return result.ok ? 0 : 1;
  },
});

/** What is said of each outcome: in earnest, and in a dry run. */
const LINES = {
  "removed": (path: string) => [`Removing ${path}`, `Would remove ${path}`],
  "repository": (path: string) => [`Skipping repository ${path}`, `Would skip repository ${path}`],
  "current-directory": () => [
    "Refusing to remove current working directory",
    "Would refuse to remove current working directory",
  ],
};

/** Git spells a part of a directory from that directory on, and without a final slash. */
function shownPath(session: Session, { path, within = path }: CleanedPath): string {
  const part = path.slice(within.length).replace(/\/$/, "");
  return session.quote(pathFrom(session.repo.prefix, within) + part);
}
