/** Deviations in staging and writing files. */
import { createHash } from "node:crypto";
import { ancestorPaths } from "../../../src/base/repo_path.ts";
import type { State } from "../state.ts";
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

function isBelowSymlink({ files }: State, path: string): boolean {
  return [...ancestorPaths(path)].some((directory) => files.get(directory)?.startsWith("symlink"));
}

function blobId(text: string): string {
  const bytes = new TextEncoder().encode(text);
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export const FILE_RULES: Record<string, Rule> = {
  // This lets a command be run again after a crash.
  "a file that already holds what it is to become is not in the way": all(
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
      turn.line.endsWith("--skip") && isListedTwice(turn.ours.state) && !isListedTwice(turn.before),
  ),

  // The same, where the steps after a skip go on to change it.
  "an untracked file that is as HEAD has it does not stop a skip": all(
    command(/^rebase --skip$/),
    gitSays(/untracked working tree files would be overwritten by reset/),
    (turn) =>
      obstacles(turn).length > 0 &&
      obstacles(turn).every((path) =>
        turn.committed().get(path) === blobId(turn.before.files.get(path)!.replace(/^\w+ /, ""))
      ),
    weGoAhead,
  ),

  // Git wants to remove it, for a file that neither side has any more.
  "a directory that can stay is not in the way": all(
    gitSays(/would lose untracked files/),
    obstaclesSurvive,
    weGoAhead,
  ),

  // Git calls it untracked, though it is staged, when it comes to remove the directory's files.
  "a staged file in a tracked directory's place is not untracked": all(
    gitSays(/untracked working tree files would be removed/),
    obstaclesSurvive,
    (turn) =>
      obstacles(turn).every((path) =>
        [...turn.committed().keys()].some((file) => file.startsWith(`${path}/`)) &&
        turn.before.index.has(`0 ${path}`) &&
        turn.before.index.get(`0 ${path}`) === turn.ours.state.index.get(`0 ${path}`)
      ),
    weGoAhead,
  ),

  // Git drops its stages, and stages nothing.
  "add -N leaves a conflict alone": ({ line, before }) =>
    line.startsWith("add -N -- ") && isConflicted(before, line.slice("add -N -- ".length)),

  // Whether git obeys it depends on which files it happens to have read before.
  "a deleted .gitattributes counts until that is staged": all(
    command(/^(add|commit|stash push)|--autostash/),
    onlyDiffersIn(/^(index|refs|records stash)/),
    ({ before }) =>
      trackedPaths(before).some((path) =>
        path.endsWith(".gitattributes") && !before.files.has(path)
      ),
  ),

  "add --renormalize and commit <path> cope with a file that has gone": all(
    command(/^(add --renormalize|commit .* -- )/),
    gitSays(/unable to stat|does not have a commit checked out/),
    weGoAhead,
  ),

  // Git takes the deleted file for renamed to the one in conflict, and then misses it.
  "commit -a copes with a file that has gone beside a conflict": all(
    command(/^commit -a/),
    ({ before, git }) =>
      trackedPaths(before).some((path) =>
        git.output.includes(`unable to stat '${path}'`) && !before.files.has(path)
      ),
    ({ before }) => trackedPaths(before).some((path) => isConflicted(before, path)),
    weGoAhead,
  ),

  // Git stages the same files, and then complains of the directory.
  "add takes a pattern for tracked files in an ignored directory": all(
    command(/^add .*\*$/),
    gitSays(/paths are ignored/),
    onlyDiffersIn(/^success/),
  ),

  "mv moves a directory from which a tracked file was deleted": all(
    command(/^mv /),
    weGoAhead,
    ({ line, git }) => git.output.includes(`bad source, source=${line.split(" ").at(-2)}/`),
  ),

  // Git writes through it, and stages a path at which there is no file.
  "mv does not move through a symlink": all(
    command(/^mv /),
    weSay(/is a symbolic link/),
    weRefuse,
    ({ line, before }) => isBelowSymlink(before, line.split(" ").at(-1)!),
  ),

  // Git also resets the entry of `b`, but not its file.
  "restoring the file [b] leaves b alone": all(
    command(/^(restore|checkout) .* -- \[b\]$/),
    onlyDiffersIn(/^index \d b(\/in)?:/),
  ),

  "add --chmod changes all files or none": all(gitSays(/cannot chmod/), weRefuse),

  // Git deletes, or commits, the file that the symlink leads to.
  "a tracked file below a symlink has gone": all(
    command(/^(rm|mv|add --renormalize|commit .* --) /),
    ({ before }) => trackedPaths(before).some((path) => isBelowSymlink(before, path)),
  ),

  // Git takes it for changed, unless the symlink leads nowhere.
  "a tracked file below a symlink is not in the way": all(
    weGoAhead,
    ({ before, git }) =>
      trackedPaths(before).some((path) =>
        (git.output.includes(`\t${path}\n`) || git.output.includes(`Entry '${path}' `)) &&
        isBelowSymlink(before, path)
      ),
  ),

  // Git deletes it.
  "an untracked symlink in a tracked directory's place is in the way": all(
    weRefuse,
    weSay(/untracked working tree files/),
    ({ before, ours }) =>
      trackedPaths(before).flatMap((path) => [...ancestorPaths(path)]).some((directory) =>
        before.files.get(directory)?.startsWith("symlink") &&
        ours.output.includes(`\t${directory}\n`)
      ),
  ),

  // Git deletes it, though it is in no commit.
  "a staged file is not swapped for a directory, nor the reverse": all(
    weRefuse,
    weSay(/your local changes/),
    ({ before, git, ours }) =>
      trackedPaths(before).some((path) =>
        ours.output.includes(`\t${path}\n`) &&
        trackedPaths(git.state).some((other) =>
          path.startsWith(`${other}/`) || other.startsWith(`${path}/`)
        )
      ),
  ),

  // Git deletes them with the file, though they are in no commit.
  "new files in a directory that has replaced a file outlast that file's removal": all(
    ({ git, ours }) => git.code === ours.code,
    onlyDiffersIn(/^(index|files) .*: git absent, /s),
    ({ before, git, ours, committed }) => {
      const lost = [...ours.state.files.keys()].filter((path) => !git.state.files.has(path));
      const replaced = [...committed().keys()].filter((path) =>
        before.files.get(path) === "directory"
      );
      return lost.some((path) => textOf(before, path) !== "directory") &&
        lost.every((path) =>
          replaced.some((file) => `${path}/`.startsWith(`${file}/`)) &&
          textOf(before, path) === textOf(ours.state, path)
        );
    },
  ),

  // Git refuses too, but only if that path comes first.
  "rm refuses a file that has become a directory": all(weSay(/has become a directory/), weRefuse),

  // Git reports an error, and goes on as if the files were unchanged.
  "nothing lies below a symlink that leads to itself": gitSays(/Too many levels of symbolic links/),
};
