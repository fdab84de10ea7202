import { assertEquals } from "@std/assert";
import { contentsOf } from "./files.ts";

const STATE_FILES =
  "MERGE_HEAD MERGE_MSG MERGE_MODE SQUASH_MSG CHERRY_PICK_HEAD REVERT_HEAD REBASE_HEAD".split(" ");
const STATE_MARKS = ["sequencer", "rebase-merge", "MERGE_AUTOSTASH"];

/** The repository, and what a stopped operation has left in it. */
export async function stateWithPending(repo) {
  const gitDir = repo.dir(".git");
  const marks = STATE_MARKS.filter((name) => gitDir.exists(name)).join(" ");
  return await repo.state() + contentsOf(gitDir, ...STATE_FILES) + marks;
}

/**
 * Git and gitsnap each run `start`, which stops, in a copy. For each ending, a shell script and a
 * command, each program then finishes what the other began; all must be as with git alone.
 */
export async function finishBothWays(repo, start, endings) {
  const copy = (dir) => dir.copy(crypto.randomUUID());
  const [byGit, byUs] = [await copy(repo), await copy(repo)];
  const [git, ours] = [await byGit.tryGit(...start), await byUs.tryGitsnap(...start)];
  assertEquals([git.code, ours.code], [1, 1], git.stderr + ours.stderr);
  assertEquals(await stateWithPending(byUs), await stateWithPending(byGit));
  for (const [script, ...args] of endings) {
    const outcomes = [];
    for (const [begun, run] of [[byGit, "tryGit"], [byGit, "tryGitsnap"], [byUs, "tryGit"]]) {
      const dir = (await copy(begun)).withEnv({ GIT_EDITOR: "true" });
      // Git takes a copied file for a changed one until the index is refreshed.
      await dir.sh(`git update-index -q --unmerged --refresh ||:\n${script}`);
      const { code, stderr } = await dir[run](...args);
      outcomes.push([code, await stateWithPending(dir)]);
      assertEquals(outcomes.at(-1), outcomes[0], `${run} ${args.join(" ")}\n${stderr}`);
    }
  }
}

/** `main` and `side` have diverged, and conflict in the second of `side`'s three commits. */
export const DIVERGED = `
  save() { git add -A; git commit -q "$@"; }
  seq 9 > a; echo 1 > kept; save -m Base
  git checkout -qb side
  echo x > x; save -m 'Add x' --author "O'Other <other@example.com>"
  sed -i 1s/.*/side/ a; save -m 'Change a' -m 'With a body.' --author "O'Other <other@example.com>"
  echo y > y; save -m 'Add y'
  git checkout -q main
  sed -i 1s/.*/main/ a; save -m Main`;

export const RESOLVE = "echo resolved > a; git add a";
