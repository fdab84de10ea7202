import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { commandLines, sameOutcomes } from "../support/settings.ts";

const HISTORY = `save() { echo $2 > $1; git add $1; git commit -qm "$1 $2"; }
  save a 0; git branch clash
  git switch -qc topic; save b 1; save b 2; save b 3; git tag -am note v1
  git switch -q clash; save a 1
  git switch -q main; save a 2; git tag start
  git switch -qc ahead; save c 1; git switch -q main
  git config branch.topic.description $'about\\nit'`;
const COMMITS = {
  look: "git log -1 --format='%H %P%n%B'; git status -s; cat .git/MERGE_MSG 2>/dev/null || true",
  undo: "git reset -q --hard start",
};

Deno.test("merge.log, mergeOptions, scissors and revert.reference give git's commits", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  await sameOutcomes(
    repo,
    COMMITS,
    `-c merge.log merge topic
    -c merge.log=2 merge -m hello topic
    -c merge.summary=true -c merge.branchdesc merge --signoff topic
    -c merge.log merge --no-log topic
    merge --log v1
    merge --log=1 topic~1
    -c merge.log pull --no-rebase . topic
    -c merge.log merge ahead
    -c branch.main.mergeOptions=--no-ff_--log merge ahead
    -c branch.main.mergeOptions=--no-ff merge --ff ahead
    -c branch.main.mergeOptions=--no-commit pull --no-rebase . topic
    -c branch.main.mergeOptions=-X_theirs_--no-edit merge clash
    -c branch.main.mergeOptions=-Xpatience merge ahead
    -c branch.main.mergeOptions=--ff-only merge topic #exit=128
    -c branch.topic.mergeOptions=--squash merge topic
    -c merge.verifySignatures merge topic #exit=128
    -c merge.verifySignatures merge start~1
    -c merge.defaultToUpstream=false merge #exit=128
    -c commit.cleanup=scissors merge clash #exit=1
    -c commit.cleanup=scissors cherry-pick clash #exit=1
    -c revert.reference revert --no-edit HEAD
    -c revert.reference revert --no-edit --no-reference HEAD
    -c core.editor=true revert --reference -e HEAD`,
  );
  const refused = await repo.tryGitsnap("-c", "branch.main.mergeOptions=-s ours", "merge", "topic");
  assertStringIncludes(refused.stderr, "'-s ours' in branch.main.mergeOptions is not supported");

  await repo.git("config", "commit.cleanup", "scissors");
  await repo.tryGitsnap("merge", "clash");
  await repo.git("add", "a");
  await repo.sameEffect("-c", "core.editor=true", "commit", "-s");
});

Deno.test("commit -v shows git's patch in the editor, and keeps it out of the message", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  const dirty = "echo 3 > a; git add a; echo 4 > a";
  await repo.sh(dirty);
  const GIT_EDITOR = `f() { { echo title; cat "$1"; } > ../seen; cp ../seen "$1"; }; f`;
  await sameOutcomes(
    repo.withEnv({ GIT_EDITOR }),
    { look: `${COMMITS.look}; sed -n '/>8/,$p' ../seen`, undo: `${COMMITS.undo}; ${dirty}` },
    `commit -v
    -c commit.verbose commit -a
    -c commit.verbose=2 commit
    -c commit.verbose commit --no-verbose
    -c diff.mnemonicPrefix commit -v --amend`,
  );
});

Deno.test("trailer.* decides what a trailer is, and where a new one goes", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  box.write({ mixed: "s\n\nsee also\nTicket: 7\n", block: "s\n\nAck: a\nFix: 1\nAck: b\nZ:z\n" });
  const [mixed, block] = ["mixed", "block"].map((name) => `commit --allow-empty -F ../${name}`);
  await sameOutcomes(
    repo,
    COMMITS,
    `-c trailer.ticket.key=Ticket ${mixed} -s
    ${mixed} -s --trailer new=1
    ${block} --trailer z:Z --trailer ack:b --trailer ack:b
    -c trailer.where=after -c trailer.ifExists=replace ${block} --trailer Ack=c
    -c trailer.where=before -c trailer.ifExists=addIfDifferent ${block} --trailer ack=b --trailer fix=2
    -c trailer.where=start -c trailer.ifMissing=doNothing ${block} --trailer new=1 --trailer fix=2
    -c trailer.separators=:# -c trailer.bug.key=Bug_# ${block} --trailer bug=4
    -c trailer.fix.key=Fixes -c trailer.fix.ifExists=doNothing ${block} --trailer fix=2
    -c trailer.up.cmd=echo_got ${block} --trailer up=x
    -c trailer.up.command=echo_got_$ARG ${block} --trailer up=x`,
  );
  await repo.git(...mixed.split(" "));
  await repo.same("-c", "trailer.ticket.key=TICKET", "log", "-1", "--format=%(trailers:only)");
});

Deno.test("versionsort.* puts a release above its candidates", async () => {
  using box = new Sandbox();
  const tags = "1.9 1.10 2.0 2.0-rc1 2.0-rc10 2.0-rc2 2.0-pre1 2.0-bar 2.0-pre-rc 2.0.1 2.1-rc1";
  const repo = await box.cachedRepo(HISTORY, {
    then: `printf 'create refs/tags/v%s HEAD\\n' ${tags} | git update-ref --stdin`,
  });
  const outputs = new Set();
  for (
    const config of commandLines(`-c versionsort.prereleaseSuffix=-rc
      -c versionsort.suffix=-pre -c versionsort.suffix=-rc
      -c versionsort.suffix=-rc -c versionsort.suffix= -c versionsort.suffix=-bar`)
  ) outputs.add(await repo.same(...config, "tag", "--sort=-v:refname"));
  assertEquals(outputs.size, 3);
});
