import { compareText } from "../../base/text.ts";
import { diffTrees } from "../../history/diff/trees.ts";
import type { Repository } from "../../store/repository.ts";
import { Differ } from "../shared/diff/differ.ts";
import type { DiffSettings, FileDiff } from "../shared/diff/types.ts";
import { readStashTrees, resolveStash } from "./entries.ts";

/** Options of {@linkcode showStash}. */
export interface ShowStashOptions extends DiffSettings {
  /** A position, a name such as `stash@{1}`, or a stash commit. By default the newest entry. */
  stash?: number | string;
  /** Also, or only, show its untracked files. By default `stash.showIncludeUntracked`. */
  untracked?: boolean | "only";
}

/** Yields each file that a stash changes, against the commit that it was made on. */
export async function* showStash(
  repo: Repository,
  options: ShowStashOptions = {},
): AsyncGenerator<FileDiff> {
  const { objects, config } = repo;
  const { untracked = config.boolean("stash.showIncludeUntracked") } = options;
  const trees = await readStashTrees(repo, await resolveStash(repo, options.stash));
  const changes = [
    ...untracked === "only" ? [] : await diffTrees(objects, trees.base, trees.files),
    ...untracked ? await diffTrees(objects, undefined, trees.untracked) : [],
  ].sort((a, b) => compareText(a.path, b.path));
  const differ = new Differ(repo, options);
  yield* differ.describe(await differ.classify(changes));
}
