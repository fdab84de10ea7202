/** Deviations of `stash` and `--autostash`. */
import { isWithin, type State, trackedPaths } from "../state.ts";
import { effects, STASH } from "./effects.ts";
import {
  command,
  committed,
  gitSays,
  obstaclesSurvive,
  type Rule,
  textOf,
  weGoAhead,
  weRefuse,
  weSay,
} from "./rule.ts";
import { changedByGitAlone, inIndexAndOnDisk, union } from "./scope.ts";

const stashes = command(/^stash (push|create)|--autostash/);
const applies = command(/^stash (pop|apply|branch)/);

function replacedFiles(state: State): string[] {
  return trackedPaths(state).filter((path) => state.files.get(path) === "directory");
}

export const STASH_RULES: Record<string, Rule> = {
  // Git deletes them, and they are in no stash.
  "stash does not overwrite untracked files": {
    when: [
      stashes,
      weRefuse,
      weSay(/untracked working tree files would be overwritten or removed by stash/),
      gitSays(/Saved working directory|Created autostash/),
    ],
    mayDiffer: changedByGitAlone,
  },

  "stash -u leaves empty directories, which it cannot save": {
    when: [command(/^stash push -[ua]/)],
    mayDiffer: ({ before, git, ours }) => ({
      files: [...before.files.keys()].filter((path) =>
        !git.state.files.has(path) &&
        [before, ours.state].every(({ files }) => files.get(path) === "directory")
      ),
    }),
  },

  // Git removes them and checks them out again, which converts their line ends.
  "stash -k leaves the staged files intact": {
    when: [command(/^stash push (-[ua] )?-k/)],
    mayDiffer: ({ before, git, ours }) => ({
      files: trackedPaths(before).filter((path) =>
        before.files.get(path) === ours.state.files.get(path) &&
        textOf(git.state, path) === textOf(ours.state, path)
      ),
    }),
  },

  // Git deletes it on the way, and it is in no stash.
  "stash -k spares an ignored file in the place of a directory whose deletion is staged": {
    when: [command(/^stash push (-u )?-k/)],
    mayDiffer: (turn) => ({
      files: changedByGitAlone(turn).files!.filter((path) =>
        !turn.git.state.files.has(path) && !trackedPaths(turn.before).some((file) =>
          isWithin(file, path)
        ) &&
        [...committed(turn).keys()].some((file) => file.startsWith(`${path}/`))
      ),
    }),
  },

  // Git saves the file as if it were still there.
  "stash saves that a directory has replaced a file": {
    when: [
      stashes,
      ({ git, ours }) => git.code === ours.code,
      ({ before }) => replacedFiles(before).length > 0,
    ],
    mayDiffer: ({ before }) =>
      union(
        STASH,
        { records: ["MERGE_AUTOSTASH", "rebase-merge/autostash"] },
        inIndexAndOnDisk(
          [...before.files.keys(), ...trackedPaths(before)].filter((path) =>
            replacedFiles(before).some((file) => isWithin(path, file))
          ),
        ),
      ),
  },

  "stash copes with a file that has replaced a directory, or whose deletion is staged": {
    when: [
      stashes,
      gitSays(/as both a file and as a directory|beyond a symbolic link|could not reset --hard/),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git has saved the entry by then, and fails to clean up.
  "stash copes with paths that end up untracked or unchanged": {
    when: [
      command(/^stash push/),
      gitSays(/^Saved working directory.*\n(error: |fatal: |The following paths are ignored)/m),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // New line-end rules make the files look changed again. Git leaves a rebase that cannot go on.
  "an autostash that cleans nothing ends up in the stash": {
    when: [
      gitSays(/Created autostash.*\nerror: cannot rebase: You have unstaged changes/),
      ({ ours }) => !ours.state.records.has("rebase-merge") || ours.output.includes("CONFLICT"),
    ],
    mayDiffer: effects,
  },

  "a stash is applied whole or not at all": {
    when: [
      applies,
      gitSays(/could not restore untracked files|would be overwritten|would lose untracked files/),
      weRefuse,
    ],
    mayDiffer: changedByGitAlone,
  },

  "an untracked file that is as the stash has it is not in the way": {
    when: [
      applies,
      gitSays(/already exists, no checkout/),
      obstaclesSurvive,
    ],
    mayDiffer: effects,
  },

  // Git applies them as a patch, and unstages what else was staged before it gives up.
  "stash --index merges the staged changes": {
    when: [
      command(/^stash (pop --index|branch)/),
      gitSays(/conflicts in index|overwritten by merge:\n {2}/),
      weGoAhead,
    ],
    mayDiffer: effects,
  },
};
