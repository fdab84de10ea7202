/** The library's reads of single values and writes from values, held to git's plumbing. */
import { assertEquals, assertRejects } from "@std/assert";
import * as gitsnap from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  mkdir d e; printf '\\357\\273\\277one\\r\\n\\377' > d/a; echo b > b; echo c > e/c; git add .
  git commit -qm one; git tag -am v1 v1; echo two > d/a; git commit -qam two`;

Deno.test("a file, a revision and the current branch are read as git reads them", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  using repo = dir.open();
  const old = { path: "d/a", revision: "v1" };
  assertEquals((await gitsnap.readFile(repo, old)).toHex(), "efbbbf6f6e650d0aff");
  assertEquals(await gitsnap.readTextFile(repo, { path: "d/a" }), "two\n");
  assertEquals(
    await gitsnap.writeBlob(repo, { content: await gitsnap.readTextFile(repo, old) }) + "\n",
    await dir.git("rev-parse", "v1:d/a"),
  );
  const revisions = ["HEAD~", "v1", "v1^{commit}", "main:d"];
  const oids = await Array.fromAsync(
    revisions,
    (revision) => gitsnap.resolveRevision(repo, { revision }),
  );
  assertEquals(oids.join("\n") + "\n", await dir.git("rev-parse", ...revisions));

  assertEquals(gitsnap.currentBranch(repo), "main");
  await dir.git("switch", "-q", "--detach");
  assertEquals(gitsnap.currentBranch(repo), undefined);
  await dir.git("switch", "-q", "--orphan", "new/born");
  assertEquals(gitsnap.currentBranch(repo), "new/born");
});

for (const format of ["sha1", "sha256"]) {
  Deno.test(`a commit from values is the one that git's plumbing makes: ${format}`, async () => {
    using box = new Sandbox();
    const dir = await box.repo(HISTORY, { flags: `--object-format=${format}` });
    using repo = dir.open();
    const blob = await gitsnap.writeBlob(repo, { content: "new\n" });
    const entries = [
      { path: "d/deep/run", oid: blob, mode: "100755" },
      { path: "d.txt", oid: blob },
      { path: "e/c", oid: null },
    ];
    const tree = await gitsnap.writeTree(repo, { base: "HEAD", entries });
    const listed = await Array.fromAsync(
      gitsnap.lsTree(repo, { tree, recursive: true, trees: true }),
    );
    assertEquals(await gitsnap.writeTree(repo, { entries: listed.reverse() }), tree);

    const author = { name: "A", email: "a@example.com", timestamp: 1e9, timezone: "+0530" };
    const committer = { ...author, name: "C" };
    const parents = ["HEAD", "v1", "main"];
    const oid = await gitsnap.writeCommit(repo, { tree, parents, message: "m", author, committer });
    await gitsnap.writeRef(repo, {
      name: "refs/heads/x",
      target: oid,
      expected: null,
      reflogMessage: "why",
    });
    const [ours, gits, reflog] = (await dir.sh(`
      git update-index --add --cacheinfo 100755,${blob},d/deep/run --cacheinfo 100644,${blob},d.txt
      git rm -q --cached e/c; git rev-parse x
      for role in AUTHOR COMMITTER; do
        export GIT_\${role}_EMAIL=a@example.com GIT_\${role}_DATE='1000000000 +0530'
      done
      GIT_AUTHOR_NAME=A GIT_COMMITTER_NAME=C git commit-tree -m m -p HEAD -p v1^0 $(git write-tree)
      git reflog --format=%gs x`)).split("\n");
    assertEquals([ours, gits, reflog], [oid, oid, "why"]);
    await dir.fsck();
    await gitsnap.writeRef(repo, { name: "refs/heads/x", target: null, expected: oid });
    assertEquals(await dir.git("branch", "--list", "x"), "");
  });
}

Deno.test("values that would damage the repository are refused", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  using repo = dir.open();
  const before = await dir.state();
  const [oid, absent] = [
    await gitsnap.resolveRevision(repo, { revision: "HEAD:b" }),
    "1".repeat(40),
  ];
  const tree = (...entries) => ["writeTree", { entries }];
  const ref = (name, target, expected) => ["writeRef", { name, target, expected }];
  for (
    const [code, name, options] of [
      ["not_found", "readFile", { path: "nothing" }],
      ["wrong_object_type", "readFile", { path: "d" }],
      ["bad_revision", "readFile", { path: "b", revision: "nothing" }],
      ["bad_revision", "resolveRevision", { revision: "v1..main" }],
      ...["", "/a", "a/", "a//b", "../a", ".git/config", "a\0b"]
        .map((path) => ["unsafe_path", ...tree({ path, oid })]),
      ["invalid_argument", ...tree({ path: "a", oid }, { path: "a", oid })],
      ["invalid_argument", ...tree({ path: "a/b/c", oid }, { path: "a", oid })],
      ["invalid_argument", ...tree({ path: "a", oid: oid.slice(0, 7) })],
      ["missing_object", ...tree({ path: "a", oid: absent })],
      ["wrong_object_type", ...tree({ path: "a", oid, mode: "040000" })],
      ["bad_revision", "writeCommit", { tree: oid, parents: [], message: "m" }],
      ["bad_revision", "writeCommit", { tree: "HEAD", parents: [absent], message: "m" }],
      ["invalid_ref_name", ...ref("main", "HEAD")],
      ["invalid_ref_name", ...ref("refs/../config", "HEAD")],
      ["invalid_argument", ...ref("HEAD", null)],
      ["wrong_object_type", ...ref("refs/heads/x", "v1")],
      ["missing_object", ...ref("refs/tags/x", absent)],
      ["ref_moved", ...ref("refs/heads/main", "HEAD~", absent)],
      ["ref_moved", ...ref("refs/heads/main", "HEAD~", null)],
    ]
  ) {
    const label = `${name} ${JSON.stringify(options)}`;
    const error = await assertRejects(() => gitsnap[name](repo, options), Error, "", label);
    assertEquals(error.code, code, label);
  }
  assertEquals(await dir.state(), before);
});
