import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { reference, REFERENCE_PATH } from "../../scripts/reference.ts";
import { parseFlags } from "../../src/cli/flags.ts";
import { COMMON_FLAGS } from "../../src/cli/global_flags.ts";
import { loadAllCommands } from "../../src/cli/registry.ts";
import { displayWidth } from "../../src/cli/width.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const commands = await loadAllCommands();
const SHELL_GITSNAP = GITSNAP.map((word) => `'${word}'`).join(" ");

Deno.test("every command has help, and examples that it accepts", async () => {
  using box = new Sandbox();
  const overview = await box.gitsnap("help", "--all");
  const firstPage = await box.gitsnap("--help");
  assert(firstPage.split("\n").length <= 80 && !/cat-file +[A-Z]/.test(firstPage));
  for (const { name, examples, flags } of commands) {
    assertStringIncludes(overview, `\n  ${name} `);
    assertMatch(firstPage, new RegExp(` ${name}\\s`));
    assertEquals(await box.gitsnap("help", name), await box.gitsnap(name, "--help"));
    assert(examples.length > 0, name);
    for (const [line] of examples) {
      const words = line.split(/ [|<>]/)[0].match(/(?:"[^"]*"|'[^']*'|\S)+/g);
      parseFlags({ ...COMMON_FLAGS, ...flags }, words.slice(words.indexOf(name) + 1));
    }
  }
});

Deno.test("every command refuses an unknown flag by name, as JSON too", async () => {
  using box = new Sandbox();
  for (const { name } of commands) {
    const { code, stderr } = await box.tryGitsnap(name, "--frobnicate");
    assertEquals(code, 129, name);
    assertStringIncludes(stderr, "'--frobnicate'");
    const { stdout } = await box.tryGitsnap(name, "--json", "--frobnicate");
    assertEquals(JSON.parse(stdout).error.code, "usage");
  }
});

Deno.test("a mistyped command gets a suggestion", async () => {
  using box = new Sandbox();
  const { code, stderr } = await box.tryGitsnap("stauts");
  assertEquals(code, 1);
  assertStringIncludes(stderr, "Did you mean 'status'?");
});

Deno.test("a command that only git has is not taken for a typing mistake", async () => {
  using box = new Sandbox();
  const { code, stderr } = await box.tryGitsnap("cherry");
  assertEquals([code, stderr.includes("Did you mean")], [1, false]);
  assertStringIncludes(stderr, "Use 'git cherry'");
});

Deno.test("a mistyped or shortened flag gets a suggestion", async () => {
  using box = new Sandbox();
  const hint = async (...args) => (await box.tryGitsnap(...args)).stderr.split("\n")[1];
  assertEquals(await hint("commit", "--ammend"), "hint: Did you mean '--amend'?");
  assertEquals(
    await hint("diff", "--name"),
    "hint: Did you mean '--name-only' or '--name-status'?",
  );
  assertEquals(await hint("commit", "--frob"), "hint: See 'gitsnap commit --help'.");
});

Deno.test("docs/commands.md is current", async () => {
  assert(Deno.readTextFileSync(REFERENCE_PATH) === await reference(), "Run 'deno task docs'.");
});

Deno.test("-C, --git-dir and --work-tree place a command as in git", async () => {
  using box = new Sandbox();
  await box.repo("mkdir a; echo 1 > a/f; git add .; git commit -qm one; echo 2 > a/f");
  await box.same("-C", "repo", "-C", "a", "status", "-s");
  await box.same("--git-dir=repo/.git", "--work-tree", "repo", "status", "-s");
  await box.same("-C", "missing", "status", "#exit=128");
});

Deno.test("a closed pipe ends a command quietly", async () => {
  using box = new Sandbox();
  const repo = await box.repo("seq 200000 > f; git add f; git commit -qm one");
  const { stdout, stderr } = await repo.exec([
    "bash",
    "-c",
    `${SHELL_GITSNAP} show | head -1; echo \${PIPESTATUS[0]}`,
  ]);
  assertMatch(stdout, /^commit \w+\n141\n$/);
  assertEquals(stderr, "");
});

Deno.test("a terminal gets colour and the pager, unless NO_COLOR or --no-pager say otherwise", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    "git commit -q --allow-empty -m one; git config core.pager 'sed s/^/paged:/'",
  );
  const onTerminal = (env, line) =>
    repo.withEnv({ TERM: "xterm", ...env }).sh(`script -qec "${SHELL_GITSNAP} ${line}" /dev/null`);
  assertStringIncludes(await onTerminal({}, "log"), "paged:\x1b[33mcommit ");
  assertMatch(await onTerminal({ NO_COLOR: "1" }, "--no-pager log"), /^commit /);
});

async function completionWorld(box) {
  const repo = await box.repo(
    "git commit -q --allow-empty -m one; git branch topic; git branch 't$(touch${IFS}x)'\n" +
      "git update-ref refs/remotes/origin/team/fix HEAD",
  );
  box.write({ "bin/gitsnap": `#!/bin/sh\nexec ${SHELL_GITSNAP} "$@"\n` });
  Deno.chmodSync(box.join("bin/gitsnap"), 0o755);
  for (const shell of ["bash", "zsh", "fish"]) {
    box.write({ [shell]: await box.gitsnap("completion", shell) });
  }
  return repo.withEnv({ PATH: `${box.join("bin")}:${box.env.PATH}` });
}

const isInstalled = (shell) =>
  new Deno.Command("sh", { args: ["-c", `command -v ${shell}`] }).outputSync().success;

const COMPLETERS = {
  bash: (line) =>
    `. ../bash; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _gitsnap; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: (line) => `source ../fish; complete -C '${line}'`,
  // zsh completes only on a terminal, so its completion built-ins are made to print instead.
  zsh: (line) =>
    `compdef() :; _files() :; compadd() print -rl -- $@; _describe() print -rl -- \${(P)2}
    . ../zsh; words=(${line}); CURRENT=$#words; PREFIX=$words[-1]; _gitsnap`,
};

for (const [shell, completer] of Object.entries(COMPLETERS)) {
  Deno.test(
    `${shell} completes commands, flags and branches`,
    { ignore: !isInstalled(shell) },
    async () => {
      using box = new Sandbox();
      const repo = await completionWorld(box);
      const complete = async (line) => (await repo.exec([shell, "-c", completer(line)])).stdout;
      assertMatch(await complete("gitsnap pub"), /^publish\b/m);
      assertMatch(await complete("gitsnap commit --am"), /^--amend\b/m);
      const branches = await complete("gitsnap switch t");
      for (const name of [/^topic$/m, /^team\/fix$/m]) assertMatch(branches, name);
      assertMatch(await complete("gitsnap merge origin/"), /^origin\/team\/fix$/m);
      assert(!repo.exists("x"));
    },
  );
}

Deno.test("display width counts columns", () => {
  const texts = ["abc", "日本語", "e\u0301", "\x1b[31mé\x1b[m", "😀", "한글"];
  assertEquals(texts.map(displayWidth), [3, 6, 1, 1, 2, 4]);
});
