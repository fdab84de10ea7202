import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { LACKS_SSHD, startSshd } from "../support/sshd.ts";

const ONE_COMMIT = "echo one > file; git add .; git commit -qm one; git tag -am note v1";

/** Puts an `ssh` on the PATH that logs its arguments and then runs `script`. */
function withFakeSsh(box, script) {
  for (const name of ["ssh", "plink", "my ssh"]) {
    box.write({ [`bin/${name}`]: `#!/bin/sh\nprintf '%s\\n' "$@" > "$HOME/args"\n${script}\n` });
    Deno.chmodSync(box.join("bin", name), 0o755);
  }
  return box.withEnv({ PATH: `${box.join("bin")}:${box.env.PATH}` });
}

const SERVE = `[ "$1" != -G ] || exit 0; for last; do :; done; exec sh -c "$last"`;

Deno.test("clone, push and fetch work through a real sshd", { ignore: LACKS_SSHD }, async () => {
  using box = new Sandbox();
  await using sshd = await startSshd(box);
  const dir = box.withEnv({ GIT_SSH_COMMAND: sshd.command });
  await box.repo(ONE_COMMIT);
  const name = "it's a $(repo)!.git";
  await box.git("clone", "-q", "--bare", "repo", name);
  await dir.same("ls-remote", "--symref", sshd.url(box.join(name)));
  await dir.gitsnap("clone", `testhost:${box.join(name)}`, "a");
  await dir.gitsnap("-c", "protocol.version=0", "clone", sshd.url(box.join(name)), "b");

  const [a, b] = [dir.dir("a"), dir.dir("b")];
  await a.sh("head -c 3000000 /dev/urandom > large; git add .; git commit -qm two");
  await a.gitsnap("push");
  await b.gitsnap("-c", "protocol.version=0", "fetch");
  assertEquals(await b.git("rev-parse", "origin/main"), await a.git("rev-parse", "HEAD"));
  await b.fsck();
});

Deno.test("a real ssh's failures are explained, and it never waits", {
  ignore: LACKS_SSHD,
}, async () => {
  using box = new Sandbox();
  await using sshd = await startSshd(box);
  const cases = [
    [sshd.command, "repository not found"],
    [sshd.strangerCommand, "authentication failed"],
    [`${sshd.command} -o UserKnownHostsFile=none`, "the host key is not trusted"],
  ];
  for (const [command, expected] of cases) {
    const args = ["-c", `core.sshCommand=${command}`, "ls-remote", sshd.url(box.join("absent"))];
    const { code, stderr } = await box.tryGitsnap(...args);
    assertEquals(code, 128);
    assertStringIncludes(stderr, `fatal: ${expected}`);
  }
});

Deno.test("ssh gets the arguments that git gives it, and is told not to ask", async () => {
  using box = new Sandbox();
  const dir = withFakeSsh(box, SERVE);
  const { path } = await box.repo(ONE_COMMIT, { name: "a b'; touch ran; '" });
  const cases = [
    [{}, `me@127.0.0.1:${path}`],
    [{ GIT_SSH: box.join("bin/my ssh") }, `ssh://127.0.0.1:22${path}`],
    [{ GIT_SSH_COMMAND: "plink -v" }, `ssh://[::1]:22${path}`],
    [{ GIT_SSH_VARIANT: "simple" }, `127.0.0.1:${path}`],
  ];
  for (const [env, url] of cases) {
    const output = await dir.withEnv(env).gitsnap("ls-remote", url);
    const ours = box.read("home/args");
    assertEquals(output, await dir.withEnv(env).git("ls-remote", url));
    const batch = /-o\nBatchMode=yes\n|-batch\n/;
    assertEquals(ours.replace(batch, ""), box.read("home/args"));
    assertEquals(batch.test(ours), !env.GIT_SSH_VARIANT);
  }
  assert(!box.exists("ran"));
});

Deno.test("a host, user or path is never an option or shell text", async () => {
  using box = new Sandbox();
  const dir = withFakeSsh(box, "exit 1");
  const urls = [
    "ssh://-oProxyCommand=x/a",
    "ssh://%2doProxyCommand=x/a",
    "-oX=y@host:a",
    "me@-host:a",
    "[-host]:a",
    "host:--upload-pack=x",
    "ssh://$(x)/a",
    "ssh://`x`@host/a",
    "ssh://host:-1/a",
    "ssh://host/a%0Ab",
    "ssh://me:secret@host/a",
    "host:",
  ];
  for (const url of urls) {
    const { stderr } = await dir.tryGitsnap("ls-remote", "--", url);
    assert(stderr.includes("invalid URL") && !stderr.includes("secret"), `${url}: ${stderr}`);
  }
  const { stderr } = await dir.tryGitsnap("-c", "protocol.ssh.allow=never", "ls-remote", "host:a");
  assertStringIncludes(stderr, "'ssh' is not allowed");
  assert(!box.exists("home/args"));
});

Deno.test("over ssh, a stall times out, noise is named and a reset is retried", async () => {
  using box = new Sandbox();
  const { path } = await box.repo(ONE_COMMIT);
  await box.git("config", "--global", "gitsnap.retryDelay", "1");
  const run = (script, ...config) =>
    withFakeSsh(box, script).tryGitsnap(...config, "ls-remote", `127.0.0.1:${path}`);
  assertStringIncludes((await run("exec cat", "-c", "gitsnap.timeout=1")).stderr, "timed out");
  assertStringIncludes((await run(`echo Welcome; ${SERVE}`)).stderr, "login script adds text");
  const flaky = await run(
    `mkdir once 2>&- && echo 'Connection reset by peer' >&2 && exit 255; ${SERVE}`,
  );
  assertStringIncludes(flaky.stderr, "trying again");
  assertEquals(flaky.stdout, await box.git("ls-remote", path));
});
