/** What a person at the keyboard meets: questions for a login, and Ctrl-C. */
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { converse } from "../support/terminal.ts";

const CTRL_C = "\x03";

/** Answers the questions of `ls-remote > refs`. */
async function logIn(box, username, password = "") {
  await using server = new GitServer(box, { login: { username: "me", password: "sëcret" } });
  await server.repo("repo.git", { from: await box.repo("git commit -q --allow-empty -m one") });
  const steps = [["Username for", username], ["Password for", password]];
  return await converse(box, `ls-remote ${server.url()} > refs`, steps);
}

Deno.test("questions stay out of redirected output, and the password off the screen", async () => {
  using box = new Sandbox();
  const screen = await logIn(box, "me\r", "wrong\x15sëcrë\x7fet\r");
  assertMatch(screen, /Username for '\S+': me\r\nPassword for '\S+': \r\nexit 0/);
  assertEquals(box.read("refs"), await box.git("ls-remote", "repo"));
});

for (const [question, ...answers] of [["user name", CTRL_C], ["password", "me\r", `s${CTRL_C}`]]) {
  Deno.test(`Ctrl-C at the ${question} cancels, and leaves the terminal as it was`, async () => {
    using box = new Sandbox();
    const screen = await logIn(box, ...answers);
    assertStringIncludes(screen, "exit 130");
    assertMatch(screen, / icanon .* echo /);
  });
}

/** A program that outlives Ctrl-C, as less and emacs do, and then runs `last` at the next line. */
async function withProgram(box, last) {
  const repo = await box.repo("echo 1 > f; git add f; git commit -qm one; echo 2 > f");
  box.write({
    program: `#!/bin/sh
      trap 'kill $!; echo interrupted; read line < /dev/tty; ${last}; exit 0' INT
      [ -n "$1" ] || cat
      sleep 120 & echo ready; wait`,
  });
  Deno.chmodSync(box.join("program"), 0o755);
  return repo.withEnv({ GIT_EDITOR: box.join("program"), GIT_PAGER: box.join("program") });
}

const INTERRUPTION = [["ready", CTRL_C], ["interrupted", "\r"]];

Deno.test("Ctrl-C in the editor is the editor's", async () => {
  using box = new Sandbox();
  const repo = await withProgram(box, `echo two > "$1"`);
  assertStringIncludes(await converse(repo, "commit -a", INTERRUPTION), "exit 0");
  assertEquals(await repo.git("log", "--format=%s"), "two\none\n");
});

Deno.test("Ctrl-C in the pager is the pager's", async () => {
  using box = new Sandbox();
  const repo = await withProgram(box, "echo left");
  assertMatch(await converse(repo, "log", INTERRUPTION), /left\s+exit 0/);
});
