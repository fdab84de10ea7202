import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

const COMMIT = "mkdir -p a/b; echo 1 > a/b/f; git add .; git commit -qm one";

async function assertFoundAsByGit(dir) {
  using repo = dir.open();
  const ask = async (flag) => (await dir.tryGit("rev-parse", flag)).stdout.trim();
  assertEquals(
    [repo.gitDir, repo.worktree ?? "", repo.prefix && `${repo.prefix}/`, `${repo.isBare}`],
    await Promise.all(
      ["--absolute-git-dir", "--show-toplevel", "--show-prefix", "--is-bare-repository"].map(ask),
    ),
  );
  assertEquals(repo.refs.oid("HEAD"), await ask("HEAD"));
}

Deno.test("a repository is found from wherever git finds it", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${COMMIT}
    git worktree add -q ../linked; git -C ../linked commit -q --allow-empty -m two
    git clone -q --bare . ../bare.git; git -C ../bare.git worktree add -q ../of-bare
    git clone -q --separate-git-dir ../apart.git . ../apart
    git clone -q . ../moved; git -C ../moved config core.worktree ../a
    ln -s repo/a ../shortcut`);
  const places =
    "repo repo/a/b repo/.git repo/.git/refs linked/a bare.git bare.git/objects of-bare apart/a moved/a/b shortcut";
  for (const place of places.split(" ")) await assertFoundAsByGit(box.dir(place));
  await assertFoundAsByGit(box.dir("home").withEnv({ GIT_DIR: "../repo/.git" }));
  await assertFoundAsByGit(
    repo.dir("a").withEnv({ GIT_DIR: box.join("bare.git"), GIT_WORK_TREE: ".." }),
  );
});

Deno.test("no repository, a ceiling and a broken .git file are each named", async () => {
  using box = new Sandbox();
  const repo = await box.repo(COMMIT);
  assertThrows(() => box.open(), Error, "not a git repository");
  const capped = repo.dir("a/b").withEnv({ GIT_CEILING_DIRECTORIES: repo.path });
  assertThrows(() => capped.open(), Error, "not a git repository");
  assertThrows(
    () => box.dir("x").write({ ".git": "gitdir: ../gone\n" }).open(),
    Error,
    "does not lead to",
  );
});

for (
  const [setting, message] of [
    ["extensions.refStorage lmdb", "the ref storage format 'lmdb' is not supported"],
    ["extensions.frobnicate true", "the repository extension 'frobnicate' is not supported"],
    ["extensions.objectFormat md5", "the object format 'md5' is not supported"],
    ["core.repositoryFormatVersion 2", "repository format version 2 is not supported"],
  ]
) {
  Deno.test(`${setting} is refused by name`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(`git config core.repositoryFormatVersion 1; git config ${setting}`);
    assertThrows(() => repo.open(), Error, message);
  });
}

Deno.test("publish, get and ls-remote work inside a repository of an unknown format", async () => {
  using box = new Sandbox();
  const remote = await box.repo("", { name: "remote", flags: "--bare" });
  const repo = await box.repo(`echo 1 > a
    git config core.repositoryFormatVersion 1; git config -f .git/config extensions.refStorage lmdb`);
  await repo.gitsnap("publish", "a", remote.path, "-b", "main");
  assertEquals(await repo.gitsnap("get", remote.path, "a"), "1\n");
  const { stdout, stderr } = await repo.tryGitsnap("ls-remote", remote.path);
  assertEquals(stdout, await box.git("ls-remote", remote.path));
  assertStringIncludes(
    stderr,
    "warning: ignoring this repository's config: the ref storage format",
  );
});
