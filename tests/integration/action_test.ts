import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { DENO_VERSION, RUNTIME_PACKAGES } from "../../scripts/lib/targets.ts";
import { ACTION, Job, JOB_TOKEN } from "../support/runner.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { LACKS_SSHD, startSshd } from "../support/sshd.ts";

async function setUp() {
  const held = new AsyncDisposableStack();
  const box = held.use(new Sandbox());
  const server = held.use(new GitServer(box, { login: { password: JOB_TOKEN } }));
  const from = await box.cachedRepo(
    "mkdir site; touch site/CNAME site/old; git add .; git commit -qm first; git branch topic",
  );
  const remote = await server.repo("repo.git", { from });
  const job = (options?) => new Job(box, server, options);
  const tip = async (ref = "main") => (await remote.git("rev-parse", ref)).trim();
  return Object.assign(held, { box, server, remote, job, tip });
}

async function succeeds(job, inputs) {
  const result = await job.action(inputs);
  assertEquals(result.code, 0, result.stdout + result.stderr);
  return result;
}

const projectFile = (path) => Deno.readTextFileSync(join(PROJECT, path));

Deno.test("the action publishes as the bot, with the job's token and a signature", async () => {
  await using world = await setUp();
  const { box, remote, tip } = world;
  const [job, previous] = [world.job(), await tip()];
  job.workspace.write({ "dist/new": "new" });
  await box.sh(`ssh-keygen -q -t ed25519 -N '' -f key; echo "* $(cat key.pub)" > signers`);
  const message = '$(touch pwned) "quoted"';
  const inputs = { source: "dist", to: "site", delete: true, keep: "x\r\nCNAME\r\n", tag: "v2" };
  const shared = { changed: "true", previous, branch: "main", warnings: "0" };
  const counts = { added: "1", modified: "0", deleted: "1" };

  const dry = await succeeds(job, { ...inputs, "dry-run": true });
  const { "json-file": _, ...dryOutputs } = dry.outputs;
  assertEquals(dryOutputs, {
    ...shared,
    ...counts,
    commit: "",
    pushed: "false",
    "dry-run": "true",
  });
  assertStringIncludes(dry.summary, "dry run");
  assertEquals(await tip(), previous);

  const real = await succeeds(job, {
    ...inputs,
    branch: "main",
    message,
    "signing-key": box.read("key"),
  });
  const { "json-file": jsonFile, ...outputs } = real.outputs;
  const commit = await tip();
  assertEquals(outputs, { ...shared, ...counts, commit, pushed: "true", "dry-run": "false" });
  assertEquals(JSON.parse(Deno.readTextFileSync(jsonFile)).deleted, ["site/old"]);
  assertStringIncludes(real.summary, "--force-with-lease");
  assert(!real.stdout.includes("::warning::"), real.stdout);
  assertStringIncludes(real.summary, "```\nA\tsite/new\nD\tsite/old\n```");
  assertEquals(
    await remote.git("log", "-1", "--format=%an %s"),
    `github-actions[bot] ${message}\n`,
  );
  await remote.sh(`git config gpg.ssh.allowedSignersFile '${box.join("signers")}'
    git verify-commit main; git verify-tag v2`);
});

Deno.test("the action refuses bad inputs, and sends nothing", async () => {
  await using world = await setUp();
  const job = world.job();
  job.workspace.write({ "dist/.env": "KEY=1" });
  const source = "dist";
  for (
    const [inputs, start] of [
      [{ source, squash: "maybe" }, "the input 'squash' takes true or false, not 'maybe'\n"],
      [{}, "the input 'source' is missing%0A"],
      [{ command: "push" }, "the input 'command' takes publish or snap"],
      [{ command: "snap", delete: true }, "the input 'delete' needs 'command: publish'"],
      [{ source, paths: "a" }, "the input 'paths' needs 'command: snap'"],
      [{ source, author: "a\n::stop::%" }, "the input 'author' takes 'Name <email>', not 'a%0A::s"],
      [{ source, "ssh-key": "ssh-ed25519 AAAA" }, "the input 'ssh-key' is not a private key"],
      [{ source, strict: true }, "nothing was sent, because of --strict:%0A\t'.env'"],
    ]
  ) {
    const { code, stdout, stderr, summary } = await job.action(inputs);
    assertEquals([code, stderr, stdout.split("\n").length], [1, "", 2]);
    assert(stdout.startsWith(`::error::${start}`), stdout);
    assertStringIncludes(summary, "failed");
  }
  assertEquals(world.server.requests.filter(({ isPush }) => isPush), []);
});

Deno.test("the action keeps names and a server's words as text, and hides the token", async () => {
  await using world = await setUp();
  const [job, token] = [world.job(), "given-token-5678"];
  world.server.options.login = { password: token };
  await world.remote.write({
    "hooks/pre-receive": `#!/bin/sh\necho '::error::x ##[error]y ${token} ${JOB_TOKEN}'`,
  }).sh("chmod +x hooks/pre-receive");
  const names = ["````<img>", "x\n::error::y", "##[error]100%.env"];
  job.workspace.write(Object.fromEntries(names.map((name) => [name, ""])));
  const { stdout, summary, outputs } = await succeeds(job, { source: ".", token });
  assertEquals(stdout.match(/^\s*::\w+::|##\[/gm), ["::warning::"]);
  assertStringIncludes(stdout, "100%25.env");
  assertStringIncludes(stdout, "y *** ***");
  assertMatch(summary, /^`{5}\n(A\t.*\n){3}`{5}\n\n$/m);
  assertEquals([outputs.added, outputs.warnings], ["3", "1"]);
});

Deno.test("the action snaps to a pull request's branch, but not a fork's", async () => {
  await using world = await setUp();
  const [before, inputs] = [await world.tip(), { command: "snap", signoff: true }];
  const people = { author: "Ann <ann@example.com>", committer: "Cy <cy@example.com>" };
  for (const [full_name, code] of [["someone/fork", 1], ["repo.git", 0]]) {
    const event = { pull_request: { head: { repo: { full_name } } } };
    const job = world.job({ github: { head_ref: "topic", event } });
    await job.checkout();
    job.workspace.write({ new: "" });
    const result = await job.action({ ...inputs, ...people });
    assertEquals([result.code, result.stdout.includes("fork")], [code, code === 1], result.stdout);
  }
  assertEquals([await world.tip(), await world.tip("topic^")], [before, before]);
  assertEquals(
    await world.remote.git("log", "-1", "--format=%an %cn %b", "topic"),
    "Ann Cy Signed-off-by: Cy <cy@example.com>\n\n",
  );
});

Deno.test("the action makes a plain directory a repository", async () => {
  await using world = await setUp();
  const job = world.job();
  job.workspace.write({ "app/new": "", outside: "" });
  await succeeds(job, { command: "snap", init: true, directory: "app" });
  assertEquals(await world.remote.git("ls-tree", "--name-only", "main"), "new\nsite\n");
});

Deno.test("the action's deploy key goes to a known host only", { ignore: LACKS_SSHD }, async () => {
  await using world = await setUp();
  await using sshd = await startSshd(world.box);
  const [job, before] = [world.job(), await world.tip()];
  await job.checkout();
  job.workspace.write({ new: "" });
  const [key, known] = [sshd.dir.read("client"), sshd.dir.read("known_hosts")];
  const inputs = {
    command: "snap",
    url: sshd.url(world.remote.path),
    "ssh-key": key.trim().replaceAll("\n", "\r\n"),
  };
  for (const hosts of ["", `${known.split(" ")[0]} ${sshd.dir.read("stranger.pub")}`]) {
    const { code, stdout } = await job.action({ ...inputs, "known-hosts": hosts });
    assertEquals([code, await world.tip()], [1, before]);
    assertMatch(stdout, /^::error::the host key is not trusted.*'known-hosts'/m);
  }
  const { outputs, stdout, summary } = await succeeds(job, { ...inputs, "known-hosts": known });
  assertEquals([outputs.previous, outputs.commit], [before, await world.tip()]);
  const line = key.split("\n")[1];
  assert(!(stdout + summary).includes(line));
  assertEquals((await job.temp.exec(["grep", "-rlF", "PRIVATE KEY", ".."])).stdout, "");
});

Deno.test("the action gets its own Deno once, and runs none that fails its checksum", {
  ignore: Deno.version.deno !== DENO_VERSION,
}, async () => {
  await using world = await setUp();
  const { box } = world;
  await box.write({
    "bin/deno": "#!/bin/sh\necho deno 1.46.0",
    "bin/curl": `#!/bin/sh\nfor url; do :; done; echo $url >> ${box.join("downloads")}`,
    "bin/unzip": `#!/bin/sh\nln -s "$IN_ZIP" "$4/deno"; ln -s "$DENO_DIR" "$4/../cache"`,
    "bin/npm": `#!/bin/sh\nuntil [ "$1" = --prefix ]; do shift; done
      mkdir -p "$2/node_modules/@deno/any"; ln -s "$IN_NPM" "$2/node_modules/@deno/any/deno"`,
    "bin/forged": `#!/bin/sh\ntouch ${box.join("ran")}; echo 'deno ${DENO_VERSION} (forged)'`,
  }).sh("chmod +x bin/*");
  const [real, forged] = [Deno.execPath(), box.join("bin/forged")];
  const jobWith = (IN_ZIP, IN_NPM) =>
    world.job({ env: { RUNNER_OS: "Linux", RUNNER_ARCH: "ARM64", IN_ZIP, IN_NPM } });

  const job = jobWith(real, forged);
  job.workspace.write({ "package.json": "{", "deno.json": "{", "deno.lock": "{" });
  for (const remove of ["site/old", "gone"]) await succeeds(job, { remove });
  assertMatch(box.read("downloads"), /^\S+\/v[\d.]+\/deno-aarch64-unknown-linux-gnu\.zip\n$/);
  assertEquals(await job.workspace.sh("ls -A"), "deno.json\ndeno.lock\npackage.json\n");

  for (const [inNpm, code] of [[real, 0], [forged, 1]]) {
    const result = await jobWith(forged, inNpm).action({ remove: "gone" });
    assertEquals([result.code, box.exists("ran")], [code, false], result.stdout + result.stderr);
    assertStringIncludes(result.stdout, "does not match its checksum");
  }
});

Deno.test("the action locks only what the source imports, and reads each of its inputs", () => {
  const [own, all] = ["scripts/action/deno.lock", "deno.lock"].map((path) =>
    JSON.parse(projectFile(path)).npm
  );
  assertEquals(
    Object.entries(own),
    Object.entries(all).filter(([id]) => id.startsWith("deno-std@")),
  );
  const [pinned] = /^DENO_VERSION=.*\n/m.exec(projectFile("scripts/action/start.sh"));
  assertStringIncludes(projectFile(".ci/run"), pinned);
  for (const name of Object.values(RUNTIME_PACKAGES)) {
    assertStringIncludes(projectFile("scripts/action/deno.sha256"), `  ${name}@${DENO_VERSION}\n`);
  }
  const code = projectFile("scripts/action.ts") + projectFile("scripts/action/deploy_key.ts");
  const unread = Object.keys(ACTION.inputs).filter((name) => !code.includes(`("${name}")`));
  assertEquals(unread, ["command"]);
});
