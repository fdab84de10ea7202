import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { publish } from "../../src/ops/publish.ts";
import * as hosts from "../support/hosts.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { LACKS_SSHD, startSshd } from "../support/sshd.ts";

/** A server's repository with a site in it, the work tree that made it, and a new build. */
async function setUp(box, server, flags = "") {
  const work = await box.repo(
    `mkdir -p site/old site/same/deep src; seq 3000 > src/main; head -c 100000 /dev/urandom > src/big
    for f in CNAME index.html old/page same/deep/page; do echo $f > site/$f; done
    git add .; git commit -qm one; git tag -am v1 v1; echo 2 >> src/main; git commit -qam two`,
    { flags },
  );
  await box.sh(`
    git config --global gitsnap.retryDelay 20
    mkdir -p dist/same/deep dist/new/.git dist/empty; cd dist
    echo new > index.html; echo same/deep/page > same/deep/page; echo x > new/.git/HEAD
    printf 'a\\r\\n' > 'new/日本語'; echo '*' > .gitignore; echo run > run; chmod +x run; ln -s run link`);
  return { work, remote: await server.repo("repo.git", { from: work }) };
}

const json = async (dir, ...args) => JSON.parse(await dir.gitsnap("publish", "--json", ...args));
const files = async (remote, ref = "main") =>
  (await remote.git("ls-tree", "-rz", "--name-only", ref)).split("\0").slice(0, -1);
const id = async (dir, name) => (await dir.git("rev-parse", name)).trim();
const pushes = (server) => server.requests.filter(({ isPush }) => isPush);

/** Publishes the build, and checks that it gives the very commit that git makes of it. */
async function publishLikeGit(box, { work, remote }, url) {
  const args = ["dist", url, "--to", "site", "--delete", "--keep", "CNAME", "-m", "Deploy"];
  const result = await json(box, ...args);
  await work.sh(`
    mv site/CNAME .; rm -r site; cp -a ../dist site; mv CNAME site; rm -r site/new/.git
    git add -f .; git commit -qm Deploy`);
  assertEquals(result, {
    changed: true,
    commit: await id(work, "HEAD"),
    branch: "main",
    added: ["site/.gitignore", "site/link", "site/new/日本語", "site/run"],
    modified: ["site/index.html"],
    deleted: ["site/old/page"],
    attempts: 1,
    previous: await id(work, "HEAD~"),
  });
  assertEquals(await id(remote, "main"), result.commit);
  await remote.fsck();
  const nothing = { changed: false, added: [], modified: [], deleted: [], previous: result.commit };
  assertEquals(await json(box, ...args), { ...result, ...nothing });
}

const SERVERS = {
  "all filters": { small: true },
  "only tree:0, as GitHub": { config: "uploadpackfilter.tree.maxDepth 0", small: true },
  "only blob:none": { config: "uploadpackfilter.tree.allow false", small: true },
  "every filter banned": { config: "uploadpackfilter.allow false" },
  "no filter": { modes: [hosts.noFilter] },
  "no v2": { modes: [hosts.noV2], small: true },
  "no v2 and no wants by id": {
    modes: [hosts.noV2],
    config: "uploadpack.allowAnySHA1InWant false",
    small: true,
  },
  "no v2, filter, symref or offset deltas": {
    modes: [hosts.noV2, hosts.noFilter, hosts.noHeadSymref, hosts.refDeltasOnly],
  },
  "no shallow history": {
    modes: [hosts.editAdvertisement((text) => text.replace("=shallow ", "="))],
  },
  "SHA-256": { flags: "--object-format=sha256" },
};

for (const [name, { modes, config, flags, small }] of Object.entries(SERVERS)) {
  Deno.test(`publish makes git's commit on a server with ${name}`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box, { modes });
    const world = await setUp(box, server, flags);
    if (config) await world.remote.sh(`git config ${config}`);
    await publishLikeGit(box, world, world.remote.url);
    assertEquals(pushes(server).length, 1);
    if (small) assert(server.bytes < 15_000, `${server.bytes} bytes`);
  });
}

Deno.test("publish makes git's commit through a path", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const world = await setUp(box, server);
  await publishLikeGit(box, world, world.remote.path);
});

for (const version of ["2", "0"]) {
  Deno.test(
    `publish makes git's commit over SSH in v${version}`,
    { ignore: LACKS_SSHD },
    async () => {
      using box = new Sandbox();
      await using server = new GitServer(box);
      await using sshd = await startSshd(box);
      const world = await setUp(box, server);
      await box.git("config", "--global", "core.sshCommand", sshd.command);
      await box.git("config", "--global", "protocol.version", version);
      if (version === "2") await world.remote.git("config", "uploadpackfilter.tree.allow", "false");
      await publishLikeGit(box, world, sshd.url(world.remote.path));
    },
  );
}

Deno.test("publish adds by default, excludes, previews, and places a single file as cp does", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote } = await setUp(box, server);
  const args = [
    "dist",
    remote.url,
    "--to=./site/",
    "--exclude=new",
    "--exclude=.*",
    "--exclude=/link",
  ];
  assertEquals(
    await box.gitsnap("publish", "--dry-run", ...args),
    "M\tsite/index.html\nA\tsite/run\nWould publish to main: 1 added, 1 modified, 0 deleted\n",
  );
  assertEquals(pushes(server), []);
  assertEquals((await json(box, ...args)).deleted, []);
  const places = { "": "run", "src": "src/run", "bin/": "bin/run", "bin/go": "bin/go" };
  for (const [to, path] of Object.entries(places)) {
    assertEquals((await json(box, "dist/run", remote.url, `--to=${to}`)).added, [path]);
  }
  await box.sh("chmod -x dist/run");
  assertEquals((await json(box, "dist/run", remote.url, "--dry-run")).modified, ["run"]);
  const modeless = box.withEnv({ GIT_CONFIG_PARAMETERS: "'core.fileMode=false'" });
  assertEquals((await json(modeless, "dist/run", remote.url)).changed, false);
  box.write({ "flat/old": "a file now" });
  const swap = await json(
    box,
    "flat",
    remote.url,
    "--to=site",
    "--delete",
    "--keep=*.html",
    "--keep=same/",
  );
  assertEquals([swap.added, swap.deleted], [["site/old"], [
    "site/CNAME",
    "site/old/page",
    "site/run",
  ]]);
  await remote.fsck();
});

Deno.test("publish starts branches, squashes and tags", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { work, remote } = await setUp(box, server);
  await json(box, "dist/run", remote.url, "-b", "pages");
  assertEquals([await files(remote, "pages"), await remote.git("log", "--format=%P", "pages")], [[
    "run",
  ], "\n"]);

  const { commit } = await json(
    box,
    "dist/run",
    remote.url,
    "-b",
    "next",
    "--from",
    "v1",
    "--tag",
    "v2",
  );
  assertEquals([await id(remote, "next^"), await id(remote, "v2^{}")], [
    await id(work, "v1^{}"),
    commit,
  ]);
  assertEquals(
    (await json(box, "dist/run", remote.url, "-b", "next", "--tag", "v2")).changed,
    false,
  );
  const copy = await json(box, "dist/run", remote.url, "-b", "copy", "--from", commit);
  assertEquals([copy.changed, await id(remote, "copy")], [true, commit]);

  const before = await files(remote);
  server.requests = [];
  await json(box, "dist/run", remote.url, "--squash");
  assertEquals([await files(remote), await remote.git("rev-list", "--count", "main")], [[
    "run",
    ...before,
  ], "1\n"]);
  assert(server.bytes < 5000);
  await remote.fsck();

  const empty = await server.repo("empty.git", { flags: "-b trunk" });
  assertEquals((await json(box, "dist", empty.url)).branch, "trunk");
  await work.git("remote", "add", "origin", empty.url);
  assertEquals((await json(work, "src/main", "origin")).added, ["main"]);
  await empty.fsck();
});

Deno.test("publish refuses what is wrong, tries only once, and changes nothing", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote } = await setUp(box, server);
  box.write({ "flat/src": "a file" });
  const before = await remote.git("for-each-ref");
  const refuses = async (expected, source, ...flags) => {
    const { code, stderr } = await box.tryGitsnap("publish", source, remote.url, ...flags);
    assert(code !== 0);
    assertStringIncludes(stderr, expected);
  };
  await refuses("empty source", "dist/empty", "--delete");
  assertStringIncludes(
    (await box.tryGitsnap("publish", "dist/empty", remote.url)).stderr,
    "no files",
  );
  await refuses("'https://host/a': no such file", "https://me:secret@host/a");
  for (const to of ["../up", "/abs", "a/.git", "a/.GIT/b"]) {
    await refuses("invalid path", "dist", "--to", to);
  }
  await refuses("not a valid branch name", "dist", "-b", "a..b");
  await refuses("couldn't find remote ref nope", "dist", "-b", "new", "--from", "nope");
  await refuses("the tag 'v1' already exists", "dist", "--tag", "v1");
  await refuses("without removing 'src'", "flat");
  await refuses("without removing 'src/main'", "flat", "--delete", "--keep", "main");
  await refuses("message is empty", "dist", "-m", " ");
  assertEquals(pushes(server), []);

  await remote.sh(
    `mkdir hooks; printf '#!/bin/sh\\necho no tags; [ $1 = refs/heads/main ]' > hooks/update; chmod +x hooks/update`,
  );
  await refuses("remote: no tags", "dist", "--tag", "v2");
  assertEquals([pushes(server).length, await remote.git("for-each-ref")], [1, before]);
  server.options.login = { password: "secret" };
  await refuses("authentication failed", "dist", "--password", "wrong");
});

Deno.test("twelve jobs that publish to one new branch at once all land", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo();
  const names = Array.from({ length: 12 }, (_, i) => `jobs/${i}`).sort();
  const options = { env: box.env, branch: "reports", config: ["gitsnap.retryDelay=50"] };
  const results = await Promise.all(
    names.map((name) => publish({ [name]: name }, remote.url, options)),
  );
  assertEquals(await files(remote, "reports"), names);
  assertEquals(
    (await remote.git("rev-list", "reports")).trim().split("\n").sort(),
    results.map(({ commit }) => commit).sort(),
  );
  assert(results.some(({ attempts }) => attempts > 1));
  await remote.fsck();
});

for (const modes of [[], [hosts.noV2, hosts.noFilter]]) {
  Deno.test(`a squash that loses a race keeps the winner's work (${modes.length} quirks)`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box);
    const { work, remote } = await setUp(box, server);
    const rival = () =>
      work.sh(
        `echo x > site/rival; git add .; git commit -qm x; git push -q '${remote.path}' main`,
      );
    const loses = hosts.times(1, ({ isPush }) => isPush, hosts.lostRace(rival, "TF401028: stale"));
    server.options.modes = [...modes, loses];
    assertEquals((await json(box, "dist", remote.url, "--to", "site", "--squash")).attempts, 2);
    const landed = await files(remote);
    assert(landed.includes("site/rival") && landed.includes("site/run"));
    assert(server.bytes < 150_000, "the snapshot is downloaded at most once");
    await remote.fsck();
  });
}

Deno.test("files from memory take only network permission, and are checked", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "token" } });
  const { remote } = await setUp(box, server);
  box.write({
    "bot.ts": `import { publish } from ${JSON.stringify(join(PROJECT, "src/ops/publish.ts"))};
      await publish({ "a/b": "text", c: { content: new Uint8Array([0]), mode: "100755" } }, Deno.args[0],
        { password: "token", config: ["user.name=Bot", "user.email=bot@example.com"] });`,
  });
  const flags = [
    "--no-check",
    "--no-prompt",
    "--allow-net=127.0.0.1",
    "-c",
    join(PROJECT, "deno.json"),
  ];
  const { code, stderr } = await box.exec([Deno.execPath(), "run", ...flags, "bot.ts", remote.url]);
  assertEquals([code, stderr], [0, ""]);
  assertEquals(
    await remote.git("show", "--format=%an", "--summary"),
    "Bot\n\n create mode 100644 a/b\n create mode 100755 c\n",
  );
  for (
    const bad of [{ "../a": "" }, { "/a": "" }, { ".git/config": "" }, { a: "", "a/b": "" }, {
      a: 1,
    }]
  ) {
    const { code } = await assertRejects(() => publish(bad, remote.url, { env: box.env }));
    assert(code === "unsafe_path" || code === "invalid_argument", code);
  }
});

Deno.test("a source too large for memory is sent whole, and later only what changed", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { streams: true });
  const remote = await server.repo("repo.git");
  const site = await box.repo(`
    head -c 17000000 /dev/urandom > video; head -c 300000 /dev/urandom > image; cp image twin
    seq 900000 > text; echo one > page; : > empty
  `);
  for (const [change, most] of [["true", 21e6], ["echo two | tee page > other", 1000]]) {
    await site.sh(`${change}; git add -A`);
    await site.gitsnap("publish", ".", remote.url, "-b", "main");
    assertEquals(await remote.git("rev-parse", "main^{tree}"), await site.git("write-tree"));
    assert(server.requests.at(-1).bytesIn < most);
  }
});
