/** A tangled graph is not drawn stroke for stroke as git draws it, so its lines are traced. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { tangledRepo } from "../support/history.ts";
import { Sandbox } from "../support/sandbox.ts";

const commitIn = (row) => /[0-9a-f]{7,}/.exec(row)?.[0];

/** The commits that the lines from the one in row `start` lead to, first parent first. */
function traceParents(rows, start) {
  const own = rows[start].indexOf("*");
  const reached = [follow(rows, start + 1, own)];
  for (let cell = own, row = start + 1; rows[row].startsWith("|\\", cell); cell += 2) {
    reached.push(follow(rows, ++row, cell + 2));
  }
  return reached;
}

function follow(rows, row, cell) {
  for (let wasSlanting = false; rows[row][cell] !== "*"; row++) {
    const [left, here, right] = [-1, 0, 1].map((step) => rows[row][cell + step]);
    wasSlanting = left === "/" && (wasSlanting || here !== "|");
    assert(wasSlanting || here === "|" || right === "\\", `a line ends in row ${row}`);
    cell += wasSlanting ? -2 : here === "|" ? 0 : 2;
  }
  return commitIn(rows[row]);
}

for (const seed of [3, 6, 11]) {
  Deno.test(`the lines of tangled graph ${seed} lead to each commit's parents`, async () => {
    using box = new Sandbox();
    const repo = await tangledRepo(box, { seed, skew: seed % 2 === 0 });
    for (const line of ["--all", "--all --date-order", "--all -- f", "--branches -- d/h g"]) {
      const log = ["log", "--graph", "--format=%h%n%s", ...line.split(" ")];
      const rows = (await repo.gitsnap(...log)).split("\n");
      const expected = (await repo.git(...log.with(2, "--format=%h %p"))).match(/\w[\w ]*\w/g);
      const starts = rows.flatMap((row, i) => row.includes("*") ? [i] : []);
      assertEquals(starts.map((i) => commitIn(rows[i])), expected.map(commitIn));
      starts.forEach((start, i) => {
        const parents = expected[i].split(" ").slice(1);
        if (parents.length > 0) assertEquals(traceParents(rows, start), parents, rows.join("\n"));
      });
    }
  });
}

Deno.test("a branch that is merged again and again is drawn as git draws it", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m base; git branch stable
    for i in 1 2 3; do
      git switch -q stable; git commit -q --allow-empty -m fix$i
      git switch -q main; git merge -q --no-ff -m merge$i stable
    done`);
  assertStringIncludes(await repo.same("log", "--graph", "--oneline"), "\n|\\| \n");
  await repo.same("log", "--graph");
});

Deno.test("a graph shows the commits that git's shows, in its order", async () => {
  using box = new Sandbox();
  const repo = await tangledRepo(box, { seed: 6, skew: true });
  for (
    const line of ["c40..c70 c69 -- d/h g", "--all --author=P1 --skip 2", "--all --first-parent"]
  ) {
    const log = ["log", "--graph", "--oneline", ...line.split(" ")];
    assertEquals(
      (await repo.gitsnap(...log)).match(/[0-9a-f].*/g),
      (await repo.git(...log)).match(/[0-9a-f].*/g),
    );
  }
});
