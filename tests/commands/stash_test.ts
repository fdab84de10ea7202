import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, CONFLICT, likeGit, TWO_BRANCHES } from "../support/checkout.ts";
import { Sandbox } from "../support/sandbox.ts";

const DIRTY = `echo x | tee edited new; git rm -q file; git add .
  mkdir fresh; echo y | tee edited dir/a fresh/u ignored.o; rm same`;
const THREE = "for i in 1 2 3; do echo $i > same; git stash -qm $i; done";

// The commits' ids are compared too, so each program pops exactly what the other would have made.
likeGit("stash makes git's commits, and gives the changes back", TWO_BRANCHES, [
  [DIRTY, "stash", "stash show", "stash pop"],
  [DIRTY, "stash -u -m note", "stash show -u -p", "stash apply"],
  [DIRTY, "stash push -k -a"],
  [DIRTY, "stash push -u -- dir fresh new", "stash push missing #exit=1"],
  ["", "stash", "stash pop #exit=1"],
  [CONFLICT, "stash #exit=1"],
  ["echo x | tee same new; git add -N new", "stash #exit=1"],
  ["echo x > new; git add new; rm new", "stash"],
  ["echo x > new; git add new; rm new", "stash -k"],
  ["echo x > edited; git stash -q; git checkout -q other", "stash pop #exit=1"],
  ["echo x > edited; git stash -q; echo y > edited", "stash pop #exit=1"],
  [
    "git rm -qr file swap; mkdir file; echo x | tee swap file/x; git add .; git stash -q",
    "stash pop",
  ],
  [
    THREE,
    "stash drop 1",
    "stash list",
    "stash drop stash@{5} #exit=128",
    "stash drop",
    "stash clear",
  ],
]);

likeGit("stash create and store split a stash in two, and save takes a message", TWO_BRANCHES, [
  [DIRTY, "stash create", "stash create two words", "stash save -k -u two words"],
  ["echo x > untracked", "stash create", "stash store #exit=1", "stash store missing #exit=1"],
  [CONFLICT, "stash create #exit=1"],
  [
    `${DIRTY}; git tag a $(git stash create a); git tag b $(git stash create b)`,
    "stash store a",
    "stash store -q --message again a",
    "stash store -m note b",
    "stash list",
  ],
]);

const PARTLY_STAGED = `seq 20 > same; git commit -qam long; sed -i 1d same; git rm -q file
  echo x > new; git add .; echo y | tee -a same edited`;

likeGit("stash --staged leaves the unstaged changes", TWO_BRANCHES, [
  [PARTLY_STAGED, "stash -S -u #exit=1", "stash save --staged note", "stash -S #exit=1"],
  [PARTLY_STAGED, "stash push -S -k"],
  [`${PARTLY_STAGED}; echo same > list`, "stash push --pathspec-from-file=list"],
]);

Deno.test("stash --staged takes only the named paths, and refuses to part one line", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\n${PARTLY_STAGED}; echo z > new`);
  await assertRefused(repo, "stash --staged", "conflict");
  await repo.gitsnap("stash", "-S", "--", "same");
  assertEquals(await repo.git("stash", "show", "--name-only"), "same\n");
  assertEquals(await repo.git("status", "-s"), " M edited\nD  file\nAM new\n M same\n");
});

Deno.test("stash branch pops where the stash was made", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\n${DIRTY}; git stash -qu; git checkout -q other`);
  await assertRefused(repo, "stash branch new HEAD", "wrong_object_type");
  await assertRefused(repo, "stash store HEAD", "wrong_object_type");
  await repo.sameEffect("stash", "branch", "main", "#exit=1");
  const { ours, git } = await repo.sameEffect("stash", "branch", "new");
  assertEquals(ours.stdout.replaceAll("gitsnap", "git"), git.stdout);
  await repo.git("stash", "-u");
  await repo.sameEffect("stash", "branch", "kept", (await repo.git("rev-parse", "stash")).trim());
});

Deno.test("pop --index brings back exactly what was there", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\n${DIRTY}`);
  const before = await repo.state();
  await repo.git("stash", "-u");
  await repo.gitsnap("stash", "pop", "--index");
  assertEquals(await repo.state(), before);
  const nobody = repo.withEnv({ GIT_AUTHOR_NAME: undefined, GIT_COMMITTER_EMAIL: undefined });
  await nobody.gitsnap("stash", "-u");
  await repo.fsck();
  await repo.git("stash", "pop", "--index");
  assertEquals(await repo.state(), before);
});

Deno.test("stash refuses where git would lose a file or stop halfway", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}\nrm file; mkdir file; echo mine > file/mine`);
  await assertRefused(repo, "stash", "local_changes");
  await repo.sh(
    "git stash -qu; git stash drop -q; echo x | tee same new; git stash -qu; echo y > new",
  );
  await assertRefused(repo, "stash pop", "local_changes");
  await assertRefused(repo, "stash -p", "usage");
});

Deno.test("stash minds a file in the place of a new file's directory only if it is needed", async () => {
  using box = new Sandbox();
  const replace = "mkdir -p d; echo new > d/new; git add d; rm -r d; echo mine > d";
  const repo = await box.repo(`git commit -qm Base --allow-empty; ${replace}`);
  await repo.sameEffect("stash");
  await repo.sh(`rm d; mkdir d; echo old > d/old; git add d; git commit -qm Old; ${replace}`);
  assertStringIncludes((await repo.tryGitsnap("stash")).stderr, "removed by stash:\n\td\n");
  assertEquals(repo.read("d"), "mine\n");
});

Deno.test("stash saves a new file that a directory has replaced, and leaves the directory", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -qm Base --allow-empty
    echo new > b; git add b; rm b; mkdir b; echo mine > b/in`);
  await repo.sameEffect("stash");
});

Deno.test("stash minds an intent-to-add file only when there is something to save", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -qm Base --allow-empty; touch new; git add -N new");
  await repo.sameEffect("stash", "push", "-u", "--", "other");
  await repo.sameEffect("stash", "#exit=1");
});
