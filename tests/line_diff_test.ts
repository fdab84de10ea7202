import { assertEquals } from "@std/assert";
import { Sandbox } from "./support/sandbox.ts";

const COMMON = ["", "", "}", "  }", "  if (x) {", "    return;", "int f() {", "\tgoto out;"];

/** Files of code-like lines with much repetition, before and after random edits. */
function editedFiles(count, length, edits) {
  let seed = length;
  const random = (below) => ((seed = Math.imul(seed, 1103515245) + 12345 >>> 0) >>> 8) % below;
  const line = () => `${random(3) ? COMMON[random(COMMON.length)] : `  x${random(length)};`}\n`;
  const [before, after] = [{}, {}];
  for (let file = 0; file < count; file++) {
    const lines = Array.from({ length: random(length) }, line);
    before[file] = lines.join("");
    for (let left = 1 + random(edits); left > 0; left--) {
      const from = random(lines.length + 1);
      const added = random(2)
        ? lines.slice(from, from + 5)
        : Array.from({ length: random(9) }, line);
      lines.splice(random(2) ? from : random(lines.length + 1), random(4), ...added);
    }
    after[file] = lines.join("");
  }
  return [before, after];
}

Deno.test("each algorithm pairs and places lines as git's does", async () => {
  using box = new Sandbox();
  const [before, after] = editedFiles(150, 300, 6);
  const repo = await box.repo();
  await repo.write(before).git("add", ".");
  repo.write(after);
  for (
    const flag of ["-U0", "-U1", "--minimal", "--patience", "--histogram", "--no-indent-heuristic"]
  ) {
    await repo.same("diff", flag);
  }
  await repo.same("-c", "diff.interHunkContext=4", "-c", "diff.algorithm=histogram", "diff");
});

Deno.test("files too different for a shortest edit still get a patch that applies", async () => {
  using box = new Sandbox();
  const [before, after] = editedFiles(3, 9000, 4000);
  const repo = await box.repo();
  await repo.write(before).git("add", ".");
  for (const flag of ["-U3", "--patience", "--histogram"]) {
    box.write({ patch: await repo.write(after).snap("diff", flag) });
    await repo.write(before).git("apply", "--whitespace=nowarn", "../patch");
    for (const name in after) assertEquals(repo.read(name), after[name]);
  }
});
