import { hasCode } from "../../base/error.ts";
import { showRef } from "../../ops/show_ref.ts";
import { ABBREV_FLAG, abbreviator } from "../objects/abbreviation.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";

export default defineCommand({
  summary: "List refs and their ids",
  usage: ["[<options>] [<pattern>...]", "--verify [-q] <ref>..."],
  description: "A pattern fits the end of a name. It exits with 1 when no ref is found.",
  flags: {
    heads: { aliases: ["branches"], help: "List branches" },
    tags: { help: "List tags" },
    head: { help: "List HEAD too" },
    h: { help: "The same as --head; with nothing else, --help" },
    dereference: { short: "d", help: "Also print what annotated tags lead to, as <tag>^{}" },
    hash: {
      short: "s",
      value: "length",
      implied: "",
      // Git takes --no-hash for --hash.
      negated: "",
      help: "Print only the ids",
    },
    abbrev: ABBREV_FLAG,
    verify: { help: "Take full names, and fail if one does not exist" },
    quiet: { short: "q", help: "Print nothing; the exit code tells" },
  },
  examples: [
    ["show-ref --tags -d", "List the tags and the commits that they name"],
    ["show-ref -q --verify refs/heads/main", "Test whether the branch main exists"],
  ],
  async run({ flags, order, args: patterns }, session) {
    if (flags.verify && patterns.length === 0) throw usageError("--verify needs a ref");
    const { heads: branches, tags, head = flags.h, dereference, verify } = flags;
    const options = { patterns, branches, tags, head, dereference, verify };
    const refs = await showRef(session.repo, options).catch((error) => {
      if (flags.quiet && hasCode(error, "not_found")) return [];
      throw error;
    });
    const hashIsLast = flags.hash && order.lastIndexOf("hash") > order.lastIndexOf("abbrev");
    const shorten = abbreviator(session.repo, (hashIsLast ? flags.hash : flags.abbrev) ?? "0");
    await session.reportEach(refs, ({ name, oid, peeled }, out) => {
      if (flags.quiet) return;
      out.line(flags.hash === undefined ? `${shorten(oid)} ${name}` : shorten(oid));
      if (peeled) out.line(`${shorten(peeled)} ${name}^{}`);
    });
    return refs.length > 0 ? 0 : 1;
  },
});
