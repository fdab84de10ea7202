import { join } from "@std/path";
import { GitsnapError, unsupported } from "../../../base/error.ts";
import type { Oid } from "../../../format/hash.ts";
import { pathProblem } from "../../../format/safe_path.ts";
import { configuredRenames, renameLimitWarning } from "../../../history/diff/rename_settings.ts";
import type { SubmoduleProblem } from "../../../history/merge/messages.ts";
import type { MergeDriver, MergeSettings } from "../../../history/merge/types.ts";
import { isAncestor } from "../../../history/walk/ancestry.ts";
import { CommitCache } from "../../../history/walk/commit_cache.ts";
import type { Config } from "../../../store/config/config.ts";
import { Index } from "../../../store/index/index.ts";
import { ShortIds } from "../../../store/objects/abbrev.ts";
import { Repository } from "../../../store/repository.ts";
import { Attributes, type PathAttributes } from "../../../worktree/rules/attributes.ts";

/** What a repository's config, attributes and submodules say about merging. */
export function mergeSettings(
  repo: Repository,
  index: Index = new Index(),
  attributes: Attributes = Attributes.inRepository(repo, index),
): MergeSettings & { shorten(oid: Oid): string } {
  const { config, context } = repo;
  if (config.boolean("merge.renormalize")) {
    throw unsupported(
      "merge.renormalize",
      "Run gitsnap with -c merge.renormalize=false, or use git.",
    );
  }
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
    algorithm: algorithm === "default" ? "myers" : algorithm,
    conflictStyle: config.choice("merge.conflictStyle", ["merge", "diff3", "zdiff3"]),
    renames: renames ? { ...renames, onLimit: renameLimitWarning(context, "merge") } : false,
    directoryRenames:
      ({ true: "move", false: "stay", conflict: "conflict" } as const)[directoryRenames],
    driverOf: async (path) => mergeDriver(config, path, await attributes.of(path)),
    mergeSubmodule: (path, commits) => mergeSubmodule(repo, path, commits),
    shorten: (oid) => new ShortIds(repo).shorten(oid),
  };
}

function mergeDriver(config: Config, path: string, attributes: PathAttributes): MergeDriver {
  const size = Number.parseInt(`${attributes.get("conflict-marker-size")}`);
  const markerSize = size > 0 ? size : undefined;
  const name = attributes.get("merge") ?? config.string("merge.default") ?? true;
  if (typeof name === "boolean") return { kind: name ? "text" : "binary", markerSize };
  if (config.string(`merge.${name}.driver`) !== undefined) {
    const message = `'${path}' needs the merge driver '${name}', which is not supported`;
    throw new GitsnapError("unsupported", message, {
      hint: "Use git for this merge.",
      data: { path },
    });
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
