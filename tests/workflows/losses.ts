/** Finds uncommitted content that git still has after a turn, and gitsnap has not. */
import { isIgnored } from "./ignored.ts";
import type { Objects } from "./objects.ts";
import { isConflicted, pathOf, stashesOf, type State, trackedPaths } from "./state.ts";
import type { Turn } from "./turn.ts";

/** One version of a file, without carriage returns, which are git's to convert. */
interface Version {
  path: string;
  text: string;
  /** Whether it is in the stash, which outlasts the discarding of local changes. */
  isStashed?: boolean;
}

/** These end by merging uncommitted changes into files that may have changed meanwhile. */
const MERGES_CHANGES = /^(stash (pop|apply|branch)|snap)|--(autostash|continue|skip|abort)/;

/** The paths whose uncommitted content is lost. */
export function findLosses(turn: Turn): string[] {
  const { before, objects } = turn;
  const committed = inCommits(objects, tipsOf(before));
  const [isKeptByGit, isKeptByUs] = [turn.git, turn.ours].map(({ state }) =>
    keeper(turn, state, committed)
  );
  const lost = [
    ...inClone(objects, before),
    ...inCommits(objects, stashesOf(before)).map((version) => ({ ...version, isStashed: true })),
  ].filter((version) =>
    !committed.some(isSame(version)) && isKeptByGit(version) && !isKeptByUs(version) &&
    !isGivenUp(turn, version)
  );
  return [...new Set(lost.map(({ path }) => path))];
}

/** Tells whether a version is still in `after`: as it was, under a new name, or merged. */
function keeper({ line, before, objects }: Turn, after: State, committed: Version[]) {
  const [earlier, now] = [inClone(objects, before), inClone(objects, after)];
  const all = [...now, ...inCommits(objects, [...tipsOf(after), ...stashesOf(after)])];
  const written = now.filter((version) => !earlier.some(isSame(version)));
  return (version: Version) => {
    if (all.some(isSame(version)) || written.some(({ text }) => text === version.text)) return true;
    const oldLines = committed.filter(({ path }) => path === version.path)
      .flatMap(({ text }) => text.split("\n"));
    const newLines = version.text.split("\n").filter((line) => !oldLines.includes(line));
    return MERGES_CHANGES.test(line) &&
      [...written, ...now.filter(({ path }) => path === version.path)]
        .some(({ text }) => newLines.every((line) => text.includes(line)));
  };
}

/**
 * What the user asked to discard, where git fails to. Of untracked files that is only an ignored one
 * whose path becomes tracked, which git overwrites too.
 */
function isGivenUp({ line, before, git, ours, objects }: Turn, { path, text, isStashed }: Version) {
  if (git.code === 0 || isStashed) return false;
  if (!trackedPaths(before).includes(path)) {
    return trackedPaths(ours.state).includes(path) && isIgnored(objects, before, path);
  }
  if (/^rebase --(abort|skip)$/.test(line)) return true;
  const staged = before.index.get(`0 ${path}`);
  const isStaged = staged !== undefined && blobText(objects, staged) === text;
  // Staging a file again replaces what was staged.
  if (/^(add|commit -a|commit .* -- )/.test(line)) {
    return isStaged && before.files.get(path)?.replace(/^\w+ |\r/g, "") !== text;
  }
  return /--(abort|skip)$|^reset --merge/.test(line) && (isConflicted(before, path) || isStaged);
}

function inClone(objects: Objects, { files, index }: State): Version[] {
  return [
    ...[...files].filter(([, value]) => value !== "directory")
      .map(([path, value]) => ({ path, text: value.replace(/^\w+ |\r/g, "") })),
    ...[...index].filter(([key, entry]) => key.startsWith("0 ") && !entry.endsWith("intent"))
      .map(([key, entry]) => ({ path: pathOf(key), text: blobText(objects, entry) })),
  ];
}

function inCommits(objects: Objects, tips: string[]): Version[] {
  const entries = [...objects.reach(...tips)].flatMap((oid) => [...objects.tree(oid)]);
  return [...new Map(entries.map((entry) => [`${entry}`, entry])).values()]
    .map(([path, entry]) => ({ path, text: blobText(objects, entry) }));
}

function tipsOf({ refs }: State): string[] {
  return [...refs].filter(([name, value]) => name !== "refs/stash" && !value.startsWith("ref:"))
    .map(([, oid]) => oid);
}

function blobText(objects: Objects, entry: string): string {
  return objects.text(entry.split(" ")[1]).replaceAll("\r", "");
}

function isSame({ path, text }: Version) {
  return (other: Version) => other.path === path && other.text === text;
}
