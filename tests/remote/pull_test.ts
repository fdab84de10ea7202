import { assertEquals, assertStringIncludes } from "@std/assert";
import { finishBothWays, RESOLVE } from "../support/both_ways.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const SAVE = `save() { echo $2 > $1; git add -A; git commit -qm "$1 $2"; }\n`;

/** A clone, after which `theirs` has run in its upstream and `ours` in itself. */
async function cloned(box, theirs, ours, name = "clone") {
  const upstream = await box.repo(`${SAVE} save a 1; save b 1`, { name: `${name}-upstream` });
  await box.git("clone", "-q", "--template=", upstream.path, name);
  await upstream.sh(SAVE + theirs);
  await box.dir(name).sh(SAVE + ours);
  return box.dir(name);
}

async function samePull(repo, line) {
  const copy = await repo.copy(crypto.randomUUID());
  await copy.sh("git update-index -q --refresh ||:");
  return await copy.sameEffect(...line.split(" "));
}

Deno.test("pull joins diverged histories as flags and config ask", async () => {
  using box = new Sandbox();
  const repo = await cloned(box, "save c 1", "save d 1");
  for (
    const line of [
      "pull #exit=128",
      "pull --rebase",
      "pull -r origin main",
      "pull --no-rebase",
      "pull --rebase=false",
      "pull --no-rebase --rebase",
      "pull --ff-only #exit=128",
      "pull --ff-only --rebase #exit=128",
      "pull --ff",
      "pull --no-rebase --squash",
      "pull --no-rebase --no-commit",
      "pull --no-rebase ../clone-upstream",
      "-c pull.rebase=true pull",
      "-c pull.rebase=false pull",
      "-c pull.rebase=true -c branch.main.rebase=false pull",
      "-c pull.rebase=true pull --no-rebase",
      "-c pull.ff=only pull #exit=128",
      "-c pull.ff=only pull --rebase",
      "-c pull.ff=only pull --no-rebase",
      "-c pull.ff=only -c pull.rebase=true pull #exit=128",
      "-c pull.ff=false pull",
    ]
  ) await samePull(repo, line);
});

Deno.test("pull when behind, ahead, or without commits", async () => {
  using box = new Sandbox();
  const behind = await cloned(box, "save c 1; git tag -am v1 v1", "", "behind");
  const ahead = await cloned(box, "", "save d 1", "ahead");
  const unborn = await box.repo("git remote add origin ../behind-upstream");
  for (const repo of [behind, ahead, unborn]) {
    for (const flags of ["origin main", "--rebase origin main", "--no-ff origin main"]) {
      const { ours, git } = await samePull(repo, `pull ${flags}`);
      assertEquals(ours.stdout, git.stdout);
    }
  }
});

Deno.test("pull --rebase does not bring back what the upstream has rewritten", async () => {
  using box = new Sandbox();
  const repo = await cloned(box, "git reset -q --hard HEAD^; save b 2", "save d 1");
  for (const line of ["pull --rebase", "pull --rebase origin main"]) {
    assertEquals((await samePull(repo, line)).ours.code, 0);
  }
});

Deno.test("pull keeps uncommitted work", async () => {
  using box = new Sandbox();
  const diverged = await cloned(box, "save a 2", "save d 1; echo mine >> a", "diverged");
  const behind = await cloned(box, "save a 2", "echo mine >> b", "behind");
  for (const repo of [diverged, behind]) await samePull(repo, "pull --rebase #exit=128");
  await samePull(diverged, "pull --no-rebase #exit=2");
  await samePull(behind, "pull --no-rebase");
  await samePull(behind, "pull --rebase --autostash");
  await samePull(behind, "-c rebase.autoStash=true pull --rebase");
});

Deno.test("a pull that stops at a conflict is finished by either program", async () => {
  using box = new Sandbox();
  const repo = await cloned(box, "save a theirs", "save a ours; save d 1");
  for (const [flag, command] of [["--no-rebase", "merge"], ["--rebase", "rebase"]]) {
    await finishBothWays(repo, ["pull", flag], [
      [RESOLVE, command, "--continue"],
      ["", command, "--abort"],
      ["", "pull"],
    ]);
  }
});

Deno.test("pull says why there is nothing to merge", async () => {
  using box = new Sandbox();
  const repo = await cloned(
    box,
    "git branch side",
    "git remote add other ../clone-upstream; git config remote.other.followRemoteHEAD never",
  );
  for (
    const [script, line, cause] of [
      ["", "pull origin absent", "couldn't find remote ref absent"],
      ["", "pull other", "has no upstream on other"],
      ["", "pull ../nowhere", "nowhere"],
      ["git config branch.main.merge refs/heads/gone", "pull", "'gone', which origin does not"],
      ["git switch -qc new", "pull", "'new' has no upstream"],
      ["git switch -q --detach", "pull", "not on a branch"],
    ]
  ) {
    await repo.sh(script);
    assertStringIncludes((await samePull(repo, `${line} #exit=1`)).ours.stderr, cause);
  }
});

Deno.test("pull refuses by name what it cannot do, before it fetches", async () => {
  using box = new Sandbox();
  const repo = await cloned(box, "save c 1", "save d 1");
  const before = await repo.state();
  for (
    const [line, cause] of [
      ["pull --rebase=preserve", "--rebase=preserve is not supported"],
      ["pull --rebase --squash", "--squash cannot be used"],
    ]
  ) {
    const { code, stderr } = await repo.tryGitsnap(...line.split(" "));
    assertEquals(code, 128);
    assertStringIncludes(stderr, cause);
  }
  assertEquals(await repo.state(), before);
});

Deno.test("a refused push is followed by pull and push, in a depth-1 clone", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const other = await box.repo(`${SAVE} save a 1; save b 1`);
  const remote = await server.repo("repo.git", { from: other });
  await box.git("clone", "-q", "--depth=1", remote.url, "job");
  await other.sh(`${SAVE} save c 1; git push -q ${remote.url} main`);
  const job = box.dir("job");
  await job.sh(`${SAVE} save d 1`);
  assertStringIncludes((await job.tryGitsnap("push")).stderr, "gitsnap pull");
  const { fetch, rebase } = JSON.parse(await job.gitsnap("pull", "--rebase", "--json"));
  assertEquals([fetch.refs[0].status, rebase.status], ["fast-forward", "rebased"]);
  await job.gitsnap("push");
  assertEquals(await remote.git("log", "--format=%s"), "d 1\nc 1\nb 1\na 1\n");
});
