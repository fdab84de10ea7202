/** Input that is rare, and that git takes or refuses all the same. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { gitIsBefore } from "../support/git_version.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `echo 1 > a; git add a
  git commit -qm s -m 'A: 1
[ remark ]
B: 2
Signed-off-by: x <x@y>'
  git branch old; echo 2 > b; git add b; git commit -qm two`;

Deno.test("a config value may begin with a dash", async () => {
  using box = new Sandbox();
  const [ours, theirs] = [box.dir("ours"), box.dir("theirs")];
  const cases = [
    ["a.number", "-1"],
    ["a.words", "-t x --all"],
    ["a.long", "--no-ff"],
    ["--int", "a.typed", "-2k"],
    ["--add", "a.number", "-fPIC"],
    ["--replace-all", "a.number", "-3", "-1"],
    ["--unset", "a.number", "-fP"],
  ];
  for (const args of cases) {
    await ours.gitsnap("config", "-f", "file", ...args);
    await theirs.git("config", "-f", "file", ...args);
    assertEquals(ours.read("file"), theirs.read("file"), args.join(" "));
  }
  await ours.gitsnap("config", "set", "a.new", "-5", "--file=file");
  assertEquals(await ours.gitsnap("config", "a.new", "-f", "file"), "-5\n");
});

Deno.test("revisions, formats and tags at their edges", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(HISTORY, {
    then: `git tag -am x v1; git update-ref refs/tags/v2 v1; git tag -d v1
      git tag -am x inner old; git tag -am x outer inner; git tag -am x outermost outer
      git update-ref refs/heads/-x old`,
  })).withEnv({ COLUMNS: "40" });
  const formats = [
    "%(trailers:key=A,only=no)%(trailers:only=no,key=A)",
    "%<|(-10)%s|%n%>|(-30)%s|",
    "%<(-10)%s|%<(0)%s|%<|(-50)%s|%<( 5 )%s|",
    "x   %>>(3,trunc)%h|  %>>(6)%h|  %>>(3)%s|",
  ];
  const cases = [
    ["log", "old", `--format=${formats.join("%n")}`],
    ["log", "--oneline", "--end-of-options", "-x", "--", "a"],
    ["describe"],
    ["describe", "--abbrev=0"],
    ["tag", "--points-at", "outer"],
    ["rev-parse", "HEAD^-01"],
    ["rev-parse", "HEAD^-0", "#exit=128"],
    ["log", "HEAD^-0", "#exit=128"],
  ];
  for (const args of cases) await repo.same(...args);
  assertEquals((await repo.tryGitsnap("rev-parse", "HEAD^{tree}...HEAD:a")).code, 128);
  // Older git looks through one tag only.
  const list = gitIsBefore("2.45") ? repo.gitsnap : repo.same;
  assertEquals(await list.call(repo, "tag", "--points-at", "inner"), "inner\nouter\noutermost\n");

  await repo.sameEffect("branch", "fork", "old...main");
  await repo.sameEffect("branch", "--track", "tracked", "old...", "#exit=128");
  for (const target of ["refs/other/x", "refs/tags/v2"]) {
    repo.write({ ".git/HEAD": `ref: ${target}\n` });
    await repo.same("fsck", "--no-dangling", "#exit=8");
  }
});

unixTest("a source may be a gitfile, or have an odd name", async () => {
  using box = new Sandbox();
  await box.cachedRepo(HISTORY, { then: "git worktree add -q ../linked old" });
  // No name here may be taken for a host.
  const dir = box.withEnv({ GIT_SSH_COMMAND: "false" });
  const names = ["at 12:30", "-dash", "a#b?c%20d", "x.git.git", "é ü ", "u@h"];
  for (const name of names) Deno.symlinkSync("repo", box.join(name));
  for (
    const [i, source] of ["linked/.git", `file://${box.join("linked/.git")}`, ...names].entries()
  ) {
    await dir.git("clone", "-q", "--", source, `theirs${i}`);
    await dir.gitsnap("clone", "--", source, `ours${i}`);
    const state = (name) => box.dir(name).sh("git show-ref --head; git config remote.origin.url");
    assertEquals(await state(`ours${i}`), await state(`theirs${i}`), source);
  }
  await box.dir("ours0").gitsnap("push", "origin", "HEAD:refs/heads/pushed");
  assertStringIncludes(await dir.same("ls-remote", "linked/.git"), "refs/heads/pushed");
  await dir.same("ls-remote", "repo/a", "#exit=128");
});

unixTest("a clone puts its files in GIT_WORK_TREE", async () => {
  using box = new Sandbox();
  await box.cachedRepo(HISTORY);
  const into = (GIT_WORK_TREE, GIT_DIR) => box.withEnv({ GIT_WORK_TREE, GIT_DIR });
  await into("their-site").git("clone", "-q", "repo", "theirs");
  await into("site").gitsnap("clone", "repo", "ours");
  assertEquals(box.read("ours/config"), box.read("theirs/config").replace("their-site", "site"));
  assertEquals(await box.sh("ls -A site; git --git-dir=ours status -s"), "a\nb\n");

  await into("site").same("clone", "repo", "again", "#exit=128");
  await into("new").same("clone", "-b", "absent", "repo", "again", "#exit=128");
  assert(!box.exists("again") && !box.exists("new"));
  await into("site", "ours").gitsnap("clone", "repo", "from-hook");
  assert(box.exists("from-hook/a"));
});

Deno.test("a pull's refspec may name the current branch", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: "git clone -q --bare . ../up; git reset -q --hard old; echo mine > b; echo edit > a",
  });
  const before = await repo.state();
  assertMatch((await repo.tryGitsnap("pull", "../up", "main:main")).stderr, /overwritten/);
  assertEquals(await repo.state(), before);
  await repo.write({ b: null }).sameEffect("pull", "../up", "main:main");
  await repo.sameEffect("pull", "../up", "old:main", "#exit=1");
  await repo.sameEffect("pull", "../up", "+old:main");
  await (await box.repo("", { name: "unborn" })).sameEffect("pull", "../up", "main:main");
});

Deno.test("pull --rebase leaves out what a local upstream has rewritten", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: `git checkout -qb topic --track main; echo t > t; git add t; git commit -qm mine
      git checkout -q main; echo 3 > b; git commit -qa --amend -m new; git checkout -q topic`,
  });
  await repo.sameEffect("pull", "--rebase");
});

Deno.test("hooks see the comments of a draft, and no ref that never was", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, { then: "git clone -q --bare . ../up" });
  const hook = (path, script) => {
    box.write({ [path]: `#!/bin/sh\n${script}\n` });
    Deno.chmodSync(box.join(path), 0o755);
  };
  hook(
    "repo/.git/hooks/prepare-commit-msg",
    `sed "1s/^/T-7 /; s/^# On branch/On/" "$1" > "$1~"; mv "$1~" "$1"`,
  );
  await repo.withEnv({ GIT_EDITOR: "true" }).sameEffect("commit", "--allow-empty");
  assertStringIncludes(await repo.git("log", "-1", "--format=%B"), "T-7\nOn main");

  hook("up/hooks/post-receive", "{ echo received; cut -d' ' -f3; } >> seen");
  hook("up/hooks/post-update", 'echo updated "$@" >> seen');
  await repo.gitsnap("push", "../up", ":refs/heads/gone");
  await repo.gitsnap("push", "../up", ":refs/heads/gone", "main");
  assertEquals(box.read("up/seen"), "received\nrefs/heads/main\nupdated refs/heads/main\n");
});
