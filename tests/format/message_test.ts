import { assertEquals } from "@std/assert";
import { cleanMessage } from "../../src/format/object/message.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("messages are cleaned as git cleans them", async () => {
  using box = new Sandbox();
  const messages = [
    "",
    " \n\t\n",
    "\n\n a \r\n\r\n\r\n# c\n\nb\u00a0\f",
    "# only\n",
    "a\n# c\nb\n\n",
  ];
  for (const input of messages) {
    for (const [mode, flags] of [["whitespace", []], ["strip", ["--strip-comments"]]]) {
      const git = await box.exec(["git", "stripspace", ...flags], { input });
      assertEquals(cleanMessage(input, mode), git.stdout);
    }
  }
  assertEquals(
    cleanMessage(`a\n; b\n; ${"-".repeat(24)} >8 ${"-".repeat(24)}\r\ndiff\n`, "scissors", ";"),
    "a\n; b\n",
  );
});
