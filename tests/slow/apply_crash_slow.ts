/** A killed `apply` cannot be run again as a checkout can, but it must leave every file whole. */
import { assert, assertEquals } from "@std/assert";
import { runWired } from "../support/crashes.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("SIGKILL before each step of apply --index", async () => {
  using box = new Sandbox();
  const start = await box.repo(`
    echo old | tee edited > gone; seq 9 > moved; git add .; git commit -qm first
    echo new > edited; mkdir dir; mv moved dir; rm gone; git add -A; git diff --cached > ../patch
    git reset -q --hard`);
  for (let step = 1;; step++) {
    const dir = await start.copy(`trial${step}`);
    const { code } = await runWired(dir, `SIGKILL:${step}`, ["apply", "--index", "../patch"]);
    await dir.fsck();
    assert(["old\n", "new\n"].includes(dir.read("edited")), `step ${step}`);
    assertEquals(dir.read(dir.exists("moved") ? "moved" : "dir/moved"), start.read("moved"));
    assert(["", box.read("patch")].includes(await dir.git("diff", "--cached")), `step ${step}`);
    if (code === 137) continue;
    assertEquals([code, step > 5, await dir.git("diff")], [0, true, ""]);
    return console.log(`apply --index: ${step - 1} kills`);
  }
});
