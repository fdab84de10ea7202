/** Deviations of `merge`, `cherry-pick`, `revert`, `rebase` and `pull`. */
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import { differences } from "../state.ts";
import {
  all,
  command,
  gitSays,
  isConflicted,
  isListedTwice,
  obstacles,
  obstaclesSurvive,
  onlyDiffersIn,
  type Rule,
  textOf,
  trackedPaths,
  weGoAhead,
  weRefuse,
  weSay,
} from "./rule.ts";

const merges = command(/^(merge|pull)/);
const picks = command(/^(cherry-pick|revert)/);
const rebases = command(/^(rebase|pull --rebase)/);

export const MERGE_RULES: Record<string, Rule> = {
  // Git's --continue would then drop that first commit without a word.
  "a sequence whose first step is refused has not begun": all(
    picks,
    weRefuse,
    onlyDiffersIn(/^records (sequencer|no-commit)/),
  ),

  // Git's --continue drops it likewise. Listed twice, it is tried again by either program.
  "a later step that is refused stays to be done": (turn) =>
    isListedTwice(turn.ours.state) && onlyDiffersIn(/^records sequencer/)(turn) ||
    isListedTwice(turn.before) && turn.line.endsWith("--skip"),

  "a sequence with --no-commit can be continued": all(
    command(/--continue$/),
    gitSays(/your local changes would be overwritten by/),
    ({ before }) => before.records.has("no-commit"),
  ),

  // Git takes that commit for a step of the sequence, and drops it. After our pick, git keeps it too.
  "--abort keeps a commit that was picked by hand meanwhile": all(
    weSay(/HEAD has moved|You seem to have moved HEAD/),
    gitSays(/^$/),
  ),

  // Git goes on saying that it is in progress.
  "a commit picked by hand ends a sequence that has no step left": all(
    picks,
    onlyDiffersIn(/^records (sequencer: git "[^\\]*\\n"|no-commit: .*), gitsnap absent/),
    ({ before, ours }) => before.records.has("sequencer") && ours.code === 0,
  ),

  "a conflict marker stays on one line, whatever the file is called": all(
    onlyDiffersIn(/^files /),
    ({ differences }) => differences.every((text) => /(<{7}|>{7}) [^\\]*new\\nline/.test(text)),
  ),

  "a conflict between a file and a directory can be given up": all(
    gitSays(/not uptodate/),
    weGoAhead,
    (turn) => obstacles(turn).some((path) => isConflicted(turn.before, path)),
  ),

  // Git forgets the first, or mixes the two.
  "a pick or rebase does not begin inside another operation": all(
    weSay(/cannot (rebase|cherry-pick|revert): a (merge|cherry-pick|revert) is in progress/),
    weRefuse,
  ),

  "of two operations that overlap, only the one to finish first goes on": all(
    weSay(/cannot go on with a/),
    weRefuse,
    ({ before }) =>
      [...before.records.keys()].filter((name) => /_HEAD$|^sequencer/.test(name)).length > 1,
  ),

  // Git checks out each commit on the way: it converts line ends, and removes empty directories
  // and ignored files.
  "a rebase writes only the files that end up changed": all(
    rebases,
    onlyDiffersIn(/^files/),
    ({ before, git, ours }) =>
      [...git.state.files.keys(), ...ours.state.files.keys()].every((path) =>
        textOf(git.state, path) === textOf(ours.state, path) ||
        !before.index.has(`0 ${path}`) && !ours.state.index.has(`0 ${path}`) &&
          textOf(before, path) === textOf(ours.state, path)
      ),
  ),

  // Git stops at the commit that needs the file's place. We do without it, or do not start.
  "a rebase does not stop halfway at an untracked file": all(
    rebases,
    gitSays(/untracked working tree files would be|would lose untracked files/),
    obstaclesSurvive,
  ),

  // Line ends or attributes can make a file that git has just written look changed to it.
  "a rebase does not stop halfway at a file of its own making": all(
    rebases,
    gitSays(/Rebasing .*Your local changes to the following files.*Could not apply/s),
    weGoAhead,
  ),

  // The same, in the base that git has just checked out, or after the hard reset of a skip.
  "a rebase does not stop before a step at a file of its own making": all(
    rebases,
    gitSays(/^error: cannot rebase: You have unstaged changes/),
    ({ line, before, git }) =>
      git.state.records.has("rebase-merge") &&
      (line === "rebase --skip" || !before.records.has("rebase-merge")),
    weGoAhead,
  ),

  // Git leaves them when its autostash fails. Its --abort then fails for ever, and its --skip
  // discards all local changes before it fails too.
  "the remains of a rebase that never began can be aborted, and cost no work": all(
    command(/^rebase --(abort|skip)$/),
    gitSays(/could not read '.git\/rebase-merge\/head-name'/),
    ({ before, ours }) =>
      differences(before, ours.state)
        .every((text) => /^(records (rebase-merge|stash)|refs refs\/stash):/.test(text)),
  ),

  // Git deletes it, though it is in no commit.
  "giving up a step spares an untracked file in a tracked directory's place": all(
    command(/^rebase --(abort|skip)$/),
    weRefuse,
    weSay(/untracked working tree files/),
    ({ before, git, ours }) =>
      trackedPaths(before).flatMap((path) => [...ancestorPaths(path)]).some((directory) =>
        ours.output.includes(`\t${directory}\n`) &&
        textOf(before, directory) !== textOf(git.state, directory)
      ),
  ),

  // This lets it be finished after a crash. Git fails each time, with nothing left to do.
  "a rebase ends when its branch is at the result already": all(
    command(/^rebase --(continue|skip)$/),
    gitSays(/cannot lock ref .*: is at \w+ but expected/),
    onlyDiffersIn(/^(success|records rebase-merge: git "", gitsnap absent)/),
  ),

  // Git asks the rules of each commit on the way.
  "a rebase takes for ignored what is ignored when it starts": all(
    rebases,
    gitSays(/(untracked working tree files would be|would lose untracked files).*Could not apply/s),
    weGoAhead,
    ({ before }) => before.index.has("0 .gitignore") || before.index.has("0 d/.gitignore"),
  ),

  // Git stashes, resets and applies the stash again.
  "a merge that is refused touches nothing": all(merges, gitSays(/strategy ort failed/), weRefuse),

  "a merge needs no stash of its own": all(merges, gitSays(/fatal: stash failed/)),

  "a merge on which git's own checks fail is made": all(
    gitSays(/^(BUG: merge-ort\.c|error: cache entry has null sha1)/m),
    weGoAhead,
  ),

  "merge.ff=false does not forbid --squash": all(
    command(/^merge --squash/),
    gitSays(/cannot be used together/),
  ),

  // This lets a command be run again after a crash.
  "staged changes that are exactly the result are not in the way": all(
    gitSays(/changes .*would be overwritten by (merge:\n {2}|cherry-pick|revert)/),
    ({ before, ours }) =>
      ours.code === 0 &&
      differences({ ...ours.state, index: before.index }, ours.state).length === 0,
  ),
};
