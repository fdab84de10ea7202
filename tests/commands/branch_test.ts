import { assertEquals } from "@std/assert";
import { sameRecords } from "../support/same_records.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  git commit -q --allow-empty -m one; git branch old; git tag v1
  git checkout -qb topic; git commit -q --allow-empty -m 'on topic'
  git checkout -q main; git commit -q --allow-empty -m two
  git remote add origin /nowhere
  git update-ref refs/remotes/origin/main topic; git update-ref refs/remotes/origin/gone old
  git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/main
  git branch -qu origin/main; git branch -qu origin/gone old; git branch -qrd origin/gone`;

Deno.test("branch lists as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY}; git branch 日本語; git worktree add -q ../linked topic`);
  const listings = [
    "-a",
    "-r",
    "-v",
    "-avv",
    "-avv --color --list m* t* */main",
    "--show-current",
    "--list t* m*",
    "-a --list origin/*",
    "--merged",
    "--no-merged main -a",
    "--contains topic -a",
    "--no-contains",
    "--contains nothing #exit=129",
    "--points-at v1",
    "--sort=-refname",
  ];
  for (const line of listings) await repo.same("branch", ...line.split(" "));
  await repo.sh("git pack-refs --all; git checkout -q v1");
  for (const line of ["-v", "--show-current", "--sort=-refname"]) await repo.same("branch", line);
  await repo.sh("git commit -q --allow-empty -m adrift");
  await repo.same("branch");
});

Deno.test("branch creates, tracks, renames and deletes as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  for (
    const line of [
      "branch new",
      "branch new #exit=128",
      "branch -f new v1",
      "branch -f main v1 #exit=128",
      "branch new/below #exit=128",
      "branch a..b #exit=128",
      "branch x nothing #exit=128",
      "branch follows origin/main",
      "branch --no-track free origin/main",
      "branch -t local topic",
      "branch -t x v1 #exit=128",
      "branch --track=inherit heir main",
      "-c branch.autoSetupMerge=simple branch simple origin/main",
      "-c branch.autoSetupRebase=always branch rebases origin",
      "branch -u origin/main new",
      "branch -u origin/absent #exit=128",
      "branch --unset-upstream new",
      "branch --unset-upstream new #exit=128",
      "branch -m follows follows/deeper",
      "branch -m trunk",
      "branch -m free old #exit=128",
      "branch -M free simple",
      "branch -m absent x #exit=128",
      "branch -d topic new absent trunk #exit=1",
      "branch -d follows/deeper",
      "branch -D @{-1}",
      "branch -rd origin/main",
    ]
  ) await sameRecords(repo, ...line.split(" "));
});

Deno.test("branch renames one without commits, and one in another worktree", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  await sameRecords(repo, "branch", "-M", "trunk");
  await sameRecords(repo, "branch", "other", "#exit=128");
  await repo.sh("git commit -q --allow-empty -m one; git worktree add -q ../linked");
  assertEquals((await repo.tryGitsnap("branch", "-D", "linked")).code, 1);
  await repo.gitsnap("branch", "-m", "linked", "renamed");
  assertEquals(await box.dir("linked").git("symbolic-ref", "HEAD"), "refs/heads/renamed\n");
});
