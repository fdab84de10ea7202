import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";
import { withoutRewordings } from "../support/git_version.ts";
import * as hosts from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { LACKS_SSHD, startSshd } from "../support/sshd.ts";
import { assertSameClone, COMMIT, makeUpstream, ROUTES, serve } from "../support/upstream.ts";

const ADVANCE = `${COMMIT}
  c five; git tag -am mid mid; git tag mid-light; c six; git tag -am v2 v2; git tag -f light
  git branch -f side v1; git branch -D gone; git branch fresh HEAD~1`;

/** Two clones by git. The function that it returns fetches into one with git, one with gitsnap. */
async function twins(box, ...cloneArgs) {
  const name = crypto.randomUUID();
  await box.git("clone", "--template=", ...cloneArgs, name);
  const ours = box.dir(name);
  const theirs = await ours.copy(`${name}-git`);
  async function sameFetch(line) {
    const args = ["fetch", ...line.split(" ").filter(Boolean)];
    const [git, snap] = await Promise.all([theirs.tryGit(...args), ours.tryGitsnap(...args)]);
    assertEquals(snap.code, git.code, `fetch ${line}\n${snap.stderr}\n${git.stderr}`);
    const table = ({ stderr }) =>
      withoutRewordings(stderr).split("\n").filter((row) => /^(From | .* -> )/.test(row));
    assertEquals([snap.stdout, table(snap)], [git.stdout, table(git)], line);
    // Git empties FETCH_HEAD even when it then fails.
    if (git.code === 128) await theirs.sh(`cp '${ours.path}/.git/FETCH_HEAD' .git`);
    await assertSameClone(ours, theirs);
  }
  return Object.assign(sameFetch, {
    ours,
    both: (script) => Promise.all([ours.sh(script), theirs.sh(script)]),
  });
}

for (const [route, urlOf] of Object.entries(ROUTES)) {
  Deno.test(`fetch over ${route} updates, follows tags, prunes and deepens as git does`, async () => {
    using box = new Sandbox();
    const upstream = await makeUpstream(box);
    await using server = serve(box);
    const url = urlOf(server);
    const [full, shallow, partial] = [
      await twins(box, url),
      await twins(box, "--depth=1", url),
      await twins(box, "--filter=blob:none", url),
    ];
    await upstream.sh(ADVANCE);
    await full("--prune");
    await partial("");
    for (const line of ["", "--deepen 1", "--depth 2"]) await shallow(line);
    // In v0, git overlooks the tags of the history that this adds.
    await shallow(route === "v0" ? "--unshallow --no-tags" : "--unshallow");
  });
}

Deno.test("fetch reads refspecs, flags and config as git does", async (t) => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await using server = serve(box);
  const url = server.url("upstream");
  const same = await twins(box, url);
  await upstream.sh(ADVANCE);
  const commit = (await upstream.git("rev-parse", "main~1")).trim();
  for (
    const line of [
      `origin ${commit}`,
      "origin main HEAD v1 blob",
      "--no-tags origin fresh:mine pull/1/head:refs/pr/1",
      "origin side:mine",
      "origin +side:mine tag v2",
      "origin main:main",
      "origin nothing",
      "origin main:x side:x",
      "origin refs/heads/*:refs/copy/* ^refs/heads/side",
      url,
      "-v --tags",
      "--force --tags",
      "--unshallow",
    ]
  ) await t.step(line, () => same(line));
  await same.both(`git remote add other ${url}; git config fetch.prune true
    git config remote.other.followRemoteHEAD never`);
  await t.step("--all", () => same("--all"));
  await upstream.git("tag", "-d", "mid");
  await same.both("git config fetch.pruneTags true; git switch -qd");
  await t.step("fetch.pruneTags", () => same("origin"));
});

Deno.test("a ref that cannot be written stops no other, nor a remote that cannot be reached", async () => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await box.git("clone", "upstream", "clone");
  await upstream.sh("git branch -m gone gone/on; git branch fresh");
  const clone = box.dir("clone");
  const { code, stderr } = await clone.tryGitsnap("fetch");
  assertEquals(code, 1);
  assertStringIncludes(stderr, "--prune");
  await clone.git("rev-parse", "--verify", "origin/fresh");
  await clone.sh(
    "git config --rename-section remote.origin remote.x; git remote add a /nowhere; git remote add b ../upstream",
  );
  const results = JSON.parse((await clone.tryGitsnap("fetch", "--all", "-p", "--json")).stdout);
  assertEquals(results.map(({ ok, error }) => error?.code ?? ok), [true, "remote_not_found", true]);
});

/** A history of `count` commits on `branch`, in one process. */
function longHistory(dir, branch, count, start) {
  const commit = (i) =>
    `commit refs/heads/${branch}\ncommitter C <c@d> ${start + i} +0000\ndata 0\n` +
    (i === 0 ? `from refs/heads/main^0\n` : "") + `M 644 inline n\ndata <<E\n${branch}${i}\nE\n\n`;
  const input = Array.from({ length: count }, (_, i) => commit(i)).join("");
  return dir.exec(["git", "fast-import", "--quiet"], { input });
}

async function divergedClone(box, url) {
  const upstream = box.dir("upstream");
  await upstream.sh("head -c 300000 /dev/urandom > big; git add big; git commit -qm big");
  await longHistory(upstream, "main", 500, 1_710_000_000);
  await upstream.git("reset", "--hard");
  await box.git("clone", "--single-branch", "--no-tags", url, "clone");
  const clone = box.dir("clone");
  await longHistory(clone, "mine", 300, 1_720_000_000);
  await upstream.sh("echo more >> big; git commit -qam more");
  return clone;
}

for (const route of ["v2", "v0"]) {
  Deno.test(`over ${route}, a small fetch on a long history is small`, async () => {
    using box = new Sandbox();
    const upstream = await makeUpstream(box);
    await using server = serve(box);
    const clone = await divergedClone(box, ROUTES[route](server));
    server.requests = [];
    await clone.gitsnap("fetch");
    const received = server.requests.reduce((sum, { bytesOut }) => sum + bytesOut, 0);
    assert(received < 20_000 && server.bytes < 50_000, `${received} of ${server.bytes} bytes`);
    assertEquals(
      await clone.git("rev-parse", "origin/main"),
      await upstream.git("rev-parse", "main"),
    );
    await clone.fsck();

    server.requests = [];
    await clone.gitsnap("fetch");
    assertEquals(server.requests.filter(hosts.isFetchOfPack), []);
  });
}

for (const version of ["2", "0"]) {
  Deno.test(`clone and fetch over SSH in v${version}`, { ignore: LACKS_SSHD }, async () => {
    using box = new Sandbox();
    const upstream = await makeUpstream(box);
    await using sshd = await startSshd(box);
    await box.git("config", "--global", "core.sshCommand", sshd.command);
    await box.git("config", "--global", "protocol.version", version);
    const url = sshd.url(upstream.path);
    await box.gitsnap("clone", "--depth=2", "--filter=blob:none", url, "partial");
    await box.dir("partial").fsck();
    const clone = await divergedClone(box, upstream.path);
    const count = async () => Number(await clone.sh("find .git/objects -type f | wc -l"));
    const before = await count();
    await clone.gitsnap("fetch", "--no-tags", url, "main:new");
    assertEquals(await clone.git("rev-parse", "new"), await upstream.git("rev-parse", "main"));
    assertEquals(await count() - before, 3, "a commit, a tree and a blob");
    await clone.fsck();
  });
}

Deno.test("a bad answer gets a clear message and changes nothing", async (t) => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await using server = serve(box);
  await box.git("clone", server.url("upstream"), "clone");
  const clone = box.dir("clone");
  await clone.git("config", "gitsnap.retries", "0");
  await upstream.sh(`${COMMIT} c five`);
  const packOf = async (listing) => {
    await upstream.sh(`${listing} | git pack-objects -q --stdout > ../answer`);
    return Deno.readFileSync(box.join("answer"));
  };
  const sending = (pack) => (request) => {
    const start = `${hosts.packet("packfile\n")}${
      (pack.length + 5).toString(16).padStart(4, "0")
    }\x01`;
    return hosts.smart(request, concatBytes([encodeText(start), pack, encodeText("0000")]));
  };
  const NEW = "git rev-list --objects main~1..main";
  const whole = await packOf(NEW);
  const cases = {
    "a cut connection": [hosts.cutShort, "the connection was cut"],
    "a flipped bit": [sending(whole.with(200, whole[200] ^ 4)), "is corrupt"],
    "a wrong checksum": [sending(whole.with(-1, ~whole.at(-1))), "checksum is wrong"],
    "an empty pack": [sending(await packOf("true")), "did not send all necessary objects"],
    "a missing blob": [sending(await packOf(`${NEW} | grep -v five`)), "did not send all"],
    "a missing tree": [sending(await packOf(`${NEW} | grep -v 'sub$'`)), "did not send all"],
    "a missing repository": [() => hosts.plain(404), "not found"],
  };
  const state = () => clone.sh("git for-each-ref; find .git -type f | sort");
  const before = await state();
  for (const [name, [mode, message]] of Object.entries(cases)) {
    await t.step(name, async () => {
      server.options.modes = [hosts.times(Infinity, hosts.isFetchOfPack, mode)];
      const { code, stderr } = await clone.tryGitsnap("fetch");
      assertStringIncludes(stderr, message);
      assertEquals([code, await state()], [128, before]);
    });
  }

  await t.step("strays of an interrupted fetch are not taken on trust", async () => {
    await packOf(`${NEW} | grep -v five`);
    await clone.sh("git unpack-objects -q < ../answer");
    server.options.modes = [hosts.times(1, hosts.isFetchOfPack, sending(await packOf("true")))];
    assertStringIncludes((await clone.tryGitsnap("fetch")).stderr, "did not send all");
  });

  await t.step("a cut is retried", async () => {
    server.options.modes = [hosts.times(1, hosts.isFetchOfPack, hosts.cutShort)];
    await clone.gitsnap("-c", "gitsnap.retries=1", "-c", "gitsnap.retryDelay=1", "fetch");
    assertEquals(
      await clone.git("rev-parse", "origin/main"),
      await upstream.git("rev-parse", "main"),
    );
    await clone.fsck();
  });
});

Deno.test("fetch does not let a shallow remote cut history off unasked", async () => {
  using box = new Sandbox();
  await makeUpstream(box);
  await box.sh("git clone -q --depth 1 file://$PWD/upstream shallow");
  const repo = await box.repo();
  const { code, stderr } = await repo.tryGitsnap("fetch", "../shallow", "main:theirs");
  assertEquals([code, repo.exists(".git/shallow")], [128, false]);
  assertStringIncludes(stderr, "itself shallow");
  await repo.gitsnap("fetch", "--depth=5", "../shallow", "main:theirs");
  await repo.fsck();
});

Deno.test("transfer.fsckObjects keeps malformed objects out, and a branch takes only a commit", async () => {
  using box = new Sandbox();
  const upstream = await makeUpstream(box);
  await upstream.sh(`
    bad=$(git cat-file commit main | sed 's/<author@example.com>/nobody/' | git hash-object -t commit -w --literally --stdin)
    git branch bad $bad; git config --global transfer.fsckObjects true`);
  await box.gitsnap("clone", "--single-branch", "--filter=blob:none", "upstream", "clone");
  const clone = box.dir("clone");
  const before = await clone.sh("find .git/objects | sort");
  assertStringIncludes((await clone.tryGitsnap("fetch", "origin", "bad")).stderr, "missingEmail");
  assertEquals(await clone.sh("find .git/objects | sort"), before);
  await clone.fsck();
  assertEquals(
    (await clone.sameEffect("fetch", "origin", "v1:refs/heads/x", "#exit=1")).ours.code,
    1,
  );
  await clone.sameEffect("fetch", ".", "origin/main:copy");
  await clone.gitsnap("-c", "fetch.fsck.missingEmail=ignore", "fetch", "origin", "bad");
});
