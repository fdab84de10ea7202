import { Index } from "../store/index/index.ts";
import { readIndex } from "../store/index/io.ts";
import { emptyPathspec, toRepoPath } from "../store/pathspec.ts";
import type { Repository } from "../store/repository.ts";
import { IgnoreRules } from "../worktree/rules/ignore.ts";
import { Worktree } from "../worktree/worktree.ts";

/** Options of {@linkcode checkIgnore}. */
export interface CheckIgnoreOptions {
  /** The paths to ask about. They need not exist; a final `/` means a directory. */
  paths: Iterable<string> | AsyncIterable<string>;
  /** Apply the rules to tracked paths too, which are otherwise never ignored. */
  noIndex?: boolean;
}

/** Whether one path is ignored, and why. */
export interface IgnoreCheck {
  /** The path as it was given. */
  path: string;
  /** Whether it is ignored. */
  ignored: boolean;
  /** The line that decides, if any does. */
  rule?: IgnoreRule;
}

/** One line of an ignore file. */
export interface IgnoreRule {
  /** The file that holds it. */
  source: string;
  /** Its number, from 1. */
  line: number;
  /** The pattern. One that starts with `!` re-includes a path. */
  pattern: string;
}

/** Tells for each path, as it arrives, whether it is ignored. */
export async function* checkIgnore(
  repo: Repository,
  options: CheckIgnoreOptions,
): AsyncGenerator<IgnoreCheck> {
  const index = options.noIndex ? new Index() : await readIndex(repo);
  const worktree = new Worktree(repo, index);
  const rules = await IgnoreRules.inRepository(repo, index);
  for await (const typed of options.paths) {
    if (typed === "") throw emptyPathspec();
    const path = toRepoPath(repo, typed);
    worktree.refuseForeignPath(path, typed);
    const isTracked = path === "" || index.stagesOf(path).length > 0 || index.hasDirectory(path);
    const isDirectory = typed.endsWith("/") || worktree.disk.lstat(path)?.kind === "directory";
    const match = isTracked ? undefined : rules.match(path, isDirectory);
    yield {
      path: typed,
      ignored: match?.pattern.isNegated === false,
      rule: match &&
        { source: match.source, line: match.pattern.line, pattern: match.pattern.text },
    };
  }
}
