import { writeTreeFromIndex } from "../../ops/write_tree.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Store the index as a tree, and print its id",
  usage: ["[--missing-ok] [--prefix=<directory>]"],
  flags: {
    "missing-ok": { help: "Allow entries whose objects are not stored" },
    prefix: { value: "directory", negated: "", help: "Print the id of this directory's tree" },
  },
  arity: [0, 0],
  examples: [["write-tree --prefix=docs/", "Print the id of the staged docs directory"]],
  async run({ flags }, session) {
    const options = { prefix: flags.prefix, missingOk: flags["missing-ok"] };
    const oid = await writeTreeFromIndex(session.repo, options);
    await session.report({ oid }, (_, out) => out.line(oid));
  },
});
