import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { snap } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const run = (dir, options) => snap(dir.path, { env: dir.env, ...options });
const words = async (repo, ...args) => (await repo.git(...args)).trim().split(/\s+/).join(" ");
const filesOf = (remote, ref) => words(remote, "ls-tree", "-r", "--name-only", ref);
/** Every name and file content below a directory. */
const contents = (dir) => dir.sh("find . | sort; find . -type f | sort | xargs -r cksum");

/** A served repository whose default branch, `trunk`, has a commit. */
async function withCommits(box, server) {
  const from = await box.repo(`git checkout -qb trunk; mkdir docs; echo 1 > docs/x; echo 1 > same
    echo '*.log' > .gitignore; echo theirs > kept.log; git add -Af; git commit -qm theirs`);
  const remote = await server.repo("repo.git", { from });
  await remote.git("symbolic-ref", "HEAD", "refs/heads/trunk");
  return remote;
}

Deno.test("snap --init makes a clone of a directory, and saves no login", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "hunter2" } });
  const remote = await server.repo();
  const dir = box.write({ "d/a": "1", "d/b": "1", "d/.gitignore": "b\n" }).dir("d");
  const command = ["snap", "--init", "--remote", server.urlWithLogin(), "-b", "pages"];
  await dir.gitsnap(...command);
  assertEquals(await filesOf(remote, "pages"), ".gitignore a");
  assertEquals(await dir.git("status", "-sb"), "## pages...origin/pages\n");
  assertStringIncludes(await dir.gitsnap(...command), "Nothing to commit");
  await dir.write({ a: "2" }).withEnv({ GITSNAP_TOKEN: "hunter2" }).gitsnap("snap", "-m", "next");
  assertEquals(await words(remote, "log", "--format=%s", "pages"), "next Snapshot");
  assertEquals((await dir.exec(["grep", "-rl", "hunter2", "."])).stdout, "");

  const other = await server.repo("other.git");
  const again = { init: true, remote: other.url };
  assertEquals((await assertRejects(() => run(dir, again))).code, "already_exists");
  assertEquals(await words(dir, "config", "remote.origin.url"), server.url());
});

Deno.test("snap --init adds to the remote's files, from wherever an earlier run stopped", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await withCommits(box, server);
  const tip = await words(remote, "rev-parse", "trunk");
  const fetched = `git init -q -b trunk; git fetch -q ${remote.url} trunk`;
  const states = {
    plain: "",
    halfInitialized: "mkdir -p .git/objects/pack",
    initialized: "git init -q",
    staged: "git init -q; git add mine same",
    halfCheckedOut: `${fetched}; mkdir docs; echo 1 > docs/x`,
    indexWritten: `${fetched}; git read-tree ${tip}; git checkout-index -aq || :`,
    committed: `${fetched}; git reset -q --hard ${tip}; git add -A; git commit -qm Snapshot`,
  };
  for (const [name, script] of Object.entries(states)) {
    await remote.git("update-ref", "refs/heads/trunk", tip);
    const dir = box.write({ [`${name}/mine`]: "1\n" }).dir(name);
    await dir.write({ same: "1\n", "debug.log": "" }).sh(script);
    const options = { init: true, remote: remote.url };
    if (name === "plain" || name === "staged") {
      const before = await contents(dir);
      const { added, deleted, commit } = await run(dir, { ...options, dryRun: true });
      assertEquals([added, deleted, commit, await contents(dir)], [["mine"], [], null, before]);
    }
    assertEquals((await run(dir, options)).previous, tip, name);
    assertEquals(await filesOf(remote, "trunk"), ".gitignore docs/x kept.log mine same", name);
    assertEquals(await dir.git("status", "-sb"), "## trunk...origin/trunk\n", name);
  }
});

Deno.test("a snap --init that fails leaves the directory and the remote as they were", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await withCommits(box, server);
  await remote.sh("printf '#!/bin/sh\\nexit 1' > hook; mkdir -p hooks; install hook hooks/update");
  const cases = [
    ["conflict", { same: "2\n" }],
    ["conflict", { "kept.log": "mine, and ignored\n" }],
    ["conflict", { docs: "a file\n" }],
    ["conflict", { "same/below": "1\n" }],
    ["strict_warning", { ".env": "A=1\n" }, { strict: true }],
    ["rejected", {}],
    ["path_not_matched", {}, { paths: ["none"] }],
    ["remote_not_found", {}, { remote: server.url("none.git") }],
    ["invalid_argument", {}, { remote: undefined }],
    ["invalid_argument", {}, { tagMessage: "text" }],
    ["invalid_argument", {}, { branch: "origin/trunk" }],
    ["invalid_argument", {}, { branch: "refs/pull/1/merge" }],
    ["invalid_ref_name", {}, { branch: "a..b" }],
    ["invalid_ref_name", {}, { tag: "a..b" }],
    ["empty_message", {}, { message: " " }],
  ];
  for (const [i, [code, files, options]] of cases.entries()) {
    const dir = box.write({ [`${i}/mine`]: "1\n" }).dir(`${i}`).write(files);
    const before = await contents(dir);
    const error = await assertRejects(() =>
      run(dir, { init: true, remote: remote.url, ...options })
    );
    assertEquals([error.code, await contents(dir)], [code, before], error.message);
    assert(!/is kept/.test(error.hint ?? ""));
  }
  assertEquals(await words(remote, "log", "--all", "--format=%s"), "theirs");
});

Deno.test("snap --init takes the remote's hash, and leaves an outer repository alone", async () => {
  using box = new Sandbox();
  await box.git("init", "-q", "--bare", "--object-format=sha256", "-b", "trunk", "new.git");
  await box.git("init", "-q", "--bare", "own.git");
  const outer = await box.repo(`mkdir dist; echo 1 > dist/a; git remote add origin ../own.git`);
  const [dist, before] = [outer.dir("dist"), await contents(outer.dir(".git"))];
  const slip = await assertRejects(() => run(dist, { init: true, remote: box.join("own.git") }));
  assertEquals(slip.code, "already_exists");
  const { commit, branch } = await run(dist, { init: true, remote: "../../new.git" });
  assertEquals([commit.length, branch], [64, "trunk"]);
  assertEquals(await filesOf(box.dir("new.git"), "trunk"), "a");
  assertEquals(await contents(outer.dir(".git")), before);
});
