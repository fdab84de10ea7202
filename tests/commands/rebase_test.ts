import { assertEquals, assertStringIncludes } from "@std/assert";
import { DIVERGED, finishBothWays, RESOLVE, stateWithPending } from "../support/both_ways.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const ON_SIDE = `${DIVERGED}; git checkout -q side`;
const UNION = "echo a merge=union > .gitattributes; git add .; git commit -qm Union";

Deno.test("rebase gives git's commits", async () => {
  using box = new Sandbox();
  const start = await box.repo(ON_SIDE);
  const patchUpstream = `git checkout -q main; git reset -q --hard HEAD^; echo 10 >> a
    git commit -qam Longer; git cherry-pick side^; sed -i 1s/.*/later/ a; git commit -qam Later
    git checkout -q side`;
  for (
    const [script, line] of [
      ["git commit -qm Empty --allow-empty", "-Xtheirs main"],
      ["", "-Xours main"],
      ["", "main^"],
      ["git checkout -q main", "--onto main side^ side"],
      ["git checkout -q main", "main^ side"],
      ["git checkout -q --detach side~2", "main"],
      ["git reset -q --hard main^", "main"],
      ["git merge -q -Xours main", "-Xtheirs main"],
      [patchUpstream, "main"],
      ["git branch up side^; git branch -qu up; git branch -f up main", "-q"],
      ["echo local >> kept", "main #exit=1"],
      ["echo local >> kept; echo new > new; git add new", "--autostash -Xtheirs main"],
      ["echo local > a", "--autostash -Xours main"],
      ["git checkout -q main; git cherry-pick -n side~2", "--autostash -Xours side"],
      [`git checkout -q main; ${UNION}; git checkout -q side`, "main"],
      [UNION, "main #exit=1"],
      ["", "nothing #exit=128"],
    ]
  ) {
    const repo = await start.copy(crypto.randomUUID());
    await repo.sh(script);
    const { twin } = await repo.sameEffect("rebase", ...line.split(" "));
    assertEquals(await stateWithPending(repo), await stateWithPending(twin), line);
  }
});

unixTest("rebase writes git's reflog, and tells post-rewrite what it did", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ON_SIDE}; mkdir .git/hooks
    echo 'cat > rewritten' > .git/hooks/post-rewrite; chmod +x .git/hooks/*`);
  const { twin } = await repo.sameEffect("rebase", "-Xtheirs", "main");
  assertEquals(await repo.git("reflog", "--all"), await twin.git("reflog", "--all"));
  assertEquals(repo.read("rewritten").split("\n").length, 4);
});

Deno.test("git and gitsnap finish each other's rebases", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ON_SIDE}; echo local >> kept`);
  await finishBothWays(repo, ["rebase", "--autostash", "main"], [
    [RESOLVE, "rebase", "--continue"],
    [`${RESOLVE}; git commit -qm Mine`, "rebase", "--continue"],
    ["git checkout -q HEAD a", "rebase", "--continue"],
    ["", "rebase", "--continue"],
    ["", "rebase", "--skip"],
    ["", "rebase", "--abort"],
  ]);
});

Deno.test("rebase changes nothing when an untracked file is in the way", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; echo mine > y; echo local >> kept`);
  const before = await stateWithPending(repo);
  assertEquals((await repo.tryGitsnap("rebase", "--autostash", "-Xours", "side")).code, 1);
  assertEquals(await stateWithPending(repo), before);
});

Deno.test("rebase --abort does not overwrite an untracked file", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ON_SIDE}; git rebase main || echo mine > y`);
  const before = await stateWithPending(repo);
  assertStringIncludes((await repo.tryGitsnap("rebase", "--abort")).stderr, "untracked");
  assertEquals(await stateWithPending(repo), before);
});

Deno.test("the remains of a rebase that never began can be aborted, and lose nothing", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ON_SIDE}; echo local >> kept
    mkdir .git/rebase-merge; git stash create > .git/rebase-merge/autostash`);
  const stash = repo.read(".git/rebase-merge/autostash");
  for (const flag of ["--continue", "--skip"]) {
    assertStringIncludes((await repo.tryGitsnap("rebase", flag)).stderr, "gitsnap rebase --abort");
  }
  await repo.gitsnap("rebase", "--abort");
  assertEquals(repo.exists(".git/rebase-merge"), false);
  assertEquals(await repo.git("rev-parse", "stash"), stash);
  assertStringIncludes(repo.read("kept"), "local");
});

Deno.test("a rebase of merges that git began is refused by name, but can be aborted", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ON_SIDE}; git branch twig side^; git reset -q --hard side^^
    git merge -q --no-ff -m Merge twig; git rebase -r main || ${RESOLVE}`);
  const before = await stateWithPending(repo);
  for (const flag of ["--continue", "--skip"]) {
    assertStringIncludes((await repo.tryGitsnap("rebase", flag)).stderr, "make merges anew");
  }
  assertEquals(await stateWithPending(repo), before);
  await repo.sameEffect("rebase", "--abort");
});
