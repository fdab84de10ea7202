import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { LARGE_BLOB } from "../../src/base/limits.ts";
import { decodeText } from "../../src/base/text.ts";
import { get } from "../../src/ops/get.ts";
import * as hosts from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

async function setUp(box, server, { flags = "", more = "" } = {}) {
  const work = await box.repo(
    `mkdir -p d/sub wide; head -c 50000 /dev/urandom > noise
    for i in $(seq 300); do echo $i > wide/$i; done
    echo old > d/a; git add .; git commit -qm one; git tag -am v1 v1
    printf 'new\\n' > d/a; echo run > d/sub/run; chmod +x d/sub/run; ln -s a d/link
    echo 'a text eol=crlf' > d/.gitattributes; ${more}
    git add .; git update-index --add --cacheinfo 160000,$(git rev-parse HEAD),d/module
    git commit -qm two`,
    { flags },
  );
  const remote = await server.repo("repo.git", { from: work });
  await remote.git("config", "uploadpackfilter.tree.maxDepth", "0");
  const run = (path, options, url = remote.url) =>
    get(url, path, { env: box.env, cwd: box.path, ...options });
  return { work, remote, run };
}

const text = ({ files }) => decodeText(files[0].content);

Deno.test("get reads from every kind of server, and moves little from one like GitHub", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, run } = await setUp(box, server);
  await box.git("config", "--global", "core.autocrlf", "true");
  const servers = {
    github: async () => {},
    "no-filter": () => server.options.modes = [hosts.noFilter],
    "no-ids": async () => {
      server.options.modes = [hosts.noV2];
      await remote.git("config", "uploadpack.allowAnySHA1InWant", "false");
    },
    path: () => {},
  };
  for (const [name, configure] of Object.entries(servers)) {
    await configure();
    const url = name === "path" ? remote.path : remote.url;
    assertEquals(text(await run("d/a", {}, url)), "new\n");
    const { files } = await run("d", { output: name }, url);
    assertEquals(files.map(({ path }) => path), [
      ".gitattributes",
      "a",
      "link",
      "module",
      "sub/run",
    ]);
    assertEquals(
      await box.sh(`cd ${name}; cat link; readlink link; test -x sub/run; LC_ALL=C ls -A . module`),
      "new\na\n.:\n.gitattributes\na\nlink\nmodule\nsub\n\nmodule:\n",
    );
    // The tree `wide` alone would take over 7,000 bytes.
    if (name === "github") assert(server.bytes < 6000, `${server.bytes} bytes`);
  }
});

Deno.test("get places files as cp does, and loses none of the user's", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { work, remote, run } = await setUp(box, server, { flags: "--object-format=sha256" });
  const local = (path, options) => run(path, options, remote.path);
  for (const branch of ["v1", (await work.git("rev-parse", "HEAD~")).trim()]) {
    assertEquals(text(await run("./d/a", { branch })), "old\n");
  }
  box.write({ "to/file": "mine", "out/a": "mine", "out/other": "mine", "elsewhere/x": "" });
  for (const [output, path] of [["to/file", "to/file"], ["to", "to/a"], ["x/y/", "x/y/a"]]) {
    await local("d/a", { output });
    assertEquals(box.read(path), "new\n");
  }
  await box.sh("mkdir linked; ln -s ../elsewhere linked/sub");
  const refusals = [
    ["d", { output: "out" }, "would be overwritten"],
    ["d", { output: "linked", force: true }, "not a directory"],
    ["d", { output: "to/file" }, "not a directory"],
    ["d", { fileOnly: true }, "is a directory"],
    ["d/a/", {}, "does not exist"],
    ["d/a/b", { output: "absent/b" }, "does not exist"],
    ["d/module", {}, "submodule"],
    ["../a", {}, "invalid path"],
    ["d/a", { branch: "nope" }, "couldn't find remote ref"],
    ["d/a", { branch: "main~1" }, "not a valid ref name"],
  ];
  const before = await box.sh("find . | sort; cat out/a");
  for (const [path, options, message] of refusals) {
    await assertRejects(() => local(path, options), Error, message);
  }
  assertEquals(await box.sh("find . | sort; cat out/a"), before);
  await local("d", { output: "out", force: true });
  await local("d", { output: "out" });
  assertEquals([box.read("out/a"), box.read("out/other")], ["new\n", "mine"]);

  await remote.sh(`tree=$(printf '100644 blob %s\\t.GIT\\n' $(git rev-parse main:d/a) | git mktree)
    git branch unsafe $(git commit-tree -m x $tree)`);
  for (const output of [undefined, "unsafe"]) {
    await assertRejects(
      () => local("", { branch: "unsafe", output }),
      Error,
      "invalid path '.GIT'",
    );
  }
  assert(!box.exists("unsafe"));
});

Deno.test("get prints a file byte for byte, however large", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "secret" } });
  const more = `head -c ${LARGE_BLOB + 1} /dev/zero > large; echo https://me:pw@host/ > url`;
  const { run } = await setUp(box, server, { more });
  assertEquals(await box.gitsnap("get", server.urlWithLogin(), "url"), "https://me:pw@host/\n");
  assertStringIncludes((await box.tryGitsnap("get", server.urlWithLogin())).stderr, "--output");
  const { files } = await run("large", { password: "secret" });
  assertEquals(files[0].content.length, LARGE_BLOB + 1);
});
