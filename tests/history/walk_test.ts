import { assertEquals } from "@std/assert";
import { sameForEach, tangledRepo } from "../support/history.ts";
import { Sandbox } from "../support/sandbox.ts";

for (const seed of [3, 6]) {
  const skew = seed % 2 === 0;
  Deno.test(`tangled history ${seed}${skew ? ", with wrong clocks," : ""} is walked as by git`, async () => {
    using box = new Sandbox();
    await sameForEach(
      await tangledRepo(box, { seed, skew }),
      `
      rev-list --all
      rev-list --all --topo-order
      rev-list --all --date-order --reverse -n 40
      rev-list c70 c69 ^c50 ^c41
      rev-list --left-right c68...c61
      rev-list --left-right --count b0...b1
      rev-list --first-parent c30..c70
      rev-list --all --since=1600001500 --until=1600003000
      rev-list --all --topo-order --since=1600001500 --until=1600003000
      rev-list --all -- f
      rev-list --full-history c30..c70 -- g
      rev-list --all --parents -- d
      rev-list --parents c35..c70 -- g
      rev-list --parents --topo-order --first-parent c70 -- f
      merge-base --all c70 c69
      merge-base --all c55 c66 c43
      merge-base c61 c62
      merge-base --is-ancestor c20 c60
      merge-base --is-ancestor c58 c60 #exit=${seed === 3 ? 0 : 1}`,
    );
  });

  Deno.test(`describe finds git's tag in tangled history ${seed}`, async () => {
    using box = new Sandbox();
    const repo = await tangledRepo(box, { seed, skew, tagEvery: 3 + seed });
    const commits = (await repo.git("rev-list", "--all")).trim().split("\n");
    await repo.same("describe", "--tags", "--always", ...commits);
    await repo.same("describe", "--tags", "--always", "--first-parent", ...commits);
  });
}

Deno.test("a long history needs no deep recursion", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const commit = (n) =>
    `commit refs/heads/main\ncommitter A <a@b> ${1600000000 + n} +0000\ndata 0\n`;
  const input = Array.from({ length: 15_000 }, (_, n) => commit(n)).join("\n");
  await repo.exec(["git", "fast-import", "--quiet"], { input });
  assertEquals(
    await repo.same("rev-list", "--count", "--topo-order", "main~14999..main"),
    "14999\n",
  );
  await repo.same("merge-base", "main", "main~14999");
});
