/** The bundler's safeguards, least privilege and the demo. Packages have their own tests. */
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { resolve } from "@std/path";
import manifest from "../../deno.json" with { type: "json" };
import { bundle, bundleModule, checkDisposals } from "../../scripts/bundle.ts";
import { VERSION } from "../../src/base/version.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { DENO, mustRun } from "../support/shipping.ts";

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

Deno.test("the main job runs with the least permissions, and a missing one is named", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "token" } });
  const remote = await server.repo();
  const script = resolve(Deno.env.get("GITSNAP_TEST_BUNDLE") ?? await bundle(box.join("dist")));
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

Deno.test("the JSR package has the program's version", () => {
  assertEquals(manifest.version, VERSION);
});
