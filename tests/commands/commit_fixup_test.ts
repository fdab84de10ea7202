import { assertEquals } from "@std/assert";
import { DIVERGED, stateWithPending } from "../support/both_ways.ts";
import { Sandbox } from "../support/sandbox.ts";

const CHANGED = `${DIVERGED}; echo staged >> a; git add a; echo unstaged >> kept; echo new > new
  git config advice.statusHints false`;

Deno.test("commit --fixup and --squash give git's commits", async () => {
  using box = new Sandbox();
  const repo = (await box.repo(CHANGED)).withEnv({ GIT_EDITOR: "echo edited >>" });
  for (
    const line of [
      "--fixup=reword:side^",
      "--fixup=amend:HEAD --no-edit",
      "--fixup side^ -m more --allow-empty",
      "--squash side^ -a",
      "--squash side^ -C side^ --allow-empty",
      "--fixup=reword:side -a #exit=128",
      "-c side --allow-empty",
      "-c side^ --no-edit --allow-empty",
      "-c side -C side #exit=128",
    ]
  ) await repo.sameEffect("commit", ...line.split(" "));
});

Deno.test("commit --dry-run and status -v print what git does, and change nothing", async () => {
  using box = new Sandbox();
  const repo = await box.repo(CHANGED);
  const before = await repo.state();
  for (
    const line of [
      "commit --dry-run -av",
      "commit --short --branch kept",
      "commit -z --amend -uno",
      "commit --porcelain --only --allow-empty #exit=1",
      "status -vv",
    ]
  ) await repo.same(...line.split(" "));
  assertEquals(await repo.state(), before);
});

Deno.test("--quit forgets a merge or pick, and keeps the files", async () => {
  using box = new Sandbox();
  const repo = await box.repo(DIVERGED);
  for (const [command, rest] of [["merge", "--autostash side"], ["cherry-pick", "main..side"]]) {
    await repo.sh(`git reset -q --hard; echo local >> kept; ! git ${command} ${rest}`);
    const { twin } = await repo.sameEffect(command, "--quit");
    assertEquals(await stateWithPending(repo), await stateWithPending(twin));
  }
  await repo.same("revert", "--quit");
});

Deno.test("commit.verbose shows the patch wherever a commit is edited, and stores none", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(DIVERGED)).withEnv({
    GIT_SEQUENCE_EDITOR: "echo reword HEAD >",
    GIT_EDITOR: "grep -q '^diff --git'",
  });
  const run = (line) => repo.gitsnap("-c", "commit.verbose", ...line.split(" "));
  await run("rebase -i HEAD^");
  await run("revert -e HEAD");
  await repo.sh("git merge -q --no-commit -X theirs side");
  await run("merge --continue");
  assertEquals(await repo.git("log", "--grep=diff", "--grep=>8"), "");
});
