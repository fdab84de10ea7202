import { assertEquals } from "@std/assert";
import { log, shortlog } from "../../src/mod.ts";
import { sameForEach, sampleRepo } from "../support/history.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("-S and -G pick the changes that git picks", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    String.raw`sed -i 's/^31$/31 moved/' src/renamed.txt; echo more >> side.txt; save -m Edit
    printf '\0moved' > image.bin; save -m Binary; echo topic >> side.txt`,
  );
  await sameForEach(
    repo,
    `log --oneline -S31
    log --oneline -G31 --stat
    log --oneline -G^31 --pickaxe-all --name-only -1
    log --oneline -Smoved
    log --oneline -Gmoved
    log --oneline -Gmoved -a
    log --oneline -i -S 'TOP+IC|3[12]' --pickaxe-regex
    log --oneline -S3 --follow src/renamed.txt
    log --oneline -Stopic --first-parent
    log --oneline -S3 --skip=3 -1
    log --oneline -S3 --reverse -4
    log --oneline --diff-filter=A --skip=2 -2
    log --oneline --diff-filter=M --reverse -4
    log -Sa -Gb #exit=128
    show -s -Smoved HEAD HEAD~2
    diff -Stopic v1.0 --stat
    diff -Gabsent --exit-code`,
  );
});

Deno.test("log -g, reflog and stash list walk reflogs as git does", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "echo again >> side.txt; git stash -qm Second");
  await sameForEach(
    repo,
    `log -g -2
    log -g --oneline topic side main
    log -g --format=%gd,%gD,%gs,%gn --date=short HEAD@{3}
    log -g --format=%gd,%gs main@{2020-09-20}
    log -g --oneline --since=2020-09-16 --until=2020-09-22 --grep=Topic
    log -g --reverse #exit=128
    log -g topic..main #exit=128
    reflog --all
    reflog --stat -- docs
    stash list -p
    stash list -1 --date=iso
    stash list --format=%h,%gd`,
  );
  using opened = repo.open();
  const [{ reflog }] = await Array.fromAsync(
    log(opened, { walkReflogs: true, revisions: ["stash"] }),
  );
  assertEquals([reflog.ref, reflog.index, reflog.message], ["stash", 0, "On main: Second"]);
});

Deno.test("the sides of A...B, and the commits that both have", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    `git switch -qc picks v1.1; git cherry-pick topic > /dev/null
    echo t > topic.txt; echo own > own; save -m 'Partly the same'`,
  );
  await sameForEach(
    repo,
    `log --oneline --cherry main...picks
    log --cherry-mark --left-right topic...picks
    log --format=%m%s --cherry-mark --graph topic...picks
    log --oneline --cherry-pick --left-only topic...picks
    log --oneline --cherry-mark topic...picks -- topic.txt
    rev-list --cherry-mark topic...picks
    rev-list --right-only --count topic...picks
    rev-list --cherry-mark --count topic...picks
    rev-list --cherry-mark --count --left-right topic...picks
    rev-list --cherry --left-only topic...picks #exit=128`,
  );
  // Without A...B no commit is on the left. Git 2.39 lists them all, but only if it has no range.
  await repo.same("log", "--left-only", "v1.0..picks");
  assertEquals(await repo.gitsnap("log", "--left-only"), "");
});

Deno.test("shortlog groups as git does, from commits and from a log's text", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    String
      .raw`save --allow-empty -m $'[PATCH 1/2] Help\n\nAcked-by: X <old@example.com>\nacked-by: A B'`,
  );
  await sameForEach(
    repo,
    `shortlog HEAD
    shortlog -sne --no-merges --all
    shortlog -c -w20,2,4 v1.0..
    shortlog -e --group=trailer:Acked-By --group=author HEAD
    shortlog -s --group=format:%ad --date=format:%d -3 HEAD
    shortlog --format=%h%d HEAD -- docs
    shortlog -w4 HEAD #exit=129
    shortlog --group=other HEAD #exit=129`,
  );
  const input = await repo.git("log", "--no-mailmap");
  assertEquals(
    await repo.spawnGitsnap(["shortlog", "-ne"], { input }),
    await repo.exec(["git", "shortlog", "-ne"], { input }),
  );
  using opened = repo.open();
  const groups = await shortlog(opened, { revisions: ["HEAD"], author: ["Zo"], groups: [] });
  assertEquals(groups, [{ name: "Zoë Ünï", subjects: ["Topic docs"] }]);
  assertEquals(JSON.parse(await repo.gitsnap("shortlog", "--json", "--author=Zo", "HEAD")), groups);
});
