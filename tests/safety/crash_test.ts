/** A sample of crashes. `tests/slow/crash_slow.ts` tries every step. */
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { detectRenames } from "../../src/history/diff/renames.ts";
import { diffTrees } from "../../src/history/diff/trees.ts";
import { merge } from "../../src/ops/merge.ts";
import {
  canMount,
  checkWriteFailure,
  leftovers,
  seededRandom,
  SmallDisk,
  Trials,
} from "../support/crashes.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const COMMANDS = ["add", "commit", "checkout", "fetch", "merge", "gc"];
const ONE_COMMIT = "echo 1 > f; git add f; git commit -qm one";

for (const [seed, name] of COMMANDS.entries()) {
  Deno.test(`${name} is killed, and a second run finishes it`, async () => {
    using box = new Sandbox();
    const trials = await Trials.prepare(box, name);
    const [steps, random] = [await trials.countSteps(), seededRandom(seed)];
    for (const half of [0, 1]) {
      const step = 1 + Math.floor(steps * (half + random()) / 2);
      const { dir, code } = await trials.signalAt("SIGKILL", step);
      assertEquals(code, 137);
      await trials.checkRecovery(dir, `killed at step ${step}`);
    }
  });
}

Deno.test("a full disk is one message, and a second run finishes", {
  ignore: !await canMount(),
}, async () => {
  for (const [name, pages] of [["commit", 4], ["merge", 2], ["gc", 1]]) {
    using box = new Sandbox();
    await using disk = await SmallDisk.mount(box);
    const trials = await Trials.prepare(box, name, disk.name);
    const dir = await trials.fresh();
    const result = await disk.whileFull(pages, () => dir.tryGitsnap(...trials.args));
    await checkWriteFailure(dir, result, "No space left on device");
    await trials.checkRecovery(dir, `with ${pages} pages free`);
  }
});

Deno.test("a write that is cut short leaves no part of an object or a reflog entry", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ONE_COMMIT}; head -c 3000000 /dev/urandom > large`);
  const limit = ["bash", "-c", `trap '' XFSZ; ulimit -f 2048; exec "$@"`, "bash", ...GITSNAP];
  await checkWriteFailure(repo, await repo.exec([...limit, "add", "large"]), "File too large");

  const entry = repo.read(".git/logs/refs/heads/main");
  const log = entry.repeat(Math.floor(2048 * 1024 / entry.length));
  repo.write({ ".git/logs/refs/heads/main": log });
  const result = await repo.exec([...limit, "commit", "--allow-empty", "-m", "long ".repeat(50)]);
  await checkWriteFailure(repo, result, "File too large");
  assert(repo.read(".git/logs/refs/heads/main") === log);
  assertEquals(await repo.git("log", "--format=%s"), "one\n");
});

for (const [signal, exitCode] of [["INT", 130], ["TERM", 143]]) {
  Deno.test(`SIG${signal} removes the locks and temporary files of a commit`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(`${ONE_COMMIT}; echo 2 > f; mkdir .git/hooks`);
    repo.write({
      ".git/hooks/pre-commit": `#!/bin/sh
        ls .git/*.lock > ../held; pid=$(cat ../pid); kill -${signal} $pid
        while kill -0 $pid; do sleep 0.05; done`,
    });
    const start = `chmod +x .git/hooks/*; echo $$ > ../pid; exec "$@"`;
    const { code } = await repo.exec(["sh", "-c", start, "sh", ...GITSNAP, "commit", "-mx", "f"]);
    assertStringIncludes(box.read("held"), "index.lock");
    assertEquals([code, await leftovers(repo)], [exitCode, ""]);
    assertEquals(await repo.git("status", "--porcelain"), " M f\n");
  });
}

Deno.test("SIGTERM among worker threads leaves no draft, and a second run finishes", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m empty
    blob=$(echo 1 | git hash-object -w --stdin)
    files=$(seq -f "100644 blob $blob\t%g" 400 | git mktree)
    git branch full $(git commit-tree -m full $(seq -f "40000 tree $files\t%g" 10 29 | git mktree))`);
  const script = `"$@" & while [ ! -e 18/1 ] && kill -0 $!; do sleep 0.01; done; kill $!; wait $!`;
  const { code } = await repo.exec(["bash", "-c", script, "bash", ...GITSNAP, "switch", "full"]);
  assert(code === 143 || code === 0);
  assertEquals(await leftovers(repo), "");
  await repo.gitsnap("switch", "full");
  assertEquals(await repo.git("status", "--porcelain", "--branch"), "## full\n");
});

Deno.test("a stale lock is named, left alone, and all that stands in the way", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${ONE_COMMIT}; git tag old; git pack-refs --all; echo 2 > f
    git config core.packedRefsTimeout 0; git config core.filesRefLockTimeout 0`);
  for (
    const [file, command] of [
      ["index", "add f"],
      ["refs/heads/main", "commit -m two"],
      ["HEAD", "switch -c new"],
      ["packed-refs", "tag -d old"],
      ["config", "config a.b c"],
      ["gc.pid", "gc"],
    ]
  ) {
    const lock = `.git/${file}.lock`;
    const { code, stderr } = await repo.write({ [lock]: "" }).tryGitsnap(...command.split(" "));
    assert(code !== 0, command);
    assertStringIncludes(stderr, `'${repo.join(lock)}'`);
    assertStringIncludes(stderr, "remove that file");
    await repo.write({ [lock]: null }).gitsnap(...command.replace(" -c ", " -C ").split(" "));
  }
});

const RENAMING =
  `seq 100 > a; seq 200 300 > b; git add .; git commit -qm one; git checkout -qb other
  git mv a c; git mv b d; echo more | tee -a c d; git commit -qam two; git checkout -q main
  sed -i 1d a b; git commit -qam three`;

Deno.test("rename detection can be cancelled after it has read its files", async () => {
  using box = new Sandbox();
  const dir = await box.repo(RENAMING);
  const controller = new AbortController();
  using repo = dir.open({ signal: controller.signal });
  const { objects } = repo;
  const trees = (await dir.git("rev-parse", "main^{tree}", "other^{tree}")).split("\n");
  const changes = await diffTrees(objects, trees[0], trees[1]);
  const readBlob = objects.readBlob.bind(objects);
  let unread = changes.length;
  objects.readBlob = (oid) => readBlob(oid).finally(() => --unread === 0 && controller.abort());
  assertEquals((await assertRejects(() => detectRenames(objects, changes))).code, "aborted");
});

Deno.test("a merge that is cancelled at any read has changed no file and no branch", async () => {
  using box = new Sandbox();
  const dir = await box.repo(RENAMING);
  const before = await dir.state();
  for (const cancelAt of [1, 4, 8]) {
    const controller = new AbortController();
    using repo = dir.open({ signal: controller.signal });
    const read = repo.objects.read.bind(repo.objects);
    let reads = 0;
    repo.objects.read = (oid) =>
      read(oid).finally(() => ++reads === cancelAt && controller.abort());
    assertEquals((await assertRejects(() => merge(repo, { revision: "other" }))).code, "aborted");
    assertEquals([await dir.state(), await leftovers(dir)], [before, ""]);
  }
});
