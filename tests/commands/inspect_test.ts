import { assertEquals } from "@std/assert";
import { unixTest } from "../support/platform.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";
import { sameForEach, sampleRepo, STORAGES } from "../support/history.ts";

for (const [storage, make] of STORAGES) {
  Deno.test(`cat-file, ls-tree, show-ref and describe answer as git does (${storage})`, async () => {
    using box = new Sandbox();
    const repo = await make(box);
    const absent = (await repo.git("rev-parse", "HEAD")).trim().replace(/./g, "1");
    await sameForEach(
      repo,
      `
      cat-file -t nested
      cat-file -s HEAD:src/renamed.txt
      cat-file -p HEAD~1
      cat-file -p HEAD:
      cat-file -p HEAD:image.bin
      cat-file tree nested
      cat-file commit v1.0
      cat-file blob HEAD #exit=128
      cat-file nonsense HEAD #exit=128
      cat-file -e HEAD
      cat-file -e ${absent} #exit=1
      cat-file -e nothing #exit=128
      cat-file -t ${absent} #exit=128
      cat-file -t -s HEAD #exit=129
      ls-tree HEAD
      ls-tree -r -t -l v1.0
      ls-tree -r -z --name-only HEAD
      ls-tree -r -d --abbrev HEAD
      ls-tree -d HEAD src/ link
      ls-tree HEAD src docs/ src/deep/b.txt *.txt
      ls-tree -t --object-only HEAD src/deep/b.txt
      ls-tree of-blob #exit=128
      show-ref
      show-ref -d --head --abbrev
      show-ref --heads --tags --hash=9 -d
      show-ref main ain v1.0
      show-ref nothing #exit=1
      show-ref --verify HEAD refs/tags/v1.0 -d
      show-ref --verify main #exit=128
      show-ref --verify -q refs/heads/nothing #exit=1
      describe HEAD topic v1.1 v1.0
      describe --tags --long topic light
      describe --abbrev=0
      describe --abbrev=12 --match v1.0
      describe --exclude v1.1 --exclude nested --first-parent
      describe --exact-match #exit=128
      describe --exact-match --tags light
      describe --match none #exit=128
      describe --match none --always --dirty
      describe --dirty HEAD #exit=128`,
    );
    await sameForEach(
      repo.dir("src"),
      `
      ls-tree HEAD
      ls-tree -r -t HEAD
      ls-tree -r --full-name HEAD
      ls-tree --full-tree HEAD
      ls-tree --full-tree HEAD docs/
      ls-tree HEAD .. ../docs/`,
    );
    await sameForEach(repo.dir("src/deep"), "ls-tree -t HEAD");
    await repo.write({ "topic.txt": "changed\n" }).same("describe", "--dirty=+");
  });
}

Deno.test("cat-file takes the words size, type and pretty as modes", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo hello > a; git add a; git commit -qm One");
  for (const [word, flag] of [["size", "-s"], ["type", "-t"], ["pretty", "-p"]]) {
    assertEquals(
      await repo.gitsnap("cat-file", word, "HEAD:"),
      await repo.git("cat-file", flag, "HEAD:"),
    );
  }
  assertEquals(JSON.parse(await repo.gitsnap("cat-file", "--json", "-p", "HEAD:a")), {
    oid: (await repo.git("rev-parse", "HEAD:a")).trim(),
    type: "blob",
    size: 6,
    content: btoa("hello\n"),
  });
});

Deno.test("cat-file's batch modes answer as git's do", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box);
  const input = `HEAD\r\nnothing\n\nHEAD:image.bin\nv1.0 and  more\nHEAD:naïve "q".txt\n${
    "1".repeat(40)
  }\nHEAD:src`;
  for (const mode of ["--batch", "--batch-check=%(objectsize) %(rest) 100%% %(objecttype)"]) {
    const git = await repo.exec(["git", "cat-file", mode], { input });
    assertEquals((await repo.spawnGitsnap(["cat-file", mode], { input })).stdout, git.stdout);
  }
});

unixTest("cat-file answers one line before it is given the next", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -q --allow-empty -m One");
  const answer = await repo.sh(`
    coproc ${GITSNAP.map((word) => `'${word}'`).join(" ")} cat-file '--batch-check=%(objecttype)'
    for name in HEAD HEAD:; do echo $name >&\${COPROC[1]}; read -t 60 type <&\${COPROC[0]}; echo $type; done`);
  assertEquals(answer, "commit\ntree\n");
});
