import { join } from "@std/path";
import { unsupported } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { pathProblem } from "../../../format/safe_path.ts";
import { configuredRenames, renameLimitWarning } from "../../../history/diff/rename_settings.ts";
import type { SubmoduleProblem } from "../../../history/merge/messages.ts";
import type { DriverInput, MergeDriver, MergeSettings } from "../../../history/merge/types.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import { Index } from "../../../store/index/index.ts";
import { ShortIds } from "../../../store/objects/abbrev.ts";
import { Repository } from "../../../store/repository.ts";
import { Attributes, type PathAttributes } from "../../../worktree/rules/attributes.ts";
import type { StrategyOptions } from "./options.ts";

/** What a repository's config, attributes and submodules say about merging, under `-X`. */
export function mergeSettings(
  repo: Repository,
  index: Index = new Index(),
  { favor, renormalize }: StrategyOptions = {},
  attributes: Attributes = Attributes.inRepository(repo, index),
): MergeSettings & { shorten(oid: Oid): string } {
  const { config, context } = repo;
  const strategy = config.string("pull.twohead") ?? "ort";
  if (strategy !== "ort" && strategy !== "recursive") {
    throw unsupported(
      `pull.twohead=${strategy}`,
      "Run gitsnap with -c pull.twohead=ort, or use git.",
    );
  }
  const renames = configuredRenames(config, "merge");
  const directoryRenames = config.choice("merge.directoryRenames", ["true", "false", "conflict"]) ??
    "conflict";
  const algorithm = config.choice("diff.algorithm", [
    "default",
    "myers",
    "minimal",
    "patience",
    "histogram",
  ]);
  return {
    favor,
    algorithm: algorithm === "default" ? "myers" : algorithm,
    conflictStyle: config.choice("merge.conflictStyle", ["merge", "diff3", "zdiff3"]),
    renames: renames ? { ...renames, onLimit: renameLimitWarning(context, "merge") } : false,
    directoryRenames:
      ({ true: "move", false: "stay", conflict: "conflict" } as const)[directoryRenames],
    driverOf: async (path, isInner) => mergeDriver(repo, path, await attributes.of(path), isInner),
    renormalizer: renormalize ?? config.boolean("merge.renormalize")
      ? async (...merge) =>
        (await import("./renormalize.ts")).renormalizer({ repo, index, attributes }, ...merge)
      : undefined,
    mergeSubmodule: (path, commits) => mergeSubmodule(repo, path, commits),
    shorten: (oid) => new ShortIds(repo).shorten(oid),
  };
}

export function conflictMarkerSize(attributes: PathAttributes): number | undefined {
  const size = Number.parseInt(`${attributes.get("conflict-marker-size")}`);
  return size > 0 ? size : undefined;
}

function mergeDriver(
  repo: Repository,
  path: string,
  attributes: PathAttributes,
  isInner: boolean,
): MergeDriver {
  const { config } = repo;
  const markerSize = conflictMarkerSize(attributes);
  const named = attributes.get("merge") ?? config.string("merge.default") ?? true;
  if (typeof named === "boolean") return { kind: named ? "text" : "binary", markerSize };
  const name = isInner && config.string(`merge.${named}.recursive`) || named;
  if (config.string(`merge.${name}.driver`) !== undefined) {
    const program = config.program(`merge.${name}.driver`);
    // Another user's driver does not run, and a merge of lines might damage the file.
    if (program === undefined) return { kind: "binary" };
    const run = async (input: DriverInput) =>
      (await import("./driver_program.ts")).runMergeDriver(repo, { name, program, path }, input);
    return { kind: "text", markerSize, run };
  }
  // Git too merges as text where a driver is named but not set up.
  return { kind: name === "binary" || name === "union" ? name : "text", markerSize };
}

async function mergeSubmodule(
  { worktree, context }: Repository,
  path: string,
  [base, ours, theirs]: [Oid | undefined, Oid, Oid],
): Promise<Oid | { problem: SubmoduleProblem }> {
  const mayOpen = worktree !== undefined && pathProblem(path) === undefined;
  using submodule = mayOpen ? Repository.at(join(worktree, path), context) : undefined;
  if (!submodule) return { problem: "notCheckedOut" };
  if (!base) return { problem: "noBase" };
  if (![base, ours, theirs].every((oid) => submodule.objects.has(oid))) {
    return { problem: "commitsMissing" };
  }
  const commitCache = CommitCache.of(submodule);
  for (const tip of [ours, theirs]) {
    if (!await isAncestor(commitCache, base, tip)) return { problem: "rewound" };
  }
  if (await isAncestor(commitCache, ours, theirs)) return theirs;
  return await isAncestor(commitCache, theirs, ours) ? ours : { problem: "diverged" };
}
