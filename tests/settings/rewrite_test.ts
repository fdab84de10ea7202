import { assertEquals, assertStringIncludes } from "@std/assert";
import { gitIsBefore } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";
import { sameOutcomes } from "../support/settings.ts";

/** `top` is a stack of branches, whose `middle` conflicts with `clash`. */
const STACK = `save() { echo $2 > $1; git add $1; git commit -qm "$1 $2"; }
  save a 0; git branch base; git branch clash
  git switch -qc top; save b 1; git branch low; save a 1; git branch middle; git branch twin
  git commit -q --allow-empty -m empty; save c 1; git notes add -m note; git notes --ref other add -m more
  git switch -q clash; save a 2; git switch -q main; save d 1
  git switch -qc merged top; git merge -q --no-edit main; git switch -q top
  git for-each-ref --format='update %(refname) %(objectname)' > .git/start`;
const REFS = {
  look: "git for-each-ref; git status -sb",
  undo: "git update-ref --stdin < .git/start; git checkout -qf top",
};

Deno.test("the settings of rebase and of notes give git's refs", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(STACK);
  // Newer git's apply backend stops at the empty commit of `top`, which git 2.39 drops.
  await sameOutcomes(
    repo,
    REFS,
    `-c rebase.updateRefs rebase main
    -c rebase.updateRefs rebase --no-update-refs main
    -c rebase.updateRefs -c pull.rebase=merges pull . main
    -c rebase.autoSquash rebase main
    -c rebase.backend=apply rebase main ${gitIsBefore("2.40") ? "top" : "middle"}
    rebase --rebase-merges main merged
    -c notes.rewriteRef=refs/notes/* commit --amend -m new
    -c notes.rewriteRef=refs/notes/commits rebase main
    -c notes.rewriteRef=refs/notes/commits -c notes.rewrite.amend=false commit --amend -m new`,
  );
  await repo.same("-c", "notes.displayRef=refs/notes/*", "log", "-1");
  await repo.same("-c", "log.initialDecorationSet=all", "log", "--format=%d", "notes/other");
  const before = await repo.sh(REFS.look);
  const { stderr } = await repo.tryGitsnap(
    "-c",
    "rebase.rebaseMerges",
    "rebase",
    "clash",
    "merged",
  );
  assertStringIncludes(stderr, "rebase.rebaseMerges");
  assertEquals(await repo.sh(REFS.look), before);
});

Deno.test("git and gitsnap finish each other's rebase --update-refs", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(STACK)).withEnv({ GIT_EDITOR: "true" });
  const outcomes = new Set();
  for (const [start, finish] of [["tryGit", "git"], ["tryGit", "gitsnap"], ["tryGitsnap", "git"]]) {
    assertEquals((await repo[start]("rebase", "--update-refs", "clash")).code, 1);
    await repo.sh("echo 3 > a; git add a");
    await repo[finish]("rebase", "--continue");
    outcomes.add(await repo.sh(`${REFS.look}; ${REFS.undo}`));
  }
  assertEquals(outcomes.size, 1);
});

Deno.test("rerere records what git records, and reuses it", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(STACK, { then: "git config rerere.enabled true" });
  const records = new Set();
  for (const run of ["tryGit", "tryGitsnap"]) {
    await repo.sh("rm -rf .git/rr-cache");
    await repo[run]("-c", "merge.conflictStyle=zdiff3", "merge", "clash");
    const pending = await repo.sh("cat .git/MERGE_RR; echo resolved > a");
    await repo[run]("commit", "-am", "merge");
    records.add(pending + await repo.sh(`tail .git/rr-cache/*/*; ${REFS.undo}`));
  }
  assertEquals(records.size, 1);
  await repo.git("config", "--unset", "rerere.enabled");
  await sameOutcomes(
    repo,
    { look: "cat a; git status -s", undo: "git rebase --abort || git reset --hard" },
    `merge clash #exit=1
    -c rerere.autoUpdate rebase clash #exit=1
    -c rerere.enabled=false cherry-pick clash #exit=1`,
  );
});

Deno.test("fetch takes a group from remotes.<group>", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(STACK, {
    then: "for name in a b c; do git remote add $name .; done; git config remotes.two 'a c'",
  });
  await repo.sh("for name in a c; do git config remote.$name.followRemoteHEAD never; done");
  await repo.sameEffect("fetch", "two");
});
