/** Each way to get gitsnap runs the main job, workers included, from outside the checkout. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import { run } from "../../scripts/lib/project.ts";
import { DENO_VERSION, releaseName, RUNTIME_PACKAGES } from "../../scripts/lib/targets.ts";
import { writeArchive } from "../../scripts/package/archive.ts";
import { VERSION } from "../../src/base/version.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { DENO, serve, serveFiles, smoke, task, withNewCache } from "../support/shipping.ts";

const NAME = releaseName(Deno.build.target);

function needs(...programs) {
  const args = ["-c", programs.map((name) => `command -v ${name}`).join(" && ")];
  return { ignore: !new Deno.Command("sh", { args }).outputSync().success };
}

// One release serves every test. It is built in the real environment, where Deno can fetch its bundler.
const shared = new Sandbox();
addEventListener("unload", () => shared[Symbol.dispose]());
const dist = shared.dir("dist");
await run([DENO, "task", "package", "--out", dist.path], { cwd: PROJECT });

Deno.test("every file of a release has its checksum", async () => {
  const names = [
    "gitsnap.js",
    "gitsnap-lib.js",
    "gitsnap-lib.d.ts",
    "install.sh",
    `gitsnap-${VERSION}.tgz`,
    `${NAME}.tar.gz`,
  ];
  const checked = (await dist.sh("sha256sum --check *.sha256")).trim().split("\n");
  assertEquals(checked.sort(), names.map((name) => `${name}: OK`).sort());
});

Deno.test("the runtime of every target is locked", () => {
  const { npm } = JSON.parse(Deno.readTextFileSync(join(PROJECT, "scripts/package/runtimes.lock")));
  const wanted = Object.values(RUNTIME_PACKAGES).map((name) => `${name}@${DENO_VERSION}`);
  assertEquals(Object.keys(npm).sort(), wanted.sort());
});

Deno.test("the bundle is self-contained, and runs from a URL as an installed command", async () => {
  using sandbox = new Sandbox();
  const box = await withNewCache(sandbox);
  await box.sh(`mkdir dist; cp '${dist.join("gitsnap.js")}' dist`);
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
  await box.sh(`'${DENO}' install -g -A --root tools ${url}`);
  await smoke(
    box.withEnv({ PATH: `${join(DENO, "..")}:${box.env.PATH}` }),
    box.join("tools/bin/gitsnap"),
  );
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

/** An application that does the main job, and says whether the library's workers came up. */
const application = (library) => `
  import { add, commit, init, open, push } from "${library}";
  const started = [];
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      started.push(new Promise((resolve) => this.addEventListener("message", resolve)));
    }
    terminate() {}
  };
  init("server.git", { bare: true });
  init("site");
  using repo = open("site", { config: ["user.name=Bot", "user.email=bot@example.com"] });
  await add(repo);
  await commit(repo, { message: "Snapshot" });
  await push(repo, { remote: "../server.git" });
  console.log((await Promise.all(started)).length > 0 ? "workers answered" : "no workers");
  Deno.exit();`;

Deno.test("the library needs no mappings, from a URL or from a clone", async () => {
  await using server = serveFiles(dist.path);
  const ways = [
    [`${server.url}/gitsnap-lib.js`, {}],
    ["gitsnap", { imports: { gitsnap: toFileUrl(join(PROJECT, "src/mod.ts")).href } }],
  ];
  for (const [library, config] of ways) {
    using box = new Sandbox();
    box.write({ "app.js": application(library), "deno.json": JSON.stringify(config) });
    await box.dir("site").sh("head -c 18000000 /dev/urandom | split -b 12000 -a 3");
    const stdout = await box.sh(`timeout 300 '${DENO}' run -A app.js`);
    if (navigator.hardwareConcurrency > 1) assertEquals(stdout, "workers answered\n", library);
    const files = await box.git("-C", "server.git", "ls-tree", "main");
    assertEquals(files.trim().split("\n").length, 1500);
  }
});

Deno.test("the library from a URL has its types, and only its own exports", async () => {
  using sandbox = new Sandbox();
  await using server = serveFiles(dist.path);
  const box = await withNewCache(sandbox);
  const examples = Deno.readTextFileSync(join(PROJECT, "docs/library.md"))
    .match(/(?<=```ts\n).*?(?=```)/gs);
  const exported = Object.keys(await import(toFileUrl(dist.join("gitsnap-lib.js")).href));
  box.write({
    ...Object.fromEntries(examples.map((code, i) => [`example${i}.ts`, code])),
    "deno.json": JSON.stringify({ imports: { gitsnap: `${server.url}/gitsnap-lib.js` } }),
    "wrong.ts": `import * as git from "gitsnap";
      const _all: Record<keyof typeof git, 1> = { ${exported.map((name) => `${name}: 1`)} };
      const _options: git.ContextOptions = { fetch };
      // @ts-expect-error: no such option
      git.add(git.open("."), { filepath: "a" });
      // @ts-expect-error: an id is text
      const _oid: number = await git.writeBlob(git.open("."), { content: "" });`,
  });
  await box.sh(`'${DENO}' check --all --allow-import=${new URL(server.url).host} *.ts`);
});

function install(box, server) {
  const env = { GITSNAP_RELEASE: `${server.url}/`, GITSNAP_PREFIX: "some place" };
  return box.withEnv(env).exec(["sh"], { input: dist.read("install.sh") });
}

Deno.test("the installed archive runs with an empty environment", needs("curl"), async () => {
  using box = new Sandbox();
  await using server = serveFiles(dist.path);
  box.write({ "some place/lib/gitsnap/DENO_LICENSE": "", "some place/lib/gitsnap/older": "" });
  const { code, stderr } = await install(box, server);
  assertEquals([code, stderr], [0, ""]);
  assertEquals(
    await box.sh("cd 'some place/lib'; ls -A; LC_ALL=C ls gitsnap"),
    "gitsnap\nDENO_LICENSE\nLICENSE\ndeno\ngitsnap\ngitsnap.js\n",
  );
  const identity = ["-c", "user.name=Smoke", "-c", "user.email=smoke@example.com"];
  const bare = ["env", "-i", "PATH=", `HOME=${box.env.HOME}`, box.join("some place/bin/gitsnap")];
  await smoke(box, ...bare, ...identity);
  await assertRunsAsGit(box, box.join("some place/bin/gitsnap"));
});

async function assertRunsAsGit(box, gitsnap) {
  assertEquals(
    await box.sh(`ln -s '${gitsnap}' git; ./git --version; '${gitsnap}' --version`),
    `git version 2.39.0 (gitsnap ${VERSION})\ngitsnap version ${VERSION}\n`,
  );
}

Deno.test(
  "install.sh picks by machine, and installs nothing unverified",
  needs("curl"),
  async () => {
    using box = new Sandbox();
    await using server = serve(({ url }) =>
      /macos-x64|windows|arm64\.sha256/.test(url)
        ? new Response(null, { status: 404 })
        : new Response(url.endsWith(".sha256") ? `${"0".repeat(64)}  x\n` : "damaged")
    );
    const cases = [
      ["Linux", "x86_64", "linux-x64 does not match its checksum"],
      ["Linux", "aarch64", "linux-arm64.tar.gz does not match its checksum"],
      ["Darwin", "arm64", "macos-arm64.tar.gz does not match its checksum"],
      ["Darwin", "x86_64", `cannot download gitsnap-${VERSION}-macos-x64.tar.gz`],
      ["MINGW64_NT-10.0", "x86_64", "windows-x64.zip"],
      ["FreeBSD", "amd64", "no archive for FreeBSD"],
      ["Linux", "riscv64", "no archive for riscv64"],
    ];
    box.write({ "bin/uname": '#!/bin/sh\n[ "$1" = -s ] && echo "$SYSTEM" || echo "$MACHINE"\n' });
    await box.sh("chmod +x bin/uname; mkdir 'some place'");
    const PATH = `${box.join("bin")}:${box.env.PATH}`;
    for (const [SYSTEM, MACHINE, message] of cases) {
      const { code, stderr } = await install(box.withEnv({ PATH, SYSTEM, MACHINE }), server);
      assertEquals(code, 1);
      assertStringIncludes(stderr, message);
      assertEquals(await box.sh("find 'some place' -mindepth 2"), "");
    }
  },
);

Deno.test("install.sh prefers a compiled binary, if it starts", needs("curl"), async () => {
  using box = new Sandbox();
  const release = box.dir("release");
  await using server = serveFiles(release.path);
  // Scripts stand in for the binary and the archive's launcher.
  await box.dir(NAME).write({ gitsnap: "#!/bin/sh\necho archive", DENO_LICENSE: "" })
    .sh(`chmod +x gitsnap; cd ..; tar -czf release/${NAME}.tar.gz ${NAME}`);
  const cases = [["echo one", "one"], ["exit 1", "archive"], ["echo two", "two"]];
  for (const [script, installed] of cases) {
    await release.write({ [NAME]: `#!/bin/sh\n${script}` })
      .sh(`for file in ${NAME} *.gz; do sha256sum $file > $file.sha256; done`);
    const { code, stderr } = await install(box, server);
    assertEquals([code, stderr.includes("does not start")], [0, installed === "archive"], stderr);
    assertEquals(await box.sh("'some place/bin/gitsnap'"), `${installed}\n`);
  }
});

Deno.test("the archive for Windows is a zip with a launcher", needs("zip", "unzip"), async () => {
  using box = new Sandbox();
  box.write({ runtime: "MZ" });
  const parts = { runtime: box.join("runtime"), bundle: dist.join("gitsnap.js"), out: box.path };
  await box.sh(`unzip -q '${await writeArchive("x86_64-pc-windows-msvc", parts)}'`);
  assertEquals(
    await box.sh(`LC_ALL=C ls gitsnap-${VERSION}-windows-x64`),
    "DENO_LICENSE\nLICENSE\ndeno.exe\ngitsnap.cmd\ngitsnap.js\n",
  );
});

Deno.test("the npm package passes everything through", needs("npm", "script"), async () => {
  using box = new Sandbox();
  // Tests reach no registry, so this Deno stands in for npm's. The release workflow uses the real one.
  box.write({
    "package.json": "{}",
    "deno/package.json": JSON.stringify({ name: "deno", version: DENO_VERSION }),
    "deno/install_api.cjs": `exports.runInstall = () => ${JSON.stringify(DENO)};`,
  });
  await box.sh(`npm install --offline --no-audit ./deno '${dist.join(`gitsnap-${VERSION}.tgz`)}'`);
  const gitsnap = box.join("node_modules/.bin/gitsnap");
  await smoke(box, gitsnap);
  await assertRunsAsGit(box, gitsnap);

  const repo = await box.repo("echo one > file; git add file");
  assertEquals((await repo.exec([gitsnap, "diff", "--cached", "--quiet"])).code, 1);
  assertEquals(
    await repo.sh(`'${gitsnap}' hash-object --stdin < file`),
    await repo.git("hash-object", "file"),
  );
  const screen = await repo.sh(`TERM=xterm script -qec "'${gitsnap}' status -s" /dev/null`);
  assertStringIncludes(screen, "\x1b[32mA");

  // The signal goes to the launcher alone, while gitsnap waits for a server.
  for (const [signal, exitCode] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]]) {
    const answer = Promise.withResolvers();
    await using server = serve(() => (child.kill(signal), answer.promise));
    const args = ["clone", "-q", `${server.url}/repo.git`, "copy"];
    const options = { args, cwd: box.path, env: box.env, clearEnv: true, stderr: "piped" };
    const child = new Deno.Command(gitsnap, options).spawn();
    const { code } = await child.status;
    // A gitsnap that outlived its launcher would report this answer.
    answer.resolve(new Response(null, { status: 404 }));
    assertEquals([code, await new Response(child.stderr).text()], [exitCode, ""]);
  }

  box.write({ "deno/install_api.cjs": null });
  const { code, stderr } = await box.exec([gitsnap, "--version"]);
  assertEquals(code, 128);
  assertMatch(stderr, /^fatal: cannot start Deno: .*\nhint: .*\n$/);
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
