import { assertEquals } from "@std/assert";
import { DIVERGED, finishBothWays, RESOLVE, stateWithPending } from "../support/both_ways.ts";
import { sameRecords } from "../support/same_records.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("cherry-pick and revert give git's commits, output and reflogs", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}
    git checkout -qb merged; git merge -q side~2; git commit -qm Empty --allow-empty
    git checkout -q main; echo local >> kept`);
  for (
    const line of [
      "cherry-pick -xs -Xtheirs main..side",
      "revert --no-edit HEAD~3..",
      "cherry-pick side side~2",
      "revert -n HEAD HEAD^",
      "cherry-pick merged #exit=128",
      "commit -m Both",
      "cherry-pick merged^ #exit=128",
      "cherry-pick -m1 merged^",
      "revert -m1 merged^",
      "cherry-pick --allow-empty merged",
      "cherry-pick HEAD..HEAD #exit=128",
      "cherry-pick --continue #exit=128",
    ]
  ) {
    const { twin } = await sameRecords(repo, ...line.split(" "));
    assertEquals(await stateWithPending(repo), await stateWithPending(twin), line);
  }
});

Deno.test("cherry-pick puts its trailers after the comment lines that end a message", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -qm Base --allow-empty");
  for (
    const message of ["One\n\n# Conflicts:\n#\ta", "Two\n\nKey: value\n\n# Note", "#3", "Four\n#4"]
  ) {
    await repo.git("commit", "--allow-empty", "-m", message);
    for (const flags of ["-s", "-xs"]) {
      await repo.sameEffect("cherry-pick", "--allow-empty", flags, "HEAD");
      await repo.git("reset", "HEAD^");
    }
  }
});

Deno.test("git and gitsnap finish each other's cherry-picks and reverts", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; echo local >> kept`);
  const committed = `${RESOLVE}; git commit -qm Mine`;
  await finishBothWays(repo, ["cherry-pick", "-x", "main..side"], [
    [RESOLVE, "cherry-pick", "--continue"],
    [committed, "cherry-pick", "--continue"],
    ["", "cherry-pick", "--skip"],
    ["", "cherry-pick", "--abort"],
    [committed, "cherry-pick", "--abort"],
  ]);
  await finishBothWays(repo, ["cherry-pick", "HEAD"], [["", "cherry-pick", "--skip"]]);
  await finishBothWays(repo, ["revert", "side^", "HEAD"], [[RESOLVE, "revert", "--continue"], [
    "",
    "cherry-pick",
    "--skip",
  ]]);
});

Deno.test("a step that local work blocks is tried again or skipped, but not lost", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; echo mine > y`);
  const before = await stateWithPending(repo);
  assertEquals((await repo.tryGitsnap("cherry-pick", "side", "side~2")).code, 128);
  assertEquals(await stateWithPending(repo), before);
  assertEquals((await repo.tryGitsnap("cherry-pick", "side~2", "side")).code, 128);
  assertEquals(repo.read("y"), "mine\n");
  const skipped = await repo.copy("skipped");
  await skipped.gitsnap("cherry-pick", "--skip");
  assertEquals(await skipped.git("log", "-2", "--format=%s"), "Add x\nMain\n");
  assertEquals(skipped.exists(".git/sequencer"), false);
  await repo.write({ y: null }).gitsnap("cherry-pick", "--continue");
  assertEquals(await repo.git("log", "-3", "--format=%s"), "Add y\nAdd x\nMain\n");
});

Deno.test("an intent-to-add entry counts as a staged change", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; echo new > new; git add -N new`);
  await repo.sameEffect("cherry-pick", "side", "#exit=128");
});

Deno.test("a revert does not take the author of a cherry-pick that has stopped", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${DIVERGED}; git checkout -q side; git cherry-pick side~2 || :`);
  await repo.sameEffect("revert", "--no-edit", "HEAD");
});
