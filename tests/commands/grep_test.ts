import { assertStringIncludes } from "@std/assert";
import { sameForEach } from "../support/history.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const FILES = String.raw`
  mkdir -p src/deep
  printf 'int main() {\n  open(a);\n  reopen(Open, open_b);\n\n  x = 10.25;\n  close(a);\n}\nopen' > src/a.c
  printf 'open\r\ncaf\xe9 open\n' > src/deep/b.txt; printf 'open\0\nopen\n' > data.bin
  echo open > 'na"me'; echo open > marked; echo 'marked binary' > .gitattributes; : > empty
  ln -s open link; echo '*.log' > .gitignore
  git add -A; git commit -qm One
  echo 'open staged' >> src/deep/b.txt; git add -A; echo 'open unstaged' >> src/deep/b.txt
  echo open | tee new x.log > /dev/null; printf 'close\r\n\r\nmain\r\n' > patterns.log
  git init -q inner; echo open > inner/file`;

unixTest("grep: patterns, sources and output are git's", async () => {
  using box = new Sandbox();
  await sameForEach(
    await box.cachedRepo(FILES),
    String.raw`grep open
    grep absent #exit=1
    grep -q open
    grep -nwi --column open src
    grep -vc open
    grep -L open
    grep -lz -I open
    grep -ah open
    grep -F 'n(a'
    grep -o -E 'op|open|open_b' src
    grep -z -n -1 close
    grep -A1 -B2 -e close -e staged
    grep -m1 -A2 -n open src
    grep --heading --break -p -e close -e caf
    grep --color -n --column -C1 -e x -e reopen -e open_ src/a.c
    -c color.grep=always -c color.grep.match=blue -c color.grep.selected=ul grep open
    -c grep.lineNumber -c grep.column -c grep.fullName -c grep.patternType=extended -C src grep 'x|y'
    grep -e open --and --not ( -e reopen --or -e staged ) src
    grep --all-match -e open -e close
    grep -f patterns.log
    grep -e open --and #exit=128
    grep ( -e open #exit=128
    grep -E '(' #exit=128
    grep open absent #exit=128
    grep open src/a.c/ #exit=128
    grep --untracked open src/a.c/ #exit=128
    grep -f absent #exit=128
    grep --cached staged
    grep -c open HEAD HEAD:src HEAD:src/a.c
    grep --cached open HEAD #exit=128
    -C src grep -c open HEAD -- .. ':!deep'
    grep --max-depth 1 -l open
    grep --max-depth 0 -l open -- src
    grep --untracked -l open
    grep --untracked --no-exclude-standard -l open
    grep --no-index -l open
    grep --no-index --exclude-standard -l open -- '*e*'
    grep --no-index open absent #exit=128
    -C .. grep open #exit=128
    -C .. -c grep.fallbackToNoIndex grep -l reopen`,
  );
});

unixTest("grep: Perl patterns", async (t) => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(FILES);
  const refused = await repo.tryGitsnap("grep", "-P", "a++");
  assertStringIncludes(refused.stderr, "'++' in a Perl pattern is not supported");
  await t.step({
    name: "match as in git",
    ignore: (await repo.tryGit("grep", "-P", "op.n")).code !== 0,
    fn: () =>
      sameForEach(
        repo,
        String.raw`grep -Po '\d+\.\d{1,2}?' src/a.c
        grep -Po '(?i)(?<=\()(?:o|a)\w*?(?=[,)])' src/a.c
        grep -Po 'x\h=\x20\K[[:digit:]\-]+' src/a.c
        grep -Po '^(?!.*close)(\W+?\w)+?\Qpen(\E' src/a.c
        log -P --grep=\AO\w+\z --oneline`,
      ),
  });
});

Deno.test("grep: submodules", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git init -q sub; echo word | tee top > sub/file
    git -C sub add file; git -C sub commit -qm Sub; git submodule -q add ./sub; git add top
    git commit -qm Top; echo word two >> sub/file`);
  await sameForEach(
    repo,
    `grep word
    grep --recurse-submodules word -- '*le'
    -c submodule.recurse grep word HEAD`,
  );
});
