import { assertEquals } from "@std/assert";
import { diffPaths } from "../../src/mod.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const CHANGES = String.raw`
  printf 'the quick fox\n\njumps over\nthe dog\nf(a,b)==c\nsame\ngone line\nsame\nlast' > text
  printf 'a b\r\nc d\r\n' > crlf; echo x > spaces; printf '\0 \n' > binary
  printf 'crlf whitespace=cr-at-eol\ncrlf diff=letters\n' > .gitattributes; git config diff.letters.wordRegex .
  git add .; git commit -qm first
  printf 'a quick  red fox\n\nover jumps the\ndog\nf(a,x)=c\nsame\nsame\nnew\nlast one' > text
  printf 'a b\r\nc de\r\n' > crlf; printf 'x\ny \n \tz\t\n=======\n========\n\n\n' > spaces; printf '\0  \n' > binary
  git commit -qam second`;

Deno.test("word diffs and --check are git's", async () => {
  using box = new Sandbox();
  const repo = await box.repo(CHANGES);
  for (
    const line of [
      "diff --word-diff HEAD^",
      "diff --word-diff=porcelain HEAD^",
      "diff --word-diff --color -U0 HEAD^",
      "diff --word-diff-regex==|==|[a-z]+ HEAD^",
      "-c diff.wordRegex=[a-z]+ log -p --color-words",
      "show --color-words=. --word-diff=none --no-color",
      "diff --check HEAD^ #exit=2",
      "diff --check --color --exit-code HEAD^ #exit=3",
      "diff --check HEAD^ -- crlf",
      "log --check #exit=2",
    ]
  ) await repo.same(...line.split(" "));

  await repo.sh("echo 'z ' >> spaces; git stash -q");
  for (const line of ["log", "show", "diff HEAD^", "diff-tree HEAD", "stash show", "stash list"]) {
    assertEquals((await repo.tryGitsnap(...line.split(" "), "--check", "--json")).code, 2, line);
  }
  await repo.gitsnap("log", "--check", "--json", "--", "crlf");
});

unixTest("diff compares two paths on disk as git does", async () => {
  using box = new Sandbox();
  await box.sh(`mkdir -p a/sub b/sub b/swap; seq 9 | tee a/changed a/sub/same b/sub/same > b/changed
    echo x >> b/changed; seq 50 70 | tee a/old > b/new; echo 1 > a/gone; echo 2 > b/added
    echo 3 > a/swap; echo 4 > b/swap/file; ln -s x a/link; ln -s y b/link`);
  for (
    const line of [
      "a/ b",
      "a/link b/added",
      "--numstat --stat --summary a b",
      "--name-status a b",
      "--name-only a b",
      "--color-words a/changed b",
      "--quiet a b",
      `/dev/null ${box.join("a/gone")}`,
      "a/gone missing",
    ]
  ) await box.same("diff", ...line.split(" "), "#exit=1");
  await box.same("diff", "a/sub", "b/sub");
  const repo = await box.repo("echo 1 > x; echo 2 > y");
  await repo.same("diff", "--no-index", "x", "y", "#exit=1");
  await repo.same("diff", "x", "../b/added", "#exit=1");

  const options = { from: "a/gone", to: new Uint8Array(), detail: "counts" };
  const [file] = await Array.fromAsync(diffPaths({ cwd: box.path, env: box.env }, options));
  assertEquals([file.oldPath, file.path, file.deletions], ["a/gone", "-", 1]);
});
