import { assert, assertEquals } from "@std/assert";
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";
import { readIndex } from "../../src/store/index/io.ts";
import { assertRefused, likeGit, TWO_BRANCHES } from "../support/checkout.ts";
import { linuxTest, unixTest } from "../support/platform.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const SUBMODULE = `git update-index --add --cacheinfo 160000,$(git rev-parse HEAD),sub
  git commit -qm sub; mkdir sub`;
const ATTRIBUTES = `git checkout -q other; echo 'added eol=crlf\nedited eol=crlf' > .gitattributes
  git add .; git commit -qm attributes; git checkout -q main`;

likeGit("config, attributes and sparse patterns decide what is written", TWO_BRANCHES, [
  ["git config core.autocrlf true", "switch other"],
  [ATTRIBUTES, "switch other", "switch main"],
  ["git config core.symlinks false", "switch other", "switch main"],
  ["git config core.fileMode false; chmod +x edited", "switch other"],
  ["git sparse-checkout set dir", "switch other", "reset --hard main", "reset -q other"],
  ["git sparse-checkout set --no-cone '/*' '!b' '!/added'", "switch other"],
  ["git sparse-checkout set dir; echo /gone/ >> .git/info/sparse-checkout", "checkout main"],
  [SUBMODULE, "switch other", "switch main"],
  [`${SUBMODULE}; touch sub/mine`, "switch other"],
]);

/** Stores a tree of `[mode, name, oid]` exactly as given. */
function rawTree(opened, entries) {
  const parts = entries.flatMap((
    [mode, name, oid],
  ) => [encodeText(`${mode} ${name}\0`), Uint8Array.fromHex(oid)]);
  return opened.objects.write("tree", concatBytes(parts));
}

linuxTest("hostile and damaged trees are refused before anything is written", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo a > a; git add a; git commit -qm one");
  using opened = repo.open();
  const blob = await opened.objects.write("blob", encodeText(".git"));
  const inner = await rawTree(opened, [["100644", "config", blob]]);
  const names = ["..", ".", ".git", ".GIT", "git~1", ".git. ", ".git::$INDEX_ALLOCATION"];
  const cases = [
    ...[...names, ".g\u200cit", "x\\.git", "x/y", "/x"].map((name) => [[["40000", name, inner]]]),
    [[["120000", "x", blob], ["40000", "x", inner]]],
    [[["120000", ".gitmodules", blob]]],
    [[["120000", "X", blob], ["40000", "x", inner]]],
    [[["100644", "X", blob], ["100644", "x", blob]]],
    [[["100644", "b", blob], ["100644", "x", "1".repeat(40)]], "missing_object"],
    [[["100644", "b", blob], ["100644", "x".repeat(256), blob]], "io"],
  ];
  await repo.git("config", "core.ignoreCase", "true");
  const before = await repo.state();
  for (const [entries, code = "unsafe_path"] of cases) {
    const tree = await rawTree(opened, entries);
    const commit = (await repo.git("commit-tree", "-m", "bad", tree)).trim();
    for (const command of ["checkout", "reset --hard", "restore . -s", "checkout --into out"]) {
      const { stdout } = await repo.tryGitsnap("--json", ...command.split(" "), commit);
      assertEquals(JSON.parse(stdout).error?.code, code, `${command} ${entries}`);
    }
  }
  assertEquals(await repo.state(), before);
});

unixTest("nothing is written or deleted through a symlink", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}
    mv dir gone ..; ln -s ../dir ../gone .; ln -sf ../dir/a edited`);
  await assertRefused(repo, "switch other", "local_changes");
  await repo.gitsnap("rm", "-f", "gone/x");
  await repo.gitsnap("switch", "-f", "other");
  assertEquals(await box.sh("cat dir/* gone/*"), "dir/a\ndir/b\ngone/x\n");
  assertEquals(await repo.git("status", "-s"), "?? gone\n");
});

Deno.test("a repository that git would destroy is spared", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\ngit init -q swap/inner`);
  await assertRefused(repo, "switch -f other", "local_changes");
});

Deno.test("a second attempt finishes an interrupted switch", async () => {
  using box = new Sandbox();
  const repo = await box.repo(TWO_BRANCHES);
  const expected = await repo.copy("expected");
  await expected.git("switch", "-q", "other");
  await repo.sh(`rm -r gone swap file dir/b; mkdir file; echo new | tee edited added swap
    printf ne > file/.x.gitsnap-draft`);
  await repo.gitsnap("switch", "other");
  assertEquals(await repo.state(), await expected.state());
});

unixTest("many files are written with few descriptors, stat data and a cache tree", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m empty; git checkout -qb full
    for d in {1..12}; do mkdir $d; for f in {1..100}; do echo $((f % 9)) > $d/$f; done; done
    head -c 17000000 /dev/zero > large; git add .; git commit -qm full; git checkout -q main`);
  await repo.sh(`ulimit -n 100; ${GITSNAP.map((word) => `'${word}'`).join(" ")} switch -q full`);
  using opened = repo.open();
  const { cacheTree, entries } = await readIndex(opened);
  assertEquals(`${cacheTree.known?.oid}\n`, await repo.git("rev-parse", "full^{tree}"));
  assert(entries.every(({ stat }) => stat.size > 0));
  assertEquals(await repo.git("diff-files", "--name-only"), "");
  assertEquals(await repo.sh("rm .git/index; git reset -q; git status -s"), "");
});
