/** Random worktrees, ignore rules and flags, to compare what `clean` deletes with what git does. */
import { seededRandom } from "./crashes.ts";

const NAMES = ["a", "b", "c", "a.o", "b.o", "d e", "B"];
const PATTERNS = ["*.o", "a", "b/", "/c", "!a.o", "!b", "a/*", "**/c/b*", "*", "!*/", "c/", "d*"];
const PATHSPECS = [
  ".",
  "a",
  "b/",
  "c/a",
  "*.o",
  "a/*",
  "*b",
  ":!a",
  ":!*.o",
  ":!b/c",
  ":/",
  "c/b/a",
];

export function randomDice(seed) {
  const random = seededRandom(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  return { pick, percent: (chance) => random() * 100 < chance };
}

/** Fills `dir` with files, links, ignore files and other repositories, and lists some to track. */
export function fillRandomly(dir, dice) {
  const [tracked, directories] = [[], [""]];
  const fill = (at, depth, mayTrack) => {
    if (dice.percent(depth === 0 ? 85 : 15)) {
      dir.write({ [`${at}.gitignore`]: [0, 1, 2].map(() => dice.pick(PATTERNS)).join("\n") });
      if (mayTrack && dice.percent(70)) tracked.push(`${at}.gitignore`);
    }
    for (const name of NAMES.filter(() => dice.percent([75, 35, 25, 20][depth]))) {
      const path = at + name;
      if (depth < 3 && dice.percent(50)) {
        dir.dir(path);
        const isRepository = dice.percent(12);
        if (isRepository) makeRepository(dir.dir(path));
        else if (dice.percent(4)) dir.write({ [`${path}/.git/junk`]: "" });
        else directories.push(path);
        if (mayTrack && dice.percent(8)) tracked.push(isRepository ? `${path}/` : path);
        else fill(`${path}/`, depth + 1, mayTrack && dice.percent(45));
        continue;
      }
      if (dice.percent(10)) Deno.symlinkSync(dice.pick(["..", "a", "b"]), dir.join(path));
      else dir.write({ [path]: "" });
      if (mayTrack && dice.percent(35)) tracked.push(dice.percent(10) ? `${path}/was` : path);
    }
    // A directory in the place of a tracked file has untracked content.
    for (const path of tracked.filter((it) => it.startsWith(at) && directories.includes(it))) {
      if (!dir.exists(`${path}/a`)) {
        dir.write({ [`${path}/a`]: "", [`${path}/${dice.pick(NAMES)}`]: "" });
      }
    }
  };
  fill("", 0, true);
  const isOwn = (path) =>
    path.split("/").every((_, i, names) => !dir.exists(`${names.slice(0, i + 1).join("/")}/.git`));
  return { tracked, directories: directories.filter((path) => path === "" || isOwn(path)) };
}

/** Two repositories with the same random tree and index, in place of the last two. */
export async function randomTwins(box, seed) {
  const [ours, git] = [box.dir("ours"), box.dir("git")];
  box.write({ ours: null, git: null });
  const dice = randomDice(seed);
  fillRandomly(box.dir("git"), randomDice(seed));
  const { tracked, directories } = fillRandomly(box.dir("ours"), dice);
  for (const dir of [ours, git]) makeRepository(dir);
  await git.exec(["git", "update-index", "--index-info"], { input: indexInfo(tracked) });
  if (git.exists(".git/index")) Deno.copyFileSync(git.join(".git/index"), ours.join(".git/index"));
  return { ours, git, dice, directories };
}

/** The least that git takes for a repository, without the cost of starting it. */
function makeRepository(dir) {
  dir.write({ ".git/HEAD": "ref: refs/heads/main\n" });
  for (const name of ["refs", "objects"]) dir.dir(`.git/${name}`);
}

/** Input for `update-index --index-info`: empty files, and a submodule for a path ending in `/`. */
export function indexInfo(tracked) {
  const blob = "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391";
  return tracked.map((path) =>
    `${path.endsWith("/") ? 160000 : 100644} ${blob}\t${path.replace(/\/$/, "")}\n`
  ).join("");
}

export function randomCleanFlags(dice) {
  const maybe = (chance, make) => dice.percent(chance) ? make() : [];
  return [
    dice.pick(["-f", "-f", "-ff"]),
    ...maybe(65, () => ["-d"]),
    ...maybe(60, () => [dice.pick(["-x", "-X"])]),
    ...maybe(25, () => ["-e", dice.pick(PATTERNS)]),
    ...maybe(35, () => ["--", dice.pick(PATHSPECS), ...maybe(30, () => [dice.pick(PATHSPECS)])]),
  ];
}

/** Every path below `dir`, except the repository's own. */
export function allPaths(dir, at = "") {
  return [...Deno.readDirSync(dir.join(at))].filter(({ name }) => at + name !== ".git").flatMap((
    { name, isDirectory },
  ) => isDirectory ? [`${at}${name}/`, ...allPaths(dir, `${at}${name}/`)] : [at + name]).sort();
}
