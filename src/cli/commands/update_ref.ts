import { GitsnapError } from "../../base/error.ts";
import { writeRefs } from "../../ops/update_ref.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { REFLOG_MESSAGE_FLAG, reflogMessageOf } from "../plumbing/reflog_message.ts";

export default defineCommand({
  summary: "Set or delete refs, if they are where they are expected",
  usage: [
    "[<options>] <ref> <new> [<old>]",
    "[<options>] -d <ref> [<old>]",
    "[<options>] --stdin [-z]",
  ],
  description: "An <old> that is empty or all zeros means that the ref must not exist.\n\n" +
    "--stdin reads the commands 'update <ref> <new> [<old>]', 'create <ref> <new>', " +
    "'delete <ref> [<old>]', 'verify <ref> [<old>]' and 'option no-deref', and makes all the " +
    "changes or none. 'start', 'prepare', 'commit' and 'abort' control the transaction.",
  flags: {
    d: { excludes: ["stdin"], help: "Delete the ref" },
    m: REFLOG_MESSAGE_FLAG,
    "no-deref": { negated: false, help: "Change a symbolic ref itself" },
    "create-reflog": { help: "Start a reflog even for a ref that usually gets none" },
    stdin: { help: "Read the changes from standard input" },
    z: { help: "With --stdin: each value ends with NUL, and none is quoted" },
  },
  examples: [
    ["update-ref refs/heads/backup HEAD", "Point the branch backup at the current commit"],
    ["update-ref -d refs/original/refs/heads/main", "Delete a ref that is no branch or tag"],
  ],
  exitCodes: { ref_moved: exitCode, locked: exitCode, invalid_ref_name: exitCode },
  async run({ flags, args }, session) {
    const options = { reflogMessage: reflogMessageOf(flags), createReflog: flags["create-reflog"] };
    const noFollow = flags["no-deref"];
    if (flags.stdin) {
      if (args.length > 0) throw usageError("--stdin takes no arguments");
      const { runRefTransactions } = await import("../plumbing/ref_transactions.ts");
      return runRefTransactions(session, options, { noFollow, usesNul: flags.z });
    }
    if (flags.z) throw usageError("-z needs --stdin");
    const [name, target, old, extra] = flags.d ? [args[0], null, ...args.slice(1)] : args;
    if (typeof name !== "string" || target === undefined || extra !== undefined) {
      throw usageError("give a ref, its new value or -d, and at most one old value");
    }
    const { repo } = session;
    // To a deletion, "must not exist" is no condition.
    const isAbsent = old === "" || old === repo.hash.zeroOid;
    const expected = !isAbsent ? old : flags.d ? undefined : null;
    try {
      const edits = [{ name, target, expected, noFollow }];
      await session.report(await writeRefs(repo, { ...options, edits }));
    } catch (error) {
      if (flags.d && error instanceof GitsnapError) error.data.deletion = true;
      throw error;
    }
  },
});

/** Git ends with 1 when `-d` fails, and with 128 when any other change does. */
function exitCode({ data }: GitsnapError): number {
  return data.deletion ? 1 : 128;
}
