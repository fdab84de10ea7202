/** Pushes over HTTP to real `git http-backend`. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { cutShort, lostRace, plain, strictPushCapabilities, times } from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const HISTORY = `
  git config gitsnap.retryDelay 1
  mkdir -p deep/er; for i in $(seq 80); do echo $i > deep/er/$i; done
  head -c 60000 /dev/urandom | base64 > deep/big
  for i in 1 2 3; do echo $i >> deep/big; git add -A; git commit -qm $i; done
`;
const EDIT = "echo more >> deep/big; git commit -qam more;";

const isPush = (request) => request.isPush;
const lastPush = (server) => server.requests.findLast(isPush);

function objectsSent(server) {
  const { body } = lastPush(server);
  const start = body.findIndex((_, i) =>
    String.fromCharCode(...body.subarray(i, i + 4)) === "PACK"
  );
  return new DataView(body.buffer, body.byteOffset).getUint32(start + 8);
}

async function assertArrived(remote, work, branch = "main") {
  assertEquals(await remote.git("rev-parse", branch), await work.git("rev-parse", "HEAD"));
  await remote.fsck();
}

for (const format of ["sha1", "sha256"]) {
  Deno.test(`git clones what was pushed behind a login, in ${format}`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box, { login: { username: "me", password: "s3cret" } });
    const flags = `--object-format=${format}`;
    const remote = await server.repo("repo.git", { flags });
    const work = await box.repo(`${HISTORY} git gc -q; ${EDIT}`, { flags });

    const refused = await work.tryGitsnap("push", "--username=me", "--password=no", remote.url);
    assertEquals(refused.code, 128);
    const { stdout, stderr } = await work.tryGitsnap("push", "-u", server.urlWithLogin());
    assertEquals(stderr, `To ${remote.url}\n * [new branch]      main -> main\n`);
    assert(!(stdout + work.read(".git/config")).includes("s3cret"));
    await box.git("clone", "-q", server.urlWithLogin(), "clone");
    await assertArrived(box.dir("clone"), work);
  });
}

Deno.test("a push sends only what the server lacks", async (test) => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const work = await box.repo(HISTORY);
  const remote = await server.repo("repo.git", { from: work });
  for (
    const [title, script, objects] of [
      ["an edit goes as a delta", EDIT, 4],
      ["several edits, packed newest first", `${EDIT.repeat(3)} git gc -q`, 12],
      ["a moved directory", "git mv deep/er moved; git commit -qm move", 3],
      ["a moved and edited file", "git mv deep new; echo x >> new/big; git commit -qam move", 4],
      ["a revert", "git rm -qr moved; git commit -qm rm; git revert --no-edit HEAD", 3],
      [
        "a submodule",
        `git update-index --add --cacheinfo 160000,${"1".repeat(40)},s; git commit -qm s`,
        2,
      ],
    ]
  ) {
    await test.step(title, async () => {
      await work.sh(script);
      await work.gitsnap("push", remote.url);
      await assertArrived(remote, work);
      assertEquals(objectsSent(server), objects);
      assert(lastPush(server).bytesIn < 2500, `${lastPush(server).bytesIn} bytes`);
    });
  }
});

Deno.test("a server that offers little gets no thin pack, offset or other capability", async () => {
  using box = new Sandbox();
  const modes = [strictPushCapabilities("report-status", "no-thin")];
  await using server = new GitServer(box, { modes });
  const work = await box.repo(HISTORY);
  const remote = await server.repo("repo.git", { from: work });
  await work.sh(`${EDIT.repeat(2)} git gc -q`);
  await work.gitsnap("push", remote.url);
  await assertArrived(remote, work);

  const { body, text } = lastPush(server);
  const alone = (await box.repo("", { name: "alone" })).write({
    "p.pack": body.subarray(text.indexOf("PACK")),
  });
  assertStringIncludes(
    await alone.sh("git index-pack p.pack; git verify-pack -v p.pack"),
    "length = 1",
  );
  const firstDelta = Number(
    await alone.sh("git verify-pack -v p.pack | awk 'NF == 7 { print $5; exit }'"),
  );
  assertEquals(body[text.indexOf("PACK") + firstDelta] >> 4 & 7, 7, "a delta that names an id");
  assertMatch(
    (await work.tryGitsnap("push", remote.url, ":main")).stderr,
    /does not support deleting/,
  );
  assertMatch(
    (await work.tryGitsnap("push", "--atomic", remote.url)).stderr,
    /atomic.*not supported/,
  );
});

for (const flags of ["--depth 1", "--filter=blob:none", "--filter=tree:0"]) {
  Deno.test(`a clone made with ${flags} pushes without fetching`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box);
    const remote = await server.repo("repo.git", { from: await box.repo(HISTORY) });
    await box.sh(`git clone -q ${flags} ${remote.url} clone; cd clone; ${EDIT}`);
    server.requests.length = 0;
    await box.dir("clone").gitsnap("push");
    await assertArrived(remote, box.dir("clone"));
    assertEquals(objectsSent(server), 4);
    assert(server.requests.every(({ service }) => service === "git-receive-pack"));
  });
}

Deno.test("hooks get the push options, and what they say is shown but not obeyed", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const [work, remote] = [await box.repo(HISTORY), await server.repo()];
  await remote.write({
    "hooks/update": `#!/bin/sh\nprintf 'no \\033]0;x\\007\\n'; [ $1 = refs/heads/main ]\n`,
    "hooks/post-receive": "#!/bin/sh\necho got $GIT_PUSH_OPTION_0\n",
  }).sh("chmod +x hooks/*; git config receive.advertisePushOptions true");
  const { code, stderr } = await work.tryGitsnap(
    "push",
    "-o",
    "ci.skip",
    remote.url,
    "main",
    "main:b",
  );
  assertEquals(code, 1);
  assertStringIncludes(stderr, "remote: no ?]0;x?\n");
  assertStringIncludes(stderr, "remote: got ci.skip\n");
  assertStringIncludes(stderr, " ! [remote rejected] main -> b (hook declined)\n");
  await assertArrived(remote, work);
});

Deno.test("when the outcome is in doubt, the refs are read again", async (test) => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const work = await box.repo(HISTORY);
  const remote = await server.repo("repo.git", { from: work });
  async function pushThrough(mode) {
    server.options.modes = [mode];
    server.requests.length = 0;
    await work.sh(EDIT);
    const result = await work.tryGitsnap("push", "--json", remote.url);
    return {
      ...result,
      json: JSON.parse(result.stdout),
      posts: server.requests.filter(isPush).length,
    };
  }

  await test.step("the answer is cut off, but the push arrived", async () => {
    const { code, posts } = await pushThrough(times(1, isPush, cutShort));
    assertEquals([code, posts], [0, 1]);
    await assertArrived(remote, work);
  });
  await test.step("a gateway fails before the push arrives", async () => {
    const { code, posts } = await pushThrough(times(1, isPush, () => plain(502)));
    assertEquals([code, posts], [0, 2]);
    await assertArrived(remote, work);
  });
  await test.step("the server goes away for good", async () => {
    const { code, json } = await pushThrough((_, next) => lastPush(server) ? plain(502) : next());
    assertEquals(code, 128);
    assertStringIncludes(json.error.message, "not known whether the push arrived");
  });
  for (
    const [rival, remoteMoved] of [["true", undefined], [
      "git update-ref refs/heads/main main~",
      true,
    ]]
  ) {
    await test.step(`a refusal in unknown words is ${remoteMoved ? "a" : "no"} lost race`, async () => {
      const mode = times(1, isPush, lostRace(() => remote.sh(rival), "computer says no"));
      const { code, json } = await pushThrough(mode);
      const [ref] = json.error.data.destinations[0].refs;
      assertEquals([code, ref.reason, ref.remoteMoved], [1, "computer says no", remoteMoved]);
    });
  }
});

Deno.test("damage in a stored entry is never sent", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const [work, remote] = [await box.repo(`${HISTORY} git gc -q`), await server.repo()];
  await work.sh(`
    pack=$(echo .git/objects/pack/*.pack); chmod u+w $pack
    at=$(git verify-pack -v $pack | awk '$2 == "blob" && $3 > 60000 { print $5 }')
    printf damage | dd of=$pack bs=1 seek=$((at + 100)) conv=notrunc
  `);
  const { code, stderr } = await work.tryGitsnap("push", remote.url);
  assertEquals([code, lastPush(server)], [128, undefined]);
  assertStringIncludes(stderr, "fails its checksum");
});

Deno.test("a push goes over SSH, and reads the refs again after a refusal", async () => {
  using box = new Sandbox();
  const work = await box.repo(`${HISTORY}
    git init -q --bare ../far.git; git -C ../far.git config receive.denyDeletes true
    printf '#!/bin/sh\\nfor last; do :; done; exec sh -c "$last"\\n' > ../ssh; chmod +x ../ssh
    git config core.sshCommand '${box.join("ssh")}'; git remote add origin '127.0.0.1:${
    box.join("far.git")
  }'
  `);
  await work.gitsnap("push", "-u", "origin", "main:spare", "main");
  await work.sh(EDIT);
  await work.gitsnap("push");
  await assertArrived(box.dir("far.git"), work);
  assertEquals((await work.tryGitsnap("push")).stderr, "Everything up-to-date\n");
  assertMatch((await work.tryGitsnap("push", "origin", ":spare")).stderr, /deletion prohibited/);
});
