import { decodeText } from "../../base/text.ts";
import { indexMode, parseIndexInfo } from "../../format/index/info.ts";
import { updateIndex } from "../../ops/update_index.ts";
import type { IndexStep, NewIndexEntry } from "../../ops/update_index/types.ts";
import { defineCommand } from "../command.ts";
import { type Flags, type Parsed, usageError, withoutOpposites } from "../flags.ts";
import { pathOnLine, splitLines } from "../input/lines.ts";
import type { Session } from "../session.ts";

const FLAGS = withoutOpposites(
  {
    add: { help: "Allow paths that are not in the index yet" },
    remove: { help: "Remove the entries of files that are gone" },
    "force-remove": { help: "Remove the entries even if the files exist" },
    replace: { help: "Let a file replace a directory's entries, or the reverse" },
    "info-only": { help: "Record the files' ids, and do not store their content" },
    "ignore-skip-worktree-entries": { help: "With --remove, keep skip-worktree entries" },
    chmod: { value: "(+|-)x", choices: ["+x", "-x"], repeat: true, help: "Set the executable bit" },
    "assume-unchanged": { help: "Promise that the files will not change" },
    "no-assume-unchanged": { help: "Take that promise back" },
    "skip-worktree": { help: "Treat the files as absent from the worktree" },
    "no-skip-worktree": { help: "Look at the files again" },
    refresh: { help: "Renew stat data; name each file that differs, and exit with 1" },
    "really-refresh": { help: "As --refresh, also for files that are assumed unchanged" },
    q: { help: "Let a refresh pass over changed and missing files" },
    "ignore-missing": { help: "Let a refresh pass over missing files" },
    "ignore-submodules": { help: "Let a refresh pass over submodules" },
    unmerged: { help: "Let a refresh pass over conflicts" },
    again: { short: "g", help: "Stage anew the paths whose entries differ from HEAD" },
    cacheinfo: { value: "mode>,<id>,<path", repeat: true, help: "Put this entry into the index" },
    "index-info": { excludes: ["stdin"], help: "Read entries from standard input" },
    stdin: { help: "Read paths from standard input" },
    z: { help: "Lines of standard input end with NUL" },
    verbose: { help: "Name each path that is added or removed" },
  } as const satisfies Flags,
);

type Name = keyof typeof FLAGS;

export default defineCommand({
  summary: "Change entries of the index",
  usage: ["[<options>] [--] [<file>...]"],
  description: "An option applies to what follows it, so -q goes before --refresh. " +
    "Files are exact paths, and ignore rules do not apply.",
  flags: FLAGS,
  examples: [
    ["update-index -q --refresh", "Renew the stat data, as before diff-index"],
    ["update-index --chmod=+x run.sh", "Stage a file as executable"],
    ["update-index --skip-worktree config.json", "Keep local changes to a file out of sight"],
  ],
  async run(input, session) {
    const result = await updateIndex(session.repo, { steps: await stepsOf(input, session) });
    await session.report(result, ({ files, stale }, out) => {
      if (input.flags.verbose) {
        for (const { action, path } of files) out.line(`${action} '${path}'`);
      }
      for (const { path, reason } of stale) {
        out.line(`${path}: needs ${reason === "unmerged" ? "merge" : "update"}`);
      }
    });
    return result.stale.length > 0 ? 1 : 0;
  },
});

/** Reads flags and files from left to right. Each step gets the flags that came before it. */
async function stepsOf(
  { flags, order, argsBefore, args }: Parsed<typeof FLAGS>,
  session: Session,
): Promise<IndexStep[]> {
  const steps: IndexStep[] = [];
  const given: Name[] = [];
  const valueOf = (name: "chmod" | "cacheinfo") =>
    flags[name]?.[given.filter((other) => other === name).length - 1];
  const has = (name: Name) => given.includes(name);
  const inputLines = async () => splitLines(decodeText(await session.readStdin()), flags.z);
  let next = 0;

  function stepFor(paths: string[]): IndexStep {
    const chmod = valueOf("chmod");
    const mark = (name: string) => {
      const last = given.findLast((other) => other === name || other === `no-${name}`);
      return last && last === name;
    };
    const [assumeUnchanged, skipWorktree] = [mark("assume-unchanged"), mark("skip-worktree")];
    const marks = (assumeUnchanged ?? skipWorktree) !== undefined;
    return {
      action: marks ? "mark" : has("force-remove") ? "remove" : "stage",
      paths,
      assumeUnchanged,
      skipWorktree,
      executable: chmod ? chmod === "+x" : undefined,
      add: has("add"),
      remove: has("remove"),
      replace: has("replace"),
      infoOnly: has("info-only"),
      keepSkipWorktree: has("ignore-skip-worktree-entries"),
    };
  }

  function takeFiles(end: number): void {
    if (end > next) steps.push(stepFor(args.slice(next, next = end)));
  }

  for (const [position, name] of order.entries()) {
    takeFiles(argsBefore[position]);
    given.push(name);
    if (name === "refresh" || name === "really-refresh") {
      const ignore = given.flatMap((name) => IGNORED_BY[name] ?? []);
      steps.push({ action: "refresh", really: name !== "refresh", ignore });
    } else if (name === "again") {
      steps.push({ ...stepFor(args.slice(next, next = args.length)), action: "again" });
    } else if (name === "cacheinfo") {
      const value = valueOf(name)!;
      const parts = /^([^,]*),([^,]*),(.*)$/s.exec(value)?.slice(1) ??
        [value, ...args.slice(next, next += 2)];
      steps.push({ ...stepFor([]), action: "put", entries: [cacheInfo(parts)] });
    } else if (name === "index-info") {
      const entries = (await inputLines()).map((line) => parseIndexInfo(line, !flags.z));
      steps.push({ action: "put", entries, add: true, replace: true });
    }
  }
  takeFiles(args.length);
  if (flags.stdin) {
    const lines = await inputLines();
    steps.push(stepFor(flags.z ? lines : lines.map(pathOnLine)));
  }
  return steps;
}

const IGNORED_BY: Partial<Record<Name, IndexStep["ignore"]>> = {
  q: ["modified", "missing"],
  "ignore-missing": ["missing"],
  "ignore-submodules": ["submodules"],
  unmerged: ["unmerged"],
};

function cacheInfo([mode, oid, path]: string[]): NewIndexEntry {
  if (path === undefined || !/^[0-7]+$/.test(mode) || !/^[\da-f]{40,64}$/i.test(oid)) {
    throw usageError("option '--cacheinfo' takes <mode>,<id>,<path>, with a full id");
  }
  return { path, oid, mode: indexMode(mode) };
}
