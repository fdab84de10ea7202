/** The work that is timed. Each piece makes its material and says how each tool does it. */
import type { Contender, Workload } from "./compare.ts";
import { editFloor, logFloor, statusFloor } from "./floor_work.ts";
import { BOTH, discard, freshServer, type Lab, OUTPUT_SUM, type Tool } from "./lab.ts";
import { type LinuxTree, linuxTree, randomTree, snapshot, syntheticHistory } from "./material.ts";
import { changedPages, mainJob, mainJobBesidePeers } from "./snapshots.ts";

const ALL: readonly Tool[] = [...BOTH, "isomorphic-git"];

export function clone(lab: Lab, name: string, tools: readonly Tool[]): Contender[] {
  return tools.map((tool) => ({
    tool,
    prepare: discard("copy"),
    steps: [["clone", lab.url(`${name}.git`), "copy"]],
    result: "cd copy; git fsck --connectivity-only; git show-ref | cksum; git status --porcelain",
  }));
}

/** Every ref becomes a remote-tracking one, which takes a lock and a reflog each. */
export function fetchAllRefs(lab: Lab, name: string): Contender[] {
  return BOTH.map((tool) => ({
    tool,
    prepare: `${discard("copy")}; git init -q copy`,
    cwd: "copy",
    steps: [["fetch", "-q", "--no-tags", lab.url(`${name}.git`), "+refs/*:refs/remotes/origin/*"]],
    result: "cd copy; git show-ref | cksum; find .git/logs -type f | wc -l",
  }));
}

export function log(name: string, tools: readonly Tool[]): Contender[] {
  return tools.map((tool) => ({
    tool,
    cwd: `served/${name}.git`,
    steps: [["log"]],
    result: OUTPUT_SUM,
  }));
}

export async function status(lab: Lab, tree: string, tools: readonly Tool[]): Promise<Contender[]> {
  await snapshot(lab, tree);
  await lab.sh(
    `rm -rf ${tree}/.git; cp -a ${tree}.git ${tree}/.git; git -C ${tree} reset -q --hard`,
  );
  // An index that was written in the same second as a file would have both tools read that file.
  await lab.sh(`sleep 1; git -C ${tree} status; cp -p ${tree}/.git/index fresh-index`);
  const restore = `cp -p fresh-index ${tree}/.git/index`;
  // isomorphic-git rounds times its own way, so it reads every file until it has rewritten the index.
  const refresh = `(cd ${tree}; '${lab.command("isomorphic-git").join("' '")}' status)`;
  return tools.map((tool) => ({
    tool,
    prepare: tool === "isomorphic-git" ? `${restore}; ${refresh}` : restore,
    cwd: tree,
    steps: [["status", "--porcelain"]],
    result: OUTPUT_SUM,
  }));
}

async function editOneFile(lab: Lab): Promise<Contender[]> {
  await status(lab, "linux", []);
  await lab.sh("rm -rf start.git; mv linux/.git start.git");
  const file = "kernel/sched/core.c";
  return BOTH.map((tool) => ({
    tool,
    prepare: `${freshServer("linux")}; rm -rf linux/.git; cp -al start.git linux/.git
      git -C linux checkout -q ${file}; echo "/* An edit */" >> linux/${file}`,
    cwd: "linux",
    steps: [["add", file], ["commit", "-q", "-m", "Edit"], ["push", lab.url("new.git"), "main"]],
    result: `git -C linux checkout -q HEAD^ ${file}; git -C served/new.git rev-parse main`,
  }));
}

async function publish(lab: Lab): Promise<Contender[]> {
  await snapshot(lab, "linux");
  const url = lab.url("new.git");
  const [directory, file] = ["Documentation/reports", "report.txt"];
  const limitAsGitHub = "git -C served/new.git config uploadpackfilter.tree.maxDepth 0";
  const common = {
    prepare: `${freshServer("linux")}; ${limitAsGitHub}; echo Passed > ${file}; ${discard("copy")}`,
    result: "git -C served/new.git rev-parse main",
  };
  const inCopy = (...args: string[]) => ["-C", "copy", ...args];
  const copyFile = `alias.put=!mkdir -p ${directory} && cp ../${file} ${directory}`;
  const send = [
    inCopy("-c", copyFile, "put"),
    inCopy("add", "--sparse", directory),
    inCopy("commit", "-m", "Report"),
    inCopy("push"),
  ];
  const shallow = ["clone", "--depth=1", url, "copy"];
  return [
    { tool: "git", note: "shallow clone", ...common, steps: [shallow, ...send] },
    {
      tool: "git",
      note: "sparse and blobless",
      ...common,
      steps: [[...shallow, "--sparse", "--filter=blob:none"], ...send],
    },
    {
      tool: "gitsnap",
      ...common,
      steps: [["publish", file, url, "--to", `${directory}/`, "-m", "Report"]],
    },
  ];
}

async function startUp(lab: Lab): Promise<Contender[]> {
  await syntheticHistory(lab, "short", { commits: 10 });
  const common = { cwd: "served/short.git", steps: [["rev-parse", "HEAD"]] };
  return [
    { tool: "deno", note: "an empty program", ...common },
    ...BOTH.map((tool) => ({ tool, ...common, result: OUTPUT_SUM })),
  ];
}

function onLinux(
  tree: LinuxTree,
  work: (lab: Lab) => Contender[] | Promise<Contender[]>,
): Workload {
  return (lab) => linuxTree(lab, tree).then(() => work(lab));
}

export const WORKLOADS: Record<string, Workload> = {
  "snapshot-small": onLinux("sched", (lab) => mainJobBesidePeers(lab, "sched")),
  "snapshot-kernel": onLinux("kernel", (lab) => mainJobBesidePeers(lab, "kernel")),
  "snapshot-arch": onLinux("arch", (lab) => mainJobBesidePeers(lab, "arch")),
  "snapshot-linux": onLinux("linux", (lab) => mainJob(lab, "linux", ["git", "four commands"])),
  "snapshot-random": (lab) =>
    randomTree(lab, "random").then(() => mainJobBesidePeers(lab, "random")),
  "pages": changedPages,
  "status-arch": onLinux("arch", (lab) => status(lab, "arch", ALL)),
  "status-linux": onLinux(
    "linux",
    (lab) => status(lab, "linux", BOTH).then((tools) => [...tools, statusFloor(lab)]),
  ),
  "edit-linux": onLinux(
    "linux",
    (lab) => editOneFile(lab).then((tools) => [...tools, editFloor(lab)]),
  ),
  "publish-linux": onLinux("linux", publish),
  "clone-arch": onLinux("arch", (lab) => snapshot(lab, "arch").then(() => clone(lab, "arch", ALL))),
  "clone-deltas": (lab) =>
    syntheticHistory(lab, "deltas", { commits: 10_000 }).then(() => clone(lab, "deltas", ALL)),
  "log": (lab) =>
    syntheticHistory(lab, "commits-80000", { commits: 80_000, linesPerFile: 10 })
      .then(() => [...log("commits-80000", BOTH), logFloor("commits-80000", 80_000)]),
  "rev-parse": startUp,
};
