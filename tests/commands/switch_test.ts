import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, CONFLICT, likeGit, TWO_BRANCHES } from "../support/checkout.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

likeGit("a switch carries local work over, or refuses, where git does", TWO_BRANCHES, [
  ["", "switch other", "switch -"],
  ["echo x > same; echo x > dir/a; git add dir/a; rm edited", "switch other"],
  ["echo x > edited", "switch other #exit=1", "switch -f other"],
  ["echo x > edited; git add edited; echo edited > edited", "checkout other #exit=1"],
  ["echo x > added", "switch other #exit=1", "checkout -f other"],
  ["echo x > swap/mine", "switch other #exit=1"],
  [
    "echo x | tee built.o gone/kept.o swap/lost.o",
    "switch --no-overwrite-ignore other #exit=1",
    "switch other",
  ],
  // Newer git overwrites these files, which only `info/exclude` ignores.
  ...gitIsBefore("2.40")
    ? [
      ["echo mine > .git/info/exclude; touch swap/mine", "switch other #exit=1"],
      [
        "echo x > .git/info/exclude; rm file; mkdir file; echo mine > file/x",
        "switch other #exit=1",
      ],
    ]
    : [],
  ["git rm -q --cached gone/x", "switch other #exit=1"],
  ["git update-index --skip-worktree edited same; echo x > same", "switch other"],
  ["git update-index --assume-unchanged edited; echo x > edited", "switch other #exit=1"],
  ["rm -r .git/index .gitignore *", "checkout other"],
  [CONFLICT, "switch other #exit=128", "checkout other #exit=1", "checkout -f other"],
]);

likeGit("branches are created, reset and left as git does it", TWO_BRANCHES, [
  [
    "echo x > same",
    "switch -c new",
    "switch -C new other",
    "switch -c other #exit=128",
    "checkout",
  ],
  [
    "",
    "switch v1 #exit=128",
    "checkout v1",
    "switch -d other",
    "checkout -",
    "checkout main...other",
  ],
  ["", "switch --orphan new", "checkout -b renamed", "switch main", "checkout --orphan o other"],
  [
    "",
    "switch nowhere #exit=128",
    "checkout nowhere #exit=1",
    "checkout -b bad..name other #exit=128",
  ],
]);

likeGit(
  "a remote's branch is guessed and tracked",
  `${TWO_BRANCHES}
  git remote add origin /nowhere; git update-ref refs/remotes/origin/topic other`,
  [
    ["", "switch --no-guess topic #exit=128", "switch topic", "switch topic"],
    ["", "checkout -t origin/topic", "switch --no-track -c mine origin/topic"],
    ["touch topic", "checkout topic #exit=128", "checkout topic --"],
    ["git remote add b /b; git update-ref refs/remotes/b/topic main", "switch topic #exit=128"],
  ],
);

Deno.test("a branch that is in use, or whose name cannot be, changes nothing", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\ngit worktree add -q ../linked other`);
  await assertRefused(repo, "switch other", "branch_in_use");
  await assertRefused(box.dir("linked"), "checkout -B main", "branch_in_use");
  await assertRefused(repo, "switch -c main/sub other", "ref_name_conflict");
});

Deno.test("the post-checkout hook gets git's arguments and sets the exit code", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}
    mkdir .git/hooks; printf '#!/bin/sh\\necho "$@" >> hook.log; exit 3' > .git/hooks/post-checkout
    chmod +x .git/hooks/post-checkout`);
  await repo.sameEffect("switch", "other", "#exit=1");
  await repo.sameEffect("checkout", "main", "--", "edited", "#exit=3");
  assertEquals(repo.read("hook.log").match(/ [01]$/gm), [" 1", " 0"]);
});

Deno.test("commits left behind on a detached HEAD are named", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    `${TWO_BRANCHES}\ngit checkout -q --detach; git commit -q --allow-empty -m stray`,
  );
  const id = (await repo.git("rev-parse", "--short", "HEAD")).trim();
  assertStringIncludes((await repo.tryGitsnap("switch", "main")).stderr, `${id} stray`);
});

Deno.test("checkout says when it leaves a branch without being asked to", async () => {
  using box = new Sandbox();
  const repo = await box.repo(TWO_BRANCHES);
  const warns = async (...args) =>
    (await repo.tryGitsnap("checkout", ...args)).stderr.includes("HEAD is detached");
  assertEquals(await warns("other^0"), true);
  assertEquals(await warns("main^0"), false);
  assertEquals(await warns("main"), false);
  assertEquals(await warns("--detach", "other"), false);
});

unixTest("a directory replaces a symlink that leads to itself", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`mkdir a; touch a/b; git add .; git commit -qm Directory
    git checkout -qb loop; rm -r a; ln -s a a; git add .; git commit -qm Loop`);
  await repo.gitsnap("switch", "main");
  assertEquals(repo.read("a/b"), "");
});

Deno.test("switch minds an untracked file in the place of a directory that it removes", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -qm Base --allow-empty; git branch base
    mkdir d; echo 1 > d/a; git add d; git commit -qm One; git rm -qr d; echo mine > d`);
  await repo.sameEffect("switch", "base", "#exit=1");
  await repo.write({ ".gitignore": "d\n" }).gitsnap("switch", "base");
  assertEquals(repo.read("d"), "mine\n");
});
