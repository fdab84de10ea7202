/** The formats and orders of refs, and the other reports on refs and objects. */
import { assertEquals } from "@std/assert";
import { forEachRef } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  commit() { GIT_COMMITTER_DATE="$1 +0200" git commit -q --allow-empty -m "$2"; }
  echo 1 >a; git add a; commit 900000000 one; git tag v1.9; git branch Zed; git branch v1.9
  git switch -qc topic/x; commit 1100000000 $'two\\nlines\\n\\nbody\\n\\nSigned-off-by: A <a@b>'
  git update-ref refs/remotes/o/main HEAD; commit 1150000000 "it's [é] \\\\!"; git switch -q main
  commit 1200000000 three; git merge -q topic/x -m merge; commit 1700000200 four
  git tag -am $'Tag\\n\\nbody\\n-----BEGIN PGP SIGNATURE-----\\nx\\n-----END PGP SIGNATURE-----' v1.10 HEAD~
  git tag blob HEAD:a; git remote add o ../o; git symbolic-ref refs/remotes/o/link refs/remotes/o/main
  git branch -qu o/main; git branch -qu o/main Zed
  git config branch.topic/x.remote o; git config branch.topic/x.merge refs/heads/gone`;

const FIELDS = `refname refname:short refname:lstrip=2 refname:strip=-1 refname:rstrip=1
  refname:rstrip=-2 refname:lstrip=9 symref symref:short HEAD worktreepath upstream upstream:short
  upstream:track upstream:track,nobracket upstream:trackshort upstream:remotename upstream:remoteref
  push push:track push:remotename push:remoteref objectname:short objectname:short=10 objecttype
  objectsize tree:short parent numparent object type tag raw:size author authorname authoremail
  committeremail:trim taggeremail:localpart taggerdate creator creatordate:iso
  committerdate:format:%Y/%m subject subject:sanitize body contents contents:body contents:signature
  contents:size contents:lines=3 trailers trailers:key=Signed-off-by,valueonly *objectname
  *objecttype *subject *authordate:unix`.split(/\s+/);

const rows = (text) => text.trim().split("\n").map((line) => line.trim().split(" "));

Deno.test("each field and block of a ref format is git's", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  await repo.same("for-each-ref", `--format=${FIELDS.map((it) => `${it}=%(${it})`).join("%0a")}`);
  const blocks = "%(align:14,middle)%(refname:short)%(end)%%%zz%c3%a9 %(color:bold red)%(subject)" +
    "%(if)%(HEAD)%(then)*%(else)%(if:notequals=tag)%(objecttype)%(then)-%(end)%(end)" +
    "%(align:position=right,width=9)%(objecttype)%(end)";
  for (const flag of ["--color", "--shell", "--perl", "--python", "--tcl"]) {
    await repo.same("for-each-ref", flag, `--format=${blocks}`);
  }
  const malformed =
    "%(nope) %(refname %(refname:x) %(if)%(end) %(then) %(end) %(align)%(end) %(align:3)";
  for (const format of malformed.split(" ")) {
    await repo.same(
      "for-each-ref",
      `--format=${format}`,
      format === "%(refname" ? "#exit=129" : "#exit=128",
    );
  }
});

Deno.test("for-each-ref, branch and tag choose, order and format refs as git does", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, { then: "git switch -q --detach" });
  for (
    const row of rows(`
      for-each-ref
      for-each-ref refs/heads/topic refs/tags/v* refs/rem
      for-each-ref refs/heads/* --sort=-committerdate --count=2
      for-each-ref --sort=objectsize --sort=-objecttype
      for-each-ref --sort=v:refname --merged=HEAD~ refs/tags
      for-each-ref --ignore-case refs/HEADS/*
      for-each-ref --sort=nope #exit=128
      for-each-ref --merged=nope #exit=128
      branch --no-merged=nope #exit=128
      tag --contains=nope #exit=129
      branch -a --format=%(HEAD)%(refname:short):%(upstream:track)
      branch -i --sort=-upstream
      tag --format=%(refname:strip=2):%(*subject) --sort=*committerdate`)
  ) await repo.same(...row);
  const newer = [
    "--exclude=refs/tags",
    "--omit-empty",
    "--format=%(ahead-behind:topic/x)",
    "refs/*/[Zb]*",
  ];
  assertEquals(await repo.gitsnap("for-each-ref", ...newer), "0 2\n");

  using opened = repo.open();
  const refs = await forEachRef(opened, {
    patterns: ["refs/heads/Zed"],
    fields: ["upstream:track"],
  });
  assertEquals(refs.map(({ fields }) => fields), [{ "upstream:track": "[behind 1]" }]);
  const json = await repo.gitsnap(
    "for-each-ref",
    "--json",
    "--format=%(upstream:track)",
    "refs/heads/Zed",
  );
  assertEquals(JSON.parse(json), JSON.parse(JSON.stringify(refs)));
});

Deno.test("name-rev gives git's names", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  const all = [
    ...(await repo.git("rev-list", "--all")).trim().split("\n"),
    "v1.10",
    "HEAD:a",
    "nope",
  ];
  for (
    const row of rows(
      "--always\n--tags --name-only\n--exclude=v*\n--refs=x --no-undefined --always",
    )
  ) {
    await repo.same("name-rev", ...row, ...all);
  }
  await repo.same("name-rev", "--name-only", "--tags", "--no-undefined", "HEAD", "#exit=128");
  const [ours, git] = [
    await repo.gitsnap("name-rev", "--all"),
    await repo.git("name-rev", "--all"),
  ];
  assertEquals(ours.split("\n").sort(), git.split("\n").sort());
  const input = await repo.git("log", "--format=%H: %T%n%h");
  const args = ["name-rev", "--tags", "--annotate-stdin"];
  assertEquals(
    await repo.spawnGitsnap(args, { input }),
    await repo.exec(["git", ...args], { input }),
  );
});

Deno.test("count-objects counts as git does", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then:
      "git repack -q; echo loose | git hash-object -w --stdin; seq 999 >.git/objects/pack/tmp_x",
  });
  for (const row of [[], ["-H"], ["-v"], ["-vH"]]) await repo.same("count-objects", ...row);
});
