/** What a program meets at the library's edge: wrong arguments, a bundler, its own `fetch`. */
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import * as checked from "../../src/library/checked.ts";
import * as operations from "../../src/library/operations.ts";
import * as gitsnap from "../../src/mod.ts";
import { LFS_ATTRIBUTES, LfsServer } from "../support/lfs.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const ONE_COMMIT = "echo 1 > a; git add a; git commit -qm one; echo 2 > a; echo 3 > b";

async function call(name, ...args) {
  const result = await gitsnap[name](...args);
  return result?.[Symbol.asyncIterator] ? await Array.fromAsync(result) : result;
}

Deno.test("every operation is checked, and gives a code for a missing first argument", async () => {
  assertEquals(Object.keys(checked), Object.keys(operations));
  const needsNoArgument =
    /^(open|lsRemote|hashObject|applyPatch|diffPaths|grep|installLfs|\w+Config\w*)$/;
  for (const name of Object.keys(operations).filter((name) => !needsNoArgument.test(name))) {
    const error = await assertRejects(() => call(name), gitsnap.GitsnapError, `${name}: `);
    assertEquals([error.code, error.data?.argument], ["invalid_argument", "#1"], name);
  }
});

Deno.test("a wrong option gets a code and its name, and changes nothing", async () => {
  using box = new Sandbox();
  const dir = await box.repo(ONE_COMMIT);
  using repo = dir.open({ onNotice() {} });
  const before = await dir.state();
  for (
    const [name, options, argument] of [
      ["add", null, "#2"],
      ["add", { paths: "a" }, "paths"],
      ["add", { paths: [1] }, "paths"],
      ["commit", { all: true, message: 42 }, "message"],
      ["commit", { all: true, message: "m", author: { name: 1 } }, "author.name"],
      ["createBranch", { ref: "topic" }, "name"],
      ["addRemote", { name: "origin" }, "url"],
      ["remove", undefined, "paths"],
      ["clean", { force: true, dryrun: true }, "dryrun"],
      ["clean", { force: "no" }, "force"],
      ["applyPatch", { patch: "", check: true }, "check"],
      ["lsTree", { paths: 1 }, "paths"],
      ["readFile", { path: 1 }, "path"],
      ["writeBlob", { content: [1] }, "content"],
      ["writeTree", { entries: [{ path: "a" }] }, "entries"],
      ["writeRef", { name: "refs/heads/main" }, "target"],
      [
        "writeCommit",
        { tree: "HEAD", parents: [], message: "m", committer: { timestamp: 1.5 } },
        "committer.timestamp",
      ],
    ]
  ) {
    const label = `${name} ${JSON.stringify(options)}`;
    const { code, data } = await assertRejects(() => call(name, repo, options), Error, "", label);
    assertEquals([code, data], ["invalid_argument", { operation: name, argument }], label);
  }
  assertEquals(await dir.state(), before);

  assertThrows(() => gitsnap.getRemote(repo), gitsnap.GitsnapError, "'name' is missing");
  await assertRejects(() => gitsnap.catFile(repo), gitsnap.GitsnapError);
  await assertRejects(() => gitsnap.log().next(), gitsnap.GitsnapError);
});

Deno.test("a call that works keeps working, with a warning for what is wrong in it", async () => {
  using box = new Sandbox();
  const dir = await box.repo(ONE_COMMIT);
  const warnings = [];
  using repo = dir.open({ onNotice: ({ text }) => warnings.push(text) });
  for (
    const [name, options, expected] of [
      ["status", { paths: undefined, other: undefined }, /^$/],
      ["status", 0, /^status: argument 2 must be an object$/],
      ["status", { signal: AbortSignal.abort() }, /'signal' is unknown. Give it to open/],
      ["log", { maxCount: "1" }, /^log: the option 'maxCount' must be a number$/],
      ["log", { diff: { contxt: 1 } }, /'diff.contxt' is unknown/],
      ["add", { filepath: "a" }, /^add: the option 'filepath' is unknown. .* paths,/],
    ]
  ) {
    await call(name, repo, options);
    assertMatch(warnings.splice(0).join("\n"), expected);
  }
  assertEquals(await dir.git("status", "-s"), "M  a\nA  b\n");
});

Deno.test("an onNotice that throws stops the call before it starts", async () => {
  using box = new Sandbox();
  const dir = await box.repo(ONE_COMMIT);
  using repo = dir.open({
    onNotice({ text }) {
      throw new Error(text);
    },
  });
  await assertRejects(() => gitsnap.add(repo, { filepath: "a" }), Error, "filepath");
  assertEquals(await dir.git("status", "-s"), " M a\n?? b\n");
});

Deno.test("an application that is bundled with the library starts once", async () => {
  using box = new Sandbox();
  const dir = await box.repo("head -c 20000000 /dev/urandom | split -b 10000 -a 3");
  box.write({
    "app.ts": `
      import { add, open } from "${toFileUrl(join(PROJECT, "src/mod.ts"))}";
      Deno.writeTextFileSync(Deno.env.get("STARTS"), "started\\n", { append: true });
      // A short job can end before a worker has loaded, so each is counted as it is made.
      globalThis.Worker = class extends Worker {
        constructor(url, options) { super(url, options); console.log(String(url)); }
      };
      if (!self.name) {
        using repo = open(".");
        for (const _ of [1, 2]) await add(repo, { filepath: "." });
      }`,
  });
  const [app, bundled] = [box.join("app.ts"), box.join("bundled.js")];
  const config = ["--config", join(PROJECT, "deno.json")];
  const inRepo = dir.withEnv({ STARTS: box.join("starts") });
  const deno = async (...args) => {
    const result = await inRepo.exec([Deno.execPath(), ...args]);
    assertEquals(result.code, 0, result.stderr);
    return result;
  };
  await deno("bundle", ...config, "-o", bundled, app);
  const { stdout, stderr } = await deno("run", "-A", bundled);
  assertEquals([stdout, box.read("starts")], ["", "started\n"]);
  assertEquals((await dir.git("ls-files")).split("\n").length, 2001);
  // The application gave no `onNotice`.
  assertEquals(stderr.match(/GitsnapWarning: add: the option 'filepath'/g)?.length, 1, stderr);

  if (navigator.hardwareConcurrency === 1) return;
  await dir.sh("rm .git/index");
  assertMatch((await deno("run", "-A", ...config, app)).stdout, /^(.*_task\.ts\n)+$/);
});

Deno.test("a fetch of the caller's carries every request", async () => {
  using box = new Sandbox();
  let [served, sent] = [0, 0];
  const count = (_request, next) => (served++, next());
  await using server = new GitServer(box, { login: { password: "secret" }, modes: [count] });
  const remote = await server.repo();
  const options = {
    env: box.env,
    fetch(url, init) {
      sent++;
      const headers = new Headers(init.headers);
      headers.set("authorization", `Basic ${btoa("user:secret")}`);
      return fetch(url, { ...init, headers });
    },
  };
  await gitsnap.publish({ a: "1" }, remote.url, { ...options, branch: "main" });
  await gitsnap.clone(remote.url, { ...options, directory: box.join("copy") });
  using repo = gitsnap.open(box.join("copy"), options);
  await gitsnap.push(repo, { refspecs: ["HEAD:refs/heads/topic"] });
  assertEquals(await remote.git("show", "topic:a"), "1");
  assert(sent > 0);
  assertEquals(sent, served);
});

Deno.test("a large LFS upload does not go around the caller's fetch", async () => {
  using box = new Sandbox();
  await using server = new LfsServer(box);
  const methods = [];
  const files = { ".gitattributes": LFS_ATTRIBUTES, "large.bin": "large\n".repeat(300_000) };
  await gitsnap.publish(files, (await server.repo()).url, {
    env: box.env,
    fetch: (url, init) => (methods.push(init.method), fetch(url, init)),
  });
  assert(methods.includes("PUT"));
  assertEquals(server.objects.size, 1);
});
