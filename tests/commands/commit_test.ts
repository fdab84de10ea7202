import { assertEquals, assertStringIncludes } from "@std/assert";
import { gitIsBefore } from "../support/git_version.ts";
import { unixTest } from "../support/platform.ts";
import { sameRecords } from "../support/same_records.ts";
import { Sandbox } from "../support/sandbox.ts";

const FIRST = `mkdir d; echo 1 > a; echo 2 > b; seq 20 > d/c; git add .
  GIT_AUTHOR_NAME=Earlier GIT_AUTHOR_DATE='1600000000 +0900' git commit -qm First`;

for (const format of ["sha1", "sha256"]) {
  unixTest(`commit makes git's commits and summaries in ${format}`, async () => {
    using box = new Sandbox();
    const repo = await box.repo("", { flags: `--object-format=${format}` });
    await repo.sameEffect("commit", "-m", "Nothing", "#exit=1");
    await repo.sh(
      "mkdir d; seq 9 > d/a; echo x > d.txt; ln -s d link; printf '\\0' > bin; git add .",
    );
    await sameRecords(repo, "commit", "-m", "1.10", "-m", "-x");
    await repo.sh("git mv d/a d/b; chmod +x d.txt; rm link; echo new > new; git add -N new");
    await sameRecords(repo, "commit", "-am", "Two\nlines");
    await repo.sh("git checkout -q --detach");
    await sameRecords(repo, "commit", "--allow-empty", "-m", "Detached");
    await repo.fsck();
  });
}

Deno.test("commit cleans messages and sets authors as git does", async () => {
  using box = new Sandbox();
  const repo = (await box.repo(FIRST)).write({
    messy: "\n\nSubject  \r\n\r\n\r\n# comment\r\n\tbody\t",
    latin1: new Uint8Array([0x63, 0x61, 0x66, 0xe9]),
  });
  for (
    const args of [
      ["-F", "messy"],
      ["-F", "messy", "--cleanup=strip", "-s"],
      ["-F", "messy", "--cleanup=verbatim"],
      ["-qF", "latin1"],
      ["-F", "absent", "#exit=128"],
      ["-F", "messy", "-m", "both", "#exit=128"],
      ["-m", " ", "#exit=1"],
      ["-sm", "", "#exit=1"],
      ["-m", "", "--allow-empty-message"],
      ["-sm", "Fix: subject"],
      ["-sm", "Subject", "-m", "Acked-by: Someone\n  continued"],
      ["--amend", "--no-edit", "-s"],
      ["-m", "x", "--author", " A. Person, <a<@b> ", "--date", "2005-04-07T22:13:13+02:00"],
      ["--amend", "-m", "y", "--author=earlier"],
      ["--amend", "--no-edit", "--reset-author"],
      ["-m", "x", "--author=nobody", "#exit=128"],
      ["-m", "x", "--reset-author", "#exit=128"],
      ["-C", ":/First"],
    ]
  ) await sameRecords(repo, "commit", "--allow-empty", ...args);
  await repo.sh("printf '[user]\\nname = Zo\\353\\n' >> .git/config");
  await repo.withEnv({ GIT_COMMITTER_NAME: undefined }).sameEffect(
    "commit",
    "--allow-empty",
    "-mx",
  );
  const latin1 = ["-c", "i18n.commitEncoding=ISO-8859-1"];
  await repo.sameEffect(...latin1, "commit", "--allow-empty", "-F", "latin1");
  await sameRecords(repo, "commit", "--allow-empty", "--amend", "--no-edit");
});

Deno.test("commit takes a message file with a BOM, and names UTF-16", async () => {
  using box = new Sandbox();
  const repo = (await box.repo()).write({
    bom: "\ufeffSubject\r\n",
    utf16: new Uint8Array([0x61, 0, 0x62, 0]),
  });
  assertStringIncludes(
    (await repo.tryGitsnap("commit", "--allow-empty", "-Futf16")).stderr,
    "UTF-16",
  );
  await repo.gitsnap("commit", "--allow-empty", "-F", "bom");
  await repo.spawnGitsnap(["commit", "--allow-empty", "-F", "-"], { input: "\ufeffPiped" });
  assertEquals(await repo.git("log", "--format=%B"), "Piped\n\nSubject\n\n");
});

Deno.test("commit with paths leaves the other staged changes staged", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}
    echo staged >> a; echo new > n; git add a n; echo more >> b; rm d/c; echo u > untracked`);
  for (
    const paths of [["untracked", "#exit=1"], ["-a", "b", "#exit=128"], ["b"], ["d"], [
      "--amend",
      "-o",
    ]]
  ) {
    await sameRecords(repo, "commit", "-m", "Some", ...paths);
  }
  await repo.sh("git rm -q --cached b; echo again >> b");
  await sameRecords(repo, "commit", "-m", "Back", "b", "n");
  await repo.sameEffect("commit", "-m", "Unchanged", "b", "#exit=1");
});

Deno.test("commit asks the editor as git does, and never waits for one that nobody chose", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}; echo 3 > a; echo Template > ../template`);
  const edit = (word) => `sed -i '1s/^/${word} /'`;
  const { code, stderr } = await repo.tryGitsnap("commit", "-a");
  assertEquals([code, await repo.git("status", "-s")], [1, " M a\n"]);
  assertStringIncludes(stderr, "no editor");

  const dir = repo.withEnv({ EDITOR: edit("editor"), VISUAL: edit("visual"), TERM: "xterm" });
  for (const editor of ["false", "true"]) {
    await sameRecords(
      dir,
      "-c",
      `core.editor=${editor}`,
      "commit",
      "-a",
      "--allow-empty",
      "#exit=1",
    );
  }
  for (
    const config of [
      `core.editor=${edit("core")}`,
      "core.commentChar=;",
      "commit.cleanup=scissors",
      "commit.template=../template",
    ]
  ) await sameRecords(dir, "-c", config, "commit", "-a", "--allow-empty");
  await dir.withEnv({ GIT_EDITOR: "true" })
    .sameEffect("-c", "commit.template=../template", "commit", "--allow-empty", "#exit=1");
  const auto = ["-c", "core.commentChar=auto", "commit", "--allow-empty", "-em"];
  await sameRecords(dir, ...auto, "a\n#1\nb");
  // Newer git takes a last line that begins with '#' for a comment, and drops it.
  if (gitIsBefore("2.50")) await sameRecords(dir, ...auto, "a\n#1");
  else await dir.gitsnap(...auto, "a\n#1");
  assertStringIncludes(await dir.git("log", "-1", "--format=%B"), "\n#1\n");

  await repo.write({ b: "changed" }).withEnv({ GIT_EDITOR: "cp -t .." }).tryGitsnap("commit", "b");
  assertStringIncludes(box.read("COMMIT_EDITMSG"), "to be committed:\n#\tmodified:   b\n");
});

Deno.test("commit concludes what git stopped", async () => {
  using box = new Sandbox();
  const start = await box.repo(`${FIRST}
    git checkout -qb side; echo side > a; git commit -qam Side --author 'Other <o@example.com>'
    git checkout -q main; echo main > a; git commit -qam Main`);
  for (const command of ["merge side", "merge --squash side", "cherry-pick side", "revert side"]) {
    const repo = await start.copy(command);
    await repo.tryGit(...command.split(" "));
    await repo.sameEffect("commit", "-m", "Unresolved", "#exit=128");
    await repo.write({ a: "resolved\n" }).git("add", "a");
    if (/^(merge side|cherry)/.test(command)) {
      await repo.sameEffect("commit", "--amend", "-mx", "#exit=128");
    }
    const { twin } = await sameRecords(repo, "commit", "--no-edit");
    const leftovers = "ls .git | grep -v AUTO_MERGE";
    assertEquals(await repo.sh(leftovers), await twin.sh(leftovers));
  }
});

Deno.test("commit needs an identity, and in CI has a bot's", async () => {
  using box = new Sandbox();
  const nobody = (await box.repo("echo 1 > a; git add a")).withEnv({
    GIT_AUTHOR_NAME: undefined,
    GIT_AUTHOR_EMAIL: undefined,
    GIT_COMMITTER_NAME: undefined,
    GIT_COMMITTER_EMAIL: undefined,
  });
  const { error } = JSON.parse((await nobody.tryGitsnap("commit", "-mx", "--json")).stdout);
  assertEquals(error.code, "missing_identity");
  await nobody.withEnv({ GITHUB_ACTIONS: "true" }).gitsnap("commit", "-mx");
  const gitlab = nobody.withEnv({ GITLAB_CI: "true", CI_SERVER_HOST: "git.example.com" });
  await gitlab.gitsnap("commit", "--allow-empty", "-mx");
  await gitlab.gitsnap(
    "-c",
    "user.name=Me",
    "-c",
    "user.email=m@e",
    "commit",
    "--allow-empty",
    "-mx",
  );
  assertEquals((await nobody.git("log", "--format=%an %ce")).split("\n"), [
    "Me m@e",
    "GitLab CI gitlab-ci@noreply.git.example.com",
    "github-actions[bot] 41898282+github-actions[bot]@users.noreply.github.com",
    "",
  ]);
});

Deno.test("commit loses no commit that lands while it waits", async () => {
  using box = new Sandbox();
  const repo = await box.repo(FIRST);
  const racing = repo.withEnv({ GIT_EDITOR: "git commit -q --allow-empty -m Racer; echo Mine >" });
  const { stdout } = await racing.tryGitsnap("commit", "--allow-empty", "--json");
  assertEquals(JSON.parse(stdout).error.code, "ref_moved");
  assertEquals(await repo.git("log", "--format=%s"), "Racer\nFirst\n");
});

Deno.test("no tree is written for an entry whose blob is not stored", async () => {
  using box = new Sandbox();
  const repo = await box.repo("mkdir d; echo a > d/a; git update-index --add --info-only d/a");
  const before = await repo.state();
  for (const args of [["commit", "-m", "One"], ["write-tree"]]) {
    const { code, stderr } = await repo.tryGitsnap(...args);
    assertEquals([code, await repo.state()], [128, before]);
    assertStringIncludes(stderr, "of 'd/a' is not stored");
  }
  await repo.same("write-tree", "--missing-ok");
});
