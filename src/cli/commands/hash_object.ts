import { GitsnapError } from "../../base/error.ts";
import { isObjectType } from "../../format/object/object.ts";
import { hashObject, type HashObjectResult } from "../../ops/hash_object.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { arrivingPaths } from "../input/lines.ts";

export default defineCommand({
  summary: "Work out the id of a file's content, and optionally store it",
  usage: ["[<options>] [--stdin] [--] <file>...", "[<options>] --stdin-paths"],
  description: "Without -w it also works outside a repository.",
  flags: {
    w: { help: "Store the object" },
    t: { value: "type", help: "Make a tree, commit or tag instead of a blob; it must be valid" },
    stdin: { help: "Read the content from standard input" },
    "stdin-paths": { help: "Read the files' names from standard input, one a line" },
    path: { value: "path", help: "Convert the content as for this path" },
    "no-filters": {
      negated: false,
      excludes: ["path"],
      help: "Take the bytes as they are, with no conversion",
    },
  },
  examples: [
    ["hash-object README.md", "See the id that a file would get"],
    ["hash-object -w --stdin", "Store standard input as a blob"],
  ],
  run({ flags, args }, session) {
    const { w: write, t: type = "blob", path } = flags;
    if (flags["stdin-paths"] && (flags.stdin || args.length > 0 || path !== undefined)) {
      throw usageError("--stdin-paths cannot be used with --stdin, --path or files");
    }
    if (!isObjectType(type)) {
      throw new GitsnapError("invalid_argument", `'${type}' is not a type of object`, {
        hint: "Use blob, tree, commit or tag.",
      });
    }
    const source = write ? session.repo : session.repoIfAny ?? session.context.options;
    const options = { type, write, convertAs: flags["no-filters"] ? false as const : path };

    async function* results(): AsyncGenerator<HashObjectResult> {
      if (flags.stdin) yield hashObject(source, { ...options, content: await session.readStdin() });
      for await (const file of flags["stdin-paths"] ? arrivingPaths(session.out) : args) {
        yield hashObject(source, { ...options, content: { file } });
      }
    }
    return session.reportEach(results(), ({ oid }, out) => out.line(oid));
  },
});
