import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, CONFLICT, likeGit, TWO_BRANCHES } from "../support/checkout.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

// From 2.50 on, git matches a pattern against other names even when a file has that very name.
const BRACKETED = gitIsBefore("2.50") ? "[s]ame" : ":(literal)[s]ame";

likeGit("rm removes only what can be had again, unless forced", TWO_BRANCHES, [
  ["rm file", "rm dir #exit=128", "rm -rn dir", "rm -r dir file gone/*", "rm missing #exit=128"],
  ["echo x > same", "rm same #exit=1", "rm --cached same", "rm -q --ignore-unmatch same tool"],
  ["echo x > same; git add same; echo y > same", "rm --cached same #exit=1", "rm -f same"],
  ["echo x > new; git add new", "rm new #exit=1", "rm --cached new"],
  [CONFLICT, "rm edited"],
  ["touch '[s]ame'; git add .", `rm -f ${BRACKETED}`, "rm [s]ame"],
]);

likeGit("mv renames files and directories, or changes nothing", TWO_BRANCHES, [
  [
    "echo x | tee same dir/untracked",
    "mv -n dir new",
    "mv -v same dir gone",
    "mv gone new/",
    "mv new/same .",
  ],
  [
    "touch new",
    "mv same new #exit=128",
    "mv new x #exit=128",
    "mv -k new missing same dir",
    "mv -f tool edited",
  ],
  [
    "",
    "mv dir dir/in #exit=128",
    "mv same no/where #exit=128",
    "mv same tool edited #exit=128",
    "mv dir same #exit=128",
  ],
  ["mkdir into", "mv dir/. into #exit=128", "mv dir/. new #exit=128"],
  [CONFLICT, "mv edited new #exit=128"],
]);

unixTest("mv never writes through a symlink or into .git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\nmkdir ../outside; ln -s ../outside out`);
  await assertRefused(repo, "mv same out/same", "invalid_argument");
  await assertRefused(repo, "mv same .git", "unsafe_path");
  await assertRefused(repo, "mv same ../outside", "path_outside_repository");
});

unixTest("mv refuses to move through a symlink, and says so", async () => {
  using box = new Sandbox();
  const repo = await box.repo("mkdir d; ln -s d link; echo a > a; git add .");
  const before = await repo.state();
  assertStringIncludes((await repo.tryGitsnap("mv", "a", "link/a")).stderr, "is a symbolic link");
  assertEquals(await repo.state(), before);
});
