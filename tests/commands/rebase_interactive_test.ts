import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import * as gitsnap from "../../src/mod.ts";
import { stateWithPending } from "../support/both_ways.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

/** Each commit has a tag of its name. `D` needs `C`, which needs `B`. */
const HISTORY = `
  save() { echo $2 > $1; git add $1; git commit -qm "$3" -m "$4"; git tag $2; }
  save z R Root; save a A Alpha 'On a.'; save b B Beta; save b C Gamma; save b D Delta '#1'
  save e E 'squash! Alpha' 'More on a.'; save f F 'amend! Beta' 'New beta'; save g G 'fixup! Gam'
  git branch other C`;

const HOOKS = `mkdir -p .git/hooks
  for hook in pre-commit prepare-commit-msg commit-msg post-commit post-checkout post-rewrite; do
    echo "echo $hook \\$2 >> .git/calls" > .git/hooks/$hook
  done
  echo 'cat >> .git/calls' >> .git/hooks/post-rewrite; chmod +x .git/hooks/*`;

const RESOLVE = "echo resolved > b; git add b";

async function withTodo(repo, todo, env = {}) {
  const dir = await repo.copy(crypto.randomUUID());
  Deno.writeTextFileSync(dir.join(".git/todo"), todo.replaceAll(", ", "\n") + "\n");
  // Git takes a copied file for a changed one until the index is refreshed.
  await dir.git("update-index", "--refresh");
  return dir.withEnv({ GIT_SEQUENCE_EDITOR: "cp .git/todo", GIT_EDITOR: "echo edited >>", ...env });
}

const look = (dir) =>
  dir.sh(`git reflog --format='%H %gs'; git show-ref --heads; git status -s
    cat .git/calls .git/rebase-merge/amend .git/rebase-merge/stopped-sha 2>/dev/null ||:`);

unixTest("rebase -i gives git's commits, reflog and hook calls", async () => {
  using box = new Sandbox();
  const start = await box.cachedRepo(HISTORY);
  for (
    const [todo, line, script = ""] of [
      ["pick E, r A, squash B, fixup C, x true, f -c D, noop, drop G", "-i R", HOOKS],
      ["p A, fixup -C F, f B, u refs/heads/other, u refs/heads/new, edit E", "-i --update-refs R"],
      ["pick A, pick R, break", "-i --root", HOOKS],
      ["pick A, pick A", "-i R"],
      ["", "-i R"],
      ["", "-i --autosquash --exec=true R", "git config sequence.editor :"],
    ]
  ) {
    const outcomes = [];
    for (const run of ["tryGit", "tryGitsnap"]) {
      const env = script.includes("sequence") ? { GIT_SEQUENCE_EDITOR: undefined } : {};
      const dir = await withTodo(start, todo, env);
      if (script) await dir.sh(script);
      const { code, stderr } = await dir[run]("rebase", ...line.split(" "));
      outcomes.push([code, await look(dir)]);
      assertEquals(outcomes.at(-1), outcomes[0], `${line}: ${todo}\n${stderr}`);
    }
  }
});

Deno.test("git and gitsnap go on from each other's stops", async () => {
  using box = new Sandbox();
  const start = await box.cachedRepo(HISTORY);
  for (
    const [todo, script, action] of [
      ["pick A, edit B, fixup E", RESOLVE, "--continue"],
      ["pick A, squash B, fixup D, squash E", RESOLVE, "--continue"],
      ["pick A, squash B, fixup D", "", "--skip"],
      ["pick D", `${RESOLVE}; echo Reworded > .git/rebase-merge/message`, "--continue"],
    ]
  ) {
    const outcomes = [];
    for (const pair of [["tryGit", "tryGit"], ["tryGit", "tryGitsnap"], ["tryGitsnap", "tryGit"]]) {
      const dir = await withTodo(start, todo);
      const begun = await dir[pair[0]]("rebase", "-i", "R");
      if (script) await dir.sh(script);
      const { code, stderr } = await dir[pair[1]]("rebase", action);
      outcomes.push([begun.code, code, await look(dir)]);
      assertEquals(outcomes.at(-1), outcomes[0], `${pair}: ${todo}\n${begun.stderr}${stderr}`);
    }
  }
});

// Git 2.39 puts a line of the commit's header into the message here, and so is no oracle.
Deno.test("a step skipped amid a chain of fixups leaves nothing in the message", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "pick A, fixup B, fixup -C D, fixup E");
  assertEquals((await dir.tryGitsnap("rebase", "-i", "R")).code, 1);
  await dir.withEnv({ GIT_EDITOR: ":" }).gitsnap("rebase", "--skip");
  assertEquals(await dir.git("log", "--format=%B", "R.."), "Alpha\n\nOn a.\n\n");
});

Deno.test("a todo list with a mistake is kept, and can be corrected", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "\ufeffpick A\r, pik E\r");
  const saved = () => dir.read(".git/rebase-merge/git-rebase-todo");
  const failure = async (...args) => (await dir.tryGitsnap(...args)).stderr;
  assertStringIncludes(await failure("rebase", "-i", "R"), "line 2 of the todo list: 'pik'");
  assertEquals(saved(), "pick A\npik E\n");

  using repo = await gitsnap.open(dir.path, { env: dir.env });
  for (
    const [todo, cause] of [
      ["drop A\nfixup E", "needs a commit before it"],
      ["pick nothing", "nothing"],
      ["label here", "the step 'label'"],
      ["update-ref other", "full name"],
      ["break now", "takes no argument"],
    ]
  ) {
    await assertRejects(() => gitsnap.editRebaseTodo(repo, { editTodo: () => todo }), Error, cause);
    await assertRejects(() => gitsnap.continueRebase(repo), Error, cause);
    assertEquals(saved(), todo);
  }
  Deno.writeTextFileSync(dir.join(".git/todo"), "\ufeffpick A\r\n\r\nexec true\r\npick E\r\n");
  const strict = ["-c", "rebase.missingCommitsCheck=error", "rebase"];
  assertStringIncludes(await failure(...strict, "--edit-todo"), " Gamma\n");
  assertStringIncludes(await failure(...strict, "--continue"), " Gamma\n");
  await dir.git("rebase", "--continue");
  assertEquals(await dir.git("log", "--format=%s", "main"), "squash! Alpha\nAlpha\nRoot\n");
});

Deno.test("the todo list follows the settings, and no message adds a step to it", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "", {
    GIT_SEQUENCE_EDITOR: `f() { grep '^[a-z]' "$1" > .git/seen; false; }; f`,
  });
  const before = await stateWithPending(dir);
  const { code } = await dir.tryGitsnap(
    ...["abbreviateCommands", "autoSquash", "instructionFormat=%B"]
      .flatMap((setting) => ["-c", `rebase.${setting}`]),
    ...["rebase", "-i", "R"],
  );
  assertEquals([code, await stateWithPending(dir)], [1, before]);
  assertEquals(dir.read(".git/seen").replace(/ \w{7} /g, " ").trimEnd().split("\n"), [
    "p Alpha On a.",
    "s squash! Alpha More on a.",
    "p Beta",
    "f -C amend! Beta New beta",
    "p Gamma",
    "f fixup! Gam",
    "p Delta #1",
  ]);
});

Deno.test("a stopped rebase shows its commit, names conflicts, and can be quit", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "pick D");
  await dir.sh(
    "git branch up A; git checkout -q up; git commit -qm Up --allow-empty; git checkout -q -",
  );
  const pulled = await dir.tryGitsnap("pull", "--rebase=interactive", "--json", ".", "up");
  assertEquals([pulled.code, JSON.parse(pulled.stdout).rebase.status], [1, "conflicted"]);
  await dir.same("rebase", "--show-current-patch");
  const failure = async (...args) => (await dir.tryGitsnap(...args)).stderr;
  assertStringIncludes(await failure("rebase", "--continue"), "unresolved conflicts in:\n\tb");
  assertStringIncludes(await failure("push", "."), "rebase --continue");
  const { twin } = await dir.sameEffect("rebase", "--quit");
  assertEquals(await stateWithPending(dir), await stateWithPending(twin));
});

Deno.test("a subject in another encoding is found by its fixup, and named in a conflict", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "");
  await dir.sh(`echo new > b; printf 'caf\\351' | git -c i18n.commitEncoding=latin1 commit -qaF-
    git commit -q --allow-empty --fixup HEAD`);
  const { stderr } = await dir.tryGitsnap("rebase", "--autosquash", "--onto", "B", "G");
  assertStringIncludes(stderr, "... café\n");
  assertStringIncludes(dir.read("b"), " (café)\n");
  assertStringIncludes(dir.read(".git/rebase-merge/done"), " café\n");
  assertEquals(dir.read(".git/rebase-merge/git-rebase-todo").split(" ")[0], "fixup");
});

Deno.test("status tells the splitting of a commit from its editing", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "p A, p B, edit C, fixup -C D");
  await dir.git("rebase", "-i", "R");
  for (const script of ["echo more >> b", "git reset -q HEAD^"]) {
    await dir.sh(script);
    const shown = (await dir.gitsnap("status")).replaceAll("gitsnap", "git");
    // Git shows the whole id after `-C`, and ends a step without a subject in a space.
    const expected = (await dir.git("status")).replace(/(?<=-C \w{7})\w+| $/gm, "");
    assertEquals(shown, expected);
  }
});

Deno.test("a commit that reaches the branch during a rebase is not lost unseen", async () => {
  using box = new Sandbox();
  const dir = await withTodo(await box.cachedRepo(HISTORY), "pick E, break");
  const failure = async (...args) => (await dir.tryGitsnap("rebase", ...args)).stderr;
  const { stderr } = await dir
    .withEnv({ GIT_SEQUENCE_EDITOR: "git commit -qm New --allow-empty; cp .git/todo" })
    .tryGitsnap("rebase", "-i", "R");
  assertStringIncludes(stderr, "nothing was rebased");
  assertEquals(await dir.sh("git status -sb; git log -1 --format=%s"), "## main\nNew\n");

  await dir.gitsnap("rebase", "-i", "R");
  await dir.git("update-ref", "refs/heads/main", "C");
  assertStringIncludes(await failure("--continue"), "rebase --quit");
  assertStringIncludes(await failure("--abort"), (await dir.git("rev-parse", "C")).trim());
});

Deno.test("the library rebases interactively without an editor", async () => {
  using box = new Sandbox();
  const dir = await box.cachedRepo(HISTORY);
  using repo = await gitsnap.open(dir.path, { env: dir.env });
  const editTodo = () => "pick A\nsquash E\nexec exit 3\npick G\nreword B";
  const { stop } = await gitsnap.rebase(repo, { upstream: "R", editTodo });
  assertEquals(stop, { reason: "exec", command: "exit 3", exitCode: 3, paths: [] });
  assertEquals(await dir.git("log", "-1", "--format=%B"), "Alpha\n\nOn a.\n\nMore on a.\n\n");

  await dir.sh("echo mine > g");
  await assertRejects(() => gitsnap.continueRebase(repo), Error, "untracked");
  await dir.sh("test $(cat g) = mine; rm g");
  await assertRejects(() => gitsnap.continueRebase(repo), Error, "needs an editor");
  await gitsnap.commit(repo, { amend: true, message: "Reworded" });
  assertEquals((await gitsnap.continueRebase(repo)).status, "rebased");
  assertEquals(await dir.git("log", "--format=%s"), "Reworded\nfixup! Gam\nAlpha\nRoot\n");
});
