import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

/** A clone whose remote has since gained `newer`, lost `gone` and moved `behind`. */
async function divergedClone(box) {
  await box.repo(
    `git commit -qm one --allow-empty; for b in same behind gone skip; do git branch $b; done
    git clone -q --template= . ../clone; git branch -qm gone newer
    git update-ref refs/heads/behind $(git commit-tree -p main -m two main^{tree})
    cd ../clone; git branch -q same origin/same; git branch -q behind origin/behind; git branch own
    git config branch.same.rebase true; git config remote.origin.followRemoteHEAD never
    git commit -qm ahead --allow-empty`,
  );
  return box.dir("clone");
}

Deno.test("remote show prints what git prints", async () => {
  using box = new Sandbox();
  const repo = await divergedClone(box);
  const settings = [
    "",
    `for spec in +main:other own :same; do git config --add remote.origin.push $spec; done
    git config --add branch.main.merge refs/heads/same; git config --unset branch.same.rebase`,
    "git config remote.origin.mirror true; git config branch.behind.rebase merges",
  ];
  for (const script of settings) {
    await repo.sh(script);
    const shown = await repo.gitsnap("remote", "show", "origin");
    assertEquals(shown.replace("'gitsnap ", "'git "), await repo.git("remote", "show", "origin"));
    await repo.same("remote", "show", "-n", "origin");
  }
  await repo.same("remote", "show");
  await repo.same("remote", "show", "missing", "#exit=128");
});

Deno.test("remote prune, update, set-head and set-branches change what git changes", async () => {
  using box = new Sandbox();
  const repo = await divergedClone(box);
  await repo.same("remote", "prune", "-n", "origin");
  const commands = [
    "set-head origin same",
    "set-head origin newer #exit=1",
    "set-head origin -d",
    "set-head origin -a",
    "prune origin",
    "set-branches origin main n*",
    "set-branches missing main #exit=2",
    "update origin",
    "set-branches --add origin behind",
    "update missing #exit=1",
    "update -p",
  ];
  for (const command of commands) {
    const { twin } = await repo.sameEffect("remote", ...command.split(" "));
    assertEquals(repo.read(".git/config"), twin.read(".git/config"), command);
  }
});

Deno.test("fetch --dry-run reports a fetch, and changes no ref", async () => {
  using box = new Sandbox();
  const repo = await divergedClone(box);
  const before = await repo.state();
  const { stderr } = await repo.tryGitsnap("fetch", "--dry-run", "--prune");
  await repo.gitsnap("fetch", "--dry-run", "--all", "--depth=1");
  assertEquals(await repo.state(), before);
  assertEquals([".git/FETCH_HEAD", ".git/shallow"].filter((path) => repo.exists(path)), []);
  assertStringIncludes(stderr, "-> origin/newer");
  assertEquals(stderr, (await repo.tryGitsnap("fetch", "--prune")).stderr);
});

Deno.test("fetch --dry-run --depth reports what that depth brings, and keeps none of it", async () => {
  using box = new Sandbox();
  await box.repo(`git commit -qm one --allow-empty; git tag old; git commit -qm two --allow-empty
    git tag new; git init -q --bare --template= ../bare; git -C ../bare remote add origin ../repo`);
  const bare = box.dir("bare");
  const before = await bare.sh("find . -type f");
  const { stderr } = await bare.tryGitsnap("fetch", "--dry-run", "--depth=1");
  assertEquals(await bare.sh("find . -type f"), before);
  assertEquals(stderr.match(/(?<=-> )\S+/g), ["origin/main", "new"]);
  assertEquals(stderr, (await bare.tryGitsnap("fetch", "--depth=1")).stderr);
});
