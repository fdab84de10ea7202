import { decodeText, printable } from "../../base/text.ts";
import { fetchLfs, installLfs, listLfsFiles, pullLfs, pushLfs } from "../../ops/lfs.ts";
import { filterForGit, prePushForGit } from "../../ops/lfs/for_git.ts";
import { trackLfs } from "../../ops/lfs/track.ts";
import { defineCommand, type Subcommand } from "../command.ts";
import { type Flags, usageError } from "../flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  local: { help: "install: for this repository only" },
  system: { help: "install: for all users" },
  force: { short: "f", help: "install: accepted, since the settings are always replaced" },
  "skip-smudge": { help: "install: check out pointers, and download only with 'lfs pull'" },
  include: {
    short: "I",
    value: "patterns",
    negated: "",
    help: "Only these paths, parted by commas",
  },
  exclude: {
    short: "X",
    value: "patterns",
    negated: "",
    help: "Not these paths, parted by commas",
  },
  all: { help: "fetch, push: the objects of the whole history" },
  long: { short: "l", help: "ls-files: print the whole hash" },
  "name-only": { short: "n", help: "ls-files: print only the paths" },
  skip: { help: "smudge: give the pointer" },
  ...LOGIN_FLAGS,
} as const satisfies Flags;

const DOWNLOAD_FLAGS = ["include", "exclude", "username", "password"];

const SUBCOMMANDS: Record<string, Subcommand<typeof FLAGS>> = {
  "install": {
    arity: [0, 0],
    flags: ["local", "system", "force", "skip-smudge"],
    run({ flags }, session): Promise<void> {
      if (flags.local && flags.system) throw usageError("give only one of --local and --system");
      const scope = flags.local ? "local" : flags.system ? "system" : "global";
      const source = flags.local ? session.repo : session.repoIfAny ?? session.context.options;
      const result = installLfs(source, { scope, skipSmudge: flags["skip-smudge"] });
      return session.report(result, (_, out) => out.line("Git LFS initialized."));
    },
  },
  "track": {
    flags: [],
    run: async ({ args }, session) =>
      session.report(await trackLfs(session.repo, { patterns: args }), (result, out) => {
        for (const pattern of args.length === 0 ? result.patterns : []) {
          out.line(printable(pattern));
        }
        for (const pattern of args) {
          const isNew = result.added.includes(pattern);
          out.line(isNew ? `Tracking "${pattern}"` : `"${pattern}" already supported`);
        }
      }),
  },
  "pull": {
    arity: [0, 1],
    flags: DOWNLOAD_FLAGS,
    run: async ({ args: [remote], flags }, session) =>
      session.report(await pullLfs(session.repo, { ...flags, remote })),
  },
  "fetch": {
    flags: [...DOWNLOAD_FLAGS, "all"],
    run: async ({ args: [remote, ...revisions], flags }, session) =>
      session.report(await fetchLfs(session.repo, { ...flags, remote, revisions })),
  },
  "push": {
    arity: [1, Infinity],
    flags: ["all", "username", "password"],
    async run({ args: [remote, ...revisions], flags: { all, username, password } }, session) {
      if (!all && revisions.length === 0) throw usageError("name a branch, or give --all");
      await session.report(await pushLfs(session.repo, { remote, revisions, username, password }));
    },
  },
  "ls-files": {
    arity: [0, 1],
    flags: ["include", "exclude", "long", "name-only"],
    run: async ({ args: [revision], flags }, session) =>
      session.reportEach(await listLfsFiles(session.repo, { ...flags, revision }), (file, out) => {
        const state = `${flags.long ? file.oid : file.oid.slice(0, 10)} ${
          file.isCheckedOut ? "*" : "-"
        } `;
        out.line((flags["name-only"] ? "" : state) + printable(file.path));
      }),
  },
  "clean": {
    arity: [0, 1],
    flags: [],
    run: ({ args: [path] }, session) => runFilter(session, "clean", path),
  },
  "smudge": {
    arity: [0, 1],
    flags: ["skip"],
    run: ({ args: [path], flags }, session) =>
      runFilter(session, flags.skip ? "skip" : "smudge", path),
  },
  "pre-push": {
    arity: [2, 2],
    flags: [],
    run: async ({ args: [remote, url] }, session) =>
      prePushForGit(session.repo, remote, url, decodeText(await session.readStdin())),
  },
};

export default defineCommand({
  summary: "Set up Git LFS, and download or list its files",
  usage: [
    "install [--local | --system] [--skip-smudge]",
    "track [<pattern>...]",
    "pull [-I <patterns>] [-X <patterns>] [<remote>]",
    "fetch [--all | -I <patterns> | -X <patterns>] [<remote> [<commit>...]]",
    "push [--all] <remote> [<commit>...]",
    "ls-files [-l | -n] [<commit>]",
    "(clean | smudge | pre-push) ...",
  ],
  description:
    "Git LFS is built in, and needs no git-lfs program. Storing and pushing files need " +
    "no set-up; after 'lfs install', checkouts download them too. git runs clean, smudge and " +
    "pre-push where git-lfs is not installed.",
  flags: FLAGS,
  subcommands: SUBCOMMANDS,
  lackingSubcommands: `checkout clone completion dedup env ext filter-process fsck lock locks logs
    merge-driver migrate pointer post-checkout post-commit post-merge prune status uninstall unlock
    untrack update version`.split(/\s+/),
  examples: [
    ["lfs track '*.psd'", "Store Photoshop files in LFS"],
    ["lfs pull -I 'images/**'", "Replace the pointers in one directory by their files"],
  ],
  run({ args: [word] }) {
    throw usageError(word === undefined ? "name a subcommand" : `unknown subcommand '${word}'`);
  },
});

async function runFilter(
  { repo, out }: Session,
  direction: "clean" | "smudge" | "skip",
  path = "-",
): Promise<void> {
  for await (const chunk of filterForGit(repo, direction, path, Deno.stdin.readable)) {
    out.write(chunk);
    await out.drain();
  }
}
