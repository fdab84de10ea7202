import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { decodeText } from "../../src/base/text.ts";
import { Output } from "../../src/cli/output.ts";
import { run } from "../../src/cli/run.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { sameForEach, sampleRepo, STORAGES } from "../support/history.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

for (const [storage, make] of STORAGES) {
  Deno.test(`log, show and reflog print what git prints (${storage})`, async () => {
    using box = new Sandbox();
    await sameForEach(
      await make(box),
      `
      log
      log --all --oneline --decorate --graph
      log --graph --stat -p
      log --oneline topic..main -- src docs
      log --follow --name-status src/renamed.txt
      show
      show HEAD~1 HEAD~3 nested of-tree of-blob HEAD: HEAD:image.bin topic topic
      reflog`,
    );
  });
}

Deno.test("log's formats are git's", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "git gc -q");
  for (
    const format of [
      "oneline",
      "short",
      "medium",
      "full",
      "fuller",
      "raw",
      "reference",
      "format:%s",
      "tformat:%b",
      "format:%B",
      "",
    ]
  ) {
    await sameForEach(
      repo,
      `
      log --pretty=${format} --decorate
      log --pretty=${format} --graph --shortstat
      show --pretty=${format} v1.0 HEAD~1 HEAD~3`,
    );
  }
  await sameForEach(
    repo,
    `
    log --all --format=%H|%h|%T|%t|%P|%p|%d|%D|%e|%s|%f|%b|%B|%N|%m|%n|%%|%x00|%xff|%gd
    log --format=%an|%aN|%ae|%aE|%al|%aL|%ad|%aD|%ar|%at|%ai|%aI|%as|%ah|%cn|%ce|%cd|%cI
    log '--format=%q %a %az %(nothing) %x1 %<(x) 100%'
    log --format=%(trailers)|%(trailers:only,unfold)|%(trailers:key=fixes,valueonly,separator=%x2C)
    log --format=%(trailers:keyonly,separator=+)|%(trailers:key=Acked-by:,key_value_separator==)
    log '--format=%h%+b%-N% D%n%n%-d'
    log '--format=%<(12)%an|%>(12)%an|%><(13)%an|%<(9,trunc)%s|%<(9,ltrunc)%s|%<(9,mtrunc)%s|'
    log --graph '--format=%h %<|(30)%an|%>|(50)%ae'
    log '--format=%w(14,1,3)>%s%n%w(0,2,4)%an%n%ae%w()!'
    log '--format=%Cred%h%Creset %C(always,bold blue ul)%s%C(auto)%d'
    log --color '--format=%Cred%h%C(reset) %C(bold #ff0000 17)%s%C(auto)%d%C(brightred nobold)%H'
    log --color --decorate --all
    log --color --oneline --decorate=full --parents --all
    log --abbrev-commit --abbrev=10 --no-notes --no-mailmap
    log --oneline --no-abbrev-commit -z
    log -z --name-only --format=%s
    log -z -3
    -c pretty.mine=%an:%s log --pretty=mine
    -c format.pretty=fuller -c log.date=iso -c log.decorate=full -c log.abbrevCommit=true log
    -c log.excludeDecoration=refs/tags -c log.mailmap=false log --decorate
    log --pretty=nonsense #exit=128`,
  );
});

Deno.test("log chooses commits as git does", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "git gc -q");
  const choices = String.raw`
    -3
    -n 2 --skip 3 --reverse
    -n0
    --max-count=-1 --merges
    --no-merges --first-parent
    --branches --not --remotes
    --tags=v* --branches=si*
    topic side --not v1.1 --not light
    --no-walk v1.0 topic HEAD
    --left-right v1.1...topic
    --left-right --graph v1.1...topic
    '--since=2020-09-17 00:00' '--until=2020-09-21T00:00:00Z'
    --author=Proper
    --author=Old
    --author=zoe --author=^Proper --committer=Test
    -i --author=ZO --grep=DOCS
    '--grep=(a+b)'
    '--grep=^Main\|docs$'
    '--grep=^over t\{1,2\}wo'
    -E '--grep=^(Main|Clean) [[:alpha:]]+'
    -F '--grep=[it]'
    '--grep=\<it\>' --grep=Rename
    --grep=Topic --grep=docs --all-match
    --grep=Topic --invert-grep
    '--grep=\(' #exit=128
    --diff-filter=R
    -- *.md
    -- . :!src
    docs
    -- gone
    HEAD gone #exit=128`;
  await sameForEach(repo, choices.replace(/^ +/gm, "log --oneline "));
  await sameForEach(repo.dir("src"), "log --oneline --stat .\nlog --oneline -- ../docs");
});

Deno.test("log and show print changes as git does", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box, "git gc -q");
  // Newer git shows the message of a commit that leaves the path alone.
  if (gitIsBefore("2.40")) await repo.same("show", "topic", "--", "src");
  await sameForEach(
    repo,
    `
    log -p --first-parent
    log --oneline --cc
    log --oneline --graph --name-status
    log --raw --numstat --summary
    log --diff-merges=first-parent -U1 -- src
    log -p --follow -- src/renamed.txt
    -c log.follow=true -c log.showRoot=false log --stat src/renamed.txt
    show --stat HEAD~1 HEAD~3
    show --stat -p HEAD~1 HEAD~3
    show --name-only --oneline HEAD~1 HEAD~3
    show --first-parent HEAD~3
    show -s --format=%s v1.0 topic..main
    show -s HEAD~1 v1.1
    show topic -- docs
    show nothing #exit=128`,
  );
});

Deno.test("reflog lists a ref's moves as git does", async () => {
  using box = new Sandbox();
  await sameForEach(
    await sampleRepo(box),
    `
    reflog show main -3
    reflog refs/heads/topic --decorate
    reflog stash
    reflog HEAD@{4} --skip 1
    reflog --date=iso -n 2
    reflog --format=%h|%gd|%gD|%gs|%gn|%ge|%s refs/heads/main
    reflog --pretty=medium -2
    reflog v1.0
    reflog nothing #exit=128
    reflog exists refs/heads/main
    reflog exists refs/tags/v1.0 #exit=1`,
  );
});

unixTest("log honours shallow boundaries, replace refs and grafts", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(
    box,
    `git clone -q --depth 3 file://$PWD ../shallow
    git replace --graft topic v1.0; mkdir -p .git/info; git rev-parse v1.1^0 > .git/info/grafts`,
  );
  const lines = "log --graph --decorate --stat\nrev-list --count HEAD\ndescribe --always";
  await sameForEach(box.dir("shallow"), lines);
  await sameForEach(
    repo,
    `${lines}\nrev-parse topic~1\ncat-file -p topic\nmerge-base topic v1.1 #exit=1`,
  );
  await sameForEach(repo.withEnv({ GIT_NO_REPLACE_OBJECTS: "1" }), "log --oneline topic");

  await repo.git("replace", "HEAD:topic.txt", "HEAD:side.txt");
  assertStringIncludes((await repo.tryGitsnap("show")).stderr, "a replace ref for the blob");
  await repo.git("replace", "side", "light");
  assertStringIncludes((await repo.tryGitsnap("log")).stderr, "a replace ref that gives commit");
});

unixTest("log reads other encodings, and mailmaps as editors save them", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    say() { printf "$2" | git -c i18n.commitEncoding=$1 commit -q --allow-empty -F - --author="$3"; }
    say ISO-8859-1 'caf\xe9 \x80' "$(printf 'Andr\xe9 <a@example.com>')"
    say Shift_JIS '\x93\xfa\x96\x7b' 'B <b@example.com>'
    say no-such-encoding 'raw \xff' 'Other B <b@example.com>'`);
  const mailmap =
    "Ann <A@example.com>\n# Not <b@example.com>\nBee <bee@example.com> other b <b@example.com>\n";
  repo.write({ ".mailmap": mailmap });
  const expected = await repo.same("log");
  await repo.same("log", "--grep=café");
  repo.write({ ".mailmap": `\ufeff${mailmap.replaceAll("\n", "\r\n")}` });
  assertEquals(await repo.gitsnap("log"), expected);
});

Deno.test("commit text cannot drive a terminal", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    git commit -q --allow-empty -m $'Title \e]0;owned\a' --author $'A\e[2Jb <a@example.com>'
    git tag -a v1 -m $'Tag \e[2J'`);
  for (const words of [["log"], ["log", "--format=%an %B"], ["show", "v1"], ["reflog"]]) {
    let shown = "";
    const terminal = new class extends Output {
      protected override send(bytes) {
        shown += decodeText(bytes);
      }
    }(true);
    await run(
      ["--no-pager", ...words],
      { cwd: repo.path, env: { ...repo.env, NO_COLOR: "1" } },
      terminal,
    );
    assertStringIncludes(shown, "Title ?]0;owned?");
    assert(!shown.includes("\x1b"));
    await repo.same(...words);
  }
});

unixTest(
  "log --dot has a node for each commit, an edge for each parent, and escaped labels",
  async () => {
    using box = new Sandbox();
    const repo = await sampleRepo(
      box,
      String.raw`git commit -q --allow-empty -m 'a"]; b \N &lt; \'; git branch 'q"x'`,
    );
    const dot = await repo.gitsnap("log", "--dot");
    const lines = (await repo.git("rev-list", "--parents", "HEAD")).trim().split("\n").map((line) =>
      line.split(" ")
    );
    const edges = lines.flatMap(([oid, ...parents]) =>
      parents.map((parent) => `"${oid}" -> "${parent}"`)
    );
    assertEquals(dot.match(/"\w+" -> "\w+"/g).sort(), edges.sort());
    assertEquals(dot.match(/^ {2}"\w+" \[label/gm).length, lines.length);
    for (
      const label of [
        String.raw`\na\"]; b \\N &amp;lt; \\"]`,
        String.raw`"q\"x"`,
        '"HEAD -> main"',
        '"v1.0"',
      ]
    ) {
      assertStringIncludes(dot, label);
    }
    assertEquals(
      (await repo.gitsnap("log", "--dot", "-1")).match(/^ {2}"\w+" \[label/gm).length,
      1,
    );
    assertEquals((await repo.tryGitsnap("log", "--dot", "nothing", "--")).stdout, "");
  },
);

Deno.test("log and show give their data as JSON", async () => {
  using box = new Sandbox();
  const repo = await sampleRepo(box);
  const [entry] = JSON.parse(await repo.gitsnap("log", "--json", "-1", "--numstat", "light"));
  assertEquals(entry.oid, (await repo.git("rev-parse", "light")).trim());
  assertEquals([entry.author.name, entry.recorded.author.name], ["Proper Name", "Old Name"]);
  assertEquals(entry.diff.files.map(({ path, additions }) => [path, additions]), [[
    "src/a.txt",
    1,
  ]]);
  const shown = JSON.parse(await repo.gitsnap("show", "--json", "of-tree", "of-blob"));
  assertEquals(shown.map(({ type }) => type), ["tag", "tree", "blob"]);
  assertEquals(atob(shown[2].content), "t\n");
});

Deno.test("log refuses by name what it cannot do", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -q --allow-empty -m Only");
  for (
    const [flag, named] of [["--format=%S", "%S"], ["--since=whenever", "whenever"], [
      "--date=odd",
      "odd",
    ], ["--format=%<(99999)%s", "limit"]]
  ) {
    const { code, stdout, stderr } = await repo.tryGitsnap("log", flag);
    assertEquals([code, stdout], [128, ""]);
    assertStringIncludes(stderr, named);
  }
});
