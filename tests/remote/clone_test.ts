import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { clone } from "../../src/ops/clone.ts";
import { directoryFor } from "../../src/ops/shared/directory_name.ts";
import * as hosts from "../support/hosts.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";
import { assertSameClone, makeUpstream, ROUTES, serve } from "../support/upstream.ts";

async function sameClone(box, ...args) {
  const name = crypto.randomUUID();
  await Promise.all([
    box.git("clone", "--template=", ...args, `${name}-git`),
    box.gitsnap("clone", ...args, name),
  ]);
  await assertSameClone(box.dir(name), box.dir(`${name}-git`));
  return box.dir(name);
}

const FLAGS = [
  "--depth 2",
  "-b side --single-branch",
  "--filter=blob:none -o up",
  "--depth 1 --no-single-branch",
  "--depth 1 -b v1",
  "--bare",
  "--bare --single-branch --no-tags",
  "--no-checkout -b light",
];

for (const [route, urlOf] of Object.entries(ROUTES)) {
  Deno.test(`clone over ${route} makes what git makes`, async (t) => {
    using box = new Sandbox();
    await makeUpstream(box);
    await using server = serve(box);
    const url = urlOf(server);
    // The first few differ in what they ask of the remote, the rest only in what they write.
    for (const flags of route === "v2" ? FLAGS : FLAGS.slice(0, 3)) {
      await t.step(flags, () => sameClone(box, ...flags.split(" "), url));
    }
  });
}

Deno.test("a mirror takes every ref, follows the remote, and pushes all of it back", async () => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await upstream.sh("for r in pull/1/head remotes/x/y stash; do git update-ref refs/$r side; done");
  await using server = serve(box);
  await box.gitsnap("clone", "--mirror", ROUTES.v2(server), "mirror");
  const mirror = box.dir("mirror");
  const assertMirrored = async () =>
    assertEquals(await mirror.git("show-ref", "--head"), await upstream.git("show-ref", "--head"));
  await assertMirrored();
  assertEquals(
    await mirror.git("config", "--get-regexp", "bare|fetch|mirror"),
    "core.bare true\nremote.origin.fetch +refs/*:refs/*\nremote.origin.mirror true\n",
  );
  await upstream.sh("git update-ref -d refs/pull/1/head; git update-ref refs/heads/side main~");
  await mirror.gitsnap("fetch", "--prune");
  await assertMirrored();
  await mirror.sh("git update-ref refs/changes/1 main; git branch -D side");
  await mirror.gitsnap("push");
  assertStringIncludes(await upstream.git("show-ref"), "refs/changes/1");
  await assertMirrored();
  await mirror.fsck();
});

Deno.test("clone follows the remote's HEAD wherever it is", async () => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await using server = serve(box);
  for (const move of ["switch -q side", "switch -qd main~1", "symbolic-ref HEAD refs/heads/none"]) {
    await upstream.sh(`git ${move}`);
    await sameClone(box, server.url("upstream"));
  }
  await upstream.git("symbolic-ref", "HEAD", "refs/heads/side");
  server.options.modes = [hosts.noV2, hosts.noHeadSymref, hosts.refDeltasOnly, hosts.needsMultiAck];
  assertEquals(
    (await sameClone(box, server.url("upstream"))).read(".git/HEAD"),
    "ref: refs/heads/side\n",
  );
});

Deno.test("clone takes empty, SHA-256 and shallow repositories, and relative paths", async () => {
  using box = new Sandbox();
  await makeUpstream(box, "--object-format=sha256");
  await box.sh("git init -q -b trunk empty; git clone -q --depth 2 file://$PWD/upstream shallow");
  await using server = serve(box);
  for (const name of ["empty", "upstream", "shallow"]) await sameClone(box, server.url(name));
  await sameClone(box, "upstream");
  await sameClone(box, `file://${box.join("shallow")}`);
  server.options.modes = [hosts.noV2];
  for (const name of ["empty", "shallow"]) await sameClone(box, server.url(name));
});

Deno.test("the directory is named after the URL", () => {
  const urls = ["https://u:p@h/a/app.git/", "git@h:app.git", "/srv/app/.git", "ssh://u@app:22/"];
  assertEquals(urls.map((url) => directoryFor(url, false)), urls.map(() => "app"));
  assertEquals(directoryFor("h:a/app", true), "app.git");
});

Deno.test("a password in the URL serves the whole clone, and is written nowhere", async () => {
  using box = new Sandbox();
  await makeUpstream(box);
  await using server = serve(box);
  server.options.login = { username: "me", password: "s3cret" };
  const url = server.urlWithLogin("upstream");
  const { code, stderr } = await box.tryGitsnap("clone", "--filter=blob:none", url, "new");
  assertEquals([code, stderr.includes("s3cret"), box.read("new/dir/sub/one")], [0, false, "one\n"]);
  assertEquals(await box.sh("grep -rl s3cret new || true"), "");
});

Deno.test("config for the future git directory applies to the connection", async () => {
  using box = new Sandbox();
  await makeUpstream(box);
  await using server = serve(box, [hosts.bearerOnly("t")]);
  box.write({ "work.inc": "[http]\nextraHeader = Authorization: Bearer t\n" });
  await box.git(
    "config",
    "--global",
    `includeIf.gitdir:${box.path}/work/.path`,
    box.join("work.inc"),
  );
  await box.gitsnap("clone", server.url("upstream"), "work/app");
  await box.dir("work/app").fsck();
});

Deno.test("a failed clone leaves nothing behind", async () => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await upstream.sh(`
    tree=$(printf '100644 blob %s\\t.GIT\\n' $(git rev-parse HEAD:run) | git mktree)
    git branch hostile $(git commit-tree -m hostile $tree)`);
  await using server = serve(box);
  const url = server.url("upstream");
  const fails = async (expected, ...args) => {
    const { code, stderr } = await box.tryGitsnap("-c", "gitsnap.retries=0", "clone", ...args);
    assertEquals(code, 128);
    assertStringIncludes(stderr, expected);
    assertEquals([box.exists("a"), [...Deno.readDirSync(box.dir("empty").path)]], [false, []]);
  };
  await fails("not found", server.url("nothing"), "a/b");
  await fails("remote branch nope not found", "-b", "nope", url, "a/b");
  await fails("--no-checkout", "-b", "hostile", url, "a/b");
  await fails("not a positive number", "--depth", "0", url, "a");
  await fails("already exists and is not an empty directory", url, "upstream");
  server.options.modes = [hosts.times(Infinity, hosts.isFetchOfPack, hosts.cutShort)];
  await fails("the connection was cut", url, "empty");
});

Deno.test("a cancelled or terminated clone leaves nothing behind", async () => {
  using box = new Sandbox();
  await makeUpstream(box);
  let interrupt;
  await using server = serve(box, [async (request, next) => {
    if (hosts.isFetchOfPack(request)) await interrupt();
    return next();
  }]);
  const url = server.url("upstream");
  const controller = new AbortController();
  interrupt = () => controller.abort();
  const options = { cwd: box.path, env: box.env, directory: "new", signal: controller.signal };
  assertEquals((await assertRejects(() => clone(url, options))).code, "aborted");
  assert(!box.exists("new"));

  const [program, ...args] = [...GITSNAP, "clone", "-q", url, "new"];
  const child = new Deno.Command(program, { args, cwd: box.path, env: box.env, clearEnv: true })
    .spawn();
  interrupt = () => (child.kill("SIGTERM"), child.status);
  assertEquals([(await child.status).success, box.exists("new")], [false, false]);
});

Deno.test("a partial clone, git's too, gets what it lacks in one batch", async () => {
  using box = new Sandbox();
  await makeUpstream(box);
  await using server = serve(box);
  await box.git("clone", "-n", "--filter=blob:none", server.url("upstream"), "partial");
  const partial = box.dir("partial");
  server.requests = [];
  await partial.gitsnap("reset", "--hard");
  assertEquals(server.requests.filter(hosts.isFetchOfPack).length, 1);
  assertEquals(await partial.gitsnap("cat-file", "-p", "origin/side:dir/sub/aside"), "aside\n");
  assertEquals(await partial.git("status", "--porcelain"), "");
  await partial.fsck();

  server.options.modes = [() => hosts.plain(404)];
  const { stderr } = await partial.tryGitsnap("cat-file", "-p", "v1:dir/long");
  assertStringIncludes(stderr, "cannot get it from 'origin'");
});
