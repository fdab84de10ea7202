import { assertEquals, assertStringIncludes } from "@std/assert";
import { DIVERGED, finishBothWays, RESOLVE, stateWithPending } from "../support/both_ways.ts";
import { unixTest } from "../support/platform.ts";
import { sameRecords } from "../support/same_records.ts";
import { Sandbox } from "../support/sandbox.ts";

async function compare(start, cases) {
  for (const [script, line] of cases) {
    const repo = await start.copy(crypto.randomUUID());
    await repo.sh(script);
    const { twin } = await sameRecords(repo, ...line.split(" "));
    assertEquals(await stateWithPending(repo), await stateWithPending(twin), line);
  }
}

Deno.test("merge gives git's commits, messages, output and reflogs", async () => {
  using box = new Sandbox();
  const behind = "git reset -q --hard HEAD^";
  await compare(await box.repo(DIVERGED), [
    ["", "merge HEAD^"],
    ["echo local >> kept", "merge side~2"],
    ["git checkout -qb topic", "merge -Xtheirs --signoff side"],
    ["git tag -m Release v1 side~2", "merge v1"],
    ["git fetch -q . side", "merge -Xours FETCH_HEAD"],
    ["git update-ref refs/remotes/o/s side~2", "merge -m One -m Two --no-commit o/s"],
    ["", "merge --squash side #exit=1"],
    ["echo local >> kept; git merge -q --squash --autostash side~2", "merge HEAD^"],
    ["", "merge --ff-only side #exit=128"],
    [`${behind}; git branch -qu side`, "merge"],
    [behind, "-c merge.ff=false merge side"],
    [behind, "merge --squash side"],
    ["git switch -q --orphan new", "merge side"],
    ["git switch -q --orphan new; git commit -qm New --allow-empty", "merge side #exit=128"],
    [
      "git switch -q --orphan new; git commit -qm New --allow-empty",
      "merge --allow-unrelated-histories side",
    ],
  ]);
});

Deno.test("a squash that is a fast-forward brings the autostash straight back", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; git reset -q --hard HEAD^; echo local >> kept`);
  const { twin } = await repo.sameEffect("merge", "--squash", "--autostash", "side");
  assertEquals(await stateWithPending(repo), await stateWithPending(twin));
  assertStringIncludes(repo.read("kept"), "local");
});

Deno.test("merge never overwrites uncommitted work", async () => {
  using box = new Sandbox();
  const repo = await box.repo(DIVERGED);
  for (
    const [script, exit] of [
      ["echo local >> a", "#exit=2"],
      ["git checkout -q a; echo untracked > x", "#exit=2"],
      ["rm x; echo staged >> kept; git add kept", "#exit=2"],
      ["git reset -q --hard HEAD^; echo local >> a", "#exit=1"],
    ]
  ) {
    await repo.sh(script);
    const before = await stateWithPending(repo);
    await repo.sameEffect("merge", "side", exit);
    assertEquals(await stateWithPending(repo), before);
  }
  await repo.sameEffect("merge", "--autostash", "side");
  assertStringIncludes(repo.read("a"), "local");
});

Deno.test("git and gitsnap finish each other's merges", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; echo local >> kept`);
  await finishBothWays(repo, ["merge", "side"], [
    [RESOLVE, "merge", "--continue"],
    ["", "merge", "--continue"],
    ["", "merge", "--abort"],
  ]);
  await finishBothWays(repo, ["merge", "--autostash", "side"], [
    [RESOLVE, "commit", "-m", "Merged"],
    ["", "merge", "--abort"],
  ]);
});

unixTest("a hook that declines a merge commit leaves the merge to finish", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; mkdir .git/hooks; cd .git/hooks
    echo 'exit 1' > pre-merge-commit; echo 'echo $1 > merged' > post-merge; chmod +x *`);
  await repo.sameEffect("merge", "side~2", "#exit=1");
  await repo.gitsnap("merge", "--abort");
  await repo.sameEffect("merge", "--no-verify", "side~2");
  assertEquals(repo.read("merged"), "0\n");
});

Deno.test("a staged squash is not taken for a merge that was interrupted", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; git merge -q --squash side~2`);
  await repo.sameEffect("merge", "side~2", "#exit=2");
});
