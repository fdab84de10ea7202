import { GitsnapError } from "../../base/error.ts";
import { shortRefName } from "../../history/revision/ref_lookup.ts";
import { symbolicRef, writeRefs } from "../../ops/update_ref.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { REFLOG_MESSAGE_FLAG, reflogMessageOf } from "../plumbing/reflog_message.ts";

export default defineCommand({
  summary: "Read, set or delete a symbolic ref",
  usage: ["[-q] [--short] <name>", "[-m <reason>] <name> <ref>", "-d <name>"],
  flags: {
    quiet: { short: "q", help: "Only exit with 1 if the ref is not symbolic" },
    short: { help: "Print a short name, such as main" },
    recurse: { help: "Follow a chain of symbolic refs to its end (the default)" },
    delete: { short: "d", help: "Delete the symbolic ref" },
    m: REFLOG_MESSAGE_FLAG,
  },
  arity: [1, 2],
  examples: [
    ["symbolic-ref -q --short HEAD", "Print the current branch, or exit with 1 if there is none"],
    ["symbolic-ref HEAD refs/heads/main", "Make main the current branch, and change no file"],
  ],
  exitCodes: { locked: 1, ref_name_conflict: 1 },
  async run({ flags, args: [name, symbolicTarget] }, session) {
    const { repo } = session;
    const reflogMessage = reflogMessageOf(flags);
    if (symbolicTarget !== undefined) {
      if (flags.delete) throw usageError("--delete takes one name");
      const edits = [{ name, symbolicTarget }];
      return session.report(await writeRefs(repo, { edits, reflogMessage }));
    }
    const target = symbolicRef(repo, { name, recurse: flags.recurse });
    if (target === null && (flags.delete || !flags.quiet)) {
      throw new GitsnapError("not_found", `ref ${name} is not a symbolic ref`);
    }
    if (flags.delete) {
      const edits = [{ name, target: null, noFollow: true }];
      return session.report(await writeRefs(repo, { edits }));
    }
    await session.report({ name, target }, (_, out) => {
      if (target !== null) out.line(flags.short ? shortRefName(repo, target) : target);
    });
    return target === null ? 1 : 0;
  },
});
