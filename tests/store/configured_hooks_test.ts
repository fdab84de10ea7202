/** Hooks that config defines. Older git ignores them, so the expected values are git 2.55's. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused } from "../support/checkout.ts";
import { Sandbox } from "../support/sandbox.ts";

const FIRST = "git commit -q --allow-empty -m one";
const COMMIT = ["commit", "-q", "--allow-empty", "-mx"];

const hook = (name, events, command = `echo ${name}`) =>
  `[hook "${name}"]\n${events.split(" ").map((event) => `event = ${event}\n`).join("")}` +
  `command = ${JSON.stringify(command)}\n`;

function append(dir, file, text) {
  Deno.writeTextFileSync(dir.join(file), text, { append: true });
}

Deno.test("configured hooks run in order, before the file, unless they are turned off", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}; mkdir .git/hooks
    echo 'echo file' > .git/hooks/pre-commit; chmod +x .git/hooks/pre-commit`);
  append(box, "home/.gitconfig", hook("a", "pre-commit"));
  append(repo, ".git/config", hook("B.c", "other pre-commit"));
  for (
    const [setting, heard, code = 0] of [
      ["hook.jobs=2", "a B.c file"],
      ["hook.a.event=pre-commit", "B.c a file"],
      ["hook.a.event=", "B.c file"],
      ["hook.a.command=echo new >&2", "new B.c file"],
      ["hook.B.c.enabled=false", "a file"],
      ["hook.b.c.enabled=false", "a B.c file"],
      ["hook.pre-commit.enabled=false", "file"],
      ["core.hooksPath=/dev/null", "a B.c"],
      ["hook.a.command=exit 3", "B.c file", 1],
    ]
  ) {
    const ours = await repo.tryGitsnap("-c", setting, ...COMMIT);
    assertEquals([ours.stderr.match(/^\S+$/gm).join(" "), ours.code], [heard, code], setting);
    if (code) assertStringIncludes(ours.stderr, "hook 'a' declined, with exit code 3");
  }
  assertEquals((await repo.tryGitsnap(...COMMIT, "--no-verify")).stderr, "");
});

Deno.test("a faulty hook stops what it guards, and fails nothing that is done", async () => {
  using box = new Sandbox();
  const repo = await box.repo(FIRST);
  for (
    const [settings, code] of [
      ["hook.a.event=pre-commit", "bad_config"],
      ["hook.a.event=commit-msg -c hook.a.command=", "bad_config"],
      ["hook.update.event=pre-commit -c hook.update.command=true", "bad_config"],
      ["hook.a.event=pre-commit -c hook.a.command=./absent", "hook_failed"],
    ]
  ) await assertRefused(repo, `-c ${settings} ${COMMIT.join(" ")}`, code);
  const { code, stderr } = await repo.tryGitsnap("-c", "hook.a.event=post-commit", ...COMMIT);
  assertEquals(code, 0);
  assertStringIncludes(stderr, "Set hook.a.command");
});

Deno.test("every event runs its configured hooks, on both sides of a push", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}; git branch side; git branch old; git clone -q . ../to
    git -C ../to config receive.denyCurrentBranch updateInstead`);
  const events = `pre-commit prepare-commit-msg commit-msg post-commit post-rewrite post-checkout
    pre-merge-commit post-merge pre-rebase pre-push reference-transaction pre-receive update
    push-to-checkout post-receive post-update`.split(/\s+/);
  const record = (event) => `f() { { echo "$*"; cat; } >> ~/../heard/${event}; }; f`;
  const heard = box.dir("heard");
  append(box, "home/.gitconfig", events.map((e) => hook(`on-${e}`, e, record(e))).join(""));
  for (
    const command of [
      "commit --allow-empty --amend -m two",
      "reset --soft side",
      "commit --allow-empty -m two",
      "switch side",
      "rebase main",
      "switch old",
      "merge --no-ff -m merge main",
      "push ../to main",
    ]
  ) await repo.gitsnap(...command.split(" "));
  assertEquals(events.filter((event) => !heard.exists(event)), []);
  const [from, to] = (await repo.git("rev-parse", "main~", "main")).split("\n");
  assertEquals(heard.read("update"), `refs/heads/main ${from} ${to}\n`);
  assertEquals(heard.read("pre-receive"), `\n${from} ${to} refs/heads/main\n`);

  // The sender's -c flags have no say in what the receiver accepts.
  append(box, "to/.git/config", hook("guard", "update", "false"));
  const refused = await repo.tryGitsnap("-c", "hook.guard.enabled=false", "push", "../to", "old");
  assertEquals([refused.code, box.exists("to/.git/refs/heads/old")], [1, false]);
});

Deno.test({
  name: "someone else's repository neither adds hooks nor changes the user's",
  ignore: Deno.uid() !== 0,
  async fn() {
    using box = new Sandbox();
    const repo = await box.repo(`${FIRST}; git config hook.pre-commit.enabled false`);
    append(box, "home/.gitconfig", hook("mine", "pre-commit") + hook("idle", "pre-push"));
    append(
      repo,
      ".git/config",
      hook("theirs", "pre-commit pre-receive") + hook("idle", "commit-msg", "echo theirs") +
        hook("mine", "", "echo theirs") + "enabled = false\n",
    );
    await repo.sh("chown -R 12345 .");
    const committed = await repo.tryGitsnap(...COMMIT);
    assertEquals([committed.code, committed.stderr.match(/^\S+$/gm)], [0, ["mine"]]);
    assertStringIncludes(committed.stderr, "safe.directory");
    const push = async (to) => (await repo.tryGitsnap("push", ".", `main:${to}`)).stderr;
    assertEquals((await push("a")).includes("remote: theirs"), false);
    await box.git("config", "--global", "safe.directory", repo.path);
    assertStringIncludes(await push("b"), "remote: theirs");
  },
});
