/** Someone else's repository starts no program. Only root can make one to test with. */
import { assert, assertEquals } from "@std/assert";
import { Output } from "../../src/cli/output.ts";
import { run } from "../../src/cli/run.ts";
import { Terminal } from "../../src/cli/terminal.ts";
import { Sandbox } from "../support/sandbox.ts";

const ONLY_AS_ROOT = { ignore: Deno.uid() !== 0 };

const HOOKS = `pre-commit prepare-commit-msg commit-msg post-commit post-rewrite post-checkout
  pre-merge-commit post-merge pre-rebase pre-push reference-transaction pre-receive update
  post-receive post-update`.split(/\s+/);
const SETTINGS = `core.editor core.pager pager.show gpg.program gpg.x509.program gpg.ssh.program
  gpg.ssh.defaultKeyCommand`.split(/\s+/);

/** Each trap leaves a file of its own name in `ran`. Half of the settings come by an include. */
const TRAPS = `
  echo a > a; git add a; git commit -qm one; git branch side; git branch old
  git init -q --bare --template= ../own.git; mkdir .git/hooks ../ran ../bin
  for name in ${[...HOOKS, ...SETTINGS].join(" ")}; do
    printf '#!/bin/sh\\n: > "$HOME/../ran/%s"\\n' $name > .git/hooks/$name; done
  for name in less gpg gpgsm ssh-keygen; do printf '#!/bin/sh\\n' > ../bin/$name; done
  chmod +x .git/hooks/* ../bin/*
  git config include.path more
  ${
  SETTINGS.map((key, i) =>
    `git config -f .git/${i % 2 ? "more" : "config"} ${key} "$PWD/.git/hooks/${key}"`
  ).join("\n")
}
  chown -R 12345 .`;

const COMMANDS = [
  "commit --allow-empty -m two",
  "commit --allow-empty --amend -e",
  "switch side",
  "commit --allow-empty -m three",
  "rebase main",
  "switch old",
  "merge --no-ff -m merge main",
  "push ../own.git main",
  "push . main:pushed",
  "log -1",
  "show -s",
  "tag -sm t t",
  "-c gpg.format=x509 tag -sm t t",
  "-c gpg.format=ssh tag -sm t t",
  "-c gpg.format=ssh -c user.signingKey=k tag -sm t t",
];

/** Runs the commands as if on a terminal, where a pager starts, and returns the traps that ran. */
async function trapsRun(box, repo, commands) {
  const env = { ...repo.env, PATH: `${box.join("bin")}:${repo.env.PATH}` };
  for (const command of commands) {
    const [out, terminal] = [new Output(true), new Terminal(false)];
    out.send = terminal.send = () => {};
    await run(command.split(" "), { cwd: repo.path, env }, out, terminal);
  }
  return Array.from(Deno.readDirSync(box.join("ran")), ({ name }) => name).sort();
}

Deno.test("hooks and configured programs run only with safe.directory", ONLY_AS_ROOT, async () => {
  for (const isListed of [false, true]) {
    using box = new Sandbox();
    const repo = await box.repo(TRAPS);
    if (isListed) await box.git("config", "--global", "safe.directory", repo.path);
    const expected = isListed ? [...HOOKS, ...SETTINGS].sort() : [];
    assertEquals(await trapsRun(box, repo, COMMANDS), expected);
    assert(repo.exists(".git/refs/heads/pushed"));
  }
});

Deno.test("a repository cannot vouch for itself", ONLY_AS_ROOT, async () => {
  using box = new Sandbox();
  const trusted = await box.repo("", { name: "trusted" });
  await box.git("config", "--global", "safe.directory", trusted.path);
  const repo = await box.repo(TRAPS);
  for (const setting of [["safe.directory", "*"], ["core.worktree", trusted.path]]) {
    await box.git("config", "-f", repo.join(".git/config"), ...setting);
    assertEquals(await trapsRun(box, repo, ["log -1", "tag t"]), [], setting[0]);
  }
});

Deno.test("safe.bareRepository=explicit refuses a bare repository that is only found", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git init -q --bare --template= inner
    git config --global safe.bareRepository explicit; git config -f inner/config safe.bareRepository all`);
  await repo.dir("inner/refs").same("rev-parse", "--git-dir", "#exit=128");
  await repo.dir("inner").same("--git-dir=.", "rev-parse", "--git-dir");
  await repo.same("rev-parse", "--git-dir");
});
