import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { commandLines } from "../support/settings.ts";

/** Staged, unstaged and untracked changes, with moved blocks and every kind of stray white space. */
const CHANGES = `block() { for i in 1 2 3; do echo "$2a line of the block $1, number $i"; done; }
  mkdir sub; { echo 'main()'; block a; block b; block c; block d; echo short; seq 9; } > sub/moved
  printf 'kept \\nold \\n' > spaces; echo 1 > sub/a-long-name-for-a-file; cp spaces ruled
  echo 'ruled whitespace=tab-in-indent' > .gitattributes
  git add .; git commit -qm one
  for name in a bb ccc a-longer-name e f g; do git branch $name; git tag v$name; touch new-$name; done
  git branch -qu a
  { echo 'main()'; seq 9; block c; block a; block b; echo short; block d '  '; } > sub/moved
  printf 'kept \\n \\tx\\n\\t\\ty \\n        z\\ncr\\r\\n\\n' | tee ruled > spaces
  printf 2 > sub/a-long-name-for-a-file; git add spaces`;

async function assertSame(repo, text) {
  for (const words of commandLines(text)) await repo.same(...words);
}

Deno.test("colours, white space and moved lines are git's", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(CHANGES, { then: "git config color.ui always" });
  await assertSame(
    repo,
    `-c color.diff.meta=yellow_bold -c color.diff.plain=dim -c color.diff.func=#ff8800 diff HEAD
    -c color.diff.old=red_reverse -c color.diff.new=22 -c color.diff.frag=normal diff --stat -p
    -c color.diff.commit=blue log -1
    -c color.decorate.branch=ul log -1 --decorate --oneline
    -c color.branch.current=reverse -c color.branch.local=yellow -c color.branch.upstream=red branch -vv
    branch
    -c color.status.updated=blue -c color.status.untracked=cyan -c color.status.localBranch=ul status -sb
    -c advice.statusHints=false -c color.status.changed=bold status -s
    -c core.whitespace=-trailing-space,indent-with-non-tab diff HEAD
    -c core.whitespace=cr-at-eol,tab-in-indent,-space-before-tab diff --cached
    -c diff.wsErrorHighlight=all -c color.diff.whitespace=red_reverse diff HEAD
    -c diff.colorMoved diff
    -c diff.colorMoved=plain diff
    -c diff.colorMoved=blocks -c diff.colorMovedWS=ignore-all-space diff
    -c diff.colorMoved=zebra -c diff.colorMovedWS=allow-indentation-change diff
    -c diff.colorMoved diff --no-color-moved
    diff --color-moved=dimmed-zebra`,
  );
  const { code, stderr } = await repo.tryGitsnap("-c", "color.diff.meta=pink", "diff");
  assertEquals(code, 128);
  assertStringIncludes(stderr, "color.diff.meta");
});

Deno.test("columns, and the order and scope of a diff, are git's", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(CHANGES, { then: "git config advice.statusHints false" }))
    .withEnv({ COLUMNS: "44" });
  box.write({ order: "# first\n\n*moved\nsub\n" });
  await assertSame(
    repo,
    `-c column.ui=always branch
    -c column.ui=auto branch
    -c column.ui=always -c column.branch=row,dense branch --color
    -c column.ui=always branch -v
    -c column.tag=always,dense tag
    -c column.ui=always tag --no-column
    -c column.status=row status
    -c status.displayCommentPrefix status
    -c diff.orderFile=../order diff HEAD --name-only
    -c diff.orderFile=absent diff #exit=128
    -c diff.orderFile=absent diff HEAD HEAD
    -C sub -c diff.relative diff HEAD --stat -p
    -C sub -c diff.relative show --name-status
    -C sub -c diff.relative diff --no-relative --numstat`,
  );
});

Deno.test("help.autoCorrect runs the one command that a slip can mean", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(CHANGES);
  await assertSame(
    repo,
    `-c help.autoCorrect=immediate brnach --show-current
    -c help.autoCorrect=1 -c alias.current=branch_--show-current curent`,
  );
  for (
    const [mode, typed] of [["0", "brnach"], ["prompt", "brnach"], ["-1", "bisetc"], ["-1", "pu"]]
  ) {
    const { stdout, stderr } = await repo.tryGitsnap("-c", `help.autoCorrect=${mode}`, typed);
    assertEquals(stdout, "");
    assertStringIncludes(stderr, `error: '${typed}' is not a gitsnap command`);
  }
});

Deno.test("diff.submodule=log lists a submodule's commits", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git init -q s; git config diff.submodule log
    step() { git -C s commit -q --allow-empty -m $1; }; save() { git add s; git commit -qm save; }
    step a; save; step b; step c; save; git -C s checkout -q HEAD~1; save; step d; save
    git -C s checkout -q main; touch s/f; git -C s add f`);
  await assertSame(repo, "log -p --color\ndiff --stat -p");
  await repo.sh("rm -rf s/.git");
  await repo.same("show");
});

Deno.test("a setting that gitsnap lacks stops a log only where it would show", async () => {
  using box = new Sandbox();
  const repo = await box.repo("for m in café plain; do git commit -q --allow-empty -m $m; done");
  await assertSame(repo, "-c i18n.logOutputEncoding=latin1 log -1");
  // Git can be built without Perl's patterns, so the result is stated.
  const perl = ["-c", "grep.patternType=perl", "log", "--format=%s", "--grep=^(pla+in|\\d)$"];
  assertEquals(await repo.gitsnap(...perl), "plain\n");
  const { stderr } = await repo.tryGitsnap("-c", "i18n.logOutputEncoding=latin1", "log");
  assertStringIncludes(stderr, "a log in latin1 is not supported");
});
