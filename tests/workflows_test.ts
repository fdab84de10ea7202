import { assert, assertEquals, assertMatch, assertNotEquals } from "@std/assert";
import { Sandbox } from "./support/sandbox.ts";
import { playSeed } from "./workflows/game.ts";
import { describe, shrink } from "./workflows/shrink.ts";
import { toScript } from "./workflows/step.ts";
import { Table } from "./workflows/table.ts";
import { Tally } from "./workflows/tally.ts";

Deno.test("random workflows go as with git, also when the two take turns", async () => {
  await using table = await Table.lay();
  const tally = new Tally();
  for (let seed = 1; seed <= 6; seed++) {
    const failure = await playSeed(table, seed, 150, tally.observe);
    if (failure) throw new Error(`seed ${seed}:\n${describe(await shrink(table, failure))}`);
  }
  const { played, succeeded, conflicted } = tally.commands.get("all");
  assert(succeeded > played * 0.7 && conflicted > 0 && tally.byGit > 0, `${tally}`);
});

Deno.test("a player that differs is caught, and shrunk to a script that shows it", async () => {
  await using table = await Table.lay();
  const honest = table.players.ours;
  table.players.ours = ({ args }, ...rest) =>
    honest({ args: args.map((word) => word === "HEAD~1" ? "HEAD" : word) }, ...rest);
  const found = await playSeed(table, 2, 150, () => {});
  const { steps, report } = await shrink(table, found);
  assertMatch(report, /^refs refs\/heads\/topic: /);
  assert(found.steps.length > 12 && steps.length <= 7, toScript(steps));

  using box = new Sandbox().write({
    "script.sh": toScript(steps),
    "cheat": '#!/bin/bash\nexec git "${@/HEAD~1/HEAD}"',
  });
  const play = (name, tool) =>
    box.dir(name).sh(
      `chmod +x ../cheat; TOOL=${tool} sh ../script.sh >&2; git -C ann log --oneline`,
    );
  const byGit = await play("git", "git");
  assertEquals(await play("again", "git"), byGit);
  assertNotEquals(await play("cheated", box.join("cheat")), byGit);
});
