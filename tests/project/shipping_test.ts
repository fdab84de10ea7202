/** Each way to get gitsnap runs the main job, workers included, from outside the checkout. */
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { join } from "@std/path";
import { bundle, bundleModule, checkDisposals } from "../../scripts/bundle.ts";
import { releaseName } from "../../scripts/lib/targets.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const DENO = Deno.execPath();
const NAME = releaseName(Deno.build.target);

// Deno fetches its bundler at first use, which the bare environment of a sandbox may not allow.
{
  using box = new Sandbox();
  await bundle(box.path);
}

function task(box, ...args) {
  return box.withEnv({ NO_COLOR: "1" }).exec([
    DENO,
    "task",
    "-q",
    "-c",
    join(PROJECT, "deno.json"),
    ...args,
  ]);
}

async function mustRun(box, ...args) {
  const { code, stdout, stderr } = await task(box, ...args);
  assertEquals(code, 0, stderr);
  return stdout;
}

async function smoke(box, ...command) {
  assertStringIncludes(await mustRun(box, "smoke", ...command), "files came back whole");
}

function serve(handler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return Object.assign(server, { url: `http://127.0.0.1:${server.addr.port}` });
}

function serveFiles(root) {
  return serve(async ({ url }) => {
    const { pathname } = new URL(url);
    const type = { ts: "application/typescript", js: "text/javascript", json: "application/json" };
    const headers = { "content-type": type[pathname.split(".").pop()] };
    return new Response(await Deno.readFile(join(root, pathname)), { headers });
  });
}

/** A Deno cache with only the npm packages and the bundler, so that nothing else is reused. */
async function withNewCache(box) {
  await box.sh(
    'mkdir -p cache/dl; ln -s "$DENO_DIR/npm" cache; ln -s "$DENO_DIR"/dl/esbuild* cache/dl',
  );
  return box.withEnv({ DENO_DIR: box.join("cache") });
}

Deno.test("the bundle is self-contained, and runs from a URL and when installed", async () => {
  using sandbox = new Sandbox();
  const box = await withNewCache(sandbox);
  await mustRun(box, "bundle", "--out", box.join("dist"));
  const { modules } = JSON.parse(
    (await box.exec([DENO, "info", "--json", "dist/gitsnap.js"])).stdout,
  );
  assertEquals(modules.filter(({ kind }) => kind !== "node").length, 1);
  assertEquals(box.read("dist/gitsnap.js").match(/src\/\w+\/[\w/]+\.ts|deno-std/g), null);
  assert(!box.read("dist/gitsnap.js").includes(PROJECT));

  // What a short command's time depends on: no Node module is loaded, and the code cache is used.
  const start = `'${DENO}' run -A --no-config -L debug dist/gitsnap.js --version 2>&1`;
  const debugLog = await box.sh(`(${start}) > /dev/null; ${start}`);
  assertMatch(debugLog, /code cache hit.*gitsnap\.js/);
  assertEquals(debugLog.match(/node:process/g), null);

  await using server = serveFiles(box.join("dist"));
  const url = `${server.url}/gitsnap.js`;
  await smoke(box, DENO, "run", "-A", url);
  await box.sh(`'${DENO}' install -g -A --root tools ${url}`);
  await smoke(
    box.withEnv({ PATH: `${join(DENO, "..")}:${box.env.PATH}` }),
    box.join("tools/bin/gitsnap"),
  );
});

Deno.test("bundling keeps the disposal of a variable that is read once", async () => {
  using box = new Sandbox();
  box.write({
    "in.ts": `
      const open = (name, key) => ({ name, [key]: () => console.log("closed", name) });
      function first() { using file = open("first", Symbol.dispose); return file.name; }
      async function second() { await using file = open("second", Symbol.asyncDispose); return file.name; }
      console.log(first(), await second());`,
  });
  const built = await bundleModule(box.join("in.ts"), box.join("out.js"));
  const { stdout } = await box.exec([DENO, "run", built]);
  assertEquals(stdout, "closed first\nclosed second\nfirst second\n");
});

Deno.test("the build fails when a disposal is lost or a patch matches nothing", async () => {
  const source = "{\n  using a = f();\n  await using b = g(a);\n  return b.x;\n}";
  checkDisposals(source, "{using a=f();await using b=g(a);return b.x}");
  assertThrows(() => checkDisposals(source, "{using a=f();return g(a).x}"), Error, "1 of the");

  using box = new Sandbox();
  box.write({ "in.ts": "console.log(1);" });
  const patches = [{ name: "stale", pattern: /absent/g, replacement: "" }];
  const build = () => bundleModule(box.join("in.ts"), box.join("out.js"), patches);
  await assertRejects(build, Error, "the patch 'stale' matches nothing");
  assert(!box.exists("out.js"));
});

Deno.test("main.ts runs from a URL with the import map", async () => {
  using sandbox = new Sandbox();
  await using server = serveFiles(PROJECT);
  const command = [
    DENO,
    "run",
    "-A",
    "--import-map",
    `${server.url}/deno.json`,
    `${server.url}/main.ts`,
  ];
  await smoke(await withNewCache(sandbox), ...command);
});

Deno.test("the archive runs from anywhere with an empty environment", async () => {
  using box = new Sandbox();
  await mustRun(box, "package", "--out", box.join("dist"));
  await box.sh(`
    (cd dist; sha256sum --check ${NAME}.tar.gz.sha256)
    mkdir 'some place' bin; tar -xzf dist/${NAME}.tar.gz -C 'some place'
    ln -s '../some place/${NAME}/gitsnap' bin/gitsnap`);
  const identity = ["-c", "user.name=Smoke", "-c", "user.email=smoke@example.com"];
  const bare = ["env", "-i", "PATH=", `HOME=${box.env.HOME}`, box.join("bin/gitsnap")];
  await smoke(box, ...bare, ...identity);
});

Deno.test("compile embeds the bundle alone, and keeps no executable that cannot start", async () => {
  using box = new Sandbox();
  // Deno in the place of denort takes the embedded files, but does not run them.
  const { code, stdout, stderr } = await task(
    box.withEnv({ DENORT_BIN: DENO }),
    "compile",
    "--out",
    box.join("dist"),
  );
  assertEquals(stdout.match(/── \S+/g), ["── gitsnap.js"], stdout + stderr);
  assertEquals(code, 1);
  assertStringIncludes(stderr, "does not start gitsnap");
  assertEquals(await box.sh("ls dist"), "gitsnap.js\n");
});

Deno.test("compile names the ways out when the runtime cannot be downloaded", async () => {
  using sandbox = new Sandbox();
  await using proxy = serve(() => new Response("no way out", { status: 403 }));
  const box = (await withNewCache(sandbox)).withEnv({ HTTPS_PROXY: proxy.url });
  const { code, stderr } = await task(box, "compile", "--all", "--out", box.join("dist"));
  assertEquals(code, 1);
  assertMatch(stderr, /download.*failed.*DENORT_BIN.*deno task package/s);
  assertEquals(await box.sh("ls dist"), "gitsnap.js\n");
});

Deno.test("the main job runs with the least permissions, and a missing one is named", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "token" } });
  const [remote, script] = [await server.repo(), await bundle(box.join("dist"))];
  const work = box.dir("work").withEnv({
    GITSNAP_TOKEN: "token",
    GIT_CONFIG_NOSYSTEM: undefined,
    GIT_CEILING_DIRECTORIES: undefined,
  });
  await work.sh("head -c 20000000 /dev/urandom | split -b 20000 -a 3");
  const home = box.env.HOME;
  const local = [
    "--allow-env",
    `--allow-read=.,${script},${home}/.gitconfig,${home}/.config/git,/etc/gitconfig,/etc/gitattributes`,
    "--allow-write=.",
  ];
  const run = (flags, ...args) =>
    work.exec([DENO, "run", "--no-prompt", ...flags, script, ...args]);
  for (const args of [["init"], ["add", "-A"], ["commit", "-qm", "Snapshot"], ["status"]]) {
    const { code, stderr } = await run(local, ...args);
    assertEquals([code, stderr], [0, ""], args[0]);
  }
  const all = [...local, `--allow-net=${new URL(remote.url).host}`];
  for (const left of all) {
    const args = left.includes("write") ? ["tag", "v1"] : ["push", remote.url];
    const { code, stderr } = await run(all.filter((flag) => flag !== left), ...args);
    assertEquals(code, 128, stderr);
    assertStringIncludes(stderr, `hint: Give Deno the ${left.split("=")[0]} flag.`);
  }
  const { code, stderr } = await run(all, "push", "-q", remote.url);
  assertEquals([code, stderr], [0, ""]);
  assertEquals(await remote.git("rev-parse", "main"), await work.git("rev-parse", "main"));

  const noWorkers = all.map((flag) => flag.replace(`${script},`, ""));
  await work.sh("rm .git/index .git/objects/pack/*");
  const onOneCore = await run(noWorkers, "add", "-A");
  assertEquals([onOneCore.code, await work.git("status", "-s")], [0, ""]);
  if (navigator.hardwareConcurrency > 1) assertStringIncludes(onOneCore.stderr, "on one core");
});

Deno.test("the demo pushes a copy of the project", async () => {
  using box = new Sandbox();
  assertMatch(await mustRun(box, "demo"), /\$ gitsnap snap --init .*\trefs\/heads\/main/s);
  await box.git("init", "--bare", "given.git");
  await mustRun(box, "demo", box.join("given.git"));
  assertStringIncludes(await box.git("-C", "given.git", "ls-tree", "main"), "main.ts");
});
