import { GitsnapError } from "../../base/error.ts";
import { get } from "../../ops/get.ts";
import { defineCommand } from "../command.ts";
import { currentRepository } from "../remote/current_repository.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";

export default defineCommand({
  summary: "Read a file or directory of a remote, without a clone",
  usage: ["<url> [<path>] [-b <ref>] [-o <file|directory>]"],
  description: "Only the path and the directories on the way to it are downloaded. A file goes " +
    "to standard output, or replaces the one that --output names. A directory, or with no path " +
    "the whole commit, needs --output, and its files go straight into that.\n\n" +
    "Files come byte for byte, with their modes and symlinks, and those in Git LFS as their " +
    "content. Paths that a checkout refuses are " +
    "refused, and nothing is written through a symlink in the output directory.\n\n" +
    "Inside a repository, its config applies, so <url> can be the name of a remote.",
  flags: {
    branch: { short: "b", value: "ref", help: "Read this branch, tag or full commit id" },
    output: { short: "o", value: "path", help: "Write to this file or directory" },
    force: { short: "f", help: "Let a directory's files replace those that differ" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    ...LOGIN_FLAGS,
  },
  arity: [1, 2],
  examples: [
    ["get https://example.com/team/app.git package.json", "Print one file"],
    ["get origin linux -b reports -o last-run", "Download a directory"],
  ],
  async run({ flags, args: [url, path] }, session) {
    if (/^(https?|ssh|file):\/\/|^git@[^/]+:/i.test(path ?? "") && !url.includes(":")) {
      throw new GitsnapError("usage", "get takes the URL first, then the path", {
        hint: "For a path that only looks like a URL, put './' before it.",
      });
    }
    const output = flags.output === "-" ? undefined : flags.output;
    const result = await get(url, path, {
      ...session.context.options,
      ...flags,
      output,
      fileOnly: output === undefined && !session.json,
      repository: currentRepository(session),
    });
    await session.report(result, ({ files, commit, output }, out) => {
      if (output === undefined) return out.write(files[0].content!);
      const count = `${files.length} ${files.length === 1 ? "file" : "files"}`;
      if (!flags.quiet) out.line(`Wrote ${count} of ${commit} to ${session.quote(output)}`);
    });
  },
});
