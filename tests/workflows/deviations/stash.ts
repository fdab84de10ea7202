/** Deviations of `stash` and `--autostash`. */
import {
  all,
  command,
  gitSays,
  obstaclesSurvive,
  onlyDiffersIn,
  type Rule,
  textOf,
  trackedPaths,
  weGoAhead,
  weRefuse,
  weSay,
} from "./rule.ts";

const stashes = command(/^stash push|--autostash/);
const applies = command(/^stash (pop|apply)/);

export const STASH_RULES: Record<string, Rule> = {
  // Git deletes them, and they are in no stash.
  "stash does not overwrite untracked files": all(
    stashes,
    weRefuse,
    weSay(/untracked working tree files would be overwritten or removed by stash/),
    gitSays(/Saved working directory|Created autostash/),
  ),

  "stash -u leaves empty directories, which it cannot save": all(
    command(/^stash push -[ua]/),
    onlyDiffersIn(/^files .*: git absent, gitsnap "directory"$/s),
  ),

  // Git removes them and checks them out again, which converts their line ends.
  "stash -k leaves the staged files intact": all(
    command(/^stash push (-[ua] )?-k/),
    onlyDiffersIn(/^files /),
    ({ before, git, ours }) =>
      [...git.state.files.keys(), ...ours.state.files.keys()].every((path) =>
        git.state.files.get(path) === ours.state.files.get(path) ||
        before.index.has(`0 ${path}`) && before.files.get(path) === ours.state.files.get(path) &&
          textOf(git.state, path) === textOf(ours.state, path)
      ),
  ),

  // Git saves the file as if it were still there.
  "stash saves that a directory has replaced a file": all(
    stashes,
    ({ git, ours }) => git.code === ours.code,
    ({ before }) => trackedPaths(before).some((path) => before.files.get(path) === "directory"),
  ),

  "stash copes with a file that has replaced a directory, or whose deletion is staged": all(
    stashes,
    gitSays(/as both a file and as a directory|beyond a symbolic link|could not reset --hard/),
    weGoAhead,
  ),

  // Git has saved the entry by then, and fails to clean up.
  "stash copes with paths that end up untracked or unchanged": all(
    command(/^stash push/),
    gitSays(/^Saved working directory.*\n(error: |fatal: |The following paths are ignored)/m),
    weGoAhead,
  ),

  // New line-end rules make the files look changed again. Git leaves a rebase that cannot go on.
  "an autostash that cleans nothing ends up in the stash": all(
    gitSays(/Created autostash.*\nerror: cannot rebase: You have unstaged changes/),
    ({ ours }) => !ours.state.records.has("rebase-merge") || ours.output.includes("CONFLICT"),
  ),

  "a stash is applied whole or not at all": all(
    applies,
    gitSays(/could not restore untracked files|would be overwritten/),
    weRefuse,
  ),

  "an untracked file that is as the stash has it is not in the way": all(
    applies,
    gitSays(/already exists, no checkout/),
    obstaclesSurvive,
  ),

  // Git applies them as a patch, and unstages what else was staged before it gives up.
  "stash --index merges the staged changes": all(
    command(/^stash pop --index/),
    gitSays(/conflicts in index|overwritten by merge:\n {2}/),
    weGoAhead,
  ),
};
