import { assertEquals, assertMatch } from "@std/assert";
import { ProgressMeter } from "../../src/cli/progress.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { converse } from "../support/terminal.ts";

Deno.test("progress shows a rate, and a phase that was shown ends with a summary", () => {
  const meter = new ProgressMeter();
  const start = Math.ceil(performance.now());
  const at = (milliseconds, phase, done, bytes = undefined) =>
    meter.update({ phase, done, total: 4, bytes }, start + milliseconds)?.text;
  assertEquals([
    at(-1000, "Quick", 1),
    at(-1000, "Quick", 4),
    at(-1000, "Receiving", 0, 0),
    at(1000, "Receiving", 1, 2 ** 20),
    at(1050, "Receiving", 2, 2 ** 21),
    at(3000, "Receiving", 4, 2 ** 23),
    at(3000, "Receiving", 4, 2 ** 23),
  ], [
    undefined,
    undefined,
    undefined,
    "Receiving: 25% (1/4), 1024.00 KiB | 512.00 KiB/s",
    undefined,
    "Receiving: 100% (4/4), 8.00 MiB | 2.00 MiB/s, done.",
    undefined,
  ]);
});

Deno.test("--progress reports to a pipe, and Ctrl-C leaves a clean line", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const from = await box.repo("seq 9000 > f; git add f; git commit -qm one");
  const { url } = await server.repo("repo.git", { from });
  const { stderr } = await box.tryGitsnap("clone", "--quiet", "--progress", url, "piped");
  assertMatch(stderr, /(^|[\r\n])Receiving objects: 100% \(3\/3\), [\d.]+ KiB.*, done\.\n/);
  assertEquals(stderr.includes("\x1b"), false);
  assertEquals((await box.tryGitsnap("clone", "--quiet", url, "silent")).stderr, "");

  // The server waits out the delay of progress, reports some, and then sends no more.
  server.options.modes = [async (request, next) => {
    if (!request.text?.includes("want ")) return next();
    await new Promise((resolve) => setTimeout(resolve, 600));
    const start = new TextEncoder().encode("000dpackfile\n0021\x02Counting objects: 50% (1/2)\r");
    return new Response(new ReadableStream({ start: (stream) => stream.enqueue(start) }), {
      headers: { "content-type": "application/x-git-upload-pack-result" },
    });
  }];
  const screen = await converse(box, `clone ${url} stopped`, [["(1/2)", "\x03"]]);
  assertEquals(screen.split("(1/2)")[1].split("\r\n")[0], "\x1b[K^C\r\x1b[Kexit 130");
});
