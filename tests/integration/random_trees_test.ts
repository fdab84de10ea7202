/** `clean` and `worktree remove` beside git, in seeded random trees. */
import { assert, assertEquals } from "@std/assert";
import { linuxTest } from "../support/platform.ts";
import {
  allPaths,
  fillRandomly,
  randomCleanFlags,
  randomDice,
  randomTwins,
} from "../support/random_trees.ts";
import { Sandbox } from "../support/sandbox.ts";

linuxTest("in random trees, clean never deletes more than git", async () => {
  using box = new Sandbox();
  let deleted = 0;
  for (let seed = 0; seed < 40; seed++) {
    const { ours, git, dice, directories } = await randomTwins(box, seed);
    const from = dice.percent(30) ? dice.pick(directories) : "";
    const flags = randomCleanFlags(dice);
    const before = allPaths(ours);
    await git.dir(from).git("clean", ...flags);
    await ours.dir(from).gitsnap("clean", ...flags);
    const [left, leftByGit] = [allPaths(ours), allPaths(git)];
    const label = `seed ${seed}, in '${from}': ${flags.join(" ")}`;
    assertEquals(leftByGit.filter((path) => !left.includes(path)), [], label);
    if (from === "" && !flags.includes("--")) assertEquals(left, leftByGit, label);
    deleted += before.length - left.length;
  }
  assert(deleted > 100);
});

linuxTest("in random trees, worktree remove refuses whenever git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -qm one --allow-empty");
  const codes = new Set();
  for (let seed = 0; seed < 8; seed++) {
    const results = [];
    for (const run of ["tryGit", "tryGitsnap"]) {
      const [dice, name] = [randomDice(seed), `${run}${seed}`];
      await repo.gitsnap("worktree", "add", "-d", `../${name}`);
      fillRandomly(box.dir(name), dice);
      repo.write({ ".git/info/exclude": dice.pick(["*", "*\n!a.o", "[a-c]*\n.*\nB"]) });
      results.push([(await repo[run]("worktree", "remove", name)).code, box.exists(name)]);
    }
    assertEquals(results[1], results[0], `seed ${seed}`);
    codes.add(results[0][0]);
  }
  assertEquals(codes.size, 2);
});
