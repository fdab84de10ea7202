import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { hasWildcard } from "../../format/pattern/glob.ts";
import { expandDash } from "../../history/revision/ref_lookup.ts";
import { findRevision } from "../../history/revision/resolve.ts";
import { checkoutInto } from "../../ops/checkout_into.ts";
import { restore } from "../../ops/restore.ts";
import { guessRemoteBranch } from "../../ops/switch/destination.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat } from "../../system/files.ts";
import { defineCommand } from "../command.ts";
import { type Parsed, usageError } from "../flags.ts";
import { loadPicker, PATCH_FLAG } from "../patch/flag.ts";
import type { Session } from "../session.ts";
import { runSwitch, SWITCH_FLAGS } from "../switch/run.ts";

const FLAGS = {
  b: { value: "branch", help: "Create a branch and switch to it" },
  B: { value: "branch", help: "The same, even if it exists" },
  orphan: { value: "branch", help: "Start a branch with no history, and keep the files" },
  force: { short: "f", help: "Throw local changes away; with paths, pass over conflicts" },
  ...SWITCH_FLAGS,
  ours: { short: "2", group: "side", help: "Write our side of conflicted paths" },
  theirs: { short: "3", group: "side", help: "Write their side of conflicted paths" },
  overlay: { help: "Keep paths that the tree-ish lacks (the default)" },
  ...PATCH_FLAG,
  into: { value: "directory", help: "Write the files into an empty or new directory instead" },
} as const;

type Input = Parsed<typeof FLAGS>;

export default defineCommand({
  summary: "Switch branches, put files back, or write a commit into a directory",
  usage: [
    "[<options>] [<branch> | <commit>]",
    "[<options>] (-b | -B | --orphan) <new-branch> [<start-point>]",
    "[<options>] [<tree-ish>] [--] <pathspec>...",
    "--into <directory> [<tree-ish>]",
  ],
  description: "Without paths this is 'switch', and with paths 'restore'.\n\n" +
    "--into touches nothing but that directory, and also works in a bare repository.",
  flags: FLAGS,
  examples: [
    ["checkout -b fix", "Start the branch fix here"],
    ["checkout v1.0 -- docs", "Take the directory docs from the tag v1.0"],
    ["checkout --into /srv/www main", "Write the files of main into /srv/www"],
  ],
  exitCodes: { conflict: 1, path_not_matched: 1 },
  async run(input, session) {
    if (input.flags.into !== undefined) return await writeInto(input, session, input.flags.into);
    const { target, paths } = await splitTarget(session.repo, input);
    if (input.flags.patch) {
      const rivals = ["b", "B", "orphan", "detach", "track", "force", "ours", "theirs", "overlay"];
      const source = target && expandDash(target);
      const options = { source, staged: source !== undefined, worktree: true, paths };
      return await (await loadPicker(input.flags, rivals)).restoreHunks(session, options);
    }
    return paths.length > 0
      ? await checkOutPaths(input, session, target, paths)
      : await checkOutBranch(input, session, target);
  },
});

async function writeInto(input: Input, session: Session, directory: string): Promise<void> {
  const other = Object.keys(input.flags).find((name) => !["into", "quiet", "json"].includes(name));
  if (other || input.args.length > (input.dashDash === 0 ? 0 : 1)) {
    throw usageError(`--into takes one tree-ish, and no ${other ? `option '${other}'` : "paths"}`);
  }
  const result = await checkoutInto(session.repo, { directory, source: input.args[0] });
  await session.report(result, ({ files }) => {
    if (!input.flags.quiet) session.say(`Wrote ${counted(files, "file")} to '${result.directory}'`);
  });
}

/** Without `--`, the first argument is a revision if it can be one, and otherwise a path. */
async function splitTarget(
  repo: Repository,
  { flags, args, dashDash }: Input,
): Promise<{ target?: string; paths: string[] }> {
  const [first, ...rest] = args;
  if (first === undefined || dashDash === 0) return { paths: args };
  if ((dashDash ?? 1) > 1) throw invalid("only one revision can stand before '--'");
  const startsBranch = rest.length === 0 && (flags.b ?? flags.B ?? flags.orphan) !== undefined;
  const isFile = lstat(resolve(repo.context.cwd, first)) !== undefined;
  if (dashDash === 1 || startsBranch || first === "-" || (first.includes("...") && !isFile)) {
    return { target: first, paths: rest };
  }
  if (await findRevision(repo, first, "tree")) {
    if (isFile && rest.length > 0) throw ambiguous(first, "a revision");
    return { target: first, paths: rest };
  }
  const mayGuess = rest.length === 0 && !hasWildcard(first) && !flags.detach;
  if (!mayGuess || !guessRemoteBranch(repo, first, flags.guess)) return { paths: args };
  if (isFile) throw ambiguous(first, "a remote's branch");
  return { target: first, paths: [] };
}

function checkOutBranch(input: Input, session: Session, target?: string): Promise<number> {
  const { b, B, orphan, detach, force, ours, theirs, overlay } = input.flags;
  if (b !== undefined && B !== undefined) throw invalid("-b and -B cannot be used together");
  if (ours || theirs || overlay !== undefined) {
    throw invalid("--ours, --theirs and --overlay need paths");
  }
  const keepsFiles = orphan !== undefined && session.repo.refs.head().oid;
  return runSwitch(input, session, {
    target: target ?? (keepsFiles ? "HEAD" : undefined),
    create: b ?? B,
    forceCreate: B !== undefined,
    orphan,
    detach: detach || "if-needed",
    force,
    ignoreInProgress: true,
  });
}

async function checkOutPaths(
  { flags, order, dashDash }: Input,
  session: Session,
  target: string | undefined,
  paths: string[],
): Promise<number> {
  const other = order.find((name) => ["b", "B", "orphan", "detach", "track"].includes(name));
  if (other) throw invalid(`'${paths[0]}' is taken for a path, and option '${other}' takes none`);
  const side = flags.ours ? "ours" : flags.theirs ? "theirs" : undefined;
  if (side && flags.force) throw invalid(`--${side} and --force cannot be used together`);
  const source = target && expandDash(target);
  const result = await restore(session.repo, {
    paths,
    source,
    staged: source !== undefined,
    worktree: true,
    overlay: flags.overlay ?? true,
    recurseSubmodules: flags["recurse-submodules"],
    conflicts: side ?? (flags.force ? "skip" : undefined),
  });
  await session.report(result, () => {
    if (flags.quiet || dashDash !== undefined) return;
    session.say(`Updated ${counted(result.paths.length, "path")} from ${source ?? "the index"}`);
  });
  return result.hookExitCode;
}

function invalid(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem, { hint: "See 'gitsnap checkout --help'." });
}

function ambiguous(name: string, other: string): GitsnapError {
  return new GitsnapError("ambiguous_revision", `'${name}' is both a file and ${other}`, {
    hint: `Write '-- ${name}' for the file, or '${name} --' for the other.`,
    data: { revision: name },
  });
}
