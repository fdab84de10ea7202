import { assert, assertEquals, assertRejects } from "@std/assert";
import { decodeText } from "../../src/base/text.ts";
import { publish, update } from "../../src/ops/publish.ts";
import { longestPause } from "../../src/remote/push/races.ts";
import * as hosts from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const textOf = (content) => decodeText(content ?? new Uint8Array());

/** Makes `rival` run just before the next push reaches the server. */
function beforeNextPush(server, rival) {
  server.options.modes = [hosts.times(1, ({ isPush }) => isPush, async (_, next) => {
    await rival();
    return next();
  })];
}

Deno.test("the pause after a lost race grows with the losses and with the time of an attempt", () => {
  const cases = [
    [1, 100, 500, 500],
    [1, 1000, 500, 3000],
    [3, 1000, 500, 9000],
    [20, 100, 500, 8000],
    [20, 1000, 500, 12_000],
    [2, 30_000, 500, 60_000],
    [5, 1000, 0, 0],
  ];
  for (const [losses, time, delay, pause] of cases) {
    assertEquals(longestPause(losses, time, delay), pause);
  }
});

Deno.test("twenty jobs that each add a line to one file lose none", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo();
  const lines = Array.from({ length: 20 }, (_, i) => `job ${i}`).sort();
  // A path costs no processes. The tests below race over HTTP.
  const notices = [];
  const onNotice = ({ text }) => notices.push(text);
  const options = { env: box.env, branch: "main", config: ["gitsnap.retryDelay=50"], onNotice };
  const results = await Promise.all(
    lines.map((line) => update(remote.path, "d/log", (old) => `${textOf(old)}${line}\n`, options)),
  );
  assertEquals((await remote.git("show", "main:d/log")).trim().split("\n").sort(), lines);
  assert(results.some(({ attempts }) => attempts > 1));
  assertEquals(notices, []);
  await remote.fsck();
});

Deno.test("two jobs that make the same change in the same second both count, quietly", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo();
  await remote.git("config", "uploadpackfilter.tree.maxDepth", "0");
  const notices = [];
  const date = "1700000000 +0000";
  const options = {
    env: { ...box.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    config: ["gitsnap.retryDelay=0"],
    onNotice: ({ text }) => notices.push(text),
  };
  const wide = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`wide/${i}`, `${i}`]));
  await publish({ ...wide, "a/b/n": { content: "0", mode: "100755" } }, remote.path, options);
  const count = (url) => update(url, "a/b/n", (old) => `${Number(textOf(old)) + 1}`, options);
  beforeNextPush(server, () => count(remote.path));
  assertEquals((await count(remote.url)).attempts, 2);
  assertEquals(
    await remote.sh("git show main:a/b/n; git ls-tree main:a/b | cut -c-6"),
    "2100755\n",
  );
  assertEquals(notices, []);
  // The tree `wide` alone would take over 7,000 bytes.
  assert(server.bytes < 9000, `${server.bytes} bytes`);
  const fetches = server.requests.filter(({ text }) => text.includes("command=fetch"));
  assertEquals(fetches.length, 5 + 2, "the second attempt fetches its trees in one request");
  await remote.fsck();

  const change = (path, callback) => update(remote.path, path, callback, options);
  assertEquals((await change("a/b/n", (old) => old)).changed, false);
  await assertRejects(() => change("a/b/n", () => {}), Error, "gave no content");
  await assertRejects(() => change("a/b", () => ""), Error, "not a regular file");
  await assertRejects(() => change("a/b/n", () => Promise.reject(new RangeError())), RangeError);
  assertEquals((await change("a/b/n", () => null)).deleted, ["a/b/n"]);
});

Deno.test("a ref that a rival has locked is tried again, and a stale lock is reported", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo();
  const notices = [];
  const onNotice = ({ text }) => notices.push(text);
  const options = { env: box.env, branch: "b", config: ["gitsnap.retryDelay=0"], onNotice };
  remote.write({ "refs/heads/b.lock": "" });
  await assertRejects(() => publish({ a: "" }, remote.url, options), Error, "the remote refused");
  assertEquals(notices.splice(0).filter((text) => text.includes("cannot lock ref")).length, 1);

  let pushes = 0;
  server.options.modes = [async ({ isPush }, next) => {
    if (isPush && ++pushes === 2) await remote.sh("rm refs/heads/b.lock");
    return next();
  }];
  assertEquals((await publish({ a: "" }, remote.url, options)).attempts, 2);
  assertEquals(notices, []);
});

Deno.test("snap does not show the server's complaint about a race that it then wins", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const work = await box.repo("git commit -q --allow-empty -m start");
  const remote = await server.repo("repo.git", { from: work });
  await work.sh(`git remote add origin ${remote.url}; git fetch -q; echo mine > mine`);
  beforeNextPush(server, () => publish({ theirs: "" }, remote.path, { env: box.env }));
  const { code, stdout, stderr } = await work.tryGitsnap("snap", "-m", "Mine", "--json");
  assertEquals([code, JSON.parse(stdout).attempts, stderr], [0, 2, ""]);
});
