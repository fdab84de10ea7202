import { pathFrom } from "../../base/repo_path.ts";
import { lsTree } from "../../ops/ls_tree.ts";
import { ABBREV_FLAG, abbreviator } from "../objects/abbreviation.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "List the entries of a tree",
  usage: ["[<options>] <tree-ish> [<path>...]"],
  flags: {
    r: { help: "Go into every directory" },
    t: { help: "Also list the directories that are gone into" },
    d: { help: "Leave files out" },
    long: {
      short: "l",
      excludes: ["name-only", "object-only"],
      help: "Print the size of each file",
    },
    z: { help: "End entries with NUL, and quote nothing" },
    "name-only": {
      aliases: ["name-status"],
      excludes: ["object-only"],
      help: "Print only the paths",
    },
    "object-only": { help: "Print only the ids" },
    "full-name": { help: "Print paths from the top" },
    "full-tree": { help: "Act as if run at the top" },
    abbrev: ABBREV_FLAG,
  },
  arity: [1, Infinity],
  examples: [
    ["ls-tree -r --name-only HEAD", "List every committed file"],
    ["ls-tree -l v1.0 src/", "List what src held in v1.0, with sizes"],
  ],
  run({ flags, args: [tree, ...paths] }, session) {
    const { repo } = session;
    const { r: recursive, t: trees, d: onlyTrees, long: sizes, "full-tree": fullTree } = flags;
    const entries = lsTree(repo, { tree, paths, recursive, trees, onlyTrees, sizes, fullTree });
    const here = fullTree || flags["full-name"] ? "" : repo.prefix;
    const shorten = abbreviator(repo, flags.abbrev ?? "0");
    return session.reportEach(entries, ({ path, mode, type, oid, size }, out) => {
      const relative = pathFrom(here, `${here}/`.startsWith(`${path}/`) ? `${path}/` : path);
      const name = flags.z ? relative : session.quote(relative);
      const sizeColumn = sizes ? ` ${String(size ?? "-").padStart(7)}` : "";
      if (flags["name-only"]) out.write(name);
      else if (flags["object-only"]) out.write(shorten(oid));
      else out.write(`${mode} ${type} ${shorten(oid)}${sizeColumn}\t${name}`);
      out.write(flags.z ? "\0" : "\n");
    });
  },
});
