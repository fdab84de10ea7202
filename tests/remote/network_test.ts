import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { createServer } from "node:https";
import { encodeText } from "../../src/base/text.ts";
import { lsRemote } from "../../src/ops/ls_remote.ts";
import { connect } from "../../src/remote/connection.ts";
import { PacketReader } from "../../src/remote/protocol/packet_reader.ts";
import { chooseProxy } from "../../src/remote/http/proxy.ts";
import { isUnclear } from "../../src/remote/retry.ts";
import { readSideBand } from "../../src/remote/protocol/side_band.ts";
import { Context } from "../../src/system/context.ts";
import { StallGuard } from "../../src/remote/stall.ts";
import { cutShort, moved, packet, plain, smart, times } from "../support/hosts.ts";
import { listen, makeAuthority, startFaultyWire, startProxy } from "../support/network.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer, unauthorized } from "../support/server.ts";

const OID = "1".repeat(40);

async function serve(box, options = {}) {
  await box.git("config", "--global", "gitsnap.retryDelay", "1");
  const server = new GitServer(box, options);
  await server.repo("repo.git", { from: await box.repo("git commit -q --allow-empty -m one") });
  return server;
}

async function failure(dir, ...args) {
  const { code, stderr } = await dir.tryGitsnap(...args);
  assertEquals(code, 128, stderr);
  return stderr;
}

Deno.test("each kind of bad answer gets its own message", async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  const cases = [
    [(_, next) => next(), "repository not found", "missing.git"],
    [() => plain(200, "<html>", { "content-type": "text/html" }), "an HTML page"],
    [() => plain(200, `${OID}\trefs/heads/main\n`), "dumb HTTP protocol"],
    [() => plain(403, "No \x1b[2Jentry"), "access denied to"],
    [() => plain(403, "No \x1b[2Jentry"), "remote: No ?[2Jentry"],
    [() => plain(500), "(HTTP 500)"],
    [() => plain(429, "", { "retry-after": "3600" }), "a wait of 3600 s"],
    [cutShort, "the connection was cut"],
    [(r) => smart(r, "<html>"), "is not the length of a packet"],
    [(r) => smart(r, "ffff"), "is not the length of a packet"],
    [(r) => smart(r, "0003"), "is not the length of a packet"],
    [(r) => smart(r, packet("ERR go \x1b[Haway")), "remote error: go ?[Haway"],
    [(r) => smart(r, packet("abc HEAD\0")), "is not a sha1 object id"],
    [(r) => smart(r, packet(`${OID} HEAD\0object-format=md5`)), "'md5' is not supported"],
    [(r) => smart(r, packet("version 2") + packet("a").repeat(2000)), "over the limit"],
    [moved("repo.git", "/repo.git"), "the number of redirects"],
    [moved("repo.git", "file:///repo.git"), "less secure"],
  ];
  for (const [mode, expected, name] of cases) {
    server.options.modes = [mode];
    assertStringIncludes(await failure(box, "ls-remote", server.url(name)), expected);
  }
});

Deno.test("a port where nobody listens is reported at once", async () => {
  using box = new Sandbox();
  const gone = listen(() => Promise.resolve());
  await gone[Symbol.asyncDispose]();
  const stderr = await failure(box, "ls-remote", gone.origin.replace("//", "//me:secret@"));
  assertEquals(
    stderr.split("\n")[0],
    `fatal: cannot connect to ${new URL(gone.origin).host}: Connection refused`,
  );
});

Deno.test("a port that fetch never connects to is named, and not tried again", async () => {
  using box = new Sandbox();
  const stderr = await failure(box, "ls-remote", "http://127.0.0.1:1/repo.git");
  assertEquals(
    stderr.split("\n")[0],
    "fatal: cannot connect to 127.0.0.1:1: Deno blocks HTTP on that port",
  );
});

Deno.test("a server's bad ref names are left out", async () => {
  using box = new Sandbox();
  const names = ["refs/heads/../../config", "config", "refs/a\x1b[2J", "refs/a\u009b", "refs/good"];
  const body = packet(`${OID} HEAD\0symref=HEAD:../x`) +
    names.map((name) => packet(`${OID} ${name}\n`)).join("") + "0000";
  await using server = await serve(box, { modes: [(request) => smart(request, body)] });
  const { stdout, stderr } = await box.tryGitsnap("ls-remote", "--symref", server.url());
  assertEquals(stdout, `${OID}\tHEAD\n${OID}\trefs/good\n`);
  assertEquals(stderr.match(/ignoring/g).length, 4);
});

Deno.test("side bands survive being cut at every byte, and lose their escapes", async () => {
  const wire = encodeText(
    [
      "\x01da",
      "\x02Counting objects:  50% (1/2)\r\x1b[31mgrü",
      "\x01",
      "\x02n\x1b[m\x07\nend",
      "\x01ta",
    ]
      .map(packet).join("") + "0000",
  );
  const heard = [];
  const context = new Context({
    onNotice: ({ text }) => heard.push(text),
    onProgress: ({ done, total }) => heard.push([done, total]),
  });
  const reader = new PacketReader(Array.from(wire, (byte) => Uint8Array.of(byte)));
  assertEquals(await Array.fromAsync(readSideBand(reader, context)), ["da", "ta"].map(encodeText));
  assertEquals(heard, [[1, 2], "grün?", "end"]);
});

Deno.test("failures that pass are retried, a set number of times", async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  const expected = await box.git("ls-remote", server.url());
  const notTls = await failure(box, "ls-remote", server.url().replace("http", "https"));
  assert(notTls.startsWith("fatal: cannot set up TLS"), notTls);
  for (const mode of [() => plain(502), () => plain(408), cutShort]) {
    server.options.modes = ["GET", "POST"].map((method) =>
      times(2, (r) => r.method === method, mode)
    );
    assertEquals(await box.gitsnap("ls-remote", server.url()), expected);
  }
  let drops = 2;
  await using wire = startFaultyWire(server, () => drops-- > 0);
  assertEquals(await box.gitsnap("ls-remote", `${wire.origin}/repo.git`), expected);
  for (const [status, attempts] of [[503, 3], [400, 1]]) {
    Object.assign(server, { requests: [], options: { modes: [() => plain(status)] } });
    await failure(box, "-c", "gitsnap.retries=2", "ls-remote", server.url());
    assertEquals(server.requests.length, attempts);
  }
});

Deno.test("a stall times out, before the answer or within it, and can be cancelled", async () => {
  using box = new Sandbox();
  const head =
    "HTTP/1.1 200 OK\r\ncontent-type: application/x-git-upload-pack-advertisement\r\n\r\n";
  await Promise.all(["", `${head}00`].map(async (start) => {
    await using silent = listen(async (client) => {
      await client.read(new Uint8Array(4096));
      await client.write(encodeText(start));
      await client.read(new Uint8Array(4096));
    });
    const stderr = await failure(box, "-c", "gitsnap.timeout=1", "ls-remote", silent.origin);
    assertStringIncludes(stderr, "silent for 1 s");
    const surroundings = { env: box.env, signal: AbortSignal.timeout(50) };
    const error = await assertRejects(() => lsRemote(surroundings, { remote: silent.origin }));
    assertEquals(error.code, "aborted");
  }));
});

Deno.test("a cancellation ends a wait that nothing else would", async () => {
  using box = new Sandbox();
  const controller = new AbortController();
  using repo = (await box.repo()).open({ signal: controller.signal });
  const waiting = new StallGuard(repo, 0).wait(new Promise(() => {}));
  controller.abort();
  assertEquals((await assertRejects(() => waiting)).code, "aborted");
});

Deno.test("a large push is spooled, sent only after the login is settled, and re-sent", async () => {
  using box = new Sandbox();
  const size = 20 << 20;
  const postsNeedLogin = ({ isPush, headers }, next) =>
    isPush && !headers.has("authorization") ? unauthorized() : next();
  const isLarge = ({ bytesIn }) => bytesIn === size;
  const modes = [
    postsNeedLogin,
    times(1, isLarge, () => plain(429)),
    times(1, isLarge, () => plain(502)),
  ];
  await using server = await serve(box, { modes });
  const helper = "credential.helper=!printf 'username=a\\npassword=b\\n'; :";
  using repo = box.dir("repo").open({ config: [helper] });
  const spool = box.dir("spool");
  await using connection = await connect(repo, server.url(), "git-receive-pack", {
    spoolDirectory: spool.path,
  });
  function* body() {
    for (let i = 0; i < 20; i++) yield new Uint8Array(size / 20);
    assertEquals([...Deno.readDirSync(spool.path)].length, 1);
  }
  const error = await assertRejects(() => connection.request(body(), (reader) => reader.line()));
  assert(isUnclear(error), "after a 502 the push may have landed, so it is not sent a third time");
  assertEquals(
    server.requests.map(({ bytesIn, status }) => [bytesIn, status]),
    [[0, 200], [4, 401], [4, 200], [size, 429], [size, 502]],
  );
  assertEquals([...Deno.readDirSync(spool.path)], []);
});

Deno.test("HTTPS trusts a private authority only when told to", async () => {
  using box = new Sandbox();
  const { file, tls } = await makeAuthority(box);
  await using server = await serve(box, { tls });
  const args = ["ls-remote", server.url()];
  assertStringIncludes(await failure(box, ...args), "is not trusted");
  const unverified = await failure(box, "-c", "http.sslVerify=false", ...args);
  assertStringIncludes(unverified, "http.sslVerify=false (or GIT_SSL_NO_VERIFY) is not supported");
  assertStringIncludes(
    await failure(box, "-c", "http.sslCAInfo=absent", ...args),
    "does not exist",
  );
  assertEquals(server.requests, []);

  const expected = await box.same("-c", `http.${server.origin}.sslCAInfo=${file}`, ...args);
  box.write({ "saved/ca.crt": `\ufeff${Deno.readTextFileSync(file).replaceAll("\n", "\r\n")}` });
  for (const name of ["GIT_SSL_CAINFO", "CI_SERVER_TLS_CA_FILE", "SSL_CERT_FILE"]) {
    assertEquals(
      await box.withEnv({ [name]: box.join("saved/ca.crt") }).gitsnap(...args),
      expected,
    );
  }
  assertEquals(await box.gitsnap("-c", "http.sslCAPath=saved", ...args), expected);

  const trusting = box.withEnv({ GIT_SSL_CAINFO: file });
  await trusting.gitsnap("clone", server.url(), "copy");
  await trusting.dir("copy").gitsnap("push", "origin", "main:pushed");
  assertStringIncludes(await trusting.git(...args), "refs/heads/pushed");
  server.options.modes = [moved("repo.git", server.url().replace("https", "http"))];
  assertStringIncludes(await failure(trusting, ...args), "less secure");
});

Deno.test("a client certificate is shown to a server that wants one", async () => {
  using box = new Sandbox();
  const { file, tls } = await makeAuthority(box);
  const options = { ...tls, ca: Deno.readTextFileSync(file), requestCert: true };
  await using server = createServer({ ...options, rejectUnauthorized: true }, (_, response) => {
    response.setHeader("content-type", "application/x-git-upload-pack-advertisement").end("0000");
  });
  await new Promise((resume) => server.listen(0, "127.0.0.1", resume));
  const args = [
    "-c",
    "gitsnap.retries=0",
    "ls-remote",
    `https://127.0.0.1:${server.address().port}`,
  ];
  const dir = box.dir("authority").withEnv({ GIT_SSL_CAINFO: file });
  await failure(dir, ...args);
  await dir.gitsnap("-c", "http.sslCert=cert.pem", "-c", "http.sslKey=key.pem", ...args);
});

Deno.test("a proxy carries HTTP and HTTPS, with its own login", async () => {
  using box = new Sandbox();
  const { file, tls } = await makeAuthority(box);
  await using open = await serve(box);
  await using secure = await serve(box, { tls, login: { password: "inner" } });
  for (const [server, variable] of [[open, "http_proxy"], [secure, "HTTPS_PROXY"]]) {
    const dir = box.withEnv({ GIT_SSL_CAINFO: file, GITSNAP_TOKEN: "inner" });
    // Each case has its own proxy, since a client's spare connection may arrive after its command.
    const isProxied = async (name, { env = {}, config = undefined } = {}) => {
      await using proxy = startProxy(server, { login: "me:p@ss" });
      const address = proxy.origin.replace("//", "//me:p%40ss@");
      const setting = config ? ["-c", config(address.slice("http://".length))] : [];
      // In a process of its own, where Deno sees the variable too.
      const { code, stderr } = await dir.withEnv({ ...env, ...name && { [name]: address } })
        .spawnGitsnap([...setting, "ls-remote", server.url()]);
      assertEquals(code, 0, stderr);
      return proxy.heads.some((head) => head.includes(new URL(server.origin).host));
    };
    assert(await isProxied(variable));
    assert(await isProxied(undefined, { config: (address) => `http.proxy=${address}` }));
    assert(!await isProxied(variable, { env: { no_proxy: "a.invalid, 127.0.0.1" } }));
    assert(!await isProxied(variable, { config: () => "http.proxy=" }));
    await using proxy = startProxy(server, { login: "me:p@ss" });
    const wrong = dir.withEnv({ all_proxy: proxy.origin.replace("//", "//me:secret@") });
    const stderr = await failure(wrong, "ls-remote", server.url());
    assert(/proxy.*login/s.test(stderr) && !stderr.includes("secret"), stderr);
  }
});

Deno.test("no_proxy takes domains, ports, ranges and a star", () => {
  const isProxied = (no_proxy, host) =>
    Boolean(chooseProxy({ env: { all_proxy: "proxy:1", no_proxy } }, new URL(`https://${host}`)));
  const exempt = [["*", "a"], [".B.c", "a.b.c"], ["b.c", "b.c:1"], ["b:1", "b:1"], [
    "::1",
    "[::1]",
  ]];
  for (const pair of [...exempt, ["10.0.0.0/9", "10.127.0.1"]]) {
    assert(!isProxied(...pair), `${pair}`);
  }
  const proxied = [["", "a."], ["b.c", "ab.c"], ["b:1", "b:2"], ["10.0.0.0/9", "10.128.0.1"]];
  for (const pair of proxied) assert(isProxied(...pair), `${pair}`);
});

Deno.test("permission to reach the one host is enough", async () => {
  using box = new Sandbox();
  await using server = await serve(box, { login: { password: "token" } });
  box.write({
    "bot.ts": `import { lsRemote } from "${join(PROJECT, "src/ops/ls_remote.ts")}";
      console.log((await lsRemote({}, { remote: Deno.args[0], password: "token" })).length);`,
  });
  const permission = `--allow-net=${new URL(server.origin).host}`;
  const deno = [Deno.execPath(), "run", "--no-check", "-c", join(PROJECT, "deno.json"), permission];
  const { stdout, stderr } = await box.withEnv({ NO_COLOR: "1" }).exec([
    ...deno,
    "bot.ts",
    server.url(),
  ]);
  assertEquals(stdout, "2\n", stderr);
});
