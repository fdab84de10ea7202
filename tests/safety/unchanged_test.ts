/** A command that fails has changed nothing, and one that has done its work does not fail. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  save() { git add -A; git commit -qm "$1"; }
  echo 1 > a; save one; git branch old
  git checkout -qb side; echo s > s; save side; git checkout -q main
  echo 2 > a; echo b > b; save two
  git checkout -qb ahead; echo c > c; save three; git checkout -q main
  git clone -q --bare . ../origin; git remote add origin ../origin; git fetch -q origin
  git branch -q -u origin/old old
  echo stashed > b; git stash -q
`;

/** Every file's content, but for objects and the notes that git leaves after a failure too. */
function contents(dir, path = "") {
  return [...Deno.readDirSync(dir.join(path))].flatMap(({ name, isDirectory }) => {
    if (/^(objects|ORIG_HEAD|COMMIT_EDITMSG)$/.test(name)) return [];
    const child = `${path}${name}`;
    return isDirectory ? contents(dir, `${child}/`) : [`${child}: ${dir.read(child)}`];
  });
}

function changedSince(before, dir) {
  const changed = new Set(before).symmetricDifference(new Set(contents(dir)));
  return Array.from(changed, (file) => file.split(":", 1)[0]);
}

Deno.test("a lock, a bad setting or a veto stops a command before its first change", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  const commits = ["merge side", "cherry-pick side", "revert --no-edit HEAD"];
  const moves = ["reset --hard old", "reset old", "merge ahead", "checkout -B main old"];
  const switches = ["switch side", "switch -c new side", "switch -d side", "switch --orphan new"];
  const dirty = ["commit -am edit", "stash"];
  const onBranch = [...commits, ...moves, ...dirty, "rebase side"];
  const lock = (name) => ({ files: { [`.git/${name}.lock`]: "" } });
  const setting = (text) => ({ flags: ["-c", text] });
  const veto = { flags: ["-c", `core.hooksPath=${box.join("veto")}`] };
  await box.write({ "veto/reference-transaction": "exit 1" }).sh("chmod +x veto/*");
  const cases = [
    [lock("HEAD"), [...onBranch, ...switches, "branch -m new"]],
    [lock("refs/heads/main"), [...onBranch, "branch -m new"]],
    [lock("ORIG_HEAD"), ["reset --hard old", "rebase side", "stash"]],
    [lock("refs/heads/new"), ["switch -c new side"]],
    [lock("refs/stash"), ["stash", "stash pop"]],
    [lock("packed-refs"), ["branch -m new", "stash pop", "remote rename origin new"]],
    [lock("config"), ["switch -c new origin/side", "branch new origin/side", "branch -m old new"]],
    [lock("config"), ["branch -D old", "remote rename origin new", "remote remove origin"]],
    [setting("core.logAllRefUpdates=bad"), [...onBranch, ...switches]],
    [setting("commit.cleanup=bad"), commits],
    [setting("commit.gpgSign=bad"), commits],
    [{ env: { GIT_AUTHOR_NAME: "" } }, ["merge side", "revert --no-edit HEAD"]],
    [veto, [...moves, ...dirty, "switch -c new side", "switch -d side"]],
    [{}, ["switch -c old/new side"]],
  ];
  for (const [{ files = {}, flags = [], env = {} }, lines] of cases) {
    for (const line of lines) {
      repo.write({ ...files, a: dirty.includes(line) ? "edited\n" : "2\n" });
      const before = contents(repo);
      const { code, stderr } = await repo.withEnv(env).tryGitsnap(...flags, ...line.split(" "));
      const what = `${line} with ${JSON.stringify({ files, flags, env })}: ${stderr}`;
      assertEquals([code !== 0, changedSince(before, repo)], [true, []], what);
      for (const name of Object.keys(files)) repo.write({ [name]: null });
    }
  }
});

Deno.test("what fails after the work is done is a warning", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  for (
    const [setting, line, file] of [
      ["core.abbrev=bad", "commit --allow-empty -m empty", "refs/heads/main"],
      ["core.abbrev=bad", "reset --hard HEAD~", "refs/heads/main"],
      ["core.abbrev=bad", "merge ahead", "refs/heads/main"],
      ["status.showUntrackedFiles=bad", "stash apply", "index"],
      ["gc.autoPackLimit=bad", "fetch origin side:fetched", "FETCH_HEAD"],
    ]
  ) {
    const before = repo.read(`.git/${file}`);
    const { code, stderr } = await repo.tryGitsnap("-c", setting, ...line.split(" "));
    assertEquals([code, repo.read(`.git/${file}`) === before], [0, false], `${line}: ${stderr}`);
    assertStringIncludes(stderr, "warning: ", line);
  }
  assertEquals((await repo.tryGitsnap("-c", "core.abbrev=bad", "branch", "-v")).code, 128);
  await repo.write({ ".git/hooks/post-commit": "" }).sh("chmod +x .git/hooks/*");
  const mayNotRun = GITSNAP.map((word) => word === "-A" ? "-RWE" : word);
  const hooked = await repo.exec([...mayNotRun, "commit", "-am", "hooked"]);
  assertEquals([hooked.code, /post-commit hook failed/.test(hooked.stderr)], [0, true]);
  repo.write({ ".git/config.lock": "" });
  const { code, stdout, stderr } = await repo.tryGitsnap("push", "-u", "origin", "main");
  assertEquals([code, stdout], [0, ""]);
  assertStringIncludes(stderr, "got no upstream");
});

Deno.test("a commit that cannot be signed leaves its operation to be finished or given up", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY} git config gpg.program false`);
  const before = await repo.state();
  for (const command of ["merge", "cherry-pick", "revert"]) {
    const { stderr } = await repo.tryGitsnap(command, "-S", command === "revert" ? "HEAD" : "side");
    assertStringIncludes(stderr, `'gitsnap ${command} --continue'`);
    await repo.gitsnap(command, "--abort");
  }
  assertEquals(await repo.state(), before);
});

Deno.test("an orphan branch starts from a branch, a detached HEAD or an unborn one", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY} echo edited > b`);
  for (
    const [setUp, line] of [
      ["", "checkout --orphan one"],
      ["", "checkout --orphan two"],
      ["git checkout -qf --detach ahead", "checkout --orphan three HEAD~"],
      ["git checkout -qf main", "switch --orphan four"],
    ]
  ) {
    if (setUp) await repo.sh(setUp);
    const { ours, git } = await repo.sameEffect(...line.split(" "));
    assertEquals([ours.code, ours.stdout, /warning/.test(ours.stderr)], [0, git.stdout, false]);
  }
});

Deno.test("nothing takes the boundary of a shallow clone for a root commit", async () => {
  using box = new Sandbox();
  await box.repo(`${HISTORY} git -C ../origin branch -qD old`);
  await box.git("clone", "-q", "--depth=1", "--no-single-branch", `file://${box.path}/origin`, "c");
  const clone = box.dir("c");
  await clone.sh("git checkout -q -b work origin/side");
  const before = contents(clone);
  for (
    const line of [
      "commit --amend -m new",
      "revert --no-edit HEAD",
      "revert -n HEAD",
      "cherry-pick origin/main origin/ahead",
      "rebase origin/main",
      "rebase --onto origin/ahead origin/main",
      "rebase work main",
    ]
  ) {
    const { code, stderr } = await clone.tryGitsnap(...line.split(" "));
    assertEquals([code, changedSince(before, clone)], [128, []], `${line}: ${stderr}`);
    assertStringIncludes(stderr, "fetch --deepen 1");
  }
  await clone.gitsnap("fetch", "--deepen", "1");
  await clone.sameEffect("commit", "--amend", "-m", "new");
  await clone.fsck();
});

Deno.test("amend keeps parents that are here, and follows grafts; gc keeps what a graft names", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY} git rev-parse main old > .git/shallow`);
  await repo.gitsnap("commit", "--amend", "-m", "at the boundary");
  assertEquals(await repo.git("rev-parse", "HEAD^"), await repo.git("rev-parse", "old"));
  await repo.sh("git checkout -q old");
  await repo.sameEffect("commit", "--amend", "-m", "a true root");
  await repo.sh("rm .git/shallow; git checkout -q main; git replace --graft HEAD side");
  await repo.sameEffect("commit", "--amend", "-m", "replaced");
  await repo.sh(`
    mkdir -p .git/info
    echo $(git rev-parse HEAD) $(git commit-tree -m older HEAD:) > .git/info/grafts
  `);
  await repo.gitsnap("gc", "--prune=now");
  assertEquals(await repo.git("log", "--format=%s"), "replaced\nolder\n");
});
