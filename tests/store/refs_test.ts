import { assertEquals, assertRejects } from "@std/assert";
import { updateEachRef, updateRefs } from "../../src/store/refs/transaction.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  git commit -q --allow-empty -m one; git branch old; git branch dir/leaf; git tag -am v1 v1
  git tag -am v2 v2; git pack-refs --all; git commit -q --allow-empty -m two; git branch loose/leaf
  git symbolic-ref refs/remotes/o/HEAD refs/heads/old
`;
const refFiles = (dir) =>
  dir.sh("cd .git; find HEAD packed-refs refs logs -type f | sort | xargs tail -n 99");

Deno.test("refs are listed as git lists them", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  using repo = dir.open();
  assertEquals(
    repo.refs.list().map(({ name, oid, target = "" }) => `${name} ${oid} ${target}\n`).join(""),
    await dir.git("for-each-ref", "--format=%(refname) %(objectname) %(symref)"),
  );
});

Deno.test("an update leaves the files that git update-ref leaves", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  const twin = await dir.copy("twin");
  using repo = dir.open();
  const [one, two] = ["old", "main"].map((name) => repo.refs.oid(`refs/heads/${name}`));
  for (
    const [update, args] of [
      [{ name: "HEAD", to: one, expected: two }, `HEAD ${one} ${two}`],
      [{ name: "refs/heads/main", to: two }, `refs/heads/main ${two}`],
      [{ name: "refs/remotes/o/HEAD", to: two }, `refs/remotes/o/HEAD ${two}`],
      [{ name: "refs/tags/v1", to: null }, "-d refs/tags/v1"],
      [{ name: "refs/heads/dir/leaf", to: null }, "-d refs/heads/dir/leaf"],
      [{ name: "refs/heads/dir", to: one, expected: null }, `refs/heads/dir ${one} ''`],
      [{ name: "refs/x/y", to: one, forceLog: true }, `--create-reflog refs/x/y ${one}`],
      [{ name: "HEAD", to: one, noFollow: true }, `--no-deref HEAD ${one}`],
    ]
  ) {
    await updateRefs(repo, [{ ...update, reason: "a\nreason" }]);
    await twin.sh(`git update-ref -m 'a reason' ${args}`);
    assertEquals(await refFiles(dir), await refFiles(twin), args);
  }
});

Deno.test("an update that cannot be made changes nothing, alone or among others", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HISTORY} touch .git/refs/heads/held.lock`);
  using repo = dir.open({ config: ["core.filesRefLockTimeout=0"] });
  const to = repo.refs.oid("HEAD");
  const good = { name: "refs/heads/good", to, reason: "" };
  const bad = [
    ["ref_moved", { name: "refs/heads/old", expected: to }],
    ["ref_moved", { name: "refs/heads/main", expected: null }],
    ["locked", { name: "refs/heads/held" }],
    ["ref_name_conflict", { name: "refs/heads/dir" }],
    ["ref_name_conflict", { name: "refs/heads/loose" }],
    ["ref_name_conflict", { name: "refs/tags/v1/below" }],
    ["ref_name_conflict", { name: "refs/heads/loose/leaf/below" }],
    ["ref_name_conflict", { name: "refs/heads/good/below" }],
    ["invalid_ref_name", { name: "refs/../config" }],
  ].map(([code, update]) => ({ ...good, ...update, code }));
  const before = await refFiles(dir);
  for (const update of bad) {
    assertEquals((await assertRejects(() => updateRefs(repo, [good, update]))).code, update.code);
    assertEquals(await refFiles(dir), before);
  }
  const failures = await updateEachRef(repo, [good, ...bad]);
  assertEquals([...failures.values()].map(({ code }) => code), bad.map(({ code }) => code));
  assertEquals(await dir.git("rev-parse", "good"), `${to}\n`);
});

Deno.test("deletions that find packed-refs locked fail together, and stop no other update", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HISTORY} touch .git/packed-refs.lock`);
  using repo = dir.open({ config: ["core.packedRefsTimeout=0"] });
  const doomed = ["refs/heads/old", "refs/tags/v1", "refs/tags/v2"];
  const to = repo.refs.oid("HEAD");
  const failures = await updateEachRef(repo, [
    ...doomed.map((name) => ({ name, to: null, reason: "" })),
    { name: "refs/heads/good", to, reason: "" },
  ]);
  assertEquals([...failures.keys()], doomed);
  // One error for all means one wait for the lock.
  assertEquals([...new Set(failures.values())].map(({ code }) => code), ["locked"]);
  assertEquals(await dir.git("rev-parse", "good"), `${to}\n`);
});

Deno.test("a large update goes into packed-refs, with tags peeled", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  const twin = await dir.copy("twin");
  using repo = dir.open();
  const to = repo.refs.oid("refs/tags/v1");
  const names = Array.from({ length: 200 }, (_, i) => `refs/tags/many/${i}`);
  await updateRefs(repo, names.map((name) => ({ name, to, reason: "" })));
  const input = names.map((name) => `update ${name} ${to}\n`).join("");
  await twin.exec(["git", "update-ref", "--stdin"], { input });
  assertEquals(await dir.git("show-ref", "-d"), await twin.git("show-ref", "-d"));
  assertEquals(await dir.sh("find .git/refs/tags -mindepth 1"), "");
});

Deno.test("a large update still sees each file, directory and log that is there", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HISTORY} git tag --create-reflog t/logged old; git tag t/dir/x`);
  using repo = dir.open();
  const to = repo.refs.oid("HEAD");
  const update = (name, expected) => ({ name: `refs/tags/t/${name}`, to, expected, reason: "r" });
  const many = Array.from({ length: 200 }, (_, i) => update(i));
  await assertRejects(() => updateRefs(repo, [...many, update("logged", null)]), Error, "exists");
  await assertRejects(() => updateRefs(repo, [...many, update("dir")]), Error, "t/dir/x");
  await updateRefs(repo, [...many, update("logged")]);
  assertEquals(await dir.git("rev-parse", "t/logged"), `${to}\n`);
  assertEquals(await dir.git("rev-parse", "t/logged@{1}"), await dir.git("rev-parse", "old"));
});

Deno.test("a linked worktree shares branches, and keeps HEAD and bisection to itself", async () => {
  using box = new Sandbox();
  const main = await box.repo(`${HISTORY} git worktree add -q ../linked old`);
  using repo = box.dir("linked").open();
  const to = repo.refs.oid("refs/heads/main");
  await updateRefs(
    repo,
    ["HEAD", "refs/bisect/bad"].map((name) => ({ name, to, reason: "moved" })),
  );
  assertEquals(
    await main.git("rev-parse", "old", "worktrees/linked/refs/bisect/bad"),
    `${to}\n${to}\n`,
  );
  assertEquals(await main.git("for-each-ref", "refs/bisect"), "");
  assertEquals(await box.dir("linked").git("log", "-g", "-1", "--format=%gs"), "moved\n");
});
