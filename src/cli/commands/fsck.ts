import { hasCode, withHint } from "../../base/error.ts";
import { fsck } from "../../ops/fsck.ts";
import type { FsckProblem } from "../../ops/fsck/types.ts";
import { defineCommand } from "../command.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";

const EXIT_BITS: Record<FsckProblem["kind"], number> = {
  corrupt: 1,
  malformed: 1,
  missing: 2,
  ref: 2,
  reflog: 2,
  pack: 4,
  index: 8,
  head: 8,
};
const WRONG_REF_TYPE = 8;

const REPAIR = "Back up the repository before you repair it, as from another clone.";

export default defineCommand({
  summary: "Check objects, packs and refs for damage",
  usage: ["[<options>]"],
  description: "It judges objects as 'git fsck --strict' does. The exit code is the sum of 1 for " +
    "a bad object, 2 for a missing one, 4 for a damaged pack and 8 for a branch that is no commit, " +
    "a HEAD that is on no branch or commit, or a damaged index.",
  flags: {
    strict: { help: "The default; --no-strict only warns of what old tools wrote" },
    full: { help: "Check packs too, which is always done" },
    dangling: { help: "List the unused objects that no other names; --no-dangling does not" },
    unreachable: { help: "List all unused objects" },
    reflogs: { help: "Count what reflogs name as in use; --no-reflogs does not" },
    ...PROGRESS_FLAG,
  },
  arity: [0, 0],
  examples: [
    ["fsck", "Look for damage"],
    ["fsck --no-reflogs", "Also find the commits that only a reflog remembers"],
  ],
  async run({ flags }, session) {
    if (flags.full === false && session.repo.objects.rescan().length > 0) {
      session.say("warning: --no-full has no effect: packs are always checked");
    }
    const result = await fsck(session.repo, flags).catch((cause) => {
      if (!hasCode(cause, "corrupt")) throw cause;
      // The usual hint for damage is to run fsck.
      throw withHint(cause, REPAIR);
    });
    await session.report(result, ({ ok, problems, unreachable }, out) => {
      for (const { kind, severity, message, type, oid } of problems) {
        session.say(`${severity}${kind === "malformed" ? " in" : ":"} ${message}`);
        if (kind === "missing") out.line(`missing ${type} ${oid}`);
      }
      for (const { oid, type, dangling } of unreachable) {
        if (flags.unreachable) out.line(`unreachable ${type} ${oid}`);
        else if (dangling && flags.dangling !== false) out.line(`dangling ${type} ${oid}`);
      }
      if (!ok) session.say(`hint: ${advice(problems)}`);
    });
    return result.problems.reduce((code, problem) => code | exitBit(problem), 0);
  },
});

/** The hint after errors. Many old repositories fail the strict check, and need no repair. */
function advice(problems: readonly FsckProblem[]): string {
  const isMinor = ({ severity, fault }: FsckProblem) =>
    severity !== "error" || fault === "zeroPaddedFilemode";
  return problems.every(isMinor)
    ? "Nothing is damaged: old tools wrote modes like this. With --no-strict it is only a warning."
    : REPAIR;
}

function exitBit({ kind, severity, type }: FsckProblem): number {
  if (severity !== "error") return 0;
  return kind === "ref" && type ? WRONG_REF_TYPE : EXIT_BITS[kind];
}
