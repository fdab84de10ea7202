import { assertEquals, assertStringIncludes } from "@std/assert";
import { lockIndex } from "../../src/store/index/io.ts";
import { writeIndexTree } from "../../src/store/index/write_tree.ts";
import { Sandbox } from "../support/sandbox.ts";

const FILES = `
  mkdir -p config deep/er; echo 1 | tee config/a config.txt config0 deep/er/b 日本語 😀 ～ run
  chmod +x run; ln -s run link; find . -name .git -prune -o -exec touch -hd 2001-01-01 {} +; git add .
`;

const CONFLICTS = `
  git commit -qm base; git checkout -qb side; echo 2 | tee run config0; git commit -qam side
  git checkout -q main; echo 3 | tee run config0; git commit -qam main; git merge side || git add run
  touch -d 2001-01-01 run config0; git update-index -q --unmerged --refresh
`;

const INDEXES = {
  "version 2 with a cache tree": "git write-tree",
  "version 3":
    "touch new; git add -N new; git update-index --skip-worktree run; git update-index --assume-unchanged link",
  "version 4": "git update-index --index-version 4; git write-tree",
  "a path of over 4,095 bytes": `git update-index --add --cacheinfo 100644,$(git rev-parse :run),${
    "long/".repeat(900)
  }x`,
  "conflicts, open and resolved": CONFLICTS,
};

for (const format of ["sha1", "sha256"]) {
  for (const [name, script] of Object.entries(INDEXES)) {
    Deno.test(`an index is written again byte for byte: ${name} (${format})`, async () => {
      using box = new Sandbox();
      const dir = await box.repo(FILES + script, { flags: `--object-format=${format}` });
      await dir.same("ls-files", "-st");
      const before = Deno.readFileSync(dir.join(".git/index"));
      using repo = dir.open();
      using locked = await lockIndex(repo);
      locked.index.isDirty = true;
      await locked.commit();
      assertEquals(Deno.readFileSync(dir.join(".git/index")).toHex(), before.toHex());
    });
  }
}

Deno.test("the index's trees are git's, in git's order", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${FILES} touch deep/new; git add -N deep/new`);
  const expected = await (await dir.copy("twin")).git("write-tree");
  using repo = dir.open();
  using locked = await lockIndex(repo);
  assertEquals(`${await writeIndexTree(repo.objects, locked.index)}\n`, expected);
  await locked.commit();
  assertEquals(await dir.git("write-tree"), expected);
  await dir.fsck();
});

Deno.test("git commits what gitsnap staged, though the index had a cache tree", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FILES} git commit -qm one; echo new > deep/er/b; rm -r config`);
  await repo.gitsnap("add", "-A");
  await repo.git("commit", "-m", "two");
  assertEquals(
    await repo.git("diff", "--name-status", "HEAD~", "HEAD"),
    "D\tconfig/a\nM\tdeep/er/b\n",
  );
});

Deno.test("each program trusts the stat data that the other wrote", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    `${FILES} git commit -qm one; touch -d '2002-01-01 0:0:1.123456789' run; git add run`,
  );
  const before = repo.read(".git/index");
  assertEquals([await repo.gitsnap("status", "-s"), repo.read(".git/index")], ["", before]);
  await repo.write({ ".git/index": null }).gitsnap("add", ".");
  await repo.git("diff-files", "--quiet");
});

for (const [adder, rewriter] of [["git", "gitsnap"], ["gitsnap", "git"], ["gitsnap", "gitsnap"]]) {
  Deno.test(`an edit in the instant of ${adder}'s add is seen, also after ${rewriter}'s`, async () => {
    using box = new Sandbox();
    const stopClock = "touch -d 2001-01-01";
    const repo = await box.repo(`git config core.trustCtime false; echo 1 > a; ${stopClock} a`);
    await repo[adder]("add", "a");
    await repo.sh(`echo 2 > a; touch b; ${stopClock} a .git/index`);
    const readOnly = repo.withEnv({ GIT_OPTIONAL_LOCKS: "0" });
    assertEquals(await readOnly.same("status", "-s", "a"), "AM a\n");
    await repo[rewriter]("add", "b");
    assertEquals(await readOnly.same("status", "-s", "a"), "AM a\n");
  });
}

const REFUSED = {
  "a split index": "git update-index --split-index",
  "a sparse index": "git commit -qm one; git sparse-checkout set --sparse-index config",
  "its checksum is wrong": "printf X | dd of=.git/index bs=1 seek=20 conv=notrunc",
  "ends too early": "truncate -s 100 .git/index",
};

for (const [message, script] of Object.entries(REFUSED)) {
  Deno.test(`an index is refused and left alone: ${message}`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(`${FILES} ${script}; touch new`);
    const before = repo.read(".git/index");
    const { code, stderr } = await repo.tryGitsnap("add", "new");
    assertStringIncludes(stderr, message);
    assertEquals([code, repo.read(".git/index"), repo.exists(".git/index.lock")], [
      128,
      before,
      false,
    ]);
  });
}

Deno.test("ls-files lists what git lists", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FILES} ${CONFLICTS}
    echo 22 > config.txt; rm deep/er/b; mkdir new; touch new/a new/b.o config/c; git init -q inner
    printf '*.o\\nrun\\n' > .gitignore
  `);
  const lines = [
    "-z",
    "-s",
    "-u",
    "-m",
    "-d",
    "-o",
    "-cdmot",
    "-o --exclude-standard",
    "-oi --exclude-standard",
    "-ci --exclude-standard",
    "-i #exit=128",
    "--full-name",
  ];
  for (const dir of [repo, repo.dir("config")]) {
    for (const line of lines) await dir.same("ls-files", ...line.split(" "));
    const exit = `#exit=${dir === repo ? 1 : 0}`;
    await dir.same("ls-files", "--error-unmatch", "a", exit);
    await dir.same("ls-files", "-o", "--error-unmatch", "c", exit);
  }
  const explained = await repo.gitsnap("ls-files", "--verbose", "link");
  assertStringIncludes(explained, "a symbolic link");
  assertStringIncludes(explained, "2001-01-01T");
});

Deno.test("hash-object gives git's ids, inside a repository and outside", async () => {
  using box = new Sandbox();
  await box.write({ plain: "1\r\n" }).same("hash-object", "plain");
  await box.same("-c", "core.autocrlf=true", "hash-object", "plain");
  await box.same("hash-object", "-w", "plain", "#exit=128");
  const repo = await box.repo(`${FILES} git commit -qm one; echo '*.txt text' > .gitattributes
    git cat-file commit HEAD > commit; git cat-file tree HEAD: > tree; printf '1\\r\\n' > dos.txt
  `);
  const lines = [
    "dos.txt link ../plain",
    "--no-filters dos.txt",
    "--path x.txt ../plain",
    "-t commit commit",
    "-t tree tree",
    "-t tree run #exit=128",
    "-t commit run #exit=128",
    "-t tag run #exit=128",
    "-t thing run #exit=128",
    "missing #exit=128",
    "config #exit=128",
  ];
  for (const line of lines) await repo.same("hash-object", ...line.split(" "));
  const { stdout } = await repo.spawnGitsnap(["hash-object", "-w", "--stdin"], {
    input: "new\r\n",
  });
  assertEquals(await repo.git("cat-file", "blob", stdout.trim()), "new\r\n");
});
