import { tryPush } from "../../ops/push.ts";
import { requireAccepted } from "../../ops/push/rejection.ts";
import type { Lease } from "../../ops/shared/push/types.ts";
import { defineCommand } from "../command.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { printPush } from "../remote/push_text.ts";
import { readRefspecs } from "../remote/refspec_args.ts";

export default defineCommand({
  summary: "Update a remote's refs, and send the objects that it lacks",
  usage: ["[<options>] [<remote> | <url>] [<refspec>...]"],
  description: "Without a refspec, push.default decides; a URL alone takes the current branch. " +
    "A refspec is [+]<source>[:<destination>], or 'tag <name>'.\n\n" +
    "The exit code is 1 when any ref was refused.",
  flags: {
    "set-upstream": { short: "u", help: "Make each destination the upstream of its branch" },
    force: { short: "f", help: "Update refs even where the remote would lose commits" },
    "force-with-lease": {
      value: "ref[:expected]",
      implied: "",
      repeat: true,
      help: "Force only if the remote's ref is as expected (default: as last fetched)",
    },
    "force-if-includes": { help: "With a lease, need the branch to have held the remote's commit" },
    atomic: { help: "Update all the refs or none" },
    all: { aliases: ["branches"], help: "Push all branches" },
    tags: { help: "Push all tags" },
    "follow-tags": { help: "Also push the annotated tags on what is pushed" },
    mirror: { help: "Make the remote's refs the same as all of these, forcing and deleting" },
    delete: { short: "d", help: "Delete the named refs on the remote" },
    prune: { help: "Delete the remote's refs that a pattern covers and that are gone here" },
    "push-option": { short: "o", value: "text", repeat: true, help: "Pass text to its hooks" },
    "dry-run": { short: "n", help: "Say what would happen, and send nothing" },
    "no-verify": { negated: false, help: "Skip the pre-push hook" },
    "recurse-submodules": {
      value: "mode",
      choices: ["check", "on-demand", "only", "no"],
      negated: "no",
      help: "Refuse submodule commits that are on no remote, or push them first",
    },
    signed: {
      value: "when",
      implied: "true",
      choices: ["true", "false", "if-asked"],
      negated: "false",
      setting: "push.gpgSign",
      help: "Sign the push, for servers that check that",
    },
    porcelain: { help: "Print a line for each ref, for scripts" },
    quiet: {
      short: "q",
      group: "verbosity",
      help: "Print only errors, warnings and what the remote says",
    },
    verbose: { short: "v", group: "verbosity", help: "Also list the refs that are up to date" },
    ...PROGRESS_FLAG,
    ...LOGIN_FLAGS,
  },
  examples: [
    ["push https://host/repo.git", "Push the current branch to a URL"],
    ["push -u origin HEAD", "Push the current branch, and make that its upstream"],
    ["push --force-with-lease", "Replace the upstream, unless someone else has added to it"],
    ["push origin --delete old", "Delete the branch old on origin"],
  ],
  exitCodes: { bad_revision: 1, ambiguous_revision: 1 },
  async run({ flags, args: [remote, ...words] }, session) {
    const style = { ...flags, dryRun: flags["dry-run"] };
    const result = await tryPush(session.repo, {
      ...style,
      noVerify: flags["no-verify"],
      remote,
      refspecs: readRefspecs(words, (tag) => tag),
      followTags: flags["follow-tags"],
      leases: flags["force-with-lease"]?.map(parseLease),
      forceIfIncludes: flags["force-if-includes"],
      setUpstream: flags["set-upstream"],
      recurseSubmodules: flags["recurse-submodules"],
      pushOptions: flags["push-option"],
    });
    if (!session.json) printPush(session, result, style);
    requireAccepted(result);
    await session.report(result);
  },
});

function parseLease(text: string): Lease {
  const [, ref, expected] = /^([^:]*)(?::(.*))?$/s.exec(text)!;
  return { ref: ref || undefined, expected };
}
