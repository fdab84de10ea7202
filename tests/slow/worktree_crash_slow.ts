/** `worktree add` and `remove`, killed before each change to the disk. */
import { assert, assertEquals } from "@std/assert";
import { removingLocks, runWired } from "../support/crashes.ts";
import { Sandbox } from "../support/sandbox.ts";

const SETUP = "mkdir dir; touch a dir/b; git add .; git commit -qm one; git branch other";

for (
  const [command, then] of [["add linked other", ""], [
    "remove -f linked",
    "git worktree add -q linked other",
  ]]
) {
  Deno.test(`SIGKILL before each step of worktree ${command}`, async () => {
    for (let step = 1;; step++) {
      using box = new Sandbox();
      const repo = await box.cachedRepo(SETUP, { then });
      const { code } = await runWired(repo, `SIGKILL:${step}`, ["worktree", ...command.split(" ")]);
      if (code === 0) return assert(step > 3);
      assertEquals(code, 137);
      await repo.gitsnap("fsck");
      const { stderr } = await repo.tryGitsnap("worktree", "remove", "-ff", "linked");
      if (stderr.includes("delete it yourself")) await repo.sh("rm -f linked/.git; rmdir linked");
      await removingLocks(repo, ["worktree", "add", "-ff", "linked", "other"]);
      assertEquals(await repo.dir("linked").git("status", "-sb"), "## other\n", `step ${step}`);
      await repo.fsck();
    }
  });
}
