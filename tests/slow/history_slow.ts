/** A history far deeper than the call stack, with more refs than a call can take arguments. */
import { assert, assertEquals } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { measured, scaled } from "./measure.ts";

const [COMMITS, REFS] = [scaled(200_000), scaled(50_000)];
/** `gc` searches for deltas on up to eight cores, and each thread has a heap of its own. */
const EXTRA_THREADS = Math.max(0, Math.min(navigator.hardwareConcurrency, 8) - 2);

/** One line of commits in which every hundredth is a merge, and a branch that forks at its root. */
function* importStream() {
  const commit = (ref, n, parents, path) =>
    `commit ${ref}\nmark :${n}\ncommitter A <a@example.com> ${1_600_000_000 + n} +0000\n` +
    `data <<.\ncommit ${n}\n.\n${parents}M 644 inline ${path}\ndata <<.\n${n}\n.\n\n`;
  for (let n = 1; n <= COMMITS; n++) {
    yield commit("refs/heads/main", n, n % 100 ? "" : `merge :${n - 7}\n`, `file${n % 5}`);
  }
  yield commit("refs/heads/side", COMMITS + 1, "from :1\n", "side");
  yield "tag root\nfrom :1\ntagger A <a@example.com> 1600000000 +0000\ndata 0\n";
}

Deno.test("200,000 commits and 50,000 refs", async (test) => {
  using box = new Sandbox();
  const repo = await box.repo();
  const input = [...importStream()].join("");
  assertEquals((await repo.exec(["git", "fast-import", "--quiet"], { input })).code, 0);
  await repo.sh(`git reset -q --hard
    git rev-list main | awk 'NR % 4 == 1 && ++n <= ${REFS} {
      print $1, "refs/" (n % 2 ? "heads/b" : "tags/t") n }' > .git/packed-refs
    git pack-refs --all`);
  const refsOf = (dir) => dir.git("for-each-ref");
  const refs = await refsOf(repo);
  assert(refs.split("\n").length > REFS);

  for (
    const line of [
      "log",
      "log --graph --oneline --decorate --all",
      "log --format=%H -- file1",
      "rev-list --topo-order --all",
      "rev-list --count side..main",
      "merge-base main side",
      "merge-base --is-ancestor root main",
      `rev-parse main~${COMMITS - 1}`,
      "describe main",
      "describe --tags main~9",
      "tag --contains root",
      "branch --merged main",
      "show-ref",
    ]
  ) {
    await test.step(line, async () => {
      const args = line.split(" ");
      assert(await measured(repo, args) === await repo.git(...args), "git prints something else");
    });
  }

  await using server = new GitServer(box, { streams: true });
  const remote = await server.repo("full.git", { from: repo });
  const everything = ["refs/heads/*:refs/heads/*", "refs/tags/*:refs/tags/*"];
  await test.step("clone", async () => {
    await measured(box, ["clone", "-q", "--bare", remote.url, "copy"]);
    assert(await refsOf(box.dir("copy")) === refs);
  });
  await test.step("fetch", async () => {
    const behind = await box.repo("git fetch -q ../repo side:side", {
      name: "behind",
      flags: "--bare",
    });
    await measured(behind, ["fetch", "-q", remote.url, ...everything]);
    assert(await refsOf(behind) === refs);
    await behind.git("fsck", "--connectivity-only");
  });
  await test.step("push", async () => {
    const empty = await server.repo("empty.git");
    await measured(repo, ["push", "-q", empty.url, ...everything], { maxMebibytes: 400 });
    assert(await refsOf(empty) === refs);
  });
  await test.step("merge", async () => {
    const merging = await repo.copy("merging");
    await measured(merging, ["merge", "-m", "join", "side"]);
    assertEquals(await merging.git("rev-parse", "HEAD^2"), await repo.git("rev-parse", "side"));
  });
  await test.step("fsck", () => measured(repo, ["fsck"]));
  await test.step("gc", async () => {
    await measured(repo, ["gc"], { maxMebibytes: 600 + 150 * EXTRA_THREADS });
    assert(await refsOf(repo) === refs);
    await repo.fsck();
  });
});
