import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused } from "../support/checkout.ts";
import { allPaths } from "../support/random_trees.ts";
import { linuxTest, unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const TREE = `
  mkdir -p tracked/new empty/deeper new/deep/er built mixed/plain objects holder was-file module
  printf '*.o\\nbuilt/\\n' > .gitignore; touch tracked/file; git add .
  git update-index --add --cacheinfo 100644,$(git hash-object -w /dev/null),was-file
  git update-index --add --cacheinfo 160000,$(git hash-object /dev/null),module
  touch a a.o é tracked/{a,a.o,new/a} new/{a,deep/a,deep/er/b} built/{a,b} mixed/{a,a.o,plain/b}
  touch objects/a.o holder/a was-file/a module/a; ln -s tracked link; ln -s ../tracked new/link
  for repo in nested holder/nested; do git init -q --template= $repo; touch $repo/a; done`;

unixTest("clean chooses what git chooses", async () => {
  using box = new Sandbox();
  const repo = await box.repo(TREE);
  const cases = [
    ...["", "-d", "-x", "-X", "-dx", "-dX", "-dff", "-q", "-dx -e a", "-X -e a", "-e !a.o"],
    ...["new/deep", "*a", "new/*", "-X mixed", "-x built/a", "nested", "link/file", ". *.o"],
    "-xX #exit=128",
  ];
  for (const flags of cases) await repo.same("clean", "-n", ...flags.split(" ").filter(Boolean));
  await repo.dir("tracked").same("clean", "-nd");
  await repo.dir("tracked").same("clean", "-n", "../a");
  await repo.dir("new/deep").same("clean", "-nd", "..");
  await repo.dir("new/deep").same("clean", "-n");
  await repo.same("clean", "#exit=128");
  await repo.sameEffect("-c", "clean.requireForce=false", "clean");
  await repo.sameEffect("clean", "-fdx");
});

unixTest("clean keeps what was not asked for, where git deletes it", async () => {
  using box = new Sandbox();
  const repo = await box.repo(TREE);
  assertEquals(await repo.gitsnap("clean", "-fX", "built/a"), "Removing built/a\n");
  await repo.gitsnap("clean", "-f", "new", ":!new/deep/a");
  assertEquals(allPaths(repo, "new/"), ["new/deep/", "new/deep/a"]);

  repo.write({ "mixed/.gitignore": new Uint8Array([0xff, 0xfe, 0x61, 0]) });
  await assertRefused(repo, "clean -fdX", "bad_encoding");
  await repo.sh("mv .git new/store");
  await repo.gitsnap("--git-dir=new/store", "clean", "-ffdx");
  assert(repo.exists("new/store/HEAD") && !repo.exists("nested"));
});

linuxTest("clean goes on past what it cannot delete, and ends with 1", async () => {
  using box = new Sandbox();
  const repo = await box.repo("mkdir new; touch new/a new/$'\\xff' z");
  const { code, stdout, stderr } = await repo.tryGitsnap("clean", "-fd");
  assertEquals([code, stdout], [1, "Removing new/a\nRemoving z\n"]);
  assertStringIncludes(stderr, "not valid UTF-8");
});
