import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { diff } from "../../src/ops/diff.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const FORMATS = [
  [],
  ["-U0"],
  ["--color"],
  ["--stat", "--summary", "-p"],
  ["--stat=40", "--color"],
  ["--shortstat"],
  ["--numstat"],
  ["--numstat", "-z"],
  ["--name-only"],
  ["--name-status"],
  ["--name-status", "-z"],
  ["--raw"],
  ["--quiet", "#exit=1"],
];

async function sameInEveryFormat(repo, ...args) {
  for (const format of FORMATS) await repo.same("diff", ...format, ...args);
}

/** One commit, and then every kind of change to it in the worktree. */
const EVERY_CHANGE = String.raw`
  mkdir -p src/old dir
  printf 'int main(void)\n{\n' > main.c; seq 30 >> main.c
  seq 100 140 > src/old/moved; seq 200 240 > edited-and-moved; echo gone > gone
  echo x > mode; echo x > becomes-link; ln -s a link; printf 'a\0b' > binary; : > empty
  printf 'one\ntwo' > no-newline; printf 'a\r\nb\r\n' > crlf; printf 'caf\351\n' > latin1
  echo 1 > 'with space'; echo 1 > 日本語; echo 1 > $'tab\t"quote'; echo 1 > dir/file
  git add . && git commit -qm first
  sed -i 's/^5$/five /; s/^25$/ \ttwenty-five/' main.c; printf '\n\n' >> main.c
  mv src/old src/new; mv edited-and-moved src/a-long-name-that-has-to-be-cut-in-a-narrow-stat
  echo more >> src/a-long*; chmod +x src/a-long* mode; rm gone empty becomes-link
  ln -s mode becomes-link; ln -sfn b link; printf 'a\0bc' > binary; seq 500 900 > added
  printf 'one\n2' > no-newline; printf 'a\r\nc\r\n' > crlf; printf 'th\351\n' >> latin1
  for name in with* 日本語 tab*; do echo 2 >> "$name"; done
  rm -r dir; echo now a file > dir
`;

unixTest("diff shows the worktree, the index and commits as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(EVERY_CHANGE);
  await sameInEveryFormat(repo);
  await repo.sh("git add -N added src");
  await repo.same("diff", "--stat", "-p");
  await repo.same("diff", "--cached", "--stat", "-p");
  await repo.sh("git add -A; echo again >> main.c; git show HEAD:crlf > crlf");
  await repo.same("diff", "HEAD", "--raw", "-p");
  await sameInEveryFormat(repo, "--staged");
  await repo.sh("git commit -qm second; git gc -q");
  await sameInEveryFormat(repo, "HEAD^", "HEAD");
  for (
    const flags of [
      "--no-renames --stat",
      "-M100% --summary",
      "-M99 --summary",
      "--diff-filter=RT",
      "--diff-filter=dm --name-status",
      "--full-index --no-prefix -a",
      "--exit-code -s #exit=1",
    ]
  ) await repo.same("diff", ...flags.split(" "), "HEAD^..HEAD");
  await repo.same("diff", "HEAD^!", "--", "*.c", "src");
  await repo.dir("src").same("diff", "--stat", "HEAD^", "--", ".", ":!new");
  await repo.same("diff", "HEAD^:main.c", "HEAD:main.c");
  await repo.same("diff", "HEAD^:gone", "HEAD:dir");
  await repo.same("diff", "HEAD^:src", "HEAD:src");
});

unixTest("git applies gitsnap's patch", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${EVERY_CHANGE}\ngit checkout binary; git add -A`);
  const tree = await repo.git("write-tree");
  box.write({ patch: await repo.gitsnap("diff", "--cached") });
  await repo.sh("git reset -q --hard; git apply --index --whitespace=nowarn ../patch");
  assertEquals(await repo.git("write-tree"), tree);
});

Deno.test("diff follows git's settings and attributes", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    String.raw`
    printf 'class A:\n    def f(self):\n' > a.py; printf '= Title\ntext\n' > b.doc
    for name in a.py b.doc hidden; do seq 9 | sed 's/^/        /' >> $name; done
    printf '\nnul\0\n' > forced; echo a > text.txt; seq 50 > source
    git add . && git commit -qm first
    printf '*.py diff=python\n*.doc diff=doc\nhidden binary\nforced diff\n*.txt text\n' > .gitattributes
    git config diff.doc.xfuncname '^= (.*)$'
    cp source copy; git add copy
    for name in a.py b.doc hidden forced source; do echo more >> $name; done
    printf 'a\r\nb\r\n' > text.txt
  `,
    { flags: "--object-format=sha256" },
  );
  assertStringIncludes(await repo.same("diff", "--stat", "-p"), "@@ def f(self):");
  for (
    const setting of [
      "diff.context=1",
      "diff.noprefix",
      "diff.mnemonicPrefix",
      "diff.suppressBlankEmpty",
      "diff.renames=copies",
      "diff.statGraphWidth=10",
      "core.abbrev=12",
      "core.bigFileThreshold=30",
    ]
  ) await repo.same("-c", setting, "diff", "--stat", "-p", "HEAD", "--", ":!*.txt");
});

Deno.test("diff can ignore white space", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf 'a b\nc d\ne\nf\n' > mixed; echo a > only-space; git add .
    printf 'a  b\ncd\ne \r\ng' > mixed; echo 'a ' > only-space
  `);
  for (const flag of ["-w", "-b", "--ignore-space-at-eol"]) {
    await repo.same("diff", flag, "--stat", "-p");
    await repo.same("diff", flag, "--quiet", "only-space");
  }
});

Deno.test("diff refuses by name what it would print differently", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    "echo a > f; git add f; echo b > f; echo 'f diff=x' > .gitattributes",
  );
  const { code, stderr } = await repo.tryGitsnap("-c", "diff.orderFile=order", "diff");
  assertEquals(code, 128);
  assertStringIncludes(stderr, "diff.orderFile");
  await repo.same("-c", "diff.x.textconv=program", "diff", "--no-textconv");
  await repo.same("-c", "diff.external=program", "diff", "--no-ext-diff");
  await repo.same("diff", "--cached");
  await repo.same("diff", "nonesuch", "#exit=128");
  await repo.same("diff", "--diff-filter=Q", "#exit=129");
});

Deno.test("diff of three dots starts at the merge base", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo a > a; git add .; git commit -qm base; git branch topic
    echo b > b; git add .; git commit -qm main
    git switch -q topic; echo c > c; git add .; git commit -qm topic; echo more >> a
    git branch alone $(git commit-tree -m alone HEAD^{tree})
  `);
  for (
    const args of [
      "main...topic",
      "...main",
      "main..",
      "--merge-base main",
      "alone...main #exit=128",
    ]
  ) {
    await repo.same("diff", ...args.split(" "));
  }
});

Deno.test("diff during a conflict, and show of the merge, combine both sides", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    (echo 'function one'; seq 40) > both; seq 5 > deleted; printf '\0' > binary; echo a > clean
    git add .; git commit -qm base; git switch -qc topic
    sed -i 's/^8$/theirs/; s/^20$/only theirs/; /^39$/d' both; git rm -q deleted
    printf '\0t' > binary; echo t > added; echo b > clean; git add .; git commit -qm topic
    git switch -q main; sed -i 's/^8$/ours/; s/^30$/only ours/' both; echo 6 >> deleted
    printf '\0o' > binary; echo o > added; git add .; git commit -qm main
    ! git merge topic; echo c > clean
  `);
  for (
    const flag of ["-p", "-U0", "--color", "--raw", "--numstat", "--shortstat", "--quiet #exit=1"]
  ) {
    await repo.same("diff", ...flag.split(" "));
    await repo.same("diff", ...flag.split(" "), "--cached");
  }
  // Git 2.39 forgets the newline after "Unmerged".
  const stat = (await repo.git("diff", "--stat")).replace(/Unmerged\n?/g, "Unmerged\n");
  assertEquals(await repo.gitsnap("diff", "--stat"), stat);
  await repo.same("diff", "HEAD");
  await repo.same("diff", "--name-only", "--diff-filter=U");
  await repo.sh(`
    sed -i '/^[<=>]/d; s/^38$/new/' both; chmod +x clean; rm added; echo evil > evil
  `);
  await repo.same("diff");
  await repo.sh("git add -A; git commit -qm merge");
  for (const flags of ["-p", "--raw", "--name-status", "--stat"]) await repo.same("show", flags);
});

Deno.test("diff shows submodules that moved or are dirty", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    for name in moved dirty untracked; do
      git init -q $name; (cd $name; echo a > f; git add f; git commit -qm a)
    done
    git add . 2> /dev/null; git commit -qm first
    git -C moved commit -q --allow-empty -m b; echo b > dirty/f; echo new > untracked/new
  `);
  await sameInEveryFormat(repo);
  await repo.same("diff", "HEAD");
  await repo.same("-c", "diff.ignoreSubmodules=all", "diff");
  await repo.git("add", "moved");
  await repo.same("-c", "diff.ignoreSubmodules=all", "diff", "--cached");
});

Deno.test("renames are scored and limited as in git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    mkdir a b; for n in 1 2 3 4 5 6 7; do seq $n"00" $n"60" > a/$n; echo same > a/same$n; done
    seq 2000 2050 | tr '\n' ' ' > a/one-line; seq 3000 3050 > a/crlf
    git add .; git commit -qm first
    for n in 1 2 3 4 5 6 7; do tail -n +$((n * 5)) a/$n > b/x$n; echo same > b/same$((n + 2)); done
    (cat a/one-line; echo end) > b/one-line; sed 's/$/\r/' a/crlf > b/dos
    rm -r a; git add -A
  `);
  await repo.same("diff", "--cached", "--name-status");
  await repo.same("diff", "--cached", "--name-status", "-C");
  await repo.same("diff", "--cached", "--name-status", "-l2");
  const { stderr } = await repo.tryGitsnap("-c", "diff.renameLimit=2", "diff", "--cached");
  assertStringIncludes(stderr, "diff.renameLimit to at least 9");
});

Deno.test("a last line without a newline counts towards a rename, as since git 2.44", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf 'old\n%036d' 0 > a; git add a; git commit -qm first
    git mv a b; printf 'new\n%036d' 0 > b; git add b
  `);
  assertEquals(await repo.gitsnap("diff", "--cached", "--name-status"), "R090\ta\tb\n");
});

Deno.test("an added file is a candidate for only its four best sources", async () => {
  using box = new Sandbox();
  // Source 5 is like `last`, but ranks behind four that better successors take.
  const repo = await box.repo(`
    for n in 1 2 3 4 5; do (seq 100 160; seq $n"000" $n"00"$n) > old$n; done
    git add .; git commit -qm first
    for n in 1 2 3 4; do (cat old$n; echo) > new$n; done
    seq 100 160 > last; rm old*; git add -A
  `);
  await repo.same("diff", "--cached", "--name-status");
  assertStringIncludes(await repo.gitsnap("diff", "--cached", "--name-status"), "A\tlast\n");
});

Deno.test("the library and --json give the same typed hunks", async () => {
  using box = new Sandbox();
  const dir = await box.repo("printf 'a\\nb\\n' > f; git add f; printf 'a\\nc' > f");
  using repo = await dir.open();
  const files = await Array.fromAsync(diff(repo));
  assertEquals(JSON.parse(await dir.gitsnap("diff", "--json")), JSON.parse(JSON.stringify(files)));
  assert(files[0].unstaged);
  assertEquals(files[0].after.oid, (await dir.git("hash-object", "f")).trim());
  assertEquals(files[0].hunks, [{
    before: [{ start: 1, count: 2 }],
    after: { start: 1, count: 2 },
    heading: "",
    lines: [{ marker: " ", text: "a\n" }, { marker: "-", text: "b\n" }, { marker: "+", text: "c" }],
  }]);
});
