/**
 * Compares gitsnap with the `git` on PATH over the history of a repository, which stays unchanged:
 * the patch of every commit that HEAD reaches, and every merge of two parents that a ref reaches.
 *
 *     deno run -A scripts/compare_history.ts <repository>
 */
import { join, resolve } from "@std/path";
import { open } from "gitsnap";
import { decodeText } from "../src/base/text.ts";
import { CommitCache } from "../src/history/walk/commit_cache.ts";
import { mergeCommits } from "../src/history/merge/merge_commits.ts";
import { mergeSettings } from "../src/ops/shared/merge/settings.ts";
import { MemoryObjects } from "../src/store/objects/objects.ts";
import { ROOT, run, runScript, ScriptError, temporaryDirectory } from "./lib/project.ts";

const GITSNAP = [Deno.execPath(), "run", "-A", join(ROOT, "main.ts")];

/** Whether the two programs agree, by commit. */
type Verdicts = Map<string, boolean>;

function report(subject: string, verdicts: Verdicts): void {
  const differing = [...verdicts.keys()].filter((commit) => !verdicts.get(commit));
  console.log(`${subject}: ${verdicts.size - differing.length} of ${verdicts.size}`);
  for (const commit of differing) console.log(`  differs: ${commit}`);
}

async function patchesOf(program: string[], cwd: string, flag: string): Promise<string[]> {
  const args = [...program.slice(1), "log", "-p", flag, "--format=%x00%H"];
  const { success, stdout } = await new Deno.Command(program[0], { args, cwd, stderr: "inherit" })
    .output();
  if (!success) throw new ScriptError(`${program[0]} ${args.join(" ")} failed`);
  return decodeText(stdout).split(/^\0(?=[0-9a-f]{40,}$)/m).slice(1);
}

async function comparePatches(cwd: string, algorithm: string): Promise<void> {
  const flag = `--diff-algorithm=${algorithm}`;
  const expected = await patchesOf(["git"], cwd, flag);
  const actual = new Set(await patchesOf(GITSNAP, cwd, flag));
  const verdicts = new Map(expected.map((patch) => [patch.split("\n", 1)[0], actual.has(patch)]));
  report(`patches, ${algorithm}`, verdicts);
}

/** For each pair of commits: 1 if clean, the tree, and the stages of conflicts, parted by NUL. */
async function mergedByGit(cwd: string, pairs: string[]): Promise<string[]> {
  const { stdout: objects } = await run(["git", "rev-parse", "--git-path", "objects"], { cwd });
  using scratch = temporaryDirectory("gitsnap-compare-");
  const env = {
    GIT_OBJECT_DIRECTORY: scratch.path,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: resolve(cwd, objects.trim()),
  };
  const args = ["merge-tree", "--stdin", "--no-messages", "--allow-unrelated-histories"];
  const git = new Deno.Command("git", { args, cwd, env, stdin: "piped", stdout: "piped" }).spawn();
  const input = new Blob(pairs.map((pair) => `${pair}\n`)).stream();
  const [{ success, stdout }] = await Promise.all([git.output(), input.pipeTo(git.stdin)]);
  if (!success) throw new ScriptError("git merge-tree failed");
  return decodeText(stdout).split("\0\0");
}

async function compareMerges(cwd: string): Promise<void> {
  const log = ["git", "log", "--all", "--min-parents=2", "--max-parents=2", "--format=%H %P"];
  const merges = (await run(log, { cwd })).stdout.split("\n").filter(Boolean)
    .map((line) => line.split(" "));
  const expected = await mergedByGit(cwd, merges.map(([, ours, theirs]) => `${ours} ${theirs}`));
  using repo = open(cwd);
  const [clean, conflicted]: Verdicts[] = [new Map(), new Map()];
  for (const [i, [commit, ours, theirs]] of merges.entries()) {
    const commitCache = new CommitCache(new MemoryObjects(repo.hash, repo.objects));
    const options = { ...mergeSettings(repo), labels: { ours, theirs } };
    const { tree, stages, isClean } = await mergeCommits(commitCache, { ours, theirs }, options);
    const entries = stages.map(({ mode, oid, stage, path }) => `${mode} ${oid} ${stage}\t${path}`);
    const actual = [Number(isClean), tree, ...entries].join("\0");
    (expected[i].startsWith("1") ? clean : conflicted).set(commit, actual === expected[i]);
  }
  report("clean merges", clean);
  report("merges with conflicts", conflicted);
}

await runScript(async () => {
  if (Deno.args.length !== 1) throw new ScriptError("give the path of one repository");
  const cwd = resolve(Deno.args[0]);
  await run(["git", "-C", cwd, "rev-parse", "--verify", "HEAD"]);
  for (const algorithm of ["myers", "histogram"]) await comparePatches(cwd, algorithm);
  await compareMerges(cwd);
});
