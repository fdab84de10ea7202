/** Running a killed `stash` again makes a second entry, so here it is enough that no change is lost. */
import { assert, assertEquals } from "@std/assert";
import { runWired } from "../support/crashes.ts";
import { Sandbox } from "../support/sandbox.ts";

const SETUP =
  "echo old | tee a > b; git add .; git commit -qm one; echo new | tee a > b; git add a";

for (const [command, then] of [["save note"], ["push -p"], ["branch topic", "git stash -q"]]) {
  Deno.test(`SIGKILL before each step of stash ${command}`, async () => {
    using box = new Sandbox();
    const start = await box.cachedRepo(SETUP, { then });
    for (let step = 1;; step++) {
      const dir = await start.copy(`trial${step}`);
      const { code } = await runWired(dir, `SIGKILL:${step}`, ["stash", ...command.split(" ")]);
      await dir.fsck();
      for (const file of ["a", "b"]) {
        if (dir.exists(file) && dir.read(file) === "new\n") continue;
        assertEquals(await dir.git("show", `stash@{0}:${file}`), "new\n", `step ${step}`);
      }
      if (code === 137) continue;
      assert(code === 0 && step > 5);
      return console.log(`stash ${command}: ${step - 1} kills`);
    }
  });
}
