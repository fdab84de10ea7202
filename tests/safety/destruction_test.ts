/** A command may delete or overwrite no more than git would, and must say what it left undone. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, likeGit } from "../support/checkout.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";

const FILES = `mkdir d e; for f in top e/x d/a d/keep; do echo $f > $f; done
  git add .; git commit -qm one`;

/** The remote is inside `.git`, so that each copy of the repository has its own. */
const PUSHED = `${FILES}
  git branch work; git tag t; git init -q --template= --bare .git/remote
  git remote add origin .git/remote; git config remote.origin.followRemoteHEAD never
  git push -qu origin main work t`;

const THERE = "git -C .git/remote";
const LATIN_1 = "$'caf\\xe9'";
const UNNAMED = "$(git commit-tree -m unnamed HEAD^{tree})";

likeGit("exclusions reach as far as in git, and rm needs -r for any directory", FILES, [
  [
    "",
    "rm :!d/keep #exit=128",
    "rm :(icase)D #exit=128",
    "-C d rm :!a :!keep #exit=128",
    "-C d rm -r :!a :!keep",
  ],
  ["", "rm -r . :!.", "-C d rm -r :!keep", "rm :(icase)TOP"],
  ["echo 2 | tee top d/a d/keep; git add .", "-C d reset -q :!keep", "-C d restore :!keep"],
]);

likeGit("fetch and remote remove delete only the refs that git deletes", PUSHED, [
  [
    `git tag unpushed; git config fetch.prune true; git config fetch.pruneTags true`,
    "fetch origin main",
    "pull origin main",
    "fetch origin refs/heads/*:refs/remotes/origin/*",
    "fetch",
  ],
  [
    `git tag unpushed; git config fetch.pruneTags true; git push -q origin ${UNNAMED}:refs/tags/off`,
    "fetch",
  ],
  ["git config --add remote.origin.fetch ^refs/heads/work", "remote remove origin"],
  ["git symbolic-ref refs/heads/alias refs/heads/work", "branch -m alias other #exit=128"],
]);

Deno.test("push deletes and sends no more than git, and fails where nothing can be sent", async () => {
  using box = new Sandbox();
  const base = await box.repo(`${PUSHED}; ${THERE} branch theirs main; git branch private`);
  const empty = "rm -r .git/remote; git init -q --template= --bare .git/remote";
  const cases = [
    ["", "--force-with-lease --prune --all #exit=1"],
    ["", "--force-with-lease --mirror"],
    [
      `git config remote.origin.push refs/heads/main; ${THERE} branch -qD work; ${THERE} tag -d t`,
      "--mirror",
    ],
    [`${empty}; git config push.default matching`, "origin #exit=1"],
    [`${empty}; git tag -d t`, "--tags #exit=1"],
  ];
  for (const [i, [script, flags]] of cases.entries()) {
    const repo = await base.copy(`${i}`);
    await repo.sh(script);
    const { twin } = await repo.sameEffect("push", ...flags.split(" "));
    const served = `${THERE} for-each-ref`;
    assertEquals(await repo.sh(served), await twin.sh(served), flags);
  }
});

Deno.test("a remote's broken ref is neither left out of a copy nor taken for deleted", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${PUSHED}; echo junk > .git/remote/refs/heads/work`);
  await assertRefused(repo, "fetch --prune", "corrupt");
  await assertRefused(repo, "clone --bare .git/remote backup", "corrupt");
  assertStringIncludes((await repo.tryGitsnap("fetch")).stderr, "'refs/heads/work' is broken");
  assertStringIncludes(await repo.gitsnap("ls-remote"), `${"0".repeat(40)}\trefs/heads/work`);
  await repo.gitsnap("fetch", "origin", "main");
  await repo.gitsnap("clone", "--single-branch", ".git/remote", "../one");
});

Deno.test({
  name: "a ref whose file cannot be opened by its name is not taken for deleted",
  ignore: Deno.build.os !== "linux",
  async fn() {
    using box = new Sandbox();
    const repo = await box.repo(`${PUSHED}; git branch ${LATIN_1} ${UNNAMED}; git push -q --all`);
    const served = await repo.sh(`${THERE} for-each-ref`);
    await repo.sh(`${THERE} pack-refs --all; rm -r .git/logs`);
    const { stderr } = await repo.tryGitsnap("push", "--prune", "--all");
    assertStringIncludes(stderr, "ignoring broken ref");
    assertEquals(await repo.sh(`${THERE} for-each-ref`), served);
    await assertRefused(repo, "gc --prune=now", "corrupt");
    await assertRefused(repo, "clone . ../copy", "corrupt");

    await repo.sh(`${THERE} branch -f ${LATIN_1} main`);
    await repo.sh(`${THERE} pack-refs --all`);
    assertStringIncludes((await repo.tryGitsnap("fetch")).stderr, "git pack-refs");
    await repo.sh(`git update-ref -d refs/remotes/origin/${LATIN_1}`);
    await repo.gitsnap("fetch");
    assertEquals(
      await repo.sh(`git rev-parse origin/${LATIN_1}`),
      await repo.git("rev-parse", "main"),
    );
  },
});

Deno.test("gc keeps what a symlinked directory of refs or a pattern in config protects", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FILES}
    git update-ref refs/x/y ${UNNAMED}; mv .git/refs/x ..; ln -s ../../../x .git/refs/x
    git branch keep/a; git branch k2; git config gc.reflogExpire now
    git config 'gc.refs/*/keep/*.reflogExpire' never; git config 'gc.refs/heads/k?.reflogExpire' never`);
  await repo.gitsnap("gc", "--prune=now");
  await repo.git("cat-file", "-e", "refs/x/y");
  const logged = await repo.sh("cd .git/logs; find . -type f -size +0 | sort");
  assertEquals(logged, "./refs/heads/k2\n./refs/heads/keep/a\n");
});

Deno.test("a symlink in a file's place is written through, even if it leads nowhere yet", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${PUSHED}; git commit -qm two --allow-empty; git push -q
    mkdir ../shared; mv .git/{index,config} ../shared; echo new > new
    for f in index config packed-refs shallow; do ln -s ../../shared/$f .git/$f; done
    ln -s second ../first; ln -s shared/user ../second`);
  for (const line of ["add new", "gc", "branch -D work", "fetch --depth 1"]) {
    await repo.gitsnap(...line.split(" "));
  }
  await repo.gitsnap("config", "-f", "../first", "user.name", "Ann");
  assertEquals(await box.sh("ls shared"), "config\nindex\npacked-refs\nshallow\nuser\n");
  assertEquals(await box.sh("find . -type l | wc -l | xargs"), "6\n");
  assert(!box.read("shared/packed-refs").includes("refs/heads/work"));
  // Newer git reads through a symlink in the place of packed-refs, but its fsck objects to it.
  if (!gitIsBefore("2.49")) await repo.git("config", "fsck.badRefFiletype", "ignore");
  await repo.fsck();
});

Deno.test("a commit moves the branch that a symlink in HEAD's place names", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FILES}; git pack-refs --all; ln -sf refs/heads/main .git/HEAD`);
  for (const message of ["two", "three"]) {
    await repo.gitsnap("commit", "--allow-empty", "-m", message);
  }
  assertEquals(await repo.git("log", "--format=%s", "main"), "three\ntwo\none\n");
});

Deno.test("config replaces no pipe, and no symlink into a missing directory", async () => {
  using box = new Sandbox();
  await box.sh("mkfifo pipe; ln -s no/where link");
  for (const [file, cause] of [["pipe", "not a regular file"], ["link", "does not exist"]]) {
    const { code, stderr } = await box.tryGitsnap("config", "-f", file, "a.b", "c");
    assert(code !== 0);
    assertStringIncludes(stderr, cause);
  }
  await box.sh("test -p pipe; test -L link; test ! -e no");
});

Deno.test("init keeps the format of a repository that has lost its HEAD", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FILES}; rm .git/HEAD`, { flags: "--object-format=sha256" });
  await repo.gitsnap("init");
  assertEquals(await repo.git("log", "--format=%s"), "one\n");
});
