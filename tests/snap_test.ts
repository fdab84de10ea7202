import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "./support/sandbox.ts";
import { GitServer } from "./support/server.ts";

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

const snap = async (repo, ...args) => JSON.parse(await repo.snap("snap", "--json", ...args));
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
  });
  assertEquals([await tipOf(remote), await tipOf(job, "origin/main")], [commit, commit]);

  server.requests.length = 0;
  assertEquals(await job.snap("snap"), "Nothing to commit, and nothing to push\n");
  assertEquals(server.requests, []);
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
  const { code, stderr } = await job.trySnap("snap", "-m", "Mine");
  assertEquals(code, 1);
  assertStringIncludes(stderr, "conflict with those on 'main' in:\n\ta\n");
  assertEquals(await job.git("log", "-1", "--format=%s%d"), "Mine (HEAD -> main)\n");
  assertEquals([await job.git("status", "-s"), job.exists(".git/rebase-merge")], ["", false]);
  assertEquals((await subjects())[0], "a theirs");

  assertEquals((await job.trySnap("pull", "--rebase", "origin", "main")).code, 1);
  assertStringIncludes((await job.trySnap("snap")).stderr, "a rebase is in progress");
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
  assertStringIncludes((await job.trySnap("snap")).stderr, "--branch");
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

Deno.test("a refusal is not retried, and the next snap delivers the kept commit", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, checkout, subjects } = await setUp(box, server);
  await remote.write({ "hooks/pre-receive": "#!/bin/sh\nexit 1\n" }).sh("chmod +x hooks/*");
  const job = (await checkout()).write({ c: "1\n" });
  const { code, stderr } = await job.trySnap("snap");
  assertEquals([code, server.requests.filter(({ isPush }) => isPush).length], [1, 1]);
  assertStringIncludes(stderr, "refs/heads/main (pre-receive hook declined)");
  remote.write({ hooks: null });
  assertEquals((await snap(job)).changed, true);
  assertEquals((await subjects())[0], "Snapshot");
});

Deno.test("snap when the rival made the same change, or local work blocks the catch-up", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, checkout, subjects } = await setUp(box, server);
  const [same, blocked] = [await checkout("same"), await checkout("blocked")];
  await rival("save a 2");
  assertStringIncludes(await same.write({ a: "2\n" }).snap("snap"), "has these changes already");
  assertEquals(await tipOf(same), await tipOf(remote));

  const { code, stderr } = await blocked.write({ a: "mine\n", c: "1\n" }).trySnap("snap", "c");
  assertEquals([code, blocked.read("a")], [0, "mine\n"]);
  assertStringIncludes(stderr, "HEAD stays behind");
  await snap(blocked.write({ c: "2\n" }), "c", "-m", "Again");
  assertEquals(await subjects(), ["Again", "Snapshot", "a 2", "b 1", "a 1"]);
});

Deno.test("snap adds a new directory to a branch, but no merge or foreign history", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival, checkout, subjects } = await setUp(box, server);
  const merging = await checkout();
  await merging.sh(`${SAVE} git switch -qc x; save x 1; git switch -q -; git merge -q --no-ff x`);
  await rival("save c 1");
  assertStringIncludes((await merging.trySnap("snap")).stderr, "merge commit cannot be replayed");
  const foreign = await box.repo(`${SAVE} save f 1; save f 2`, { name: "foreign" });
  assertStringIncludes((await foreign.trySnap("snap")).stderr, "no remote");
  const { stderr } = await foreign.trySnap("snap", "--remote", remote.url);
  assertStringIncludes(stderr, "unrelated history");

  const fresh = await box.repo("echo 1 > new", { name: "fresh" });
  await snap(fresh, "--remote", remote.url);
  assertEquals(await subjects(), ["Snapshot", "c 1", "b 1", "a 1"]);
  assert(fresh.exists("c"));
});
