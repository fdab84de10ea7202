import { maskLogins } from "../../base/mask.ts";
import { lsRemote, tailMatcher } from "../../ops/ls_remote.ts";
import { defaultRemoteName, resolveRemote } from "../../store/config/remotes.ts";
import { defineCommand } from "../command.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";

export default defineCommand({
  summary: "List the refs of another repository",
  usage: ["[<options>] [<remote> [<pattern>...]]"],
  description: "A pattern is a glob that must match the end of a ref's name, from a slash on. " +
    "With a URL or a path, no repository is needed here.",
  flags: {
    heads: { aliases: ["branches"], short: "b", help: "List only branches" },
    h: { help: "The same as --heads; with nothing else, --help" },
    tags: { short: "t", help: "List only tags" },
    refs: { help: "Leave out HEAD and the lines that end in ^{}" },
    symref: { help: "Also show what symbolic refs point at" },
    "exit-code": { help: "Exit with 2 when no ref matches" },
    "get-url": { help: "Only print the remote's URL, as url.<base>.insteadOf rewrites it" },
    quiet: { short: "q", help: "Print only refs and errors" },
    ...LOGIN_FLAGS,
  },
  // Git reads no flags after the remote, and tools rely on that: changesets passes `origin -l v1`.
  takesText: (args) => args.length > 0,
  examples: [
    ["ls-remote --tags origin 'v2.*'", "List some of the server's tags"],
    ["ls-remote --exit-code --heads origin main", "Test whether a branch exists there"],
  ],
  async run({ flags, args: [remote, ...patterns] }, session) {
    const from = session.repoIfSupported ?? session.context.options;
    if (flags["get-url"]) {
      const { config } = session;
      const branch = "refs" in from ? from.refs.head().branch : undefined;
      const { name, urls } = resolveRemote(
        config,
        remote ?? defaultRemoteName(config, branch, "fetch"),
      );
      // Without any remote the listing below fails, and says why.
      if (remote !== undefined || name !== undefined || urls[0] !== "origin") {
        const url = maskLogins(urls[0]);
        return session.report({ url }, (_, out) => out.line(url));
      }
    }
    const found = await lsRemote(from, {
      ...flags,
      heads: flags.heads || flags.h,
      remote,
      patterns,
    });
    const matches = tailMatcher(patterns);
    const refs = found.filter(({ name }) => !flags.refs || (name !== "HEAD" && matches(name)));
    await session.reportEach(refs, ({ name, oid, target, peeled }, out) => {
      if (matches(name)) {
        if (flags.symref && target) out.line(`ref: ${target}\t${name}`);
        out.line(`${oid}\t${name}`);
      }
      if (peeled && !flags.refs && matches(`${name}^{}`)) out.line(`${peeled}\t${name}^{}`);
    });
    return flags["exit-code"] && refs.length === 0 ? 2 : 0;
  },
});
