import { assertEquals } from "@std/assert";
import { blame } from "../../src/mod.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { sameForEach, sampleRepo, tangledRepo } from "../support/history.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

/** A C file that is edited, and then reformatted by the commit with the tag `style`. */
const CODE = String.raw`
  printf 'int one(int a, int b) {\n  return a+b;\n}\nint two() {\n  return 2;\n}' > code.c
  save -m Code
  sed -i 's/return 2/return twice(1)/' code.c; save -m Twice --author 'Zoë Ünï <zoe@example.com>'
  sed -i 's/^  /\t/; s/a+b/a + b/; s/int a, /int a,\n/; $a@@@' code.c; save -m Style; git tag style
  { echo '# Styles'; git rev-parse HEAD; } > revs`;

unixTest("blame: formats, revisions and ranges of lines are git's", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, CODE);
  await sameForEach(
    repo,
    `blame src/renamed.txt
    -C src blame --porcelain renamed.txt
    blame --line-porcelain HEAD~3 -- src/renamed.txt
    blame --incremental src/renamed.txt
    blame -p 'naïve "q".txt'
    blame -fne --date=rfc code.c
    blame -b -l -t v1.1.. src/renamed.txt
    blame --root --first-parent --abbrev=10 -s src/renamed.txt HEAD~1
    blame --since=2020-09-17 --date=format:%B src/renamed.txt
    -c blame.showRoot -c blame.showEmail -c blame.date=short blame link
    blame -w code.c
    blame -L3,1 -L9,-2 -L30,+9 -L8,12 src/renamed.txt
    blame -L,2 -L/1/,/3/ -L^/main/,+2 -L31 src/renamed.txt
    blame -L:two code.c
    blame -L99 code.c #exit=128
    blame -L0 code.c #exit=128
    blame -L2,+0 code.c #exit=128
    blame -L/absent/ code.c #exit=128
    blame -L2,x code.c #exit=129
    blame src #exit=128
    blame revs #exit=128
    blame v1.0 code.c #exit=128
    blame main topic docs/guide.md #exit=128
    blame --ignore-rev style code.c
    -c blame.ignoreRevsFile=revs -c blame.markIgnoredLines -c blame.markUnblamableLines blame code.c
    blame --ignore-revs-file revs --ignore-revs-file '' code.c
    blame --ignore-revs-file code.c code.c #exit=128
    blame image.bin`,
  );
  if (!gitIsBefore("2.50")) {
    await repo.same(..."-c blame.markIgnoredLines blame -p --ignore-rev style code.c".split(" "));
  }
});

Deno.test("blame: uncommitted lines, a staged rename, line ends and textconv", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    String.raw`git mv src/renamed.txt moved.txt; sed -i '5s/.*/new/; s/$/\r/' moved.txt
    echo '*.txt text' > .gitattributes; echo '*.md diff=up' >> .gitattributes
    git config diff.up.textconv 'sed s/o/O/'
    echo fresh > fresh; git add fresh; printf 'doc\nother\n' > other; rm side.txt`,
  );
  await sameForEach(
    repo,
    `blame -s moved.txt
    blame -s fresh
    blame -s HEAD..HEAD moved.txt
    blame --contents absent fresh #exit=128
    blame HEAD docs/guide.md
    blame -s --no-textconv --contents other docs/guide.md
    blame side.txt #exit=128`,
  );
  using opened = repo.open();
  const hunks = await Array.fromAsync(blame(opened, { path: "moved.txt", ranges: ["4,5"] }));
  assertEquals(
    hunks.map(({ path, line, lines, summary, boundary }) => [path, line, lines, summary, boundary]),
    [
      ["src/a.txt", 4, ["3\n"], "First commit", true],
      ["moved.txt", 5, ["new\n"], "Version of moved.txt from moved.txt", undefined],
    ],
  );
  const printed = JSON.parse(await repo.gitsnap("blame", "--json", "-L4,5", "moved.txt"));
  assertEquals(printed[0], hunks[0]);
});

Deno.test("blame: -M and -C follow moved and copied lines", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    block() { seq -f "$1 has twenty letters %g" $2; }
    save() { git add -A; git commit -qm "$1"; }
    block kept 3 > kept; block taken 3 > taken; block late 3 > late; save One
    { block own 9; block kept 3; } > file; save Two
    { block kept 3; block own 9; block taken 3; block late 3; } > file; : > taken; save Three`);
  await sameForEach(
    repo,
    `blame -M file
    blame -M99 file
    blame -p -C file
    blame -C -C file
    blame -C -C -C file
    blame -C -C -C99 file`,
  );
});

Deno.test("blame: octopus merges, several roots and wrong clocks", async () => {
  using box = new Sandbox();
  const repo = await tangledRepo(box, { seed: 3, skew: true });
  await sameForEach(
    repo,
    `blame -p b0 -- f
    blame -p b1 -- g
    blame -p c40..b2 -- d/h`,
  );
});
