import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { gc } from "../../src/ops/gc.ts";
import { PendingFile } from "../../src/system/pending_file.ts";
import { race } from "../support/races.ts";
import { Sandbox } from "../support/sandbox.ts";

const ONE_COMMIT = "echo 1 > f; git add f; git commit -qm one";

Deno.test("gitsnap and git commit, tag and tidy at once, and no update is lost", async () => {
  using box = new Sandbox();
  await race(box, 5);
});

Deno.test("a commit that git makes in the middle of ours is kept", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ONE_COMMIT}; mkdir .git/hooks
    printf '#!/bin/sh\ngit commit -qn --allow-empty -m theirs' > .git/hooks/commit-msg
    chmod +x .git/hooks/commit-msg`);
  const { stdout } = await repo.tryGitsnap("commit", "--json", "--allow-empty", "-m", "ours");
  assertEquals(JSON.parse(stdout).error.code, "ref_moved");
  assertEquals(await repo.git("log", "--format=%s"), "theirs\none\n");
});

Deno.test("git gc stands back while ours runs", async () => {
  using box = new Sandbox();
  const dir = await box.repo(ONE_COMMIT);
  const options = { args: ["gc"], cwd: dir.path, env: dir.env, clearEnv: true };
  let meanwhile;
  using repo = dir.open({
    onProgress: () => meanwhile ??= new Deno.Command("git", options).outputSync(),
  });
  await gc(repo);
  assertStringIncludes(new TextDecoder().decode(meanwhile.stderr), "gc is already running");
  assert(!dir.exists(".git/gc.pid"));
});

Deno.test("no pack is replaced while another gc runs, and a dead one is passed over", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git config gc.auto 1; git config gc.autoPackLimit 1
    for i in 1 2 3; do git -c gc.auto=0 commit -q --allow-empty -m $i; git repack -qd; done
    git config maintenance.auto true`);
  const packs = () => repo.sh("ls .git/objects/pack");
  const before = await packs();
  const dead = (await repo.sh("echo $$")).trim();
  for (const holder of [`${Deno.pid} ${Deno.hostname()}`, `${dead} elsewhere`]) {
    repo.write({ ".git/gc.pid": holder });
    assertStringIncludes(
      (await repo.sameEffect("gc", "#exit=128")).ours.stderr,
      repo.join(".git/gc.pid"),
    );
    await repo.gitsnap("gc", "--auto");
    await repo.gitsnap("fetch", ".");
    assertEquals([await packs(), repo.read(".git/gc.pid")], [before, holder]);
  }
  await repo.write({ ".git/gc.pid": `${dead} ${Deno.hostname()}` }).gitsnap("fetch", ".");
  assert(await packs() !== before);
});

Deno.test("a file reaches a directory that a gc has just pruned", () => {
  using box = new Sandbox();
  using file = PendingFile.create(box.path, "tmp_");
  file.write("content").commitAs(box.join("pruned/name"));
  assertEquals(box.read("pruned/name"), "content");
});
