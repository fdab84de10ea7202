/** Questions for a login, on a real terminal, which `script` provides. */
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { decodeText, encodeText } from "../src/base/text.ts";
import { GITSNAP, Sandbox } from "./support/sandbox.ts";
import { GitServer } from "./support/server.ts";

const LOGIN = { username: "me", password: "sëcret" };

/** Runs `ls-remote > refs`, types the next answer at each question, and returns the screen. */
async function converse(box, answers) {
  await using server = new GitServer(box, { login: LOGIN });
  await server.repo("repo.git", { from: await box.repo("git commit -q --allow-empty -m one") });
  const command = [...GITSNAP, "ls-remote", server.url()].map((word) => `'${word}'`).join(" ");
  await using child = new Deno.Command("script", {
    args: ["-qec", `trap : INT; ${command} > refs; echo "exit $?"; stty -a`, "/dev/null"],
    cwd: box.path,
    env: { ...box.env, GIT_TERMINAL_PROMPT: "1" },
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
    // A question that never shows would be waited for without end.
    signal: AbortSignal.timeout(120_000),
  }).spawn();
  const keyboard = child.stdin.getWriter();
  let [screen, answered] = ["", 0];
  for await (const chunk of child.stdout) {
    screen += decodeText(chunk);
    if (screen.split("': ").length - 1 > answered && answered < answers.length) {
      await keyboard.write(encodeText(answers[answered++]));
    }
  }
  await keyboard.close();
  return screen;
}

Deno.test("questions stay out of redirected output, and the password off the screen", async () => {
  using box = new Sandbox();
  const screen = await converse(box, ["me\r", "wrong\x15sëcrë\x7fet\r"]);
  assertMatch(screen, /Username for '\S+': me\r\nPassword for '\S+': \r\nexit 0/);
  assertEquals(box.read("refs"), await box.git("ls-remote", "repo"));
});

for (const [question, answers] of [["user name", ["\x03"]], ["password", ["me\r", "s\x03"]]]) {
  Deno.test(`Ctrl-C at the ${question} cancels, and leaves the terminal as it was`, async () => {
    using box = new Sandbox();
    const screen = await converse(box, answers);
    assertStringIncludes(screen, "exit 130");
    assertMatch(screen, / icanon .* echo /);
  });
}
