/** The main job: a directory becomes a commit on a server. */
import type { Contender } from "./compare.ts";
import { describePush, snapshotFloor } from "./floor_work.ts";
import { BOTH, discard, freshServer, type Lab, type Tool } from "./lab.ts";
import { snapshot, syntheticTree } from "./material.ts";

const MESSAGE = "Snapshot";

/** The ways in which each tool does the job. The first, git's, is what the others are compared to. */
const WAYS = {
  "git": { tool: "git", steps: fourCommands },
  "four commands": { tool: "gitsnap", steps: fourCommands },
  "snap --init": {
    tool: "gitsnap",
    steps: (url) => [["snap", "--init", "--remote", url, "-b", "main", "-m", MESSAGE]],
  },
  "publish": {
    tool: "gitsnap",
    steps: (url) => [["publish", ".", url, "-b", "main", "-m", MESSAGE]],
  },
  "libgit2": { tool: "libgit2", steps: (url) => [[url, MESSAGE]] },
  "isomorphic-git": { tool: "isomorphic-git", steps: (url) => [["snapshot", url, MESSAGE]] },
} satisfies Record<string, { tool: Tool; steps(url: string): string[][] }>;

export type Way = keyof typeof WAYS;

function fourCommands(url: string): string[][] {
  return [["init"], ["add", "-A"], ["commit", "-q", "-m", MESSAGE], ["push", url, "main"]];
}

export function mainJob(lab: Lab, tree: string, ways: readonly Way[]): Contender[] {
  return ways.map((way) => ({
    tool: WAYS[way].tool,
    note: way === WAYS[way].tool ? undefined : way,
    prepare: `${discard(`${tree}/.git`)}; rm -rf served/new.git; git init -q --bare served/new.git`,
    cwd: tree,
    steps: WAYS[way].steps(lab.url("new.git")),
    result: `${discard(`${tree}/.git`)}; git -C served/new.git rev-parse main`,
  }));
}

/** As `mainJob` in every way, and the floor. */
export async function mainJobBesidePeers(lab: Lab, tree: string): Promise<Contender[]> {
  await snapshot(lab, tree);
  const asOurs = "--no-reuse-object --window=0 --compression=3";
  await lab.once(`${tree}.request`, () => lab.sh(describePush(`${tree}.git`, tree, asOurs)));
  const contenders = mainJob(lab, tree, Object.keys(WAYS) as Way[]);
  return [...contenders, snapshotFloor(lab, contenders[0], tree)];
}

/** A site's next build, in which every page differs by a line. */
export async function changedPages(lab: Lab): Promise<Contender[]> {
  await syntheticTree(lab, "pages", 3000, 400);
  await snapshot(lab, "pages");
  const prepare = `${freshServer("pages")}; ${discard("copy")}; git clone -q served/new.git copy
    find copy -name '*.txt' -exec sed -i "9s/.*/The next build/" {} +`;
  await lab.once("pages.request", () =>
    lab.sh(`${prepare}; git -C copy commit -qam ${MESSAGE}
      ${describePush("copy/.git", "pages", "--thin", "@^")}`));
  const contenders = BOTH.map((tool) => ({
    tool,
    prepare,
    cwd: "copy",
    steps: fourCommands(lab.url("new.git")).slice(1),
    result: "git -C served/new.git rev-parse main",
  }));
  return [...contenders, snapshotFloor(lab, contenders[0], "pages")];
}
