import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const SAVE = `save() { echo $2 > $1; git add -A; git commit -qm "$1 $2"; }\n`;

/** A served repository, a `rival` that pushes to it, and `checkout`, which makes depth-1 clones. */
async function setUp(box, server) {
  await box.git("config", "--global", "gitsnap.retryDelay", "20");
  const other = await box.repo(`${SAVE} seq 9 > long; save a 1; save b 1`);
  const remote = await server.repo("repo.git", { from: other });
  return {
    remote,
    rival: (script, refspec = "HEAD") =>
      other.sh(`${SAVE}${script}; git push -q ${remote.url} ${refspec}`),
    async checkout(name = "job") {
      await box.git("clone", "-q", "--template=", "--depth=1", remote.url, name);
      return box.dir(name);
    },
    subjects: async (ref = "main") =>
      (await remote.git("log", "--format=%s", ref)).trim().split("\n"),
  };
}

const snap = async (repo, ...args) => JSON.parse(await repo.gitsnap("snap", "--json", ...args));
const tipOf = async (repo, ref = "HEAD") => (await repo.git("rev-parse", ref)).trim();

Deno.test("snap makes the commit that add, commit and push would", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, checkout } = await setUp(box, server);
  const job = (await checkout()).write({ a: "2\n", b: null, "dir/c": "1\n" });
  const twin = await job.copy("twin");
  await twin.sh("git add -A; git commit -qm Update");
  const commit = await tipOf(twin);
  assertEquals(await snap(job, "-m", "Update"), {
    changed: true,
    commit,
    branch: "main",
    added: ["dir/c"],
    modified: ["a"],
    deleted: ["b"],
    attempts: 1,
    previous: await tipOf(twin, "HEAD~"),
    commits: [commit],
  });
  assertEquals([await tipOf(remote), await tipOf(job, "origin/main")], [commit, commit]);

  server.requests.length = 0;
  assertEquals(await job.gitsnap("snap"), "Nothing to commit, and nothing to push\n");
  assertEquals(server.requests.filter(({ service }) => service === "git-receive-pack"), []);
});

Deno.test("twelve depth-1 clones that snap at once all land", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, checkout, subjects } = await setUp(box, server);
  const names = Array.from({ length: 12 }, (_, i) => `job-${i}`);
  const jobs = await Array.fromAsync(names, async (n) => (await checkout(n)).write({ [n]: n }));
  const results = await Promise.all(jobs.map((job, i) => snap(job, "-m", names[i])));
  assertEquals(results.filter(({ attempts }) => attempts === 1).length, 1);
  assertEquals((await subjects()).slice(0, -2).sort(), names.toSorted());
  const files = await remote.git("ls-tree", "--name-only", "main");
  assertEquals(files.trim().split("\n"), ["a", "b", "long", ...names].sort());
  await remote.fsck();
  for (const [i, job] of jobs.entries()) {
    assertEquals([await tipOf(job), await job.git("status", "-s")], [results[i].commit, ""]);
    await job.fsck();
  }
});

Deno.test("snap replays as git's pull --rebase does, and keeps other work", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { rival, checkout } = await setUp(box, server);
  const job = await checkout();
  await job.sh(`${SAVE} save early 1; sed -i 1s/.*/ours/ long; echo mine > a`);
  await rival("sed -i 9s/.*/theirs/ long; save c 1");
  const twin = await job.copy("twin");
  await twin.sh("git commit -qm Snapshot long; git pull -q --rebase --autostash");
  const { commit, attempts } = await snap(job, "long");
  assertEquals([commit, attempts], [await tipOf(twin), 2]);
  assertEquals(await job.git("status", "-sb"), "## main...origin/main\n M a\n");
  assertEquals(job.read("long"), twin.read("long"));
});

Deno.test("on a conflict snap names the files, keeps the commit and stops cleanly", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { rival, checkout, subjects } = await setUp(box, server);
  const job = (await checkout()).write({ a: "ours\n", c: "1\n" });
  await rival("save a theirs");
  const { code, stderr } = await job.tryGitsnap("snap", "-m", "Mine");
  assertEquals(code, 1);
  assertStringIncludes(stderr, "conflict with those on 'main' in:\n\ta\n");
  assertEquals(await job.git("log", "-1", "--format=%s%d"), "Mine (HEAD -> main)\n");
  assertEquals([await job.git("status", "-s"), job.exists(".git/rebase-merge")], ["", false]);
  assertEquals((await subjects())[0], "a theirs");

  assertEquals((await job.tryGitsnap("pull", "--rebase", "origin", "main")).code, 1);
  assertStringIncludes((await job.tryGitsnap("snap")).stderr, "a rebase is in progress");
  assertStringIncludes((await job.tryGitsnap("pull")).stderr, "gitsnap rebase --abort");
  await job.sh("echo both > a; git add a; GIT_EDITOR=true git rebase --continue");
  assertEquals((await snap(job)).changed, true);
  assertEquals((await subjects()).slice(0, 2), ["Mine", "a theirs"]);
});

Deno.test("snap from the detached merge commit of a pull request sends only its own", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await rival("git switch -qc topic; save t 1");
  await rival("git switch -q main; save m 1; git merge -q topic", "HEAD:refs/pull/1/merge");
  const job = await box.repo(
    `git remote add origin ${remote.url}
    git fetch -q --depth=1 origin refs/pull/1/merge:refs/remotes/pull/1; git checkout -q pull/1`,
    { name: "job" },
  );
  assertEquals((await snap(job, "-b", "topic")).changed, false);
  const before = await job.write({ t: "2\n" }).state();
  assertStringIncludes((await job.tryGitsnap("snap")).stderr, "--branch");
  assertEquals(await job.state(), before);

  await snap(job, "--branch", "refs/heads/topic", "-m", "Format");
  assertEquals(await subjects("topic"), ["Format", "t 1", "b 1", "a 1"]);
  assertEquals(await job.git("log", "--format=%s"), "Format\nt 1\n");
  await job.fsck();
});

Deno.test("snap never forces, and does not bring back a commit that was dropped", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await box.git("clone", "-q", remote.url, "job");
  await rival("git reset -q --hard HEAD^; save c 1", "+HEAD");
  const job = box.dir("job").write({ d: "1\n" });
  await job.git("config", "remote.origin.push", "+refs/heads/*:refs/heads/*");
  await snap(job);
  assertEquals(await subjects(), ["Snapshot", "c 1", "a 1"]);
});

Deno.test("nor does it bring that commit back after a fetch has seen it go", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await box.git("clone", "-q", remote.url, "job");
  await rival("git reset -q --hard HEAD^; save c 1", "+HEAD");
  await box.dir("job").git("fetch", "-q");
  await snap(box.dir("job").write({ d: "1\n" }));
  assertEquals(await subjects(), ["Snapshot", "c 1", "a 1"]);
});

Deno.test("a refusal is not retried, and the next snap delivers the kept commit", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, checkout, subjects } = await setUp(box, server);
  await remote.write({ "hooks/pre-receive": "#!/bin/sh\nexit 1\n" }).sh("chmod +x hooks/*");
  const job = (await checkout()).write({ c: "1\n" });
  const { code, stderr } = await job.tryGitsnap("snap");
  assertEquals([code, server.requests.filter(({ isPush }) => isPush).length], [1, 1]);
  assertStringIncludes(stderr, "refs/heads/main (pre-receive hook declined)");
  remote.write({ hooks: null });
  assertEquals(await job.gitsnap("snap"), `Pushed ${await tipOf(job)} to main: earlier commits\n`);
  assertEquals((await subjects())[0], "Snapshot");
});

Deno.test("snap when the rival made the same change, or local work blocks the catch-up", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, checkout, subjects } = await setUp(box, server);
  const [same, blocked] = [await checkout("same"), await checkout("blocked")];
  await rival("save a 2");
  assertStringIncludes(await same.write({ a: "2\n" }).gitsnap("snap"), "has these changes already");
  assertEquals(await tipOf(same), await tipOf(remote));

  const { code, stderr } = await blocked.write({ a: "mine\n", c: "1\n" }).tryGitsnap("snap", "c");
  assertEquals([code, blocked.read("a")], [0, "mine\n"]);
  assertStringIncludes(stderr, "HEAD stays behind");
  await snap(blocked.write({ c: "2\n" }), "c", "-m", "Again");
  await snap(blocked.write({ c: "3\n" }), "c", "-m", "Third");
  await snap(blocked.write({ c: "1\n" }), "c", "-m", "Back");
  await snap(blocked.write({ c: "2\n" }), "c", "-m", "Repeat");
  const expected = ["Repeat", "Back", "Third", "Again", "Snapshot", "a 2", "b 1", "a 1"];
  assertEquals([await subjects(), await remote.git("show", "main:c")], [expected, "2\n"]);
});

Deno.test("snap adds a new directory to a branch, but no merge or foreign history", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, checkout, subjects } = await setUp(box, server);
  const merging = await checkout();
  await merging.sh(`${SAVE} git switch -qc x; save x 1; git switch -q -; git merge -q --no-ff x`);
  await rival("save c 1");
  assertStringIncludes(
    (await merging.tryGitsnap("snap")).stderr,
    "merge commit cannot be replayed",
  );
  const foreign = await box.repo(`${SAVE} save f 1; save f 2`, { name: "foreign" });
  assertStringIncludes((await foreign.tryGitsnap("snap")).stderr, "no remote");
  const { stderr } = await foreign.tryGitsnap("snap", "--remote", remote.url);
  assertStringIncludes(stderr, "unrelated history");

  const fresh = await box.repo("echo 1 > new", { name: "fresh" });
  await snap(fresh, "--remote", remote.url);
  assertEquals(await subjects(), ["Snapshot", "c 1", "b 1", "a 1"]);
  assert(fresh.exists("c"));
});

/** Runs the gitsnap commands that a hint quotes, and returns the last one's exit code. */
async function followHint(repo, stderr) {
  let code;
  for (const [, line] of stderr.matchAll(/'gitsnap ([^']*)'/g)) {
    ({ code } = await repo.tryGitsnap(...line.split(" ")));
  }
  return code;
}

Deno.test("snap keeps a pull request's merge off its branch, however deep the checkout", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await rival("git switch -qc topic; save t 1");
  await rival("git switch -q main; save m 1");
  await rival("git switch -q --detach; git merge -q topic", "HEAD:refs/pull/1/merge");
  const topic = await tipOf(remote, "topic");
  for (
    const [name, fetch, ref] of [
      ["full", "origin +refs/heads/*:refs/remotes/origin/*", "refs/remotes/pull/1/merge"],
      ["two", "--depth=2 origin", "refs/pipelines/7"],
      ["one", "--depth=1 origin", "refs/remotes/pull/1/merge"],
    ]
  ) {
    const job = await box.repo(
      `git remote add origin ${remote.url}
      git fetch -q ${fetch} refs/pull/1/merge:${ref}; git checkout -q ${ref}`,
      { name },
    );
    await remote.git("branch", "-f", "topic", topic);
    assertEquals((await snap(job, "-b", "topic")).changed, false);
    const late = await job.copy(`${name}-late`);
    await snap(job.write({ t: "2\n" }), "-b", "topic", "-m", "Format");
    assertEquals(await subjects("topic"), ["Format", "t 1", "b 1", "a 1"]);

    const { stderr } = await late.write({ t: "3\n" }).tryGitsnap(
      "snap",
      "-b",
      "topic",
      "-m",
      "Late",
    );
    assertEquals(await followHint(late, stderr), 1);
    await late.sh("echo both > t; git add t; GIT_EDITOR=true git rebase --continue");
    await snap(late, "-b", "topic");
    assertEquals(await subjects("topic"), ["Late", "Format", "t 1", "b 1", "a 1"]);
  }
});

Deno.test("snap to another branch leaves the local one on its own history", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { rival, checkout, subjects } = await setUp(box, server);
  await rival("git switch -q --orphan pages; save p 1");
  const job = await checkout();
  for (const n of ["1", "2", "3"]) await snap(job.write({ c: n }), "-b", "pages", "-m", n);
  assertEquals(await subjects("pages"), ["3", "2", "1", "p 1"]);
  assertEquals([await job.git("log", "--format=%s"), job.exists("a")], ["3\n2\n1\nb 1\n", true]);

  const { stderr } = await job.write({ p: "2\n" }).tryGitsnap("snap", "-b", "pages");
  const main = await tipOf(job);
  assertEquals(await followHint(job, stderr), 1);
  await job.sh("echo both > p; git add p; GIT_EDITOR=true git rebase --continue");
  await snap(job, "-b", "pages");
  assertEquals([(await subjects("pages")).length, await tipOf(job, "main")], [5, main]);
});

Deno.test("snap pushes a branch that was moved ahead to another of the remote's", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await rival("git switch -qc topic; save t 1");
  await box.sh(`git clone -q ${remote.url} job; git -C job merge -q origin/topic`);
  await snap(box.dir("job"));
  assertEquals(await subjects(), ["t 1", "b 1", "a 1"]);
});

Deno.test("snap to the URL of a named remote brings back no dropped commit either", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, subjects } = await setUp(box, server);
  await box.git("clone", "-q", remote.url, "job");
  await rival("git reset -q --hard HEAD^", "+HEAD");
  const [job, url] = [box.dir("job"), remote.url.replace("//", "//bot:token@")];
  assertEquals((await snap(job, "--remote", url)).changed, false);
  await rival("save c 1");
  await snap(job.write({ d: "1\n" }), "--remote", url);
  assertEquals(await subjects(), ["Snapshot", "c 1", "a 1"]);
});

Deno.test("snap refuses a clone without a checkout, and a ref that is no branch", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, checkout } = await setUp(box, server);
  const before = await remote.state();
  await box.gitsnap("clone", "--no-checkout", remote.url, "bare");
  const bare = box.dir("bare").write({ c: "1\n" });
  assertStringIncludes((await bare.tryGitsnap("snap")).stderr, "not checked out");
  const job = (await checkout()).write({ c: "1\n", ".gitignore": "out\n", out: "" });
  await job.git("tag", "v1");
  for (const name of ["v1", "origin/main", "refs/pull/1/merge"]) {
    assertStringIncludes((await job.tryGitsnap("snap", "-b", name)).stderr, "is not a branch");
  }
  assertStringIncludes((await job.tryGitsnap("snap", "out")).stderr, "'gitsnap add --force'");
  assertEquals(await remote.state(), before);

  assertEquals((await snap(job, "-b", "refs/heads/v1")).branch, "v1");
  await bare.gitsnap("checkout");
  const { added, deleted } = await snap(bare);
  assertEquals([added, deleted], [["c"], []]);
});

Deno.test("snap sends a kept commit whose change someone else made and undid", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, checkout } = await setUp(box, server);
  const job = await checkout();
  await job.withEnv({ GIT_AUTHOR_DATE: "1700000500 +0100" }).sh(`${SAVE} save a 2`);
  await rival("save a 2; save a 1");
  await snap(job);
  assertEquals(await remote.git("show", "main:a"), "2\n");
});
