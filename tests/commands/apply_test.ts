import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { replaceFiles } from "../../src/worktree/checkout/replace_files.ts";
import { describeFiles } from "../support/files.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

/** A commit, and in `../all` a patch with every kind of change to it. */
const EVERY_CHANGE = String.raw`
  mkdir -p src/old dir; seq 40 > text; seq 100 140 > src/old/moved; seq 200 240 > source
  echo gone > gone; echo x | tee mode becomes-link dir/file > 'with space'; echo y > $'tab\t日本'
  ln -s a link; printf 'a\0b' > binary; printf 'one\ntwo' > unended; printf 'a\r\nb\r\n' > crlf
  echo '*.txt text eol=crlf' > .gitattributes; printf '1\r\n2\r\n' > dos.txt; printf 'caf\351\n' > latin1
  git add . 2>&1; git commit -qm first
  sed -i 's/^5$/five/; s/^30$/thirty/' text; mv src/old src/new; cp source copy; echo 2 >> source
  rm -r gone becomes-link dir; echo file > dir; ln -s mode becomes-link; ln -sfn b link; : > empty
  chmod +x mode; printf 'a\0c' > binary; printf 'one\n2' > unended; printf 'c\r\n' | tee -a crlf >> dos.txt
  echo 2 | tee -a with* latin1 >> tab*; git add -A; git diff --cached --binary -C > ../all
  git reset -q --hard`;

const newFile = (path, mode = "100644", line = "x") =>
  `diff --git a/${path} b/${path}\nnew file mode ${mode}\n--- /dev/null\n+++ b/${path}\n` +
  `@@ -0,0 +1 @@\n+${line}\n\\ No newline at end of file\n`;

/** As `sameEffect`. `git apply --index` takes a copied file for a changed one until it is refreshed. */
async function sameApply(repo, args, code = 0) {
  const twin = await repo.copy(crypto.randomUUID());
  const git = await twin.exec(["sh", "-c", `git update-index -q --refresh; git apply ${args}`]);
  const ours = await repo.tryGitsnap("apply", ...args.split(" "));
  assertEquals([ours.code, git.code], [code, code], args + ours.stderr + git.stderr);
  assertEquals(await repo.state(), await twin.state(), args);
}

unixTest("apply makes every kind of change as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(EVERY_CHANGE);
  await repo.same("apply", "--stat", "--numstat", "--summary", "../all");
  await repo.same("apply", "--numstat", "-z", "--exclude=src/*", "--include=*e*", "../all");
  await repo.dir("src").same("apply", "--numstat", "../../all");
  await repo.same("apply", "-R", "--check", "../all", "#exit=1");
  await sameApply(repo, "--index ../all");
  await repo.sh("git reset -q --hard");
  await sameApply(repo, "../all");
  await sameApply(repo, "--cached ../all");
  // git can undo neither a copy nor a change of type.
  await sameApply(repo, "-R --index --exclude=source --exclude=becomes-link ../all");
});

Deno.test("apply fits hunks where git does, outside a repository too", async () => {
  using box = new Sandbox();
  const head = "--- a/f\n+++ b/f\n";
  const middle = `${head}@@ -2,3 +2,3 @@\n b\n-c\n+C\n d\n`;
  const cases = [
    ["x\nx\na\nb\nc\nd\n", middle],
    ["b\nc\nd\nx\nx\nx\nb\nc\nd\n", middle.replaceAll("2,3", "4,3")],
    ["a\nB\nc\nd\n", middle, "#exit=1"],
    ["a\nB\nc\nd\n", middle, "-C0"],
    ["a\nB\nc\nd\n", middle, "--reject", "#exit=1"],
    ["x\na\nb\n", `${head}@@ -1,2 +1,3 @@\n+0\n a\n b\n`, "#exit=1"],
    ["a\nb\nx\n", `${head}@@ -2 +2,2 @@\n b\n+c\n`, "#exit=1"],
    ["a\nb\nc\n", `${head}@@ -1,0 +2 @@\n+1\n@@ -3 +3,0 @@\n-c\n`, "--unidiff-zero"],
    ["a\nb\nc\nd\n", middle.replaceAll("2,3", "2,9"), "#exit=128"],
    ["a\nb\nc\nd\n", middle.replaceAll("2,3", "2,9"), "--recount"],
    ["a\nb  b\nc\nd\n", middle.replace(" b\n", " b\tb\n"), "--ignore-whitespace"],
    ["a\n", `${head}@@ -1 +1,3 @@\n a\n+ \tb \n+\n`, "--whitespace=fix"],
    ["a\n", `${head}@@ -1 +1,2 @@\n a\n+b \n`, "--whitespace=error", "#exit=128"],
    ["a\n", "--- f\t2020-01-01 10:00:00 +0000\n+++ f.new\n@@ -1 +1 @@\n-a\n+b\n"],
    ["a\n", "--- a/f\n+++ b/f\t1970-01-01 01:00:00.000 +0100\n@@ -1 +0,0 @@\n-a\n"],
    ["a\n", newFile("x/g"), "-p2", "--directory=sub/dir"],
    ["a\n", newFile("f"), "#exit=1"],
    ["a\n", "words\n", "#exit=128"],
    ["a\n", "words\n", "--allow-empty"],
  ];
  for (const [i, [f, patch, ...words]] of cases.entries()) {
    const [ours, theirs] = ["ours", "git"].map((name) => box.dir(name + i).write({ f, patch }));
    const args = ["apply", ...words.filter((word) => word[0] !== "#"), "patch"];
    const code = Number(words.at(-1)?.split("#exit=")[1] ?? 0);
    const codes = [(await ours.tryGitsnap(...args)).code, (await theirs.tryGit(...args)).code];
    assertEquals(codes, [code, code], `case ${i}`);
    assertEquals(await describeFiles(ours), await describeFiles(theirs), `case ${i}`);
  }
});

Deno.test("apply --3way merges, and leaves conflicts as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`seq 9 | tee a > b; git add .; git commit -qm first
    sed -i s/5/five/ a b; echo theirs > c; git add .; git diff --cached > ../patch; git reset -q --hard
    sed -i s/3/three/ a; sed -i s/5/V/ b; echo ours > c`);
  await repo.same("apply", "--3way", "../patch", "#exit=1");
  await repo.git("add", ".");
  await sameApply(repo, "--3way ../patch", 1);
  assertStringIncludes(repo.read("b"), "<<<<<<< ours\nV\n");
});

Deno.test("apply reads a patch that was saved with a BOM, CRLF or as UTF-16", async () => {
  using box = new Sandbox();
  const patch = "diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n a\n-b\n+é\n";
  const crlf = patch.replaceAll("\n", "\r\n");
  const utf16 = new Uint8Array(Uint16Array.from(`\ufeff${crlf}`, (it) => it.charCodeAt(0)).buffer);
  for (
    const [saved, end] of [[`\ufeff${patch}`, "\n"], [crlf, "\n"], [crlf, "\r\n"], [utf16, "\n"]]
  ) {
    await box.write({ f: `a${end}b${end}`, saved }).gitsnap("apply", "saved");
    assertEquals(box.read("f"), `a${end}é${end}`);
  }
});

unixTest("apply changes nothing if a path is unsafe, or a later part fails", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`mkdir ../outside full; echo x | tee ../outside/f full/f > file
    ln -s ../outside link; git add .; git commit -qm first`);
  const before = await repo.state();
  const cases = [
    [newFile("../outside/new"), "invalid path"],
    [newFile(".git/hooks/pre-commit"), "invalid path"],
    [newFile("sub/.GIT/config"), "invalid path"],
    [newFile("link/new"), "beyond a symbolic link"],
    ["--- a/link/f\n+++ b/link/f\n@@ -1 +1 @@\n-x\n+y\n", "beyond a symbolic link"],
    [newFile("made", "120000", "../outside") + newFile("made/new"), "beyond a symbolic link"],
    [newFile("made/new") + newFile("made", "120000", "../outside"), "beyond a symbolic link"],
    ["diff --git a/x b/y\ncopy from ../outside/f\ncopy to y\n", "invalid path"],
    [newFile("file/new"), "not a directory"],
    [newFile("full"), "a directory is in the way"],
    ["--- a/file\n+++ b/file\n@@ -1 +1 @@\n-other\n+y\n", "patch does not apply"],
  ];
  for (const [second, message] of cases) {
    box.write({ first: newFile("harmless"), second });
    for (const flags of [[], ["--index"]]) {
      const { code, stderr } = await repo.tryGitsnap("apply", ...flags, "../first", "../second");
      assertStringIncludes(stderr, message);
      assertEquals(code, message === "invalid path" ? 128 : 1, stderr);
    }
  }
  assertEquals(await repo.state(), before);
  assertEquals([await box.sh("ls outside"), box.read("outside/f")], ["f\n", "x\n"]);
});

Deno.test("files that were replaced are put back when a later one cannot be", async () => {
  using box = new Sandbox();
  const top = box.dir("top").write({ kept: "old", "becomes-dir": "old", "full/file": "old" });
  const before = await describeFiles(top);
  const content = { data: new Uint8Array(1), permissions: 0o666 };
  const written = new Map(["kept", "becomes-dir/sub/new", "full"].map((path) => [path, content]));
  const replacement = { written, deleted: ["becomes-dir"], directories: [] };
  assertThrows(() => replaceFiles(top.path, "", replacement), Error, "unable to write 'full'");
  assertEquals(await describeFiles(top), before);
});
