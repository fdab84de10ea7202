import { assert, assertEquals } from "@std/assert";
import { TWO_BRANCHES } from "../support/checkout.ts";
import { assertGitExit, parseCase } from "../support/exit_code.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { allPaths } from "../support/random_trees.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const SETUP = `${TWO_BRANCHES}
  git remote add origin nowhere; for b in far near; do git update-ref refs/remotes/origin/$b other; done`;

const RECORDS = /(^|\/)(\.git|config|HEAD|gitdir|commondir|locked|sparse-checkout)$/;

/** Every file beside and below `repo`, with the content of those that tie worktrees together. */
function layout(top) {
  return allPaths(top).filter((path) => !/\.git\/(objects|.*(refs\/$|\/logs\/))/.test(path)).map((
    path,
  ) => RECORDS.test(path) ? `${path}: ${top.read(path).replaceAll(top.path, "")}` : path);
}

/** Plays each line with git in one place and gitsnap in another. A line in `$ ` is a script for both. */
async function playBoth(box, script) {
  const places = [box.dir("ours"), box.dir("gits")];
  for (const name of ["ours", "gits"]) await box.cachedRepo(SETUP, { name: `${name}/repo` });
  const [repo, twin] = places.map((place) => place.dir("repo"));
  for (const line of script.trim().split(/\n\s*/)) {
    if (line.startsWith("$ ")) {
      const [ours, git] = [await repo.sh(line.slice(2)), await twin.sh(line.slice(2))];
      assertEquals(ours.replaceAll("/ours/", "/gits/"), git, line);
      continue;
    }
    const { args, code } = parseCase(["worktree", ...line.split(" ")]);
    const [ours, git] = [await repo.tryGitsnap(...args), await twin.tryGit(...args)];
    assertGitExit({ args, code }, git);
    // Newer git leaves one space less after the paths.
    const text = (
      { code, stdout },
    ) => [code, stdout.replaceAll("/ours/", "/gits/").replace(/ +/g, " ")];
    assertEquals(text(ours), text(git), `${line}\n${ours.stderr}`);
    assertEquals(layout(places[0]), layout(places[1]), line);
  }
}

unixTest("worktree add makes what git makes, and git goes on in it", async () => {
  using box = new Sandbox();
  await playBoth(
    box,
    `$ mkdir .git/hooks ../empty; printf '#!/bin/sh\\necho $* >hooked.o' > .git/hooks/post-checkout; chmod +x .git/hooks/*
    add ../new
    add ../deep/new other
    add ../empty v1
    add -d ../.odd..~name.lock
    add -q --no-checkout --lock --reason why -b mine inside other~
    add ../far far
    add --guess-remote --no-track ../near
    add -f ../again main
    add ../taken other #exit=128
    add -b other ../taken #exit=255
    add ../taken missing #exit=128
    add -d ../new #exit=128
    add --track -d ../taken #exit=128
    $ rm -r ../empty; git branch idle
    add -d ../empty #exit=128
    add -B idle ../idle other
    $ cd ../new; cat hooked.o; git reflog; git status -sb; git commit -qm x --allow-empty; git fsck
    $ git config core.sparseCheckout true; echo /dir > .git/info/sparse-checkout
    add ../sparse
    list
    list -v
    list --porcelain -z`,
  );
});

unixTest("worktree remove, move, lock and prune treat git's worktrees as git does", async () => {
  using box = new Sandbox();
  await playBoth(
    box,
    `$ for w in a b c d e f x/a; do git worktree add -qd ../$w; done; touch ../a/ignored.o ../b/new
    remove a #exit=128
    remove ../a
    remove . #exit=128
    remove b #exit=128
    remove -f b
    lock --reason é c
    lock c #exit=128
    remove -f c #exit=128
    move c ../x #exit=128
    move -ff c ../x
    move d ../x/c/same #exit=128
    $ rm -r ../x/c ../d ../e/.git; mkdir .git/worktrees/junk; git init -q --template= ../e
    remove -f e #exit=128
    $ git -C ../f update-index --add --cacheinfo 160000,$(git rev-parse HEAD),sub; git -C ../f commit -qm sub; git clone -q --template= -n . ../f/sub; git -C ../f/sub remote rm origin
    remove f #exit=128
    list --porcelain
    prune -n
    prune --expire 1.day.ago
    prune
    unlock c
    unlock c #exit=128
    remove c`,
  );
});

unixTest("worktrees work from a bare or reftable repository, and by relative paths", async () => {
  using box = new Sandbox();
  await box.cachedRepo(SETUP);
  for (const flags of ["--bare", "--ref-format=reftable"]) {
    const top = box.dir(flags.slice(2, 5));
    await top.gitsnap("clone", flags, "../repo", "before/repo");
    await top.dir("before/repo").gitsnap(
      "worktree",
      "add",
      "--relative-paths",
      "../other",
      "other",
    );
    await top.dir("before/other").gitsnap(
      "worktree",
      "add",
      "--orphan",
      "--relative-paths",
      "../fresh",
    );
    await top.sh("mv before after");
    const linked = top.dir("after/other");
    await linked.gitsnap("commit", "--allow-empty", "-m", "more");
    assertEquals(await linked.gitsnap("status", "-s"), "");
    const listed = JSON.parse(await linked.gitsnap("worktree", "list", "--json"));
    assertEquals(listed.slice(1).map(({ path }) => path), [top.join("after/fresh"), linked.path]);
    if (!gitIsBefore("2.48")) await linked.same("worktree", "list", "--porcelain");
    await linked.gitsnap("fsck");
    await linked.gitsnap("worktree", "remove", "fresh");
    assert(!top.exists("after/fresh"));
  }
});

Deno.test("a worktree that cannot be filled leaves nothing behind", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(SETUP, {
    then: "echo '* filter=bad' > .git/info/attributes; git config filter.bad.required true",
  });
  const before = layout(box);
  assertEquals((await repo.tryGitsnap("worktree", "add", "../deep/new")).code, 128);
  assertEquals(layout(box), before);
});
