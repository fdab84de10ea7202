import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { sameForEach, sampleRepo, STORAGES } from "../support/history.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

for (const [storage, make] of STORAGES) {
  Deno.test(`rev-parse reads every kind of revision (${storage})`, async () => {
    using box = new Sandbox();
    const repo = await make(box);
    const short = (await repo.git("rev-parse", "--short", "topic")).trim();
    await sameForEach(
      repo,
      `
      rev-parse HEAD @ main heads/main refs/heads/main origin v1.0 stash ${short.toUpperCase()}
      rev-parse HEAD~ HEAD~3^2 HEAD^^2~1 HEAD^0 @~0 v1.0^0 v1.1-2-g${short}
      rev-parse nested^{} nested^{tag} nested^{commit} nested^{tree} v1.0^{object} of-tree^{}
      rev-parse HEAD: HEAD:src HEAD:src/ v1.0:src/a.txt of-tree:deep :topic.txt :0:link
      rev-parse @{0} @{1} HEAD@{3} main@{2}~1 stash@{0} @{-1} @{-2}~ @{-1}@{0}
      rev-parse @{u} main@{UPSTREAM}^ @{push} HEAD@{u} @{u}@{0}
      rev-parse 'main@{2020-09-18 10:00:00 +0000}' 'HEAD@{1 day ago}' main@{1999-01-01} @{1600400000}
      rev-parse :/Topic ':/^Main w' ':/!-a' 'HEAD^{/a\\+b}' 'topic^{/c: w..k}~1'
      rev-parse topic..main ..topic side.. v1.1...topic ^topic HEAD~1^! HEAD~1^@ HEAD~1^- HEAD~1^-2
      rev-parse --abbrev-ref HEAD @{u} @{-1} origin v1.0 HEAD~1 topic..main
      rev-parse --symbolic-full-name HEAD @{u} light stash
      rev-parse HEAD --abbrev-ref HEAD --git-dir topic
      rev-parse --short HEAD
      rev-parse --short=12 --verify v1.0
      rev-parse --short=1 HEAD
      -c core.abbrev=10 rev-parse --short HEAD
      rev-parse HEAD src docs
      rev-parse HEAD -- gone
      rev-parse HEAD gone #exit=128
      rev-parse -q --verify COMMIT_EDITMSG #exit=1
      rev-parse -q --verify nothing #exit=1
      rev-parse -q --verify HEAD~99 #exit=1
      rev-parse -q --verify HEAD:gone #exit=1
      rev-parse -q --verify of-blob^{commit} #exit=1
      rev-parse --verify main@{99} #exit=128
      rev-parse --verify HEAD HEAD #exit=128
      rev-parse --verify HEAD^{nonsense} #exit=128
      rev-parse --verify topic@{u} #exit=128
      rev-parse --verify @{-99} #exit=128
      rev-parse --verify HEAD^3 #exit=128
      rev-parse --verify HEAD~x #exit=128
      rev-parse --verify :2:link #exit=128
      rev-parse --verify '' #exit=128`,
    );
    await sameForEach(repo.dir("src"), "rev-parse HEAD:./deep HEAD:../docs :./renamed.txt HEAD:./");
  });
}

unixTest("rev-parse tells where the repository is, from anywhere in it", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    `git worktree add -q ../linked topic
    git clone -q --bare . ../bare.git; git clone -q --depth 1 "file://$PWD" ../shallow`,
  );
  const places = [
    "",
    "src/deep",
    ".git",
    ".git/refs",
    "../linked/src",
    "../bare.git",
    "../bare.git/refs",
    "../shallow",
  ];
  const located = repo.withEnv({ GIT_DIR: ".git" });
  for (const place of [...places.map((path) => repo.dir(path)), located]) {
    await sameForEach(
      place,
      `
      rev-parse --git-dir --absolute-git-dir --git-common-dir --show-prefix --show-cdup
      rev-parse --is-bare-repository --is-inside-work-tree --is-inside-git-dir --is-shallow-repository
      rev-parse --show-object-format`,
    );
    const inGitDir = /\.git(\/refs)?$/.test(place.path);
    await place.same("rev-parse", "--show-toplevel", `#exit=${inGitDir ? 128 : 0}`);
  }
  await (await box.repo("", { name: "empty" })).same(
    "rev-parse",
    "--abbrev-ref",
    "HEAD",
    "#exit=128",
  );
  await box.dir("outside").same("rev-parse", "--is-inside-work-tree", "#exit=128");
});

Deno.test("an ambiguous short id lists its candidates, unless the context settles it", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -q --allow-empty -m Only");
  const prefix = (await repo.git("rev-parse", "HEAD")).slice(0, 4);
  const { createHash } = process.getBuiltinModule("node:crypto");
  let twin = 0;
  const idOf = (text) => createHash("sha1").update(`blob ${text.length}\0${text}`).digest("hex");
  while (!idOf(`${twin}`).startsWith(prefix)) twin++;
  await repo.sh(`printf ${twin} | git hash-object -w --stdin`);

  const { code, stderr } = await repo.tryGitsnap("rev-parse", prefix);
  assertEquals(code, 128);
  assertStringIncludes(stderr, `${idOf(`${twin}`).slice(0, 7)} blob`);
  assertStringIncludes(stderr, "commit Only");
  await sameForEach(
    repo,
    `
    rev-parse ${prefix}^{commit} ${prefix}~0 ${prefix}: ${prefix}..HEAD
    rev-parse --short=4 HEAD
    log --oneline ${prefix}`,
  );
});

Deno.test("a tag wins over a branch of its name, with a warning", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "git branch light topic; git switch -q light");
  await sameForEach(
    repo,
    "rev-parse light heads/light\nrev-parse --abbrev-ref HEAD tags/light light",
  );
  assertStringIncludes(
    (await repo.tryGitsnap("rev-parse", "light")).stderr,
    "'light' is ambiguous",
  );
});

Deno.test("FETCH_HEAD, MERGE_HEAD and the stages of a conflict are revisions", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    "git fetch -q . side topic; git switch -q -d v1.1; ! git merge topic",
  );
  await sameForEach(
    repo,
    `
    rev-parse FETCH_HEAD MERGE_HEAD ORIG_HEAD :1:src/a.txt :2:src/a.txt :3:src/a.txt
    rev-parse --abbrev-ref HEAD
    rev-parse --verify :src/a.txt #exit=128
    rev-parse --verify @{u} #exit=128`,
  );
});

unixTest("a bad revision gets a message that names the cause", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "touch topic; git clone -q --depth 1 file://$PWD ../shallow");
  const cases = [
    [repo, "nope", "ambiguous argument 'nope'"],
    [repo, "topic", "both revision and filename"],
    [repo, "side@{u}", "no upstream configured for branch 'side'"],
    [repo, "main@{soon}", "'soon' is not a number or a date"],
    [repo.dir("src"), "HEAD:renamed.txt", "Did you mean 'HEAD:./renamed.txt'?"],
    [box.dir("shallow"), "HEAD~1", "This clone is shallow"],
    [await box.repo("", { name: "empty" }), "HEAD", "'main' does not have any commits yet"],
  ];
  for (const [place, revision, message] of cases) {
    const { code, stdout, stderr } = await place.tryGitsnap("log", revision);
    assertEquals([code, stdout], [128, ""]);
    assertStringIncludes(stderr, message);
  }
});

Deno.test("rev-parse --json gives the id and the ref", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -q --allow-empty -m Only");
  const oid = (await repo.git("rev-parse", "HEAD")).trim();
  assertEquals(
    JSON.parse(await repo.gitsnap("rev-parse", "--json", "HEAD", "--is-bare-repository")),
    [
      { oid, excluded: false, ref: "refs/heads/main" },
      { isBare: false },
    ],
  );
  assert((await repo.tryGitsnap("rev-parse", "--json", "x")).stdout.includes('"bad_revision"'));
});
