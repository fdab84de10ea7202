import { assertEquals } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

const COMMON = ["", "", "}", "  }", "  if (x) {", "    return;", "int f() {", "\tgoto out;"];

const SPACED = [
  "",
  " ",
  "\r",
  "\f",
  "a",
  " a",
  "\tb",
  "   \tc",
  " ".repeat(200),
  " ".repeat(210) + "d",
];

function seeded(seed) {
  return (below) => ((seed = Math.imul(seed, 1103515245) + 12345 >>> 0) >>> 8) % below;
}

/** Files whose passages reach the heuristics' limits, before and after some are replaced. */
function extremeFiles(count) {
  const random = seeded(count);
  const line = () => `${SPACED[random(SPACED.length)]}\n`;
  const some = (most, make) => Array.from({ length: random(most) }, make).join("");
  const passages = [
    () => some(6, line),
    () => "\n".repeat(17 + random(6)),
    () => some(4, line).repeat(random(70)),
    () => some(250, () => random(4) ? `unique ${random(1e6)}\n` : "\n"),
  ];
  const passage = () => passages[random(passages.length)]();
  const [before, after] = [{}, {}];
  for (let file = 0; file < count; file++) {
    const parts = Array.from({ length: 1 + random(6) }, passage);
    before[file] = parts.join("");
    after[file] = parts.map((part) => [part, part, part + part, passage()][random(4)]).join("");
  }
  return [before, after];
}

/** Files of code-like lines with much repetition, before and after random edits. */
function editedFiles(count, length, edits) {
  const random = seeded(length);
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

Deno.test("long blanks, deep indents and repetition are placed as in git", async () => {
  using box = new Sandbox();
  const [before, after] = extremeFiles(150);
  const repo = await box.repo();
  await repo.write(before).git("add", ".");
  await repo.write(after).same("diff", "-U1");
  // Since 2.54, git pairs some lines again after it has placed a histogram diff's blocks.
  const [major, minor] = (await repo.git("version")).match(/\d+/g).map(Number);
  if (major === 2 && minor < 54) await repo.same("diff", "--histogram");
});

Deno.test("files too different for a shortest edit still get a patch that applies", async () => {
  using box = new Sandbox();
  const [before, after] = editedFiles(3, 9000, 4000);
  const repo = await box.repo();
  await repo.write(before).git("add", ".");
  for (const flag of ["-U3", "--patience", "--histogram"]) {
    box.write({ patch: await repo.write(after).gitsnap("diff", flag) });
    await repo.write(before).git("apply", "--whitespace=nowarn", "../patch");
    for (const name in after) assertEquals(repo.read(name), after[name]);
  }
});
