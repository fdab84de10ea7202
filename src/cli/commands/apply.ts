import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { applyPatch } from "../../ops/apply.ts";
import { readFile, stat } from "../../system/files.ts";
import { defineCommand } from "../command.ts";
import { printPatchListings, sayOutcome } from "../patch/apply_text.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Apply a patch to the files or the index",
  usage: ["[<options>] [<patch>...]"],
  description:
    "Reads git's patches and plain unified diffs, from files or standard input. All of " +
    "them are applied, or nothing is. It works outside a repository too. In a subdirectory, the " +
    "files outside it are skipped.",
  flags: {
    check: { help: "Only find out whether the patch applies" },
    index: { help: "Patch both the index and the files, which must agree" },
    cached: { help: "Patch only the index" },
    "3way": { short: "3", help: "Merge with the blobs that the patch was made from" },
    reject: { help: "Apply what fits, and write the other hunks to .rej files" },
    reverse: { short: "R", help: "Undo the patch" },
    p: { value: "n", number: true, help: "Drop n leading directories from each path (default: 1)" },
    directory: { value: "root", negatable: false, help: "Put this directory before each path" },
    include: { value: "glob", repeat: true, negatable: false, help: "Patch only these paths" },
    exclude: { value: "glob", repeat: true, negatable: false, help: "Skip these paths" },
    C: { value: "n", number: true, help: "Let only n lines of context fit, if no more do" },
    "unidiff-zero": { help: "Take a patch that was made without context" },
    recount: { help: "Do not trust the line counts in hunk headers" },
    whitespace: {
      value: "action",
      negatable: false,
      choices: ["nowarn", "warn", "fix", "strip", "error", "error-all"],
      help: "What to do about whitespace errors in added lines",
    },
    "ignore-whitespace": {
      aliases: ["ignore-space-change"],
      help: "Let lines fit that differ in the amount of white space",
    },
    "allow-empty": { help: "Take a patch that has no files" },
    binary: {
      aliases: ["allow-binary-replacement"],
      help: "Take binary patches, as is always done",
    },
    stat: { help: "Show a bar for each file, and do not apply" },
    numstat: { help: "Show the numbers of added and removed lines, and do not apply" },
    summary: { help: "Show creations, deletions, renames and mode changes, and do not apply" },
    apply: { help: "Apply all the same" },
    z: { help: "End the names of --numstat with NUL and do not quote them" },
    verbose: { short: "v", group: "verbosity", help: "Name each file" },
    quiet: { short: "q", group: "verbosity", help: "Print only errors" },
  },
  exitCodes: { patch_failed: 1, path_outside_repository: 1 },
  examples: [
    ["apply fix.patch", "Change the files as the patch says"],
    ["apply --3way fix.patch", "Merge a patch that was made for an older version"],
    ["apply -R --check fix.patch", "Tell by the exit code whether a patch is already applied"],
  ],
  async run({ flags, args, order }, session) {
    const files = args.length > 0 ? args : ["-"];
    const patch: Uint8Array[] = [];
    for (const file of files) patch.push(await readInput(session, file));
    const patterns = { include: [...flags.include ?? []], exclude: [...flags.exclude ?? []] };
    const onlyLists = flags.stat || flags.numstat || flags.summary;
    const dryRun = flags.apply ? undefined : flags.check ? "check" : onlyLists ? "read" : undefined;
    const { whitespace } = flags;
    const result = await applyPatch(session.repoIfAny ?? session.context.options, {
      patch,
      names: files.map((file) => file === "-" ? "<stdin>" : file),
      to: flags.cached ? "index" : flags.index ? "both" : undefined,
      dryRun,
      reverse: flags.reverse,
      threeWay: flags["3way"],
      reject: flags.reject,
      strip: flags.p,
      directory: flags.directory,
      filters: order.filter((name) => name === "include" || name === "exclude")
        .map((name) => ({ pattern: patterns[name].shift()!, exclude: name === "exclude" })),
      leastContext: flags.C,
      unidiffZero: flags["unidiff-zero"],
      recount: flags.recount,
      whitespace: whitespace === "strip"
        ? "fix"
        : whitespace === "error-all"
        ? "error"
        : whitespace,
      ignoreWhitespace: flags["ignore-whitespace"],
      allowEmpty: flags["allow-empty"],
    });
    await session.report(result, () => {
      const isVerbose = flags.verbose || flags.reject;
      if (!flags.quiet && dryRun !== "read") sayOutcome(session, result, { isVerbose, dryRun });
      printPatchListings(session, result.files, flags);
    });
    return result.isClean || (dryRun && !flags.reject) ? 0 : 1;
  },
});

async function readInput(session: Session, file: string): Promise<Uint8Array> {
  if (file === "-") return await session.readStdin();
  const path = resolve(session.context.cwd, file);
  enforceLimit(`the size of ${file}`, stat(path)?.size ?? 0, LIMITS.patch);
  const bytes = readFile(path);
  if (bytes) return bytes;
  throw new GitsnapError("not_found", `can't open patch '${file}': there is no such file`);
}
