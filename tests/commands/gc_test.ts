import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { autoConsolidate } from "../../src/store/pack/consolidate.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  seq 2000 > text
  for i in 1 2 3; do echo $i >> text; git add -A; git commit -qm $i; done
`;
const AGE = "find .git/objects -type f -exec touch -d '30 days ago' {} +";

const allObjects = (dir) => dir.git("cat-file", "--batch-all-objects", "--batch-check");
const packs = async (dir) => (await dir.sh("cd .git/objects/pack; ls *.pack")).trim().split("\n");
const has = async (dir, oid) => (await dir.tryGit("cat-file", "-e", oid.trim())).code === 0;
const gc = async (dir, ...flags) => JSON.parse(await dir.gitsnap("gc", "--json", ...flags));

/** Many commits, each of which changes a line in two of some files, stored without deltas. */
async function longHistory(box, flags = "") {
  const files = Array.from(
    { length: 4 },
    (_, f) => Array.from({ length: 150 }, (_, i) => `${f} ${i ** 5}`),
  );
  let input = "";
  for (let n = 0; n < 150; n++) {
    input += `commit refs/heads/main\ncommitter A <a@b> ${1e9 + n} +0000\ndata 0\n`;
    for (const f of [n % 4, 3]) {
      files[f].splice(n * 37 % 150, n % 2, `edit ${n}`);
      input += `M 100644 inline dir/${f}.txt\ndata <<END\n${files[f].join("\n")}\nEND\n`;
    }
  }
  const repo = await box.repo("", { flags });
  await repo.exec(["git", "fast-import", "--quiet"], { input });
  await repo.sh("git repack -qadf --window=0; git tag -am tag v1; git reset -q --hard");
  return repo;
}

for (const format of ["sha1", "sha256"]) {
  Deno.test(`gc packs about as tightly as git and changes nothing else, in ${format}`, async () => {
    using box = new Sandbox();
    const repo = await longHistory(box, `--object-format=${format}`);
    const [objects, state] = [await allObjects(repo), await repo.state()];
    const twin = await repo.copy("twin");
    await twin.sh("git repack -qadf; git gc -q");
    const size = async (dir) => Number(await dir.sh("cat .git/objects/pack/*.pack | wc -c"));
    for (const flags of [[], [], ["--aggressive"]]) {
      await gc(repo, ...flags);
      await repo.fsck();
      assertEquals([await allObjects(repo), await repo.state()], [objects, state]);
      assert(await size(repo) < 1.25 * await size(twin), `${await size(repo)} bytes`);
    }
    assertEquals(repo.read(".git/packed-refs"), twin.read(".git/packed-refs"));
    assertEquals(await repo.sh("find .git/refs .git/objects/?? -type f 2>/dev/null || :"), "");
    const depths = await repo.sh("git verify-pack -s .git/objects/pack/*.pack | tail -1");
    assert(Number(/length = (\d+)/.exec(depths)[1]) <= 50);
  });
}

Deno.test("gc keeps all that anything needs, and drops the rest", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY}
    loose() { git commit-tree -m "$1" $(printf '100644 blob %s\\tf\\n' $(echo $1 | git hash-object -w --stdin) | git mktree); }
    git commit -q --allow-empty -m reflog; git reset -q HEAD~
    echo stashed >> text; git stash -q
    git worktree add -q --detach ../other $(loose detached)
    (cd ../other; echo staged > there; git add there; git update-ref refs/bisect/bad $(loose bisect))
    rm -r .git/worktrees/other/logs
    for stage in 1 2 3; do
      printf '100644 %s %s\\tresolved\\n' $(echo $stage | git hash-object -w --stdin) $stage
    done | git update-index --index-info
    echo resolved > resolved; git add resolved; git write-tree
    loose merge > .git/MERGE_HEAD
    mkdir .git/rebase-merge; echo "pick $(loose todo | cut -c-7) x" > .git/rebase-merge/git-rebase-todo
    git tag blob $(echo tagged | git hash-object -w --stdin)
  `);
  const before = await allObjects(repo);
  await repo.sh("echo rubbish | git hash-object -w --stdin");
  assertEquals((await gc(repo, "--prune=now")).prunedObjects, 1);
  assertEquals(await allObjects(repo), before);
  await repo.fsck();
});

Deno.test("unused objects stay while they are recent, or a recent one needs them", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  const store = (text) => repo.sh(`echo ${text} | git hash-object -w --stdin`);
  const [old, needed] = [await store("old"), await store("needed")];
  await repo.sh(AGE);
  const tree = await repo.sh(`printf '100644 blob ${needed.trim()}\\tf\\n' | git mktree`);
  await repo.sh(`touch -d '5 days ago' .git/objects/${tree.slice(0, 2)}/${tree.trim().slice(2)}`);

  assertEquals((await gc(repo, "--no-prune")).sparedObjects, 3);
  assertEquals((await gc(repo)).sparedObjects, 2);
  assertEquals([await has(repo, old), await has(repo, needed)], [false, true]);
  await repo.fsck();
  const twin = await repo.copy("twin");
  await twin.git("gc", "-q", "--cruft", "--prune=3.days.ago");
  assertEquals(await has(twin, tree), false, "git reads the times of the cruft pack");

  await repo.write({ again: "needed\n" }).gitsnap("hash-object", "-w", "again");
  await gc(repo, "--prune=3.days.ago");
  assertEquals([await has(repo, tree), await has(repo, needed)], [false, true]);
});

Deno.test("git's derived files do not outlive what they describe", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY}
    git -c pack.writeReverseIndex=true repack -qadb; git commit-graph write --reachable
    git multi-pack-index write --bitmap
    git reset -q --hard HEAD~; git reflog expire --expire=all --all
    cd .git/objects; touch tmp_obj_new; touch -d '2 days ago' pack/tmp_pack_old pack/pack-00.idx
  `);
  await gc(repo, "--no-prune");
  assertEquals(await repo.sh("find .git/objects -name 'tmp_*' -printf %f"), "tmp_obj_new");
  assertEquals((await gc(repo, "--prune=now")).prunedObjects, 3);
  assertEquals(await repo.tryGit("fsck", "--strict"), { code: 0, stdout: "", stderr: "" });
  const [pack] = await packs(repo);
  assertEquals(await repo.sh("ls .git/objects/pack"), `${pack.replace(/pack$/, "idx")}\n${pack}\n`);
  assertEquals(repo.read(".git/objects/info/packs"), `P ${pack}\n\n`);
});

unixTest("gc respects kept packs, precious objects, alternates and incomplete clones", async () => {
  using box = new Sandbox();
  const source = await box.repo(`${HISTORY} git gc -q; git config uploadpack.allowFilter true`);
  const url = `file://${source.path}`;
  for (
    const [name, flags, script, packCount, packedObjects] of [
      ["kept", url, "p=$(echo .git/objects/pack/*.pack); touch ${p%pack}keep", 2, 1],
      ["precious", url, "git config extensions.preciousObjects true", 1, 0],
      ["borrowing", "--shared repo", "", 1, 1],
      ["shallow", `--depth 1 ${url}`, "", 1, 4],
      ["partial", `--filter=blob:none ${url}`, "git remote set-url origin /nowhere", 2, 1],
      ["treeless", `--filter=tree:0 ${url}`, "git remote set-url origin /nowhere", 2, 1],
    ]
  ) {
    await box.sh(
      `git clone -q ${flags} ${name}; cd ${name}; git commit -q --allow-empty -m x; ${script}`,
    );
    const clone = box.dir(name);
    const before = await allObjects(clone);
    assertEquals((await gc(clone, "--prune=now")).packedObjects, packedObjects, name);
    assertEquals([await allObjects(clone), (await packs(clone)).length], [before, packCount], name);
    await clone.fsck();
    assertEquals(await clone.tryGitsnap("fsck"), { code: 0, stdout: "", stderr: "" }, name);
  }
});

Deno.test("gc removes nothing from a damaged repository", async () => {
  using box = new Sandbox();
  const whole = await box.repo(HISTORY);
  for (
    const [name, damage, words] of [
      ["ref", "echo junk > .git/refs/heads/x", "refs/heads/x"],
      ["name", "cp .git/refs/heads/main '.git/refs/heads/main (copy)'", "main (copy)"],
      ["commit", "rm .git/objects/$(git rev-parse HEAD~ | sed 's|..|&/|')", "is missing"],
      ["index", "echo junk > .git/index", "index"],
    ]
  ) {
    const repo = await whole.copy(name);
    const files = () => repo.sh("find .git -type f | sort");
    await repo.sh(damage);
    const before = await files();
    const { code, stderr } = await repo.tryGitsnap("gc", "--prune=now");
    assertEquals([code, await files()], [128, before]);
    assertStringIncludes(stderr, words);
  }
});

Deno.test("reflogs expire as in git once config says when, and otherwise never", async () => {
  using box = new Sandbox();
  const whole = await box.repo(`${HISTORY} git reset -q --hard HEAD~; echo x > text; git stash -q`);
  const logs = (dir) => dir.sh("cd .git/logs; tail -n 99 HEAD refs/heads/main refs/stash");
  const before = await logs(whole);
  await gc(whole);
  assertEquals(await logs(whole), before);
  for (
    const [name, all, unreachable] of [["a", "never", "1.day.ago"], ["b", "90.days.ago", "never"]]
  ) {
    await whole.sh(
      `git config gc.reflogExpire ${all}; git config gc.reflogExpireUnreachable ${unreachable}`,
    );
    const repo = await whole.copy(name);
    const { twin } = await repo.sameEffect("gc", "-q");
    assertEquals(await logs(repo), await logs(twin));
  }
});

Deno.test("many packs are joined, but for the large ones, unless config forbids it", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HISTORY} git gc -q; git config gc.autoPackLimit 4
    git config maintenance.auto true`);
  const [large] = await packs(dir);
  await dir.sh(`for i in 1 2 3 4 5; do
    echo $i | git hash-object -w --stdin | git pack-objects -q .git/objects/pack/pack
  done; git prune-packed`);
  const before = await allObjects(dir);
  for (const [auto, count] of [[0, 6], [1, 2]]) {
    using repo = dir.open({ config: [`gc.auto=${auto}`] });
    await autoConsolidate(repo);
    assertEquals((await packs(dir)).length, count);
  }
  assert((await packs(dir)).includes(large));
  assertEquals(await allObjects(dir), before);
  await dir.fsck();
  assertEquals(
    JSON.parse(await dir.gitsnap("-c", "gc.auto=1", "gc", "--auto", "--json")).packedObjects,
    0,
  );
});
