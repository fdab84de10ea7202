/**
 * Where gitsnap differs from git on purpose, because git loses work, stops halfway or plainly slips.
 * A difference that fits a rule is counted, and the workflow goes on from gitsnap's state.
 *
 * @module
 */
import type { Outcome } from "./players.ts";
import { differences, type State } from "./state.ts";

/** One command, as it went on both boards. */
export interface Turn {
  line: string;
  before: State;
  git: Outcome & { state: State };
  ours: Outcome & { state: State };
  differences: string[];
}

type Rule = (turn: Turn) => boolean;

/** We refuse and change nothing, where git says this. */
function refusesWhere(command: RegExp, gitSays: RegExp, weSay = /./): Rule {
  return ({ line, before, git, ours }) =>
    command.test(line) && gitSays.test(git.output) && weSay.test(ours.output) &&
    ours.code !== 0 && differences(before, ours.state).length === 0;
}

/** Git fails with these words, and we go ahead. */
function proceedsWhere(command: RegExp, gitSays: RegExp): Rule {
  return ({ line, git, ours }) =>
    command.test(line) && git.code !== 0 && gitSays.test(git.output) && ours.code === 0;
}

function onlyDiffersIn(turn: Turn, parts: RegExp): boolean {
  return turn.differences.every((difference) => parts.test(difference));
}

function isListedTwice({ records }: State): boolean {
  return /^(.*\n)\1/.test(records.get("sequencer") ?? "");
}

/** But for line ends and empty directories. */
function haveSameText(a: State, b: State): boolean {
  const text = ({ files }: State, path: string) =>
    (files.get(path) ?? "directory").replaceAll("\r", "");
  return [...a.files.keys(), ...b.files.keys()].every((path) => text(a, path) === text(b, path));
}

const STASHES = /^stash push|--autostash/;

export const DEVIATIONS: Record<string, Rule> = {
  // Git's --continue would then drop that first commit without a word.
  "a sequence whose first step is refused has not begun": (turn) =>
    refusesWhere(/^(cherry-pick|revert) /, /fatal: (cherry-pick|revert) failed/)(turn) &&
    onlyDiffersIn(turn, /^records (sequencer|no-commit)/),

  "add --renormalize copes with a file that has gone": proceedsWhere(
    /^add --renormalize/,
    /unable to stat|does not have a commit checked out/,
  ),

  "merge.ff=false does not forbid --squash": ({ line, git }) =>
    /^merge --squash/.test(line) && git.output.includes("cannot be used together"),

  // Whether git obeys it depends on which files it has happened to read before.
  "a deleted .gitattributes counts until that is staged": (turn) =>
    /^(add|commit|stash push)|--autostash/.test(turn.line) &&
    [".gitattributes", "d/.gitattributes"].some((path) =>
      turn.before.index.has(`0 ${path}`) && !turn.before.files.has(path)
    ) && onlyDiffersIn(turn, /^(index|refs|records stash)/),

  // Git deletes them, and they are in no stash.
  "stash does not overwrite untracked files": refusesWhere(
    STASHES,
    /Saved working directory|Created autostash/,
    /untracked working tree files would be overwritten or removed by stash/,
  ),

  "stash -u leaves empty directories, which it cannot save": (turn) =>
    /^stash push -[ua]/.test(turn.line) &&
    onlyDiffersIn(turn, /^files .*: git absent, gitsnap "directory"$/s),

  // Git saves the file as if it were still there.
  "stash saves that a directory has replaced a file": (turn) =>
    STASHES.test(turn.line) && turn.git.code === turn.ours.code &&
    [...turn.before.index.keys()].some((key) =>
      turn.before.files.get(key.slice(2)) === "directory"
    ),

  "a stash is applied whole or not at all": refusesWhere(
    /^stash (pop|apply)/,
    /could not restore untracked files/,
  ),

  "stash copes with files that have replaced directories, or whose deletion is staged":
    proceedsWhere(
      STASHES,
      /appears as both a file and as a directory|beyond a symbolic link|could not reset --hard/,
    ),

  // Git's --continue drops it without a word. Listed twice, it is tried again by either program.
  "a later step that is refused stays to be done": (turn) =>
    isListedTwice(turn.ours.state) && onlyDiffersIn(turn, /^records sequencer/) ||
    turn.line.endsWith("--skip") && isListedTwice(turn.before),

  "a sequence with --no-commit can be continued": ({ line, before, git }) =>
    line.endsWith("--continue") && before.records.has("no-commit") &&
    /your local changes would be overwritten by/.test(git.output),

  // Git takes that commit for a step of the sequence, and drops it.
  "--abort keeps a commit that was picked by hand meanwhile": ({ git, ours }) =>
    ours.output.includes("HEAD has moved") && git.output === "",

  // Git checks out each commit on the way, and so converts files and removes empty directories.
  "a rebase writes only the files that end up changed": (turn) =>
    /^(rebase|pull --rebase)/.test(turn.line) && onlyDiffersIn(turn, /^files/) &&
    haveSameText(turn.git.state, turn.ours.state),

  // Git forgets the merge or pick.
  "a rebase does not begin inside another operation": refusesWhere(
    /^(rebase|pull --rebase)/,
    /^/,
    /cannot rebase: a (merge|cherry-pick|revert) is in progress/,
  ),

  // Git stashes, resets and applies the stash again.
  "a merge that is refused touches nothing": refusesWhere(
    /^(merge|pull)/,
    /Merge with strategy ort failed/,
  ),

  // This and the next are what lets a command be run again after a crash.
  "a file that already holds what it is to become is not in the way": ({ before, git, ours }) => {
    const named = [...before.files.keys()].filter((path) => git.output.includes(`\t${path}\n`));
    return git.output.includes("would be overwritten") && named.length > 0 &&
      named.every((path) =>
        before.files.get(path) === ours.state.files.get(path) &&
        before.index.get(`0 ${path}`) !== ours.state.index.get(`0 ${path}`)
      );
  },

  "staged changes that are exactly the result are not in the way": ({ before, git, ours }) =>
    /local changes( to the following files)? would be overwritten by (merge:\n {2}|cherry-pick|revert)/
      .test(git.output) &&
    ours.code === 0 &&
    differences({ ...ours.state, index: before.index }, ours.state).length === 0,

  // Git applies them as a patch.
  "stash --index merges the staged changes": ({ git, ours }) =>
    git.output.includes("conflicts in index") && !ours.output.includes("conflict with the index"),

  "stash copes with a path that was added and then deleted": proceedsWhere(
    /^stash push.* -- /,
    /No valid patches in input/,
  ),

  "commit copes with a directory that has replaced a named file": proceedsWhere(
    /^commit .* -- /,
    /does not have a commit checked out/,
  ),

  "a conflict between a file and a directory can be given up": ({ before, git, ours }) => {
    const path = /Entry '(.*)' not uptodate/s.exec(git.output)?.[1];
    return ours.code !== 128 && [1, 2, 3].some((stage) => before.index.has(`${stage} ${path}`));
  },

  // Git stages the same files, and then complains of the directory.
  "add takes a pattern for tracked files in an ignored directory": (turn) =>
    proceedsWhere(/^add .*\*$/, /paths are ignored/)(turn) && onlyDiffersIn(turn, /^success/),

  "add --chmod changes all files or none": refusesWhere(/^add --chmod/, /cannot chmod/),

  // Git reports an error and goes on as if the files were unchanged.
  "nothing lies below a symlink that leads to itself": ({ git }) =>
    git.output.includes("Too many levels of symbolic links"),
};
