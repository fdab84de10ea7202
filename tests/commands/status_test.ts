import { assertEquals, assertNotEquals } from "@std/assert";
import { status } from "../../src/ops/status.ts";
import { withoutRewordings } from "../support/git_version.ts";
import { QUOTE, unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const FORMATS = [["--long"], ["-sb"], ["--porcelain"], ["--porcelain=v2", "-b"]];

/** Hints name gitsnap where git's name git. gitsnap cannot edit a rebase's plan. */
async function sameStatus(dir, ...args) {
  const ours = await dir.gitsnap("--no-pager", "status", ...args);
  const git = await dir.git("--no-optional-locks", "status", ...args);
  const expected = withoutRewordings(git);
  assertEquals(withoutRewordings(ours.replaceAll('"gitsnap ', '"git ')), expected, args.join(" "));
}

async function sameInAllFormats(dir, ...args) {
  for (const format of FORMATS) await sameStatus(dir, ...format, ...args);
}

const BUSY = `
  mkdir -p src/deep d; seq 100 > old; seq 200 300 > moved
  for f in edited staged both removed deleted retyped run d/f src/a src/deep/b 'a b' é; do echo "$f" > "$f"; done
  printf '*.o\\nout/\\n!keep.o\\n' > .gitignore; git add .; git commit -qm one
  git mv old 'new name'; echo 101 >> 'new name'; echo x | tee -a staged both é; git add -u; git rm -q removed
  echo y | tee -a edited both src/a 'a b' 'new name'; rm deleted retyped; ln -s run retyped; chmod +x run
  rm -r d; touch d; rm src/deep/b; mkdir src/deep/b; touch src/deep/b/c
  echo 1 > announced; echo 1 > vanished; mv moved arrived; git add -N announced arrived vanished; rm vanished
  mkdir -p fresh/in out/in only/in empty; git init -q nested
  touch 'q${QUOTE}uote' x.o keep.o fresh/a fresh/in/b.c fresh/in/c.o out/a out/in/b only/in/a.o src/z.o src/z
`;

Deno.test("status prints every kind of change as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(BUSY);
  await sameInAllFormats(repo);
  await sameInAllFormats(repo.dir("src"));
  await sameInAllFormats(repo, "-uno", "--no-renames");
  for (const flags of ["-z", "-sz", "--porcelain=v2 -zb"]) {
    await sameStatus(repo.dir("src"), ...flags.split(" "));
  }
  await repo.sh("git config color.status always; git config core.quotePath false");
  await sameInAllFormats(repo);
  await repo.sh("git config advice.statusHints false; git config status.relativePaths false");
  await sameInAllFormats(repo.dir("src"));
});

Deno.test("status lists untracked and ignored files as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(BUSY);
  for (const untracked of ["-unormal", "-uall"]) {
    for (const ignored of ["--ignored=no", "--ignored", "--ignored=matching"]) {
      for (const path of [".", "fresh", "fresh/in", "fresh/a", "*.c", "only/", ":!src"]) {
        await repo.same("status", "-s", untracked, ignored, path);
      }
    }
  }
  await sameStatus(repo, "--ignored");
});

Deno.test("status before the first commit", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  for (const step of ["true", "touch a", "git add a"]) {
    await repo.sh(step);
    await sameInAllFormats(repo);
    await sameStatus(repo, "-uno");
  }
});

const FORKED = `
  seq 50 > renamed; echo 0 | tee both ours theirs; git add .; git commit -qm base; git tag -am v1 v1
  git checkout -qb side; echo 1 | tee both theirs added; git rm -q ours; git mv renamed left
  git add .; git commit -qm side; git commit -q --allow-empty -m more; git checkout -q main
  echo 2 | tee both ours added; git rm -q theirs; git mv renamed right; git add .; git commit -qm main
`;

Deno.test("status tells of conflicts and of what is in progress", async () => {
  using box = new Sandbox();
  const repo = await box.repo(FORKED);
  const operations = ["merge side", "cherry-pick side~", "revert side~", "cherry-pick v1..side"];
  for (const operation of [...operations, "rebase side", "rebase --apply side"]) {
    await repo.sh(`! git ${operation}`);
    await sameInAllFormats(repo);
    await repo.git("add", "-A");
    await sameStatus(repo);
    await repo.git(operation.split(" ")[0], "--abort");
  }
});

Deno.test("status tells where HEAD is, and how far from its upstream", async () => {
  using box = new Sandbox();
  const repo = await box.repo(FORKED);
  const steps = [
    "git branch -u side",
    "git reset --hard v1",
    "git reset --hard side",
    "git commit --allow-empty -m ahead; echo 1 >> both; git stash",
    "git branch -D side",
    "git checkout v1",
    "git commit --allow-empty -m detached",
    "git checkout main~",
  ];
  for (const step of steps) {
    await repo.sh(step);
    await sameInAllFormats(repo, "--show-stash");
    await sameStatus(repo, "-sb", "--no-ahead-behind");
  }
});

Deno.test("status looks into submodules", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    for d in moved edited littered absent gone quiet; do
      git init -q $d; echo 1 > $d/f; git -C $d add f; git -C $d commit -qm one
    done
    printf '[submodule "q"]\\npath = quiet\\nignore = dirty\\n' > .gitmodules
    git add . 2>/dev/null; git commit -qm one; git -C moved commit -q --allow-empty -m two
    echo 22 | tee edited/f quiet/f littered/new; rm -rf absent gone; mkdir absent
  `);
  await sameInAllFormats(repo);
  await sameStatus(repo, "-s", "-uno");
  for (const what of ["none", "untracked", "dirty", "all"]) {
    await sameStatus(repo, "--porcelain=v2", `--ignore-submodules=${what}`);
  }
  // A missing .gitmodules is read from the index, and one in conflict is not read.
  await repo.sh("rm .gitmodules");
  await sameStatus(repo, "-s");
  await repo.sh(`id=$(git rev-parse :.gitmodules); git rm -q --cached .gitmodules
    printf '100644 %s 2\\t.gitmodules\\n' $id | git update-index --index-info
    echo '<<<<<<< HEAD' > .gitmodules`);
  await sameStatus(repo, "-s");
});

unixTest("a tracked directory that became a symlink counts as deleted", async () => {
  using box = new Sandbox();
  await sameInAllFormats(await box.repo("mkdir d; touch d/f; git add .; mv d e; ln -s e d"));
});

Deno.test("status saves fresh stat data, unless the index is locked or it is told not to", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > a; git add a; git commit -qm one; touch -d 2001-01-01 a");
  const before = repo.read(".git/index");
  await repo.withEnv({ GIT_OPTIONAL_LOCKS: "0" }).gitsnap("status");
  await repo.write({ ".git/index.lock": "" }).gitsnap("status");
  assertEquals([repo.read(".git/index"), repo.exists(".git/index.lock")], [before, true]);
  await repo.write({ ".git/index.lock": null }).gitsnap("status");
  assertNotEquals(repo.read(".git/index"), before);
  await repo.git("diff-files", "--quiet");
});

Deno.test("status --json prints what the library returns", async () => {
  using box = new Sandbox();
  const dir = await box.repo("echo 1 > a; git add a; touch b");
  using repo = dir.open();
  const result = JSON.parse(JSON.stringify(await status(repo)));
  assertEquals(JSON.parse(await dir.gitsnap("status", "--json")), result);
  assertEquals([result.branch, result.files[0].staged, result.untracked], ["main", "added", ["b"]]);
});
