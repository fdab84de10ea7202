import { GitsnapError } from "../../base/error.ts";
import { fetch, fetchAll, type FetchFailure } from "../../ops/fetch.ts";
import type { FetchResult } from "../../ops/shared/fetch/result.ts";
import { defaultRemoteName, remoteGroup, remoteNames } from "../../store/config/remotes.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { FETCH_FLAGS, fetchOptionsOf } from "../remote/fetch_flags.ts";
import { sayFetched, sayFetchedOrFailed } from "../remote/fetch_text.ts";
import { readRefspecs } from "../remote/refspec_args.ts";

export default defineCommand({
  summary: "Get objects and refs from a remote",
  usage: ["[<options>] [<remote> [<refspec> | <commit id> | tag <name>]...]", "--all [<options>]"],
  description: "Tags that point into what is fetched come along. No ref moves until all that it " +
    "needs has arrived and been verified. The exit code is 1 when a ref could not be updated.",
  flags: {
    all: { help: "Fetch from every remote; --no-all overrides fetch.all" },
    append: { short: "a", help: "Add to FETCH_HEAD instead of replacing it" },
    "dry-run": { help: "Only show which refs would change" },
    jobs: { short: "j", value: "n", number: true, help: "Fetch at most n at once (always one)" },
    "write-fetch-head": { help: "Record what came in FETCH_HEAD (the default)" },
    "auto-maintenance": {
      aliases: ["auto-gc"],
      setting: "maintenance.auto",
      help: "Join packs afterwards if there are many (the default)",
    },
    n: { help: "The same as --no-tags" },
    "prune-tags": { short: "P", help: "With --prune, also remove the tags that the remote lacks" },
    ...FETCH_FLAGS,
  },
  examples: [
    ["fetch --prune", "Bring the remote-tracking branches in line with the remote"],
    ["fetch origin pull/7/head:pr-7", "Get a pull request as a local branch"],
    ["fetch --unshallow --tags", "Complete a CI checkout"],
  ],
  async run({ flags, order, args: [remote, ...words] }, session) {
    const options = {
      ...fetchOptionsOf(flags),
      dryRun: flags["dry-run"],
      pruneTags: flags["prune-tags"],
      writeFetchHead: flags["write-fetch-head"],
    };
    if (order.lastIndexOf("n") > order.lastIndexOf("tags")) options.tags = false;
    const isAllByDefault = () =>
      remote === undefined && session.config.boolean("fetch.all") &&
      remoteNames(session.config).length > 1 && !(flags.username ?? flags.password);
    const isGroup = remote !== undefined && words.length === 0 && !flags.all &&
      remoteGroup(session.config, remote).length > 0;
    if (!isGroup && !(flags.all ?? isAllByDefault())) {
      const refspecs = readRefspecs(words, (tag) => `${tag}:${tag}`);
      const result = await fetch(session.repo, { ...options, remote, refspecs });
      await session.report(result, () => sayFetched(session, result, flags));
      return result.ok ? 0 : 1;
    }
    if (remote !== undefined && !isGroup) {
      throw new GitsnapError("invalid_argument", "fetch --all takes no remote and no refspec");
    }
    if (flags.username ?? flags.password) {
      throw usageError(
        "a login cannot be given with --all or a group",
        "Fetch from that remote by itself.",
      );
    }
    const results = await fetchAll(session.repo, { ...options, group: remote });
    const say = (result: FetchResult | FetchFailure) =>
      sayFetchedOrFailed(session, result, flags, results.length > 1);
    const ok = results.every(({ ok }) => ok);
    if (flags.all || isGroup) await session.reportEach(results, say);
    else {
      // A setting must not change the shape of the JSON, which is the usual remote's result.
      const usual = defaultRemoteName(session.config, session.repo.refs.head().branch, "fetch");
      const own = results.find((result) => result.remote === usual) ?? results[0];
      const others = results.filter((result) => result !== own);
      await session.report({ ...own, ok, others }, async () => {
        for (const result of results) await say(result);
      });
    }
    return ok ? 0 : 1;
  },
});
