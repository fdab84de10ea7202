/**
 * Compares gitsnap with the `git` on PATH over the history of a repository, which stays unchanged:
 * the patch of every commit that HEAD reaches, and every merge of two parents, made again.
 *
 *     deno run -A scripts/compare_history.ts <repository>
 */
import { join, resolve } from "@std/path";
import { open } from "gitsnap";
import { CommitGraph } from "../src/history/commit_graph.ts";
import { mergeCommits } from "../src/history/merge/merge_commits.ts";
import { mergeSettings } from "../src/ops/merge/settings.ts";
import { MemoryObjects } from "../src/store/objects.ts";
import { ROOT, run, runScript, ScriptError, temporaryDirectory, tryRun } from "./lib/project.ts";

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
  // Latin-1 keeps different bytes different.
  return new TextDecoder("latin1").decode(stdout).split(/^\0(?=[0-9a-f]{40,}$)/m).slice(1);
}

async function comparePatches(cwd: string, algorithm: string): Promise<void> {
  const flag = `--diff-algorithm=${algorithm}`;
  const expected = await patchesOf(["git"], cwd, flag);
  const actual = new Set(await patchesOf(GITSNAP, cwd, flag));
  const verdicts = new Map(expected.map((patch) => [patch.split("\n", 1)[0], actual.has(patch)]));
  report(`patches, ${algorithm}`, verdicts);
}

/** A merge's result is its tree, conflict markers included, and the stages of its conflicts. */
async function compareMerges(cwd: string): Promise<void> {
  const git = async (...args: string[]) => (await run(["git", ...args], { cwd })).stdout.trim();
  const merges = await git("rev-list", "--parents", "--min-parents=2", "--max-parents=2", "--all");
  using scratch = temporaryDirectory("gitsnap-compare-");
  const env = {
    GIT_OBJECT_DIRECTORY: scratch.path,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: resolve(cwd, await git("rev-parse", "--git-path", "objects")),
  };
  const mergeTree = ["git", "merge-tree", "-z", "--no-messages", "--allow-unrelated-histories"];
  using repo = open(cwd);
  const [clean, conflicted]: Verdicts[] = [new Map(), new Map()];
  for (const line of merges.split("\n").filter(Boolean)) {
    const [commit, ours, theirs] = line.split(" ");
    const expected = await tryRun([...mergeTree, ours, theirs], { cwd, env });
    const graph = new CommitGraph(new MemoryObjects(repo.hash, repo.objects));
    const options = { ...mergeSettings(repo), labels: { ours, theirs } };
    const { tree, stages, isClean } = await mergeCommits(graph, { ours, theirs }, options);
    const actual = [tree, ...stages.map((s) => `${s.mode} ${s.oid} ${s.stage}\t${s.path}`), ""];
    const isSame = isClean === expected.success && actual.join("\0") === expected.stdout;
    (expected.success ? clean : conflicted).set(commit, isSame);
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
