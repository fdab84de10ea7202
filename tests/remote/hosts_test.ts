/** Clone, push and fetch against each behaviour that Git hosts are reported to have. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { connect } from "../../src/remote/connection.ts";
import { encodeText } from "../../src/base/text.ts";
import * as host from "../support/hosts.ts";
import { startFaultyWire } from "../support/network.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const TOKEN = { GITSNAP_TOKEN: "token" };
const isPush = (request) => request.isPush;

/** A server whose repository `project` has two versions of a file, so that packs hold deltas. */
async function serve(box, modes) {
  const source = await box.repo(`git config --global gitsnap.retryDelay 1
    for n in 500 501; do seq $n > file; git add .; git commit -qm $n; done`);
  const server = new GitServer(box, { modes });
  return Object.assign(server, { bare: await server.repo("project", { from: source }) });
}

async function cloneAndCommit(dir, url, ...flags) {
  await dir.gitsnap("clone", ...flags, url, "work");
  const work = dir.dir("work");
  await work.sh("echo more >> file; git commit -qam more");
  return work;
}

async function assertLanded(work, { bare }) {
  assertEquals(await bare.git("rev-parse", "main"), await work.git("rev-parse", "main"));
}

/** Moves the server's branch on, as another user would. */
function advance({ bare }) {
  return bare.sh("git update-ref refs/heads/main $(git commit-tree -p main -m rival main^{tree})");
}

const once = (match, mode) => host.times(1, match, mode);
const atEachStep = (mode) => [host.isFetchOfPack, isPush].map((match) => once(match, mode));
const header = (...values) => ({
  GIT_CONFIG_PARAMETERS: values.map((value) => `'http.extraHeader=Authorization: ${value}'`).join(
    " ",
  ),
});

const BEHAVIOURS = {
  "wants a token as Basic, for x-access-token": {
    modes: [host.basicOnly("x-access-token", "token")],
    env: TOKEN,
  },
  "wants a token as Basic, for oauth2": { modes: [host.basicOnly("oauth2", "token")], env: TOKEN },
  "wants a token as Basic, for anyone": { modes: [host.basicOnly(undefined, "token")], env: TOKEN },
  "wants a Bearer token": { modes: [host.bearerOnly("job")], env: header("Bearer job") },
  "refuses two Authorization headers in config": {
    modes: [host.oneAuthorization, host.bearerOnly("new")],
    env: header("Bearer old", "Bearer new"),
  },
  "refuses a token beside an Authorization header": {
    modes: [host.oneAuthorization, host.basicOnly(undefined, "token")],
    env: { ...TOKEN, ...header("Bearer job") },
  },
  "wants an agent that starts with git/": { modes: [host.gitAgentOnly] },
  "keeps the service line in v2": { modes: [host.serviceLineInV2] },
  "has no v2, needs multi_ack and sends REF_DELTA": {
    modes: [host.noV2, host.needsMultiAck, host.refDeltasOnly],
  },
  "has no URL that ends in .git": { modes: [host.noDotGit] },
  "asks for a login with 203 and HTML": { modes: [host.signInPage], env: TOKEN },
  "asks for a login with a redirect": { modes: [host.signInRedirect], env: TOKEN },
  "redirects only the first request": { modes: [host.moved("old", "/project")], name: "old" },
  "needs the exact Content-Type": { modes: [host.exactContentType] },
  "needs Content-Length, hides HEAD's target and knows few capabilities": {
    modes: [
      host.noV2,
      host.fetchNeedsLength,
      host.noHeadSymref,
      host.strictPushCapabilities("report-status"),
    ],
  },
  "starts its capabilities with a space": { modes: [host.noV2, host.spaceBeforeCapabilities] },
  "has no filter": { modes: [host.noFilter], flags: ["--filter=blob:none"] },
  "answers 429": { modes: atEachStep(host.tooManyRequests()) },
  "answers 503": { modes: atEachStep(() => host.plain(503)) },
  "reports overload in an ERR packet": { modes: atEachStep(host.overloadAsErr) },
  "reports overload on side band 3": { modes: atEachStep(host.overloadOnBand3) },
  "cuts its answers short": { modes: atEachStep(host.cutShort) },
};

for (
  const [behaviour, { modes, env = {}, name = "project", flags = [] }] of Object.entries(BEHAVIOURS)
) {
  Deno.test(`a host that ${behaviour}`, async () => {
    using box = new Sandbox();
    await using server = await serve(box, modes);
    const work = await cloneAndCommit(box.withEnv(env), server.url(name), ...flags);
    await work.gitsnap("push");
    await assertLanded(work, server);
    await advance(server);
    await work.gitsnap("fetch");
    assertEquals(
      await work.git("rev-parse", "origin/main"),
      await server.bare.git("rev-parse", "main"),
    );
    await work.fsck();
  });
}

Deno.test("a sign-in page without a login is reported as a missing login", async () => {
  using box = new Sandbox();
  await using server = await serve(box, []);
  for (const mode of [host.signInPage, host.signInRedirect]) {
    server.options.modes = [mode];
    assertStringIncludes((await box.tryGitsnap("clone", server.bare.url)).stderr, "needs a login");
  }
});

Deno.test("Retry-After is waited for", async () => {
  using box = new Sandbox();
  const times = [];
  const clock = (_, next) => (times.push(performance.now()), next());
  const busy = once(() => true, host.tooManyRequests({ "retry-after": "1" }));
  await using server = await serve(box, [clock, busy]);
  await box.gitsnap("ls-remote", server.bare.url);
  assert(times[1] - times[0] >= 990);
});

Deno.test("a host that hangs up on a pause gets a body only when it is finished", async () => {
  using box = new Sandbox();
  await using server = await serve(box, [host.impatient(1000)]);
  using repo = box.dir("repo").open();
  await using connection = await connect(repo, server.bare.url, "git-receive-pack");
  async function* slowBody() {
    yield encodeText("00");
    await new Promise((resume) => setTimeout(resume, 1200));
    yield encodeText("00");
  }
  await connection.request(slowBody(), () => Promise.resolve());
  assertEquals(server.requests.map(({ status }) => status), [200, 200]);
});

Deno.test("a push over the host's limit is explained, and not repeated", async () => {
  using box = new Sandbox();
  await using server = await serve(box, [host.pushLimit(100)]);
  const work = await cloneAndCommit(box, server.bare.url);
  const { code, stderr } = await work.tryGitsnap("push");
  assertEquals([code, server.requests.filter(isPush).length], [1, 1]);
  assertStringIncludes(stderr, "remote: pack exceeds maximum allowed size");
  assertStringIncludes(stderr, "Push fewer commits");
});

Deno.test("a lost race is recognised however it is worded", async () => {
  using box = new Sandbox();
  await using server = await serve(box, []);
  const site = box.dir("site");
  for (const wording of ["failed to update ref", "TF401028: updated by another client"]) {
    server.options.modes = [once(isPush, host.lostRace(() => advance(server), wording))];
    site.write({ page: wording });
    const result = JSON.parse(
      await box.gitsnap("publish", "site", server.bare.url, "-m", "ours", "--json"),
    );
    assertEquals(result.attempts, 2);
    assertEquals(await server.bare.git("log", "-2", "--format=%s"), "ours\nrival\n");
  }
});

Deno.test("a push whose answer is lost is reported by what the ref says", async () => {
  using box = new Sandbox();
  await using server = await serve(box, []);
  await using wire = startFaultyWire(server, (text) => text.includes("unpack ok"));
  const work = await cloneAndCommit(box, `${wire.origin}/project`);
  await work.gitsnap("push");
  await assertLanded(work, server);
  assertEquals(server.requests.filter(isPush).length, 1);
  assertEquals(await work.git("rev-parse", "origin/main"), await work.git("rev-parse", "main"));
});
