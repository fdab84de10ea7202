import { assert, assertEquals, assertMatch, assertNotEquals } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { playSeed, replay } from "./game.ts";
import { parseSteps } from "./notation.ts";
import { describe, shrink } from "./shrink.ts";
import { toScript } from "./step.ts";
import { Table } from "./table.ts";
import { Tally } from "./tally.ts";

Deno.test("random workflows go as with git, also when the two take turns", async () => {
  await using table = await Table.lay();
  const tally = new Tally();
  for (const seed of [1, 2, 5, 11]) {
    const failure = await playSeed(table, seed, 150, tally.observe);
    if (failure) throw new Error(`seed ${seed}:\n${describe(await shrink(table, failure))}`);
  }
  const { played, succeeded, conflicted } = tally.commands.get("all");
  assert(succeeded > played * 0.7 && conflicted > 0 && tally.byGit > 0, `${tally}`);
  const own = ["snap", "publish"].map((name) => tally.commands.get(name)?.succeeded);
  assert([...own, ...Object.values(tally.settings)].every((count) => count > 0), `${tally}`);
});

// What this seed gave before the generator grew. Git 2.39 commits the files, and newer ones refuse.
Deno.test("seed 20340: files staged where a rebase was blocked are not committed as its step", async () => {
  await using table = await Table.lay();
  const text = Deno.readTextFileSync(new URL("seed_20340.jsonl", import.meta.url));
  let last;
  const steps = text.trim().split("\n").map((line) => JSON.parse(line));
  const failure = await replay(table, steps, (_, turn) => last = turn);
  if (failure) throw new Error(describe(failure));
  assertMatch(last.ours.output, /uncommitted changes in:\n\t.gitattributes/);
  assertEquals(last.ours.state, last.before);
});

Deno.test("workflows that once differed from git go as with git", async () => {
  await using table = await Table.lay();
  for (
    const text of [
      "e=1; .gitignore=e/; save; e/f=1; add -- e/f",
      "a=1; b=1; save; rm --cached -- :!b",
      "a=1; save; a=2; save; cherry-pick HEAD~1; commit -a --no-edit --squash=HEAD^",
      "a=1; save; checkout HEAD -- :!a; restore -- :!a; rm -- a; restore -- :!a",
      `a=1; save; a=2; stash push -- a :!a; restore -- a :!a; restore -S -- a :!a;
       checkout HEAD -- a :!a; commit --allow-empty -m None -- a :!a; ls-files --error-unmatch a :!a`,
    ]
  ) {
    const failure = await replay(
      table,
      parseSteps(text),
      (_, __, rule) => assertEquals(rule, undefined),
    );
    if (failure) throw new Error(describe(failure));
  }
});

Deno.test("a stash of some paths spares an ignored file that it does not save", async () => {
  await using table = await Table.lay();
  let last;
  const steps = parseSteps("e=1; .gitignore=e/; save; e/f=mine; stash push -- e");
  const failure = await replay(table, steps, (_, turn) => last = turn);
  if (failure) throw new Error(describe(failure));
  assertEquals(last.ours.state.files.get("e/f"), "file mine\n");
});

Deno.test("reset --keep leaves a staged file that stands in a tracked directory's place", async () => {
  await using table = await Table.lay();
  let last;
  const steps = parseSteps("a=1; save; d/x=1; save; d=mine; add -A; reset --keep HEAD~1");
  const failure = await replay(table, steps, (_, turn) => last = turn);
  if (failure) throw new Error(describe(failure));
  assertEquals(last.ours.state.files.get("d"), "file mine\n");
});

Deno.test("a player that differs is caught, and shrunk to a script that shows it", async () => {
  await using table = await Table.lay();
  const honest = table.players.ours;
  table.players.ours = ({ args }, ...rest) =>
    honest({ args: args.map((word) => word === "HEAD~1" ? "HEAD" : word) }, ...rest);
  const found = await replay(
    table,
    parseSteps(
      "a=1; b=1; save; tag v1; a=2; c=1; save; b=2; add -A; stash push; switch -c topic HEAD~1",
    ),
  );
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
