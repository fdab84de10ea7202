/**
 * `grep` finds lines in files. grep/files.ts lists the files, grep/matcher.ts tests a line against
 * the patterns, and grep/search.ts goes through one file and collects matches with their context.
 *
 * @module
 */
import { join } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import type { Pathspec } from "../format/pattern/pathspec.ts";
import { refuseReplacedFiles } from "../history/walk/replacements.ts";
import { parsePathspec, type PathBase } from "../store/pathspec.ts";
import { Repository } from "../store/repository.ts";
import type { ContextOptions } from "../system/context.ts";
import { realDirectory } from "../system/paths.ts";
import { IgnoreRules } from "../worktree/rules/ignore.ts";
import {
  directoryFiles,
  isWithinDepth,
  revisionFiles,
  type SearchedFile,
  trackedFiles,
} from "./grep/files.ts";
import { LineMatcher } from "./grep/matcher.ts";
import { searchFile } from "./grep/search.ts";
import type { GrepFile, GrepOptions } from "./grep/types.ts";
import { configuredSyntax } from "./shared/log/filter.ts";
import { optionalRepository, settingsOf } from "./shared/optional_repository.ts";

/** Yields each file that has matching lines. Outside a repository, pass `ContextOptions`. */
export async function* grep(
  source: Repository | ContextOptions,
  options: GrepOptions,
): AsyncGenerator<GrepFile> {
  const { maxDepth, maxCount, patternSyntax, paths } = options;
  const place = optionalRepository(source);
  const { context, config } = settingsOf(place);
  const matcher = new LineMatcher(options, patternSyntax ?? configuredSyntax(config));
  const top = realDirectory(context.cwd);
  const base = place.repo ?? { context, config, worktree: top, gitDir: top, prefix: "" };
  const pathspec = parsePathspec(base, paths, { fromHere: true });
  if (maxCount === 0) return;
  for await (const file of filesToSearch(base, pathspec, options)) {
    await context.checkpoint();
    const { path, revision } = file;
    if (maxDepth !== undefined && path !== "" && !isWithinDepth(pathspec, path, maxDepth)) continue;
    const found = await searchFile(file, matcher, options);
    if (found) yield { path, ...revision !== undefined && { revision }, ...found };
  }
}

async function* filesToSearch(
  base: PathBase,
  pathspec: Pathspec,
  options: GrepOptions,
): AsyncGenerator<SearchedFile> {
  const { source = "worktree", revisions = [], excludeIgnored = source === "untracked" } = options;
  const { context, config } = base;
  const repo = base instanceof Repository ? base : undefined;
  if (revisions.length > 0 && source !== "worktree") {
    throw new GitsnapError("invalid_argument", "revisions cannot be searched with other files", {
      hint: "Leave out --cached, --untracked and --no-index, or put '--' before paths.",
    });
  }
  if (!repo && source !== "directory") {
    throw new GitsnapError(
      "not_a_repository",
      "only a directory can be searched without a repository",
    );
  }
  if (!repo || source === "directory" || source === "untracked") {
    const top = repo?.requireWorktree() ?? base.gitDir;
    const excludeFile = repo && join(repo.commonDir, "info/exclude");
    const rules = excludeIgnored
      ? new IgnoreRules({ context, config, top, excludeFile })
      : undefined;
    const root = { context, config, top, repo };
    return yield* directoryFiles(root, {
      pathspec,
      rules,
      entersRepositories: source === "directory",
    });
  }
  const recurses = options.recurseSubmodules ?? config.boolean("submodule.recurse") ?? false;
  const scope = { pathspec, recurses, directory: "" };
  if (revisions.length === 0) return yield* trackedFiles(repo, scope, source === "index");
  await refuseReplacedFiles(repo);
  for (const revision of revisions) yield* revisionFiles(repo, scope, revision);
}
