/** The commands that scripts call to change refs and the index, and to compare. */
import { assert, assertEquals } from "@std/assert";
import { parseCase } from "../support/exit_code.ts";
import { contentsOf } from "../support/files.ts";
import { unixTest } from "../support/platform.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  mkdir -p d/sub; for f in a b c d/e d/sub/f; do seq 20 | sed "s,^,$f," >$f; done
  git add .; git commit -qm one; git tag -am v v1
  git switch -qc side; sed -i 1d a; echo s >s; git add .; git commit -qm side
  git switch -q main; git mv b moved; echo x | tee -a a >>d/sub/f; git commit -qam two -m body
  git merge -q side -m merge`;
const ZEROS = "0".repeat(40);
const rows = (text) => text.trim().split("\n").map((line) => line.trim().split(" "));

/** Plays the rows in two copies, with git and with gitsnap. `show` gives what they may change. */
async function playBoth(repo, command, table, show) {
  const twin = await repo.copy(`twin-${crypto.randomUUID()}`);
  for (const row of table) {
    const { args, code } = parseCase([command, ...row.words ?? row]);
    const options = { input: row.input };
    const git = await twin.exec(["git", ...args], options);
    const ours = await (row.input ? repo.spawnGitsnap(args, options) : repo.tryGitsnap(...args));
    const message = `${args.join(" ")}\n${git.stderr}${ours.stderr}`;
    assertEquals([git.code, ours.code, ours.stdout], [code, code, git.stdout], message);
    assertEquals(await show(repo), await show(twin), message);
  }
}

const refsOf = (repo) =>
  repo.read(".git/HEAD") + contentsOf(repo, ".git/refs") + contentsOf(repo, ".git/logs");
const indexOf = (repo) => repo.git("ls-files", "-sv");

Deno.test("symbolic-ref and update-ref do to refs and reflogs what git does", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  await playBoth(
    repo,
    "symbolic-ref",
    rows(`
    --short HEAD
    refs/heads/main #exit=128
    -q refs/heads/main #exit=1
    -q main #exit=1
    -q a..b #exit=128
    refs/heads/link refs/heads/side
    -m why HEAD refs/heads/link
    HEAD
    --no-recurse HEAD
    HEAD main #exit=128
    HEAD refs/heads/unborn
    HEAD refs/heads/main
    -d HEAD #exit=128
    -d refs/heads/side #exit=128
    -d refs/heads/link`),
    refsOf,
  );
  await playBoth(repo, "update-ref", [
    ...rows(`
      -m why refs/heads/new HEAD~ ${ZEROS}
      refs/heads/new HEAD ${ZEROS} #exit=128
      refs/heads/new HEAD side #exit=128
      refs/heads/new v1 #exit=128
      --create-reflog refs/tags/tree HEAD^{tree}
      refs/tags/tree ${ZEROS}
      HEAD HEAD~ HEAD
      -d refs/heads/new side #exit=1
      -d refs/heads/new HEAD
      -d refs/heads/absent
      refs/heads/new #exit=129`),
    {
      words: ["--stdin"],
      input:
        'start\ncreate "refs/x" side\nverify refs/y\nverify refs/tags/v1 v1\nprepare\ncommit\n' +
        "start\ndelete refs/x\nprepare\nabort\nstart\ndelete refs/tags/v1\n",
    },
    { words: ["--stdin", "#exit=128"], input: "delete refs/x\nverify refs/heads/side v1\n" },
    { words: ["--stdin", "-z"], input: "update refs/y\0side\0\0delete refs/x\0side\0" },
    ["-d", "HEAD"],
    ["--no-deref", "HEAD", "side"],
  ], refsOf);
  // Git allows these two, and then cannot read what they leave.
  for (const row of rows("update-ref -d HEAD\nsymbolic-ref refs/heads/side refs/heads/side")) {
    assertEquals((await repo.tryGitsnap(...row)).code, 128);
  }
  await repo.fsck();
});

unixTest("a prepared transaction holds its locks until the input ends", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  const script = `coproc "$@" update-ref --stdin; pid=$!
    printf 'start\\ndelete refs/heads/side\\nprepare\\n' >&\${COPROC[1]}
    read -u \${COPROC[0]}; read -u \${COPROC[0]}; echo $REPLY
    git update-ref refs/heads/side main || echo locked
    exec {COPROC[1]}>&-; wait $pid; git update-ref refs/heads/side main main^2 && echo free`;
  const { stdout } = await repo.exec(["bash", "-c", script, "-", ...GITSNAP]);
  assertEquals(stdout, "prepare: ok\nlocked\nfree\n");
});

unixTest("update-index and write-tree do to the index what git does", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: "echo 1 | tee -a a d/e new >s; rm c moved; mkdir moved; echo 2 >moved/in; ln -s d link",
  });
  const blob = (await repo.git("rev-parse", "v1:b")).trim();
  await playBoth(repo, "update-index", [
    ...rows(`
      --assume-unchanged a s --no-assume-unchanged s
      --skip-worktree d/e
      --refresh #exit=1
      -q --refresh
      --ignore-missing --really-refresh #exit=1
      d/e
      --no-skip-worktree d/e
      --assume-unchanged new #exit=128
      a new --add #exit=128
      c #exit=128
      --add d #exit=128
      --add link/e #exit=128
      --add moved/in #exit=128
      --add --replace moved/in .git/config d/
      --verbose --add new link a
      --remove c
      --chmod=+x a --chmod=-x new
      --chmod=+x link #exit=128
      --force-remove d/sub/f absent
      --cacheinfo 100644,${blob},x,y #exit=128
      --add --cacheinfo 100644,${blob},x,y --cacheinfo 100775 ${blob} new
      --add --cacheinfo 100644,${blob},a/b #exit=128
      --add --cacheinfo 100644,${blob},.git/x #exit=128
      --remove --again`),
    { words: ["--add", "-z", "--stdin"], input: "d/sub/f\0s\0" },
    {
      words: ["--index-info"],
      input: `0 ${ZEROS}\ta\n100644 ${blob} 1\ta\n100755 ${blob} 3\ta\n` +
        `100644 blob ${blob}\t"t\\tb"\n100644 ${blob}\tp\n100644 ${blob}\tp/q\n`,
    },
    ["-q", "--refresh", "#exit=1"],
    ["-q", "--unmerged", "--refresh"],
  ], indexOf);
  await repo.same("write-tree", "#exit=128");
  await repo.write({ a: "never stored" }).gitsnap("update-index", "--info-only", "a");
  await repo.same("write-tree", "#exit=128");
  await repo.gitsnap("update-index", "--force-remove", "a");
  await repo.same("write-tree", "--prefix=d/");
  await repo.same("write-tree", "--prefix=absent/", "#exit=128");
  await repo.same("write-tree");
});

Deno.test("commit-tree stores the commit that git stores", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(HISTORY)).write({ note: "# kept  \n\n\nno end" });
  for (const row of rows("-m one\n-p HEAD -p side -p HEAD -m one -F note\n-F note -m two")) {
    await repo.same("commit-tree", ...row, "v1^{tree}");
  }
  await repo.same("commit-tree", "-m", "x", "-p", "absent", "v1^{tree}", "#exit=128");
});

const PORCELAIN = ["diff.renames=true", "diff.noprefix=true", "diff.context=1", "color.ui=always"]
  .flatMap((setting) => ["-c", setting]);

Deno.test("diff-files and diff-index print what git prints, whatever porcelain's settings", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: `git mv s t; echo "1 " >>a; git add a; git show HEAD:a >a; rm c; echo n >n; git add -N n
      touch -d 2020-01-01 d/e`,
  });
  const index = repo.read(".git/index");
  for (
    const row of rows(`
      diff-files
      diff-files -p --stat
      diff-files --quiet d #exit=1
      diff-files --quiet --ignore-submodules -- moved
      diff-index HEAD
      diff-index -z --name-status -M HEAD --
      diff-index --cached --abbrev HEAD
      diff-index --exit-code -p v1 #exit=1
      diff-index --cached --merge-base side
      diff-index --check --cached HEAD -- #exit=2
      diff-index #exit=129`)
  ) await repo.same(...PORCELAIN, ...row);
  assert(index === repo.read(".git/index"));
  await repo.gitsnap("update-index", "-q", "--refresh");
  await repo.same("diff-files", "--quiet", "d");
});

Deno.test("diff-tree prints what git prints", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  for (
    const row of rows(`
      HEAD~
      -r --no-commit-id --name-only HEAD~
      -t -z HEAD~
      -M --summary HEAD~
      v1
      --root v1 d/sub
      HEAD~ -- d/absent
      HEAD~ -- d/*.c
      HEAD~ -- *f
      HEAD~ -- :!d/sub
      HEAD~ -- :(icase)D/sub
      -t HEAD~ -- *.c
      HEAD~ a/ #exit=128
      -Sx HEAD~
      -p v1 HEAD^{tree} -- d
      --quiet v1..side #exit=1
      HEAD
      --always HEAD
      -m -r HEAD
      -c HEAD
      --cc HEAD
      --merge-base HEAD~ side
      --pretty --stat HEAD~
      side^!
      -s --format=%h%s HEAD~`)
  ) await repo.same(...PORCELAIN, "diff-tree", ...row);
  // Git fails here, on trying to search a directory.
  assertEquals(
    await repo.gitsnap("diff-tree", "-t", "-Gx", "HEAD~"),
    await repo.git("diff-tree", "-r", "-Gx", "HEAD~"),
  );
  const input = await repo.sh(`git rev-list HEAD; echo text; git rev-parse HEAD v1^0 | xargs
    git rev-parse v1^{tree} side^{tree} | xargs`);
  await playBoth(repo, "diff-tree", [{ words: ["--stdin", "-r", "--root"], input }], () => "");
});
