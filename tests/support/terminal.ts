import { decodeText, encodeText } from "../../src/base/text.ts";
import { GITSNAP } from "./sandbox.ts";

/**
 * Runs gitsnap with the shell text `line` on a real terminal, which `script` provides. Each step is
 * `[text to wait for, keys to type]`. The screen that is returned ends with `exit <code>` and the
 * terminal's modes.
 */
export async function converse(dir, line, steps) {
  const gitsnap = GITSNAP.map((word) => `'${word}'`).join(" ");
  await using child = new Deno.Command("script", {
    args: ["-qec", `trap : INT; ${gitsnap} ${line}; echo "exit $?"; stty -a`, "/dev/null"],
    cwd: dir.path,
    env: { ...dir.env, TERM: "xterm", GIT_TERMINAL_PROMPT: "1" },
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
    // Text that never shows would be waited for without end.
    signal: AbortSignal.timeout(120_000),
  }).spawn();
  const keyboard = child.stdin.getWriter();
  let [screen, next] = ["", 0];
  for await (const chunk of child.stdout) {
    screen += decodeText(chunk);
    if (next < steps.length && screen.includes(steps[next][0])) {
      await keyboard.write(encodeText(steps[next++][1]));
    }
  }
  await keyboard.close();
  return screen;
}
