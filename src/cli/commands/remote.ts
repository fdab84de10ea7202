import { printable } from "../../base/text.ts";
import {
  addRemote,
  getRemote,
  listRemotes,
  removeRemote,
  renameRemote,
  setRemoteBranches,
  setRemoteUrl,
} from "../../ops/remote.ts";
import { defineCommand, type Subcommand } from "../command.ts";
import { type Flags, refuseOtherFlags, usageError } from "../flags.ts";
import type { Session } from "../session.ts";

const FLAGS = {
  verbose: { short: "v", help: "List the URLs too" },
  track: { short: "t", value: "branch", repeat: true, help: "add: fetch only this branch" },
  tags: { help: "add: fetch every tag, or with --no-tags none" },
  push: { help: "set-url, get-url: the URLs for pushing" },
  all: { help: "get-url: print every URL, not only the first" },
  add: { help: "set-url, set-branches: add to what is there" },
  delete: { short: "d", help: "set-url: delete the URLs that match; set-head: delete the ref" },
  auto: { short: "a", help: "set-head: ask the remote" },
  "dry-run": { short: "n", help: "prune: only show what would go; show: do not ask the remote" },
  prune: { short: "p", help: "update: also prune" },
} as const satisfies Flags;

const REMOVE: Subcommand<typeof FLAGS> = {
  arity: [1, 1],
  flags: [],
  run: async ({ args: [name] }, session) =>
    session.report(await removeRemote(session.repo, { name })),
};

const queries = () => import("../remote/query_subcommands.ts");

const SUBCOMMANDS: Record<string, Subcommand<typeof FLAGS>> = {
  "add": {
    arity: [2, 2],
    flags: ["track", "tags"],
    run: ({ args: [name, url], flags: { track, tags } }, session) =>
      session.report(addRemote(session.repo, { name, url, branches: track, tags })),
  },
  "remove": REMOVE,
  "rm": REMOVE,
  "rename": {
    arity: [2, 2],
    flags: [],
    run: async ({ args: [name, newName] }, session) =>
      session.report(await renameRemote(session.repo, { name, newName })),
  },
  "set-url": {
    arity: [2, 3],
    flags: ["push", "add", "delete"],
    run({ args: [name, url, old], flags }, session): Promise<void> {
      if ([flags.add, flags.delete, old].filter(Boolean).length > 1) {
        throw usageError("only one of --add, --delete and an old URL can be given");
      }
      const action = flags.add ? "add" : flags.delete ? "delete" : "replace";
      return session.report(
        setRemoteUrl(session.repo, { name, url, old, action, push: flags.push }),
      );
    },
  },
  "get-url": {
    arity: [1, 1],
    flags: ["push", "all"],
    run: ({ args: [name], flags }, session) =>
      session.report(getRemote(session.repo, { name }), ({ urls, pushUrls }, out) => {
        const wanted = flags.push ? pushUrls : urls;
        // As in git, a remote without a URL stands for the path of its name.
        for (const url of flags.all ? wanted : [wanted[0] ?? name]) out.line(printable(url));
      }),
  },
  "set-branches": {
    arity: [1, Infinity],
    flags: ["add"],
    run: ({ args: [name, ...branches], flags: { add } }, session) =>
      session.report(setRemoteBranches(session.repo, { name, branches, add })),
  },
  "set-head": {
    arity: [1, 2],
    flags: ["auto", "delete"],
    run: async (input, session) => (await queries()).setHead(input, session),
  },
  "show": {
    flags: ["dry-run"],
    run: async (input, session) =>
      input.args.length > 0
        ? (await queries()).show(input, session)
        : list(session, input.flags.verbose),
  },
  "prune": {
    arity: [1, Infinity],
    flags: ["dry-run"],
    run: async (input, session) => (await queries()).prune(input, session),
  },
  "update": {
    flags: ["prune"],
    run: async (input, session) => (await queries()).update(input, session),
  },
};

export default defineCommand({
  summary: "List, add and change named remotes",
  usage: [
    "[-v]",
    "add [-t <branch>]... [--[no-]tags] <name> <url>",
    "remove <name>",
    "rename <name> <new-name>",
    "set-url [--push] [--add | --delete] <name> <url> [<old-url>]",
    "get-url [--push] [--all] <name>",
    "set-branches [--add] <name> <branch>...",
    "set-head <name> (-a | -d | <branch>)",
    "show [-n] <name>...",
    "prune [-n] <name>...",
    "update [-p] [<name> | <group>]...",
  ],
  description: "'set-head' chooses the branch that the remote's name alone stands for. 'prune' " +
    "deletes the remote-tracking branches that the remote no longer has. 'update' fetches, by " +
    "default from the group remotes.default, else from all. A login in a URL is printed as ***.",
  flags: FLAGS,
  subcommands: SUBCOMMANDS,
  sharedFlags: ["verbose"],
  examples: [
    ["remote add origin https://example.com/site.git", "Name a server, to push and fetch by name"],
    ["remote -v", "List the remotes and their URLs"],
  ],
  exitCodes: {
    already_exists: 3,
    not_found: 1,
    // A name that config lacks gets 2, and a repository that cannot be reached 128.
    remote_not_found: ({ data }) => "remote" in data ? 2 : 128,
  },
  run(input, session) {
    if (input.args.length > 0) throw usageError(`unknown subcommand '${input.args[0]}'`);
    refuseOtherFlags(input, ["verbose"], "'remote'");
    return list(session, input.flags.verbose);
  },
});

function list(session: Session, verbose = false): Promise<void> {
  return session.reportEach(listRemotes(session.repo), ({ name, urls, pushUrls, filter }, out) => {
    const fetchLine = urls.length > 0 ? `${urls[0]} (fetch)${filter ? ` [${filter}]` : ""}` : "";
    const details = [fetchLine, ...pushUrls.map((url) => `${url} (push)`)];
    for (const line of verbose ? details.map((detail) => `${name}\t${detail}`) : [name]) {
      out.line(printable(line));
    }
  });
}
