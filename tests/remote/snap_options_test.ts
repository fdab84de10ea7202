import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { snap } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const run = (dir, options) => snap(dir.path, { env: dir.env, ...options });
const failure = async (dir, options) => (await assertRejects(() => run(dir, options))).code;
const line = async (repo, ...args) => (await repo.git(...args)).trim();
const contents = (dir) => dir.sh("find . | sort; find . -type f | sort | xargs cksum");

/** A depth-1 checkout, and a `rival` that pushes to its remote. */
async function setUp(box, server) {
  const other = await box.repo("echo 1 > a.x; git add -A; git commit -qm first");
  const remote = await server.repo("repo.git", { from: other });
  await box.git("clone", "-q", "--template=", "--depth=1", remote.url, "job");
  const rival = (script, ref = "main") =>
    other.sh(`git pull -q ${remote.url} main; ${script}; git add -A; git commit -qm rival
      git push -q ${remote.url} HEAD:refs/heads/${ref}`);
  return { remote, job: box.dir("job"), rival };
}

Deno.test("snap --tag with nothing to send tags HEAD, whatever the depth", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, rival } = await setUp(box, server);
  await rival("echo 1 > b");
  const tested = await line(remote, "rev-parse", "main");
  const depths = { shallow: "--depth=1", full: "" };
  for (const [name, depth] of Object.entries(depths)) {
    await box.sh(`git init -q --template= ${name}; cd ${name}; git remote add origin ${remote.url}
      git fetch -q ${depth} origin ${tested}; git checkout -q ${tested}`);
  }
  await rival("echo 2 > b");
  for (const tag of Object.keys(depths)) {
    const { changed, tags } = await run(box.dir(tag), { branch: "main", tag });
    assertEquals([changed, tags], [false, [tag]]);
    assertEquals(await line(remote, "rev-parse", `${tag}^{}`), tested);
  }
});

Deno.test("snap --tag follows the replay, and lands with the branch or not at all", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job, rival } = await setUp(box, server);
  await rival("echo 1 > b");
  const { commit, tags } = await run(job.write({ c: "1" }), { tag: "v1", tagMessage: "One" });
  assertEquals([tags, await line(remote, "rev-parse", "v1^{}")], [["v1"], commit]);
  assertEquals(await line(job, "rev-parse", "v1"), await line(remote, "rev-parse", "v1"));
  assertEquals(await line(remote, "tag", "-l", "--format=%(contents)"), "One");

  await rival("echo 2 > b");
  assertEquals((await run(job, { tag: "v1" })).tags, undefined);
  assertEquals(await job.gitsnap("snap", "--tag", "v1.0"), "Pushed the tag v1.0\n");
  assertEquals(await line(remote, "rev-parse", "v1.0^{}"), commit);

  await job.write({ c: "2" }).git("tag", "-d", "v1.0");
  for (const tag of ["v1", "v1.0"]) assertEquals(await failure(job, { tag }), "already_exists");
  assertEquals(await job.git("status", "--porcelain"), " M c\n");

  await remote.sh(`mkdir -p hooks; printf '#!/bin/sh\\ntest $1 != refs/tags/v2' > hook
    install hook hooks/update`);
  const refs = await remote.git("show-ref");
  assertEquals(await failure(job, { tag: "v2" }), "rejected");
  assertEquals([await remote.git("show-ref"), await line(job, "tag")], [refs, "v1"]);
});

Deno.test("snap --dry-run tells what a snap would do, and writes nothing", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job, rival } = await setUp(box, server);
  await rival("echo 1 > b");
  await rival("echo 2 > a.x", "other");
  job.write({ "a.x": "3\n", new: "1" });
  const before = [await contents(job), await remote.git("show-ref")];
  assertStringIncludes(await job.gitsnap("snap", "-n"), "M\ta.x\nA\tnew\nWould push to main");
  assertEquals(await failure(job, { dryRun: true, branch: "other" }), "conflict");
  const dry = await run(job, { dryRun: true, tag: "v1" });
  assertEquals([await contents(job), await remote.git("show-ref")], before);
  assertEquals(dry, { ...await run(job, { tag: "v1" }), commit: null, commits: [] });
});

Deno.test("snap commits as git does with --author, -s and --allow-empty", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job, rival } = await setUp(box, server);
  const flags = ["--author", "Ann <ann@example.com>", "-s", "--allow-empty", "-m", "Empty"];
  const twin = await job.copy("twin");
  await twin.git("commit", "-q", ...flags);
  await rival("echo 1 > b");
  await job.gitsnap("snap", ...flags);
  const last = (repo) => repo.git("log", "-1", "--stat", "--format=%an %ae %cn %B", "main");
  assertEquals(await last(remote), await last(twin));
});

Deno.test("a pathspec that matches nothing is a warning only beside one that matches", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { job } = await setUp(box, server);
  job.write({ "a.x": "2", other: "1" });
  for (const paths of [["*.y"], ["*.y", "none"], ["*.y", ":!a.x"]]) {
    assertEquals(await failure(job, { paths }), "path_not_matched");
  }
  const paths = ["*.x", "*.y"];
  assertEquals(await failure(job, { paths, strict: true }), "strict_warning");
  const { added, modified, warnings: [{ code, path }] } = await run(job, { paths });
  assertEquals([added, modified, code, path], [[], ["a.x"], "unmatched_pathspec", "*.y"]);
});
