import { assertEquals } from "@std/assert";
import { LARGE_BLOB } from "../../src/base/limits.ts";
import { grep } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("grep: the library and --json give matches, also in a file that is read in chunks", async () => {
  using box = new Sandbox();
  const filler = `${"-".repeat(4000)}\n`;
  const count = Math.ceil(LARGE_BLOB / filler.length);
  const dir = box.dir("plain").write({ large: `${filler.repeat(count)}é one, one` });
  const options = { patterns: [{ and: ["one", { not: "two" }] }], source: "directory" };
  const found = await Array.fromAsync(grep({ cwd: dir.path, env: dir.env }, options));
  const line = { line: count + 1, kind: "match", text: "é one, one", matches: [[2, 5], [7, 10]] };
  assertEquals(found, [{ path: "large", count: 1, lines: [line] }]);
  assertEquals(JSON.parse(await dir.gitsnap("grep", "--json", "--no-index", "one")), found);
  assertEquals(await dir.gitsnap("grep", "--no-index", "-oh", "--column", "one"), "4:one\n9:one\n");
});

Deno.test("-S counts in every piece of a large file", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    { echo word; head -c ${
    LARGE_BLOB + 9
  } /dev/zero; } > large; git add large; echo word >> large`);
  assertEquals(await repo.same("diff", "--name-only", "-Sword"), "large\n");
});
