/** Deviations in staging and writing files. */
import { dirname, join } from "node:path/posix";
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import { blobEntry, isConflicted, isWithin, type State, trackedPaths } from "../state.ts";
import { isSuccessAlike, type Turn } from "../turn.ts";
import { effects, exclusions, operands, recorded, withCarriageReturns } from "./effects.ts";
import {
  command,
  committed,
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
import { changedByGitAlone, inIndexAndOnDisk, type Scope, union } from "./scope.ts";

function isBelowSymlink({ files }: State, path: string): boolean {
  return [...ancestorPaths(path)].some((directory) => files.get(directory)?.startsWith("symlink"));
}

function deletedAttributes(state: State): string[] {
  return trackedPaths(state).filter((path) =>
    path.endsWith(".gitattributes") && !state.files.has(path)
  );
}

/** The tracked paths below a symlink, and where they lead. If one side refuses, all that follows. */
function throughSymlinks(turn: Turn): Scope {
  const { before } = turn;
  if (weRefuse(turn)) return changedByGitAlone(turn);
  const paths = trackedPaths(before).flatMap((path) =>
    [...ancestorPaths(path)].flatMap((link) => {
      const target = /^symlink (.*)/.exec(before.files.get(link) ?? "")?.[1];
      return target ? [link, path, join(dirname(link), target, path.slice(link.length))] : [];
    })
  );
  return union(inIndexAndOnDisk(paths), isSuccessAlike(turn) ? recorded(turn) : effects(turn));
}

export const FILE_RULES: Record<string, Rule> = {
  // This lets a command be run again after a crash.
  "a file that already holds what it is to become is not in the way": {
    when: [
      gitSays(/would be overwritten|not uptodate/),
      obstaclesSurvive,
      (turn) =>
        obstacles(turn).every((path) =>
          turn.before.index.get(`0 ${path}`) !== turn.ours.state.index.get(`0 ${path}`) ||
          isConflicted(turn.ours.state, path) || turn.line.startsWith("stash")
        ),
      // A skip has gone ahead, too, when it is the next step that is refused.
      (turn) =>
        weGoAhead(turn) ||
        turn.line.endsWith("--skip") && isListedTwice(turn.ours.state) &&
          !isListedTwice(turn.before),
    ],
    mayDiffer: effects,
  },

  // The same, where the steps after a skip go on to change it.
  "an untracked file that is as HEAD has it does not stop a skip": {
    when: [
      command(/^rebase --skip$/),
      gitSays(/untracked working tree files would be overwritten by reset/),
      (turn) =>
        obstacles(turn).length > 0 &&
        obstacles(turn).every((path) =>
          committed(turn).get(path) === blobEntry(turn.before.files.get(path)!)
        ),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git wants to remove it, for a file that neither side has any more.
  "a directory that can stay is not in the way": {
    when: [
      gitSays(/would lose untracked files/),
      obstaclesSurvive,
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git calls it untracked, though it is staged, when it comes to remove the directory's files.
  "a staged file in a tracked directory's place is not untracked": {
    when: [
      gitSays(/untracked working tree file(s| '.*') would be removed/i),
      obstaclesSurvive,
      (turn) =>
        obstacles(turn).every((path) =>
          [...committed(turn).keys()].some((file) => file.startsWith(`${path}/`)) &&
          turn.before.index.has(`0 ${path}`) &&
          (turn.before.index.get(`0 ${path}`) === turn.ours.state.index.get(`0 ${path}`) ||
            turn.line.startsWith("reset --keep"))
        ),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git has changed the other files by then.
  "apply changes all files or none": {
    when: [command(/^apply /), gitSays(/unable to write file/), weRefuse],
    mayDiffer: changedByGitAlone,
  },

  // Git makes the branch before it looks at the path.
  "a worktree that cannot be added leaves no branch": {
    when: [command(/^worktree add .*-b /), gitSays(/already exists/), weRefuse],
    mayDiffer: (turn) => ({ refs: changedByGitAlone(turn).refs }),
  },

  // Git drops its stages, and stages nothing.
  "add -N leaves a conflict alone": {
    when: [
      command(/^add -N /),
      (turn) => operands(turn).some((path) => isConflicted(turn.before, path)),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Whether git obeys it depends on which files it happens to have read before.
  "a deleted .gitattributes counts until that is staged": {
    when: [
      command(/^(add|commit|stash (push|create))|--autostash/),
      ({ before }) => deletedAttributes(before).length > 0,
    ],
    mayDiffer: (turn) =>
      union(recorded(turn), {
        index: withCarriageReturns(turn).filter((path) =>
          deletedAttributes(turn.before).some((file) => isWithin(path, dirname(file)))
        ),
      }),
  },

  "add --renormalize and commit <path> cope with a file that has gone": {
    when: [
      command(/^(add --renormalize|commit .* -- )/),
      gitSays(/unable to stat|does not have a commit checked out/),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git takes the deleted file for renamed to the one in conflict, and then misses it.
  "commit -a copes with a file that has gone beside a conflict": {
    when: [
      command(/^commit -a/),
      ({ before, git }) =>
        trackedPaths(before).some((path) =>
          git.output.includes(`unable to stat '${path}'`) && !before.files.has(path)
        ),
      ({ before }) => trackedPaths(before).some((path) => isConflicted(before, path)),
      weGoAhead,
    ],
    mayDiffer: effects,
  },

  // Git stages the same files, and then complains of the directory.
  "add takes a pattern for tracked files in an ignored directory": {
    when: [command(/^add .*\*/), gitSays(/paths are ignored/)],
    mayDiffer: () => ({ success: true }),
  },

  // Git stages the same files, and then fails as if it had been asked to add that one.
  "add does not complain of an ignored path that is excluded": {
    when: [
      command(/^add /),
      (turn) => {
        const list = /paths are ignored.*\n([^]*?)\nhint/.exec(turn.git.output)?.[1].split("\n");
        return turn.ours.code === 0 &&
          !!list?.every((ignored) =>
            exclusions(turn).some((path) => isWithin(path, ignored)) &&
            !operands(turn).some((path) => isWithin(path, ignored) && !path.includes(":"))
          );
      },
    ],
    mayDiffer: () => ({ success: true }),
  },

  "mv moves a directory from which a tracked file was deleted": {
    when: [
      command(/^mv /),
      weGoAhead,
      (turn) => turn.git.output.includes(`bad source, source=${operands(turn)[0]}/`),
    ],
    mayDiffer: effects,
  },

  // Git writes through it, and stages a path at which there is no file.
  "mv does not move through a symlink": {
    when: [
      command(/^mv /),
      weSay(/is a symbolic link/),
      weRefuse,
      (turn) => isBelowSymlink(turn.before, operands(turn)[1]),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git also resets the entry of `b`, but not its file.
  "restoring the file [b] leaves b alone": {
    when: [command(/^(restore|checkout) /), (turn) => operands(turn).includes("[b]")],
    mayDiffer: () => ({ index: ["b", "b/in"] }),
  },

  "add --chmod changes all files or none": {
    when: [gitSays(/cannot chmod/), weRefuse],
    mayDiffer: changedByGitAlone,
  },

  // Git deletes, or commits, the file that the symlink leads to.
  "a tracked file below a symlink has gone": {
    when: [
      command(/^(rm|mv|add --renormalize|commit .* --) /),
      ({ before }) => trackedPaths(before).some((path) => isBelowSymlink(before, path)),
    ],
    mayDiffer: throughSymlinks,
  },

  // Git takes it for changed, unless the symlink leads nowhere.
  "a tracked file below a symlink is not in the way": {
    when: [
      weGoAhead,
      ({ before, git }) =>
        trackedPaths(before).some((path) =>
          (git.output.includes(`\t${path}\n`) || git.output.includes(`Entry '${path}' `)) &&
          isBelowSymlink(before, path)
        ),
    ],
    mayDiffer: effects,
  },

  // Git deletes it.
  "an untracked symlink in a tracked directory's place is in the way": {
    when: [
      weRefuse,
      weSay(/untracked working tree files/),
      ({ before, ours }) =>
        trackedPaths(before).flatMap((path) => [...ancestorPaths(path)]).some((directory) =>
          before.files.get(directory)?.startsWith("symlink") &&
          ours.output.includes(`\t${directory}\n`)
        ),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git deletes it, though it is in no commit.
  "a staged file is not swapped for a directory, nor the reverse": {
    when: [
      weRefuse,
      weSay(/your local changes/),
      ({ before, git, ours }) =>
        trackedPaths(before).some((path) =>
          ours.output.includes(`\t${path}\n`) &&
          trackedPaths(git.state).some((other) =>
            path.startsWith(`${other}/`) || other.startsWith(`${path}/`)
          )
        ),
    ],
    mayDiffer: changedByGitAlone,
  },

  // Git deletes them with the file, though they are in no commit.
  "new files in a directory that has replaced a file outlast that file's removal": {
    when: [
      ({ git, ours }) => git.code === ours.code,
      ({ before, git }) =>
        [...before.files.keys()].some((path) =>
          textOf(before, path) !== "directory" && !git.state.files.has(path)
        ),
    ],
    mayDiffer: (turn) => {
      const replaced = [...committed(turn).keys()].filter((path) =>
        turn.before.files.get(path) === "directory"
      );
      const isInside = (path: string) => replaced.some((file) => isWithin(path, file));
      const { index, files } = changedByGitAlone(turn);
      return { index: index!.filter(isInside), files: files!.filter(isInside) };
    },
  },

  // Git refuses too, but only if that path comes first.
  "rm refuses a file that has become a directory": {
    when: [weSay(/has become a directory/), weRefuse],
    mayDiffer: changedByGitAlone,
  },

  // Git reports an error, and goes on as if the files were unchanged.
  "nothing lies below a symlink that leads to itself": {
    when: [gitSays(/Too many levels of symbolic links/)],
    mayDiffer: throughSymlinks,
  },
};
