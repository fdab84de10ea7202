/** Deviations about the directory that a command runs in. Git means to spare it, since 2.35. */
import { isWithin, trackedPaths } from "../state.ts";
import { effects } from "./effects.ts";
import { command, gitSays, type Rule, weGoAhead, weRefuse, weSay } from "./rule.ts";
import { changedByGitAlone } from "./scope.ts";

/** The commands in which git forgets to. */
const resetsOnTheWay = command(/^(stash|pull) |--(autostash|abort|skip)/);
const weKeepDirectory = weSay(/a file would replace the current directory/);

export const DIRECTORY_RULES: Record<string, Rule> = {
  "the current directory stays when it becomes empty": {
    when: [resetsOnTheWay, ({ cwd, git }) => cwd !== "." && !git.state.files.has(cwd)],
    mayDiffer: ({ cwd, ours }) => ({
      files: ours.state.files.get(cwd) === "directory" ? [cwd] : [],
    }),
  },

  // Git refuses too in a plain `switch`, but not with force, in `restore` or at a conflict.
  "a file does not replace the current directory": {
    when: [
      weRefuse,
      weKeepDirectory,
      ({ cwd, git }) => cwd !== "." && git.state.files.get(cwd) !== "directory",
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git checks out each commit on the way, and one has a file there. We do without it, or do not start.
  "a rebase does not stop halfway at the current directory": {
    when: [
      command(/^(rebase|pull --rebase)/),
      gitSays(/Refusing to remove the current working directory/),
      (turn) => weGoAhead(turn) || weRefuse(turn) && weKeepDirectory(turn),
      ({ cwd, ours }) => ours.state.files.get(cwd) === "directory",
    ],
    mayDiffer: effects,
  },

  // Git wants to remove it as if it were that file, with all that is in it.
  "the current directory can stay where it has replaced a tracked file": {
    when: [
      gitSays(/Refusing to remove '.*' since it is the current working directory/),
      weGoAhead,
      ({ cwd, before, ours }) =>
        trackedPaths(before).some((path) => isWithin(cwd, path)) &&
        ours.state.files.get(cwd) === "directory",
    ],
    mayDiffer: effects,
  },
};
