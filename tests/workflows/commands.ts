/** Command lines that suit the state of a clone. One with a missing word is not played. */
import { newName } from "./edits.ts";
import { LINKED } from "./state.ts";
import type { View } from "./view.ts";

export type CommandMaker = (view: View) => (string | undefined)[];

const BRANCHES = ["main", "topic", "fix", "team/x", "team/y", "next"];
const TAGS = ["v1", "v2", "rel/3"];
const SETTINGS = [
  ["core.autocrlf", "input"],
  ["core.autocrlf", "true"],
  ["merge.conflictStyle", "diff3"],
  ["merge.directoryRenames", "true"],
  ["merge.ff", "false"],
  ["fetch.prune", "true"],
];

const message = ({ dice }: View) => ["-m", `Change ${dice.below(1000)}`];
const favor = ({ dice }: View) => dice.maybe(12, "-Xours", "-Xtheirs");
const newBranch = ({ dice, branches }: View) =>
  dice.pick(BRANCHES.filter((name) => !branches.includes(name)));

const hunks = (view: View) => ["--patch", "--", view.fileWithHunks()];
const newWorktree = ({ dice }: View) => `${LINKED}/${dice.pick(["fix", "w1", "w2"])}`;

function pickOrRevert(view: View, tip: string | undefined): (string | undefined)[] {
  if (!tip) return [undefined];
  const { name, isMerge } = view.near(tip);
  const commits = view.dice.weighted([
    [6, [name]],
    [2, [`${view.near(tip, 1).name}..${tip}`]],
    [1, [name, view.anyCommit()]],
  ]);
  return [...view.dice.maybe(10, "-n"), ...favor(view), ...isMerge ? ["-m1"] : [], ...commits];
}

/** Each name is the command, and after a space what sets this use of it apart. */
export const COMMANDS: Record<string, [weight: number, make: CommandMaker]> = {
  "add all": [20, ({ dice }) => [dice.pick(["-A", "-A", ".", "-u"])]],
  "add": [14, (v) => [...v.dice.maybe(15, "-f", "--chmod=+x"), "--", ...v.pathspecs(v.onDisk)]],
  "add intent": [2, (v) => ["-N", "--", v.dice.pick(v.onDisk)]],
  "add renormalize": [1, () => ["--renormalize", "."]],
  "rm": [6, (v) => [
    ...v.dice.maybe(80, "-r"),
    ...v.dice.maybe(60, "-f", "--cached"),
    "--",
    ...v.dice.percent(40) ? v.pathspecs(v.tracked) : [v.dice.pick(v.tracked)],
  ]],
  "apply": [4, ({ dice }) => [...dice.maybe(50, "--cached", "--index"), "x.patch"]],
  "mv": [8, (v) => [
    ...v.dice.maybe(30, "-f"),
    "--",
    v.dice.pick(v.dice.percent(75) ? v.tracked : v.directories),
    v.dice.weighted([[4, newName(v)], [2, v.dice.pick(v.directories)], [3, `m${v.dice.below(3)}`]]),
  ]],
  "commit": [10, (v) => [...v.dice.maybe(70, "-a", "-a", "--allow-empty"), ...message(v)]],
  "commit paths": [3, (v) => [...message(v), "--", ...v.pathspecs(v.tracked)]],
  "commit fixup": [3, (v) => [
    "-a",
    "--no-edit",
    `${v.dice.pick(["--fixup=", "--fixup=amend:", "--squash="])}${v.dice.pick(["HEAD", "HEAD^"])}`,
  ]],
  "commit amend": [4, (v) => [
    "--amend",
    ...v.dice.maybe(50, "-a"),
    ...v.dice.percent(50) ? message(v) : ["--no-edit"],
  ]],
  "reset": [9, (v) => [
    v.dice.pick(["--soft", "--mixed", "--hard", "--hard", "--merge", "--keep"]),
    v.anyCommit(),
  ]],
  "reset paths": [3, (v) => [...v.dice.maybe(40, v.anyCommit()), "--", ...v.pathspecs(v.tracked)]],
  "restore": [6, (v) => [
    ...v.dice.maybe(50, "-S", "-SW"),
    ...v.dice.maybe(40, `--source=${v.anyCommit()}`),
    "--",
    ...v.pathspecs(v.tracked),
  ]],
  "switch": [14, (v) => [...v.dice.maybe(15, "-f"), v.otherBranch()]],
  "switch create": [8, (v) => ["-c", newBranch(v), ...v.dice.maybe(60, v.anyCommit())]],
  "switch detach": [1, (v) => ["--detach", v.anyCommit()]],
  "checkout": [7, (v) => [
    ...v.dice.maybe(20, "-f"),
    v.dice.weighted([[6, v.otherBranch()], [1, v.anyCommit()], [1, "-"]]),
  ]],
  "checkout create": [3, (v) => ["-B", v.dice.pick(BRANCHES), v.anyCommit()]],
  "checkout paths": [
    4,
    (v) => [...v.dice.maybe(60, v.anyCommit()), "--", ...v.pathspecs(v.tracked)],
  ],
  "branch": [3, (v) => [newBranch(v), v.anyCommit()]],
  "branch move": [1, (v) => ["-f", v.otherBranch(), v.anyCommit()]],
  "branch delete": [2, (v) => [v.dice.pick(["-d", "-D"]), v.otherBranch()]],
  "branch rename": [1, (v) => ["-m", v.dice.pick(v.branches), newBranch(v)]],
  "branch upstream": [1, (v) => ["-u", v.dice.pick(v.remoteBranches)]],
  "tag": [2, (v) => [
    ...v.dice.maybe(60, "-f"),
    ...v.dice.percent(50) ? message(v) : [],
    v.dice.pick(TAGS),
    v.anyCommit(),
  ]],
  "tag delete": [1, (v) => ["-d", v.dice.pick(v.tags)]],
  "merge": [16, (v) => [
    ...v.dice.maybe(35, "--no-ff", "--no-ff", "--ff-only", "--squash", "--no-commit"),
    ...v.dice.maybe(15, "--autostash"),
    ...v.dice.maybe(30, "--allow-unrelated-histories"),
    ...favor(v),
    v.otherTip(),
  ]],
  "cherry-pick": [10, (v) => [...v.dice.maybe(15, "-x"), ...pickOrRevert(v, v.otherTip())]],
  "revert": [6, (v) => ["--no-edit", ...pickOrRevert(v, "HEAD")]],
  "rebase": [11, (v) => [
    ...v.dice.maybe(40, "--autostash"),
    ...v.dice.maybe(10, "-f"),
    ...v.dice.percent(30) ? ["-i", "--autosquash"] : [],
    ...favor(v),
    ...v.dice.weighted([
      [6, [v.otherTip()]],
      [2, ["--onto", v.otherTip(), v.near().name]],
      [1, [v.otherTip(), v.otherBranch()]],
      [v.hasUpstream ? 2 : 0, []],
    ]),
  ]],
  "stash": [7, (v) => ["push", ...v.dice.maybe(40, "-u", "-u", "-a"), ...v.dice.maybe(15, "-k")]],
  "stash paths": [2, (v) => ["push", ...v.dice.maybe(30, "-u"), "--", ...v.pathspecs(v.tracked)]],
  "stash back": [9, ({ dice, stashes }) => [
    ...dice.pick([["pop"], ["pop"], ["pop", "--index"], ["apply"], ["drop"]]),
    stashes > 0 ? `${dice.below(stashes)}` : undefined,
  ]],
  "stash back branch": [1, (v) => ["branch", newBranch(v), v.stashes > 0 ? "0" : undefined]],
  "stash create": [1, ({ dice }) => ["create", ...dice.maybe(50, "Note")]],
  "stash back store": [1, ({ dice, stashes }) => [
    "store",
    ...dice.maybe(50, "-mAgain"),
    stashes > 0 ? `stash@{${dice.below(stashes)}}` : undefined,
  ]],
  "add patch": [1, hunks],
  "commit patch": [1, (v) => [...message(v), ...hunks(v)]],
  "reset patch": [1, hunks],
  "restore patch": [1, (v) => [...v.dice.maybe(50, "-S", "-SW"), ...hunks(v)]],
  "checkout patch": [1, (v) => [...v.dice.maybe(60, "HEAD"), ...hunks(v)]],
  "stash patch": [1, (v) => ["push", ...hunks(v)]],
  "worktree add": [2, (v) => [
    "add",
    ...v.dice.maybe(15, "--lock"),
    newWorktree(v),
    ...v.dice.pick([[v.otherBranch()], ["--detach", v.anyCommit()], ["-b", newBranch(v)]]),
  ]],
  "worktree": [3, (v) => {
    const path = v.dice.pick(v.worktrees);
    return v.dice.weighted([
      [4, ["remove", ...v.dice.maybe(40, "-f", "-ff"), path]],
      [1, ["move", path, `${LINKED}/moved${v.dice.below(1000)}`]],
      [2, [v.dice.pick(["lock", "unlock"]), path]],
      [1, ["prune"]],
    ]);
  }],
  "clean": [3, ({ dice }) => ["-f", ...dice.maybe(70, "-d"), ...dice.maybe(40, "-x")]],
  "remote": [2, ({ dice, remoteBranches }) =>
    dice.pick([
      ["prune", "origin"],
      ["update", "-p"],
      ["set-head", "origin", dice.pick(remoteBranches)?.slice("origin/".length)],
    ])],
  // Git prunes the changes that a stopped operation has put aside.
  "gc": [
    1,
    (v) =>
      v.dice.maybe(v.operation || v.state.records.has("MERGE_AUTOSTASH") ? 0 : 60, "--prune=now"),
  ],
  "update-ref": [2, (v) => {
    const name = v.dice.pick([...BRANCHES.map((it) => `refs/heads/${it}`), "refs/tags/v1", "HEAD"]);
    const change = v.dice.percent(25) && name !== "HEAD" ? ["-d", name] : [name, v.anyCommit()];
    return [...v.dice.maybe(50, "-mMove"), ...change, ...v.dice.maybe(25, v.anyCommit())];
  }],
  "symbolic-ref": [1, (v) => ["HEAD", `refs/heads/${v.dice.pick(v.branches) ?? "main"}`]],
  "update-index": [4, (v) => [
    ...v.dice.maybe(70, "--add"),
    ...v.dice.maybe(70, "--remove", "--remove", "--force-remove"),
    ...v.dice.maybe(40, "--replace"),
    ...v.dice.maybe(15, "--chmod=+x"),
    "--",
    v.dice.pick(v.dice.percent(50) ? v.tracked : v.onDisk),
  ]],
  "update-index refresh": [1, ({ dice }) => [...dice.maybe(50, "-q"), "--refresh"]],
  "config": [1, ({ dice }) => dice.pick(SETTINGS)],
  "push": [5, (v) => [
    ...v.dice.maybe(50, "-u"),
    ...v.dice.maybe(50, "-f", "--force-with-lease"),
    ...v.dice.maybe(20, "--tags", "--follow-tags"),
    "origin",
    v.dice.percent(70) ? v.branch : v.otherBranch(),
  ]],
  "push delete": [
    1,
    (v) => ["origin", "-d", v.dice.pick(v.remoteBranches)?.slice("origin/".length)],
  ],
  "fetch": [3, ({ dice }) => dice.maybe(40, "--prune", "--tags")],
  "fetch shallow": [3, ({ dice, state, remoteBranches }) => {
    const branch = dice.pick(remoteBranches)?.slice("origin/".length);
    const weight = state.records.has("shallow") ? 1 : 0;
    return dice.weighted([
      [1, [`--depth=${1 + dice.below(2)}`]],
      [weight, ["--deepen=1", "origin", branch]],
      [weight, ["--unshallow"]],
    ]);
  }],
  "snap": [6, (v) => [
    "--json",
    ...message(v),
    ...v.branch && v.dice.percent(80) ? [] : [`--branch=${v.dice.pick(BRANCHES)}`],
    ...v.dice.percent(30) ? ["--", ...v.pathspecs(v.onDisk)] : [],
  ]],
  "publish": [3, ({ dice, directories }) => [
    "--json",
    `--branch=${dice.pick(["main", "main", "topic", "pages"])}`,
    ...dice.maybe(70, "--to=d", "--to=site", "--to=g"),
    ...dice.percent(40) ? ["--delete", ...dice.maybe(40, "--keep=a", "--keep=h")] : [],
    ...dice.maybe(10, "--squash"),
    ...dice.maybe(10, "--dry-run"),
    dice.pick([".", ...directories]),
    "origin",
  ]],
  "pull": [4, (v) => [
    v.dice.pick(["--rebase", "--rebase", "--no-rebase", "--no-rebase", "--ff-only"]),
    ...v.dice.maybe(30, "--autostash"),
    ...v.hasUpstream ? [] : ["origin", v.dice.pick(v.remoteBranches)?.slice("origin/".length)],
  ]],
};

/** A whole command line that works towards the end of a conflict, or of what has stopped. */
export function resolution(view: View): (string | undefined)[] {
  const { dice, operation, conflicted } = view;
  const path = dice.pick(conflicted);
  return dice.weighted([
    [path ? 8 : 1, ["add", "-A"]],
    [path ? 3 : 0, ["add", "--", path]],
    [path ? 2 : 0, ["rm", "--", path]],
    [path ? 2 : 0, [dice.pick(["checkout", "restore"]), dice.pick(["-2", "-3"]), "--", path]],
    [path ? 1 : 12, [operation, "--continue"]],
    [path ? 0 : 2, ["commit", "--no-edit"]],
    [operation === "merge" ? 0 : 3, [operation, "--skip"]],
    [3, [operation, "--abort"]],
    [1, ["reset", dice.pick(["--hard", "--merge", "--mixed"])]],
  ]);
}
