/** Deviations of `merge`, `cherry-pick`, `revert`, `rebase` and `pull`. */
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import {
  boundaryOf,
  branchOf,
  differences,
  headOf,
  isConflicted,
  isWithin,
  type State,
  trackedPaths,
} from "../state.ts";
import type { Turn } from "../turn.ts";
import { effects, SEQUENCE, STASH } from "./effects.ts";
import {
  command,
  committed,
  type Condition,
  gitSays,
  isListedTwice,
  obstacles,
  obstaclesSurvive,
  type Rule,
  textOf,
  weGoAhead,
  weRefuse,
  weSay,
} from "./rule.ts";
import { changedByGitAlone, union } from "./scope.ts";

const merges = command(/^(merge|pull)/);
const picks = command(/^(cherry-pick|revert)/);
const rebases = command(/^(rebase|pull --rebase)/);
const gitStops: Condition = ({ git }) => git.code !== 0 && git.state.records.has("rebase-merge");
const weNameBoundary: Condition = ({ before, ours, objects }) => {
  const oid = /lacks the history before commit (\w+)/.exec(ours.output)?.[1];
  return !!oid && boundaryOf(before).has(oid) && objects.parents(oid).length > 0;
};

/** Where git and we say that one file went, if we disagree. */
function tiedSuccessors({ git, ours }: Turn): string[] {
  const [gits, our] = [git, ours].map(({ output }) =>
    new Map(
      [...output.matchAll(/\(rename\/delete\): (.*?) renamed to (.*?) in /g)].map((
        [, from, to],
      ) => [from, to]),
    )
  );
  const from = [...gits.keys()].find((path) => our.has(path) && our.get(path) !== gits.get(path));
  return from ? [gits.get(from)!, our.get(from)!] : [];
}

const withoutLabels = (text = "") => text.replace(/([<|>]{7}) (.*new\nline)?.*/g, "$1");

export const MERGE_RULES: Record<string, Rule> = {
  // Git's --continue would then drop that first commit without a word.
  "a sequence whose first step is refused has not begun": {
    when: [picks, weRefuse],
    mayDiffer: () => ({ records: SEQUENCE }),
  },

  // Git's --continue drops it likewise. Listed twice, it is tried again by either program.
  "a later step that is refused stays to be done": {
    when: [({ ours }) => isListedTwice(ours.state)],
    mayDiffer: () => ({ records: SEQUENCE }),
  },

  "a sequence with --no-commit can be continued": {
    when: [
      command(/--continue$/),
      gitSays(/your local changes would be overwritten by/),
      ({ before }) => before.records.has("no-commit"),
    ],
    mayDiffer: effects,
  },

  // Git takes that commit for a step of the sequence, and drops it. After our pick, git keeps it too.
  "--abort keeps a commit that was picked by hand meanwhile": {
    when: [
      weSay(/HEAD has moved|You seem to have moved HEAD/),
      gitSays(/^$/),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git goes on saying that it is in progress.
  "a commit picked by hand ends a sequence that has no step left": {
    when: [
      picks,
      ({ before, ours }) => before.records.has("sequencer") && ours.code === 0,
      ({ git, ours }) =>
        /^.*\n$/.test(git.state.records.get("sequencer") ?? "") &&
        !ours.state.records.has("sequencer"),
    ],
    mayDiffer: () => ({ records: SEQUENCE }),
  },

  "a conflict marker stays on one line, whatever the file is called": {
    when: [
      ({ git }) =>
        [...git.state.files.values()].some((text) => /(<{7}|>{7}) .*new\nline/.test(text)),
    ],
    mayDiffer: ({ git, ours }) => ({
      files: [...ours.state.files.keys()].filter((path) =>
        withoutLabels(git.state.files.get(path)) === withoutLabels(ours.state.files.get(path))
      ),
    }),
  },

  // Git searches the directories that only one side has changed in an order of its own.
  "of two identical successors of a deleted file, the first is its rename": {
    when: [(turn) => {
      const [gits, ours] = tiedSuccessors(turn);
      const entries = ({ index }: State, path: string) =>
        `${[0, 1, 2, 3].map((stage) => index.get(`${stage} ${path}`))}`;
      return ours < gits &&
        entries(turn.git.state, gits) === entries(turn.ours.state, ours) &&
        entries(turn.git.state, ours) === entries(turn.ours.state, gits);
    }],
    mayDiffer: (turn) => ({ index: tiedSuccessors(turn), records: ["MERGE_MSG"] }),
  },

  "a conflict between a file and a directory can be given up": {
    when: [
      gitSays(/not uptodate/),
      weGoAhead,
      (turn) => obstacles(turn).some((path) => isConflicted(turn.before, path)),
    ],
    mayDiffer: effects,
  },

  // Git forgets the first, or mixes the two.
  "a pick or rebase does not begin inside another operation": {
    when: [
      weSay(/cannot (rebase|cherry-pick|revert): a (merge|cherry-pick|revert) is in progress/),
      weRefuse,
    ],
    mayDiffer: changedByGitAlone,
  },

  "of two operations that overlap, only the one to finish first goes on": {
    when: [
      weSay(/cannot go on with a/),
      weRefuse,
      ({ before }) =>
        [...before.records.keys()].filter((name) => /_HEAD$|^sequencer/.test(name)).length > 1,
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git checks out each commit on the way: it converts line ends, and removes empty directories
  // and ignored files.
  "a rebase writes only the files that end up changed": {
    when: [rebases],
    mayDiffer: ({ before, git, ours }) => ({
      files: [...git.state.files.keys(), ...ours.state.files.keys()].filter((path) =>
        textOf(git.state, path) === textOf(ours.state, path) ||
        !before.index.has(`0 ${path}`) && !ours.state.index.has(`0 ${path}`) &&
          before.files.has(path) &&
          textOf(before, path) === textOf(ours.state, path)
      ),
    }),
  },

  // Git stops at the commit that needs the file's place. We do without it, or do not start.
  "a rebase does not stop halfway at an untracked file": {
    when: [
      rebases,
      gitSays(/untracked working tree files would be|would lose untracked files/),
      obstaclesSurvive,
    ],
    mayDiffer: effects,
  },

  // Line ends or attributes can make a file that git has just written look changed to it.
  "a rebase does not stop halfway at a file of its own making": {
    when: [
      rebases,
      gitSays(/Rebasing .*Your local changes to the following files/s),
      gitStops,
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // The same, in the base that git has just checked out, or after the hard reset of a skip.
  "a rebase does not stop before a step at a file of its own making": {
    when: [
      rebases,
      gitSays(/^error: cannot rebase: You have unstaged changes/),
      ({ line, before, git }) =>
        git.state.records.has("rebase-merge") &&
        (line === "rebase --skip" || !before.records.has("rebase-merge")),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git leaves them when its autostash fails. Its --abort then fails for ever, and its --skip
  // discards all local changes before it fails too.
  "the remains of a rebase that never began can be aborted, and cost no work": {
    when: [
      command(/^rebase --(abort|skip)$/),
      gitSays(/could not read '.git\/rebase-merge\/head-name'/),
      ({ before, ours }) =>
        differences(before, ours.state).every(({ key }) =>
          /^(rebase-merge|(refs\/)?stash$)/.test(key)
        ),
    ],
    mayDiffer: (turn) => union(changedByGitAlone(turn), STASH, { records: ["rebase-merge"] }),
  },

  // Git deletes it, though it is in no commit.
  "giving up a step spares an untracked file in a tracked directory's place": {
    when: [
      command(/ --(abort|skip)$|^reset --merge/),
      weRefuse,
      weSay(/untracked working tree files/),
      ({ before, git, ours }) =>
        trackedPaths(before).flatMap((path) => [...ancestorPaths(path)]).some((directory) =>
          ours.output.includes(`\t${directory}\n`) &&
          textOf(before, directory) !== textOf(git.state, directory)
        ),
    ],
    mayDiffer: changedByGitAlone,
  },

  // This lets it be finished after a crash. Git fails each time, with nothing left to do.
  "a rebase ends when its branch is at the result already": {
    when: [
      command(/^rebase --(continue|skip)$/),
      gitSays(/cannot lock ref .*: is at \w+ but expected/),
      ({ ours }) => !ours.state.records.has("rebase-merge"),
    ],
    mayDiffer: () => ({ success: true, refs: ["HEAD"], records: ["rebase-merge"] }),
  },

  // Git asks the rules of each commit on the way.
  "a rebase takes for ignored what is ignored when it starts": {
    when: [
      rebases,
      gitSays(
        /(untracked working tree files would be|would lose untracked files)/,
      ),
      gitStops,
      weGoAhead,
      ({ before }) => before.index.has("0 .gitignore") || before.index.has("0 d/.gitignore"),
    ],
    mayDiffer: effects,
  },

  // Git stashes, resets and applies the stash again.
  "a merge that is refused touches nothing": {
    when: [merges, gitSays(/strategy ort failed/), weRefuse],
    mayDiffer: changedByGitAlone,
  },

  "a merge needs no stash of its own": {
    when: [merges, gitSays(/fatal: stash failed/)],
    mayDiffer: effects,
  },

  "a merge on which git's own checks fail is made": {
    when: [
      gitSays(/^(BUG: merge-ort\.c|error: cache entry has null sha1)/m),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  "merge.ff=false does not forbid --squash": {
    when: [
      command(/^merge --squash/),
      gitSays(/cannot be used together/),
    ],
    mayDiffer: effects,
  },

  // This lets a command be run again after a crash.
  "staged changes that are exactly the result are not in the way": {
    when: [
      gitSays(/changes .*would be overwritten by (merge:\n {2}|cherry-pick|revert)/),
      ({ before, ours }) =>
        ours.code === 0 &&
        differences({ ...ours.state, index: before.index }, ours.state).length === 0,
    ],
    mayDiffer: effects,
  },

  // The same, where more steps follow.
  "staged changes that are exactly the first step's result are not in the way": {
    when: [
      picks,
      gitSays(/^error: your local changes would be overwritten by (cherry-pick|revert)/),
      weGoAhead,
      ({ before, ours, objects }) => {
        const first = [...objects.reach(headOf(ours.state))]
          .find((oid) => objects.parents(oid)[0] === headOf(before));
        const tree = objects.tree(first);
        return !!first && tree.size === before.index.size &&
          [...tree].every(([path, entry]) => before.index.get(`0 ${path}`) === entry);
      },
    ],
    mayDiffer: effects,
  },

  // Git, which has dropped the refused step, skips the one after it.
  "--skip skips the step that was refused": {
    when: [picks, command(/--skip$/), ({ before }) => isListedTwice(before)],
    mayDiffer: effects,
  },

  // Git deletes them, though they are in no commit.
  "giving up a step spares untracked files in a tracked file's place": {
    when: [
      command(/^rebase --(abort|skip)$/),
      weRefuse,
      weSay(/untracked working tree files/),
      (turn) =>
        [...turn.before.files.keys()].some((path) =>
          turn.ours.output.includes(`\t${path}\n`) &&
          [...committed(turn).keys()].some((file) => file !== path && isWithin(path, file))
        ),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git 2.39 commits them with the message of that step, and then makes the step too.
  "staged changes are not taken for a step that was never applied": {
    when: [
      command(/^rebase --continue$/),
      weRefuse,
      weSay(/Commit them, .* and then continue/),
      ({ before, git }) => {
        const subject = /^pick \w+ (.*)/.exec(before.records.get("rebase-merge") ?? "")?.[1];
        return git.output.split("\n")[0].endsWith(`] ${subject}`);
      },
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git takes it for a root commit. A forced push of the result wipes the history.
  "a commit at a shallow boundary is not made again, nor undone": {
    when: [
      command(/^(commit --amend|cherry-pick|revert|rebase|pull --rebase)/),
      weRefuse,
      weNameBoundary,
    ],
    mayDiffer: changedByGitAlone,
  },

  // The same, after other steps.
  "a sequence stops before a commit at a shallow boundary": {
    when: [
      picks,
      weNameBoundary,
      ({ ours }) => isListedTwice(ours.state),
    ],
    mayDiffer: (turn) => union(effects(turn), changedByGitAlone(turn)),
  },

  // The same, where the clone has the parents all the same.
  "a commit amended at a shallow boundary keeps its parents": {
    when: [
      command(/^commit --amend/),
      ({ before }) => before.records.get("shallow")?.includes(headOf(before)!) ?? false,
      ({ before, git, ours, objects }) => {
        const [old, gits, our] = [before, git.state, ours.state].map((state) => headOf(state)!);
        return `${objects.parents(our)}` === `${objects.parents(old)}` &&
          objects.text(our).replace(/^parent .*\n/gm, "") === objects.text(gits);
      },
    ],
    mayDiffer: ({ before }) => ({ refs: [branchOf(before) ?? "HEAD"] }),
  },
};
