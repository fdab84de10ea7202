/** Deviations about the directory that a command runs in. Git means to spare it, since 2.35. */
import { effects } from "./effects.ts";
import { command, gitSays, type Rule, weGoAhead, weRefuse, weSay } from "./rule.ts";
import { changedByGitAlone } from "./scope.ts";

/** The commands in which git forgets to. */
const resetsOnTheWay = command(/^(stash|pull) |--(autostash|abort|skip)/);

export const DIRECTORY_RULES: Record<string, Rule> = {
  "the current directory stays when it becomes empty": {
    when: [resetsOnTheWay, ({ cwd, git }) => cwd !== "." && !git.state.files.has(cwd)],
    mayDiffer: ({ cwd, ours }) => ({
      files: ours.state.files.get(cwd) === "directory" ? [cwd] : [],
    }),
  },

  "a file does not replace the current directory": {
    when: [
      resetsOnTheWay,
      weRefuse,
      weSay(/a file would replace the current directory/),
      ({ cwd, git }) => cwd !== "." && git.state.files.get(cwd) !== "directory",
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git checks out each commit on the way, and one of them has a file there.
  "a rebase does not stop halfway at the current directory": {
    when: [
      command(/^(rebase|pull --rebase)/),
      gitSays(/Refusing to remove the current working directory/),
      weGoAhead,
      ({ cwd, ours }) => ours.state.files.get(cwd) === "directory",
    ],
    mayDiffer: effects,
  },
};
