import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { HASHES } from "../../src/format/hash.ts";
import { logKey, refKey } from "../../src/format/reftable/records.ts";
import { Table } from "../../src/format/reftable/table.ts";
import { encodeTable } from "../../src/format/reftable/writer.ts";
import { updateEachRef, updateRefs } from "../../src/store/refs/transaction.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { reftableTwins } from "../support/reftables.ts";
import { Sandbox } from "../support/sandbox.ts";

const GIT_HAS_REFTABLE = !gitIsBefore("2.45");
const LIST = ".git/reftable/tables.list";

const tableNames = (dir) => dir.read(LIST).trim().split("\n");

/** Every ref and reflog entry. Other tests hold the reading of ref files to git. */
function storedRefs(dir) {
  using repo = dir.open();
  const { refs } = repo;
  return {
    head: refs.head(),
    // Each is also looked up, which goes through the index where a listing does not.
    refs: refs.list().map(({ name, oid }) => [name, oid, refs.read(name)]),
    logs: refs.ownLoggedNames().sort().map((name) => [name, refs.log(name)]),
  };
}

async function assertTwins({ files, tables }, message) {
  for (const place of [".", "linked"]) {
    assertEquals(storedRefs(tables.dir(place)), storedRefs(files.dir(place)), message);
  }
  assertEquals(await tables.gitsnap("show-ref", "-d"), await files.git("show-ref", "-d"), message);
}

for (const hash of ["sha1", "sha256"]) {
  Deno.test(`${hash} reftables that git wrote are read, compacted and cloned`, async () => {
    using box = new Sandbox();
    const twins = await reftableTwins(box, hash);
    const { files, tables } = twins;
    assert(tableNames(tables).length > 1);
    await assertTwins(twins);
    assertEquals(await tables.gitsnap("rev-parse", "--show-ref-format"), "reftable\n");
    assertEquals(await files.gitsnap("rev-parse", "--show-ref-format"), "files\n");
    assertEquals(await box.gitsnap("ls-remote", "tables"), await box.git("ls-remote", "files"));

    await tables.gitsnap("-c", "reftable.blockSize=300", "gc", "--prune=now");
    assertEquals(await tables.sh("ls .git/reftable"), `${tableNames(tables)[0]}\ntables.list\n`);
    await assertTwins(twins);
    await tables.gitsnap("fsck");

    await box.gitsnap("clone", "--ref-format=reftable", "tables", "ours");
    await box.git("clone", "files", "theirs");
    assertEquals(storedRefs(box.dir("ours")).refs, storedRefs(box.dir("theirs")).refs);
    if (!GIT_HAS_REFTABLE) return;
    for (const read of ["show-ref -d", "log -g --all --date=raw", "rev-parse many/299 b9@{0}"]) {
      assertEquals(await tables.git(...read.split(" ")), await files.git(...read.split(" ")));
    }
    await box.dir("ours").fsck();
  });
}

Deno.test("commands do to reftables what they do to ref files", async () => {
  using box = new Sandbox();
  const twins = await reftableTwins(box);
  const commands = `commit --allow-empty -m three
    tag -a -m second v2
    tag -d many/007 v1
    branch -D b3
    branch b3/below
    branch b4/below #128
    tag many #128
    branch -m b7 b7/empty-log
    branch -m trunk
    -C linked switch side
    -C linked branch -m trunk main
    branch -m side other
    -C linked commit --allow-empty -m linked
    switch other #128
    stash drop stash@{1}
    cherry-pick other~ #1
    switch b1 #128
    cherry-pick --abort
    rev-parse CHERRY_PICK_HEAD #128
    remote add origin .
    fetch origin
    rev-parse FETCH_HEAD ORIG_HEAD
    remote rename origin up
    push . main:pushed :b5
    reset --hard @~
    stash clear
    -c gc.reflogExpire=now gc`;
  for (const line of commands.split(/\n */)) {
    const [command, code = 0] = line.split(" #");
    const run = (dir) => dir.tryGitsnap(...command.split(" "));
    const [ours, expected] = [await run(twins.tables), await run(twins.files)];
    assertEquals([ours.code, ours.stdout], [Number(code), expected.stdout], line + ours.stderr);
    assertEquals(storedRefs(twins.tables), storedRefs(twins.files), line);
    assert(tableNames(twins.tables).length <= 5, "the stack stays low");
  }
  await assertTwins(twins);
  if (GIT_HAS_REFTABLE) assertEquals(await twins.tables.state(), await twins.files.state());
});

Deno.test("init takes the ref format from its flag, the environment, then config", async () => {
  using box = new Sandbox();
  const cases = [
    ["init", undefined, "files"],
    ["init --ref-format=reftable", "files", "reftable"],
    ["-c init.defaultRefFormat=files init", "reftable", "reftable"],
    ["-c init.defaultRefFormat=reftable init --bare", undefined, "reftable"],
    ["-c init.defaultRefFormat=future init", undefined, "files"],
    ["-c feature.experimental=true init", undefined, "reftable"],
  ];
  for (const [i, [command, GIT_DEFAULT_REF_FORMAT, format]] of cases.entries()) {
    const dir = box.dir(`${i}`).withEnv({ GIT_DEFAULT_REF_FORMAT });
    await dir.gitsnap(...command.split(" "));
    assertEquals(await dir.gitsnap("rev-parse", "--show-ref-format"), `${format}\n`, command);
    assertEquals(storedRefs(dir).head.branch, "refs/heads/main");
    if (GIT_HAS_REFTABLE) await dir.same("rev-parse", "--show-ref-format");
  }
  const again = await box.tryGitsnap("init", "--ref-format=files", "1");
  assertStringIncludes(again.stderr, "already uses reftable");
  const unknown = await box.withEnv({ GIT_DEFAULT_REF_FORMAT: "future" }).tryGitsnap("init", "new");
  assertStringIncludes(unknown.stderr, "'future' is not supported");
  assert(!box.exists("new"));
});

Deno.test("a damaged table or list is named, and nothing is changed or pruned", async () => {
  using box = new Sandbox();
  const { tables: repo } = await reftableTwins(box);
  const table = `.git/reftable/${tableNames(repo).at(-1)}`;
  const changed = (at, byte) => (bytes) => bytes.with(at, byte);
  const damages = [
    [table, (bytes) => bytes.subarray(0, -9), "it is cut off"],
    [table, () => "", "it ends too early"],
    [table, changed(-10, 0xff), "the checksum of its footer is wrong"],
    [table, changed(24, "g".charCodeAt(0)), "a block has the wrong type"],
    [table, changed(28, 5), "a key is malformed"],
    [table, () => null, "which is missing"],
    [LIST, () => "", "it is missing or empty"],
    [LIST, () => null, "it is missing or empty"],
    [LIST, () => "../config\n", "a line is not the name of a table"],
  ];
  const snapshot = () => repo.sh("find .git -type f ! -name index | sort | xargs cksum");
  for (const [path, damage, problem] of damages) {
    const sound = Deno.readFileSync(repo.join(path));
    repo.write({ [path]: damage(sound) });
    const before = await snapshot();
    for (const command of ["log main", "branch new", "gc --prune=now", "fsck"]) {
      const { code, stdout, stderr } = await repo.tryGitsnap(...command.split(" "));
      assert(code !== 0, command);
      assertStringIncludes(stdout + stderr, problem);
      assertStringIncludes(stdout + stderr, ".git/reftable/");
      if (command === "fsck") assertStringIncludes(stderr, "hint: Back up the repository");
    }
    assertEquals(await snapshot(), before);
    repo.write({ [path]: sound });
  }
});

Deno.test("git's locks on the list and on tables are respected", async () => {
  using box = new Sandbox();
  const { tables: dir } = await reftableTwins(box);
  using repo = dir.open({ config: ["reftable.lockTimeout=0"] });
  const create = (name) => ({ name: `refs/heads/${name}`, to: repo.refs.oid("HEAD"), reason: "" });

  dir.write({ [`${LIST}.lock`]: "" });
  await assertRejects(() => updateRefs(repo, [create("x")]), Error, "tables.list.lock");
  assertEquals((await updateEachRef(repo, ["x", "y"].map(create))).size, 2);
  dir.write({ [`${LIST}.lock`]: null });

  // A table that git is compacting stays listed, and those above it are still merged.
  const held = tableNames(dir);
  dir.write({ [`.git/reftable/${held.at(-1)}.lock`]: "" });
  for (let i = 0; i < 8; i++) await updateRefs(repo, [create(`n${i}`)]);
  assertEquals(tableNames(dir).slice(0, held.length), held);
  assert(tableNames(dir).length < held.length + 4);
  assertStringIncludes((await dir.tryGitsnap("gc")).stderr, ".ref.lock");

  const tooLong = [create("fits"), create("x".repeat(5000))];
  await assertRejects(() => updateRefs(repo, tooLong), Error, "does not fit in a reftable block");
  assertEquals(repo.refs.read("refs/heads/fits"), undefined);
});

Deno.test("each record of a table is found again, whatever the number and size of blocks", () => {
  const hash = HASHES.sha1;
  const committer = { name: "É", email: "e@x", timestamp: 2 ** 33, timezone: "-0230" };
  const entry = { from: hash.zeroOid, to: hash.emptyTree, committer, message: "m\udcff" };
  for (const count of [0, 1, 5, 12, 400]) {
    for (const blockSize of [150, 151, 4096]) {
      const names = Array.from({ length: count }, (_, i) => `refs/\udce9/${1000 + i}`);
      const refs = names.map((name) => ({ key: refKey(name), updateIndex: 3 }));
      const logs = names.map((name) => ({ key: logKey(name, 2 ** 40), value: entry }));
      for (const content of [{ refs, logs }, { refs, logs: [] }, { refs: [], logs }]) {
        const header = { hash, blockSize, minUpdateIndex: 2, maxUpdateIndex: 2 ** 40 };
        const bytes = encodeTable({ ...header, ...content, restartInterval: 3 });
        const table = new Table(bytes, hash, "it");
        for (const [kind, records] of Object.entries(content)) {
          assertEquals([...table[kind]("")], records);
          assertEquals(records.flatMap(({ key }) => [...table[kind](key)]), records);
          assertEquals([...table[kind]("refs/a"), ...table[kind]("z")], []);
        }
      }
    }
  }
});
