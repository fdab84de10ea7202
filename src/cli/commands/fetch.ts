import { GitsnapError } from "../../base/error.ts";
import { fetch, fetchAll } from "../../ops/fetch.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { FETCH_FLAGS } from "../remote/fetch_flags.ts";
import { sayFetched } from "../remote/fetch_text.ts";
import { readRefspecs } from "../remote/refspec_words.ts";

export default defineCommand({
  summary: "Get objects and refs from a remote",
  usage: ["[<options>] [<remote> [<refspec> | <commit id> | tag <name>]...]", "--all [<options>]"],
  description: "Tags that point into what is fetched come along. No ref moves until all that it " +
    "needs has arrived and been verified. The exit code is 1 when a ref could not be updated.",
  flags: {
    all: { help: "Fetch from every remote" },
    append: { short: "a", help: "Add to FETCH_HEAD instead of replacing it" },
    ...FETCH_FLAGS,
  },
  examples: [
    ["fetch --prune", "Bring the remote-tracking branches in line with the remote"],
    ["fetch origin pull/7/head:pr-7", "Get a pull request as a local branch"],
    ["fetch --unshallow --tags", "Complete a CI checkout"],
  ],
  async run({ flags, args: [remote, ...words] }, session) {
    if (flags.quiet) session.terminal.showsProgress = false;
    if (!flags.all) {
      const refspecs = readRefspecs(words, (tag) => `${tag}:${tag}`);
      const result = await fetch(session.repo, { ...flags, remote, refspecs });
      await session.report(result, () => sayFetched(session, result, flags));
      return result.ok ? 0 : 1;
    }
    if (remote !== undefined) {
      throw new GitsnapError("invalid_argument", "fetch --all takes no remote and no refspec");
    }
    if (flags.username ?? flags.password) {
      throw usageError("a login cannot be given with --all", "Fetch from that remote by itself.");
    }
    const results = await fetchAll(session.repo, flags);
    await session.reportEach(results, async (result, out) => {
      if (!flags.quiet && results.length > 1) out.line(`Fetching ${result.remote}`);
      await out.flush();
      if ("refs" in result) return sayFetched(session, result, flags);
      session.say(`error: could not fetch ${result.remote}: ${result.error.message}`);
      if (result.error.hint) session.say(result.error.hint.replace(/^/gm, "hint: "));
    });
    return results.every(({ ok }) => ok) ? 0 : 1;
  },
});
