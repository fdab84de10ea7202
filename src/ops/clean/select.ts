/** Chooses what `clean` deletes. Nothing here changes anything. */
import { GitsnapError } from "../../base/error.ts";
import { childPath } from "../../base/repo_path.ts";
import { compareText } from "../../base/text.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import { decodeTextFile, looksLikeUtf16 } from "../../format/text_file.ts";
import type { Index } from "../../store/index/index.ts";
import { parsePathspec, precomposer } from "../../store/pathspec.ts";
import type { Repository } from "../../store/repository.ts";
import { IgnoreRules } from "../../worktree/rules/ignore.ts";
import { listOrWarn } from "../../worktree/status/scan.ts";
import { TrackedNames } from "../../worktree/status/tracked_names.ts";
import { isNestedRepository, isOwnGitDir } from "./repositories.ts";
import type { CleanOptions } from "./types.ts";

/** The paths to delete, sorted. One that ends in `/` is a directory that goes with all it holds. */
export async function selectUntracked(
  repo: Repository,
  index: Index,
  options: CleanOptions,
): Promise<string[]> {
  const rules = await IgnoreRules.inRepository(repo, index, {
    patterns: options.exclude,
    skipsFiles: options.ignored === true,
    decode: cautiousDecoder(options),
  });
  const selector = new Selector(repo, index, rules, options);
  await selector.walk("");
  return selector.selected.sort(compareText);
}

/** Git finds no rules in a UTF-16 file, so one that would delete files, not keep them, is refused. */
function cautiousDecoder({ ignored }: CleanOptions): typeof decodeTextFile {
  return (bytes, path, listener) => {
    const text = decodeTextFile(bytes, path, listener);
    if (!looksLikeUtf16(bytes) || (ignored !== "only" && !/^!/m.test(text))) return text;
    const message = `'${path}' is saved as UTF-16, so its rules would delete what git keeps`;
    throw new GitsnapError("bad_encoding", message, { hint: "Save it as UTF-8.", data: { path } });
  };
}

/** What a directory holds, at any depth. */
interface Content {
  ignored?: boolean;
  notIgnored?: boolean;
  /** Something that the pathspec leaves out. */
  unmatched?: boolean;
}

class Selector {
  readonly selected: string[] = [];
  readonly #repo: Repository;
  readonly #rules: IgnoreRules;
  readonly #options: CleanOptions;
  readonly #pathspec: Pathspec;
  /** Each including item of the pathspec alone, by its pattern. */
  readonly #items: Map<string, Pathspec>;
  readonly #hasExclusions: boolean;
  readonly #tracked: TrackedNames;
  readonly #precompose: (name: string) => string;
  readonly #wantsIgnored: boolean;
  readonly #takesDirectories: boolean;

  constructor(repo: Repository, index: Index, rules: IgnoreRules, options: CleanOptions) {
    this.#repo = repo;
    this.#rules = rules;
    this.#options = options;
    this.#pathspec = parsePathspec(repo, options.paths, { fromHere: true });
    const { items } = this.#pathspec.withoutExclusions();
    this.#items = new Map(items.map((item) => [item.pattern, new Pathspec([item])]));
    this.#hasExclusions = items.length < this.#pathspec.items.length;
    this.#tracked = new TrackedNames(index.table, repo.config.boolean("core.ignoreCase"));
    this.#precompose = precomposer(repo.config);
    this.#wantsIgnored = options.ignored === "only";
    this.#takesDirectories = !!options.directories || !!options.paths?.length;
  }

  async walk(directory: string): Promise<Content> {
    const { context, worktree } = this.#repo;
    await context.checkpoint();
    const tracked = this.#tracked.namesIn(directory);
    const content: Content = {};
    for (const item of listOrWarn(context, worktree!, directory)) {
      const name = this.#precompose(item.name);
      const [key, path] = [this.#tracked.fold(name), childPath(directory, name)];
      if (key === ".git") continue;
      if (!item.isDirectory) {
        if (tracked.hasFile(key) || !(item.isFile || item.isSymlink)) continue;
        Object.assign(content, this.#visitFile(path));
      } else if (this.#tracked.isSubmodule(path) || isOwnGitDir(this.#repo, path)) continue;
      else if (!this.#pathspec.mayMatchBelow(path)) content.unmatched = true;
      else if (tracked.hasDirectory(key)) await this.walk(path);
      else Object.assign(content, await this.#visitUntrackedDirectory(path, tracked.hasFile(key)));
    }
    return content;
  }

  #visitFile(path: string): Content {
    const isIgnored = this.#rules.isIgnored(path, false);
    const kind = isIgnored ? { ignored: true } : { notIgnored: true };
    if (!this.#pathspec.matches(path)) return { ...kind, unmatched: true };
    if (isIgnored === this.#wantsIgnored) this.selected.push(path);
    return kind;
  }

  async #visitUntrackedDirectory(path: string, replacesTrackedFile: boolean): Promise<Content> {
    const isIgnored = this.#rules.isIgnored(path, true);
    const isRepository = isNestedRepository(this.#repo, path);
    if (isRepository && !this.#options.repositories) return {};
    const takesIgnored = this.#wantsIgnored && this.#takesDirectories && !replacesTrackedFile;
    if (isIgnored && !takesIgnored) return { ignored: true };
    if (!this.#wantsIgnored && !this.#takesDirectories) return {};
    if (isIgnored && !this.#hasExclusions && this.#pathspec.matches(path, true)) {
      this.selected.push(`${path}/`);
      return { ignored: true };
    }

    const start = this.selected.length;
    const isMatched = this.#matchesWhole(path);
    const inner = isRepository ? {} : await this.walk(path);
    const content: Content = { ...inner, ...!isMatched && { unmatched: true } };
    if (isIgnored) content.ignored = true;
    else if (!content.ignored) content.notIgnored = true;

    const isUniform = this.#wantsIgnored ? !content.notIgnored : !content.ignored;
    if (!isUniform || !isMatched) return content;
    if (!this.#takesDirectories || replacesTrackedFile) this.selected.length = start;
    else if (!content.unmatched) this.selected.splice(start, Infinity, `${path}/`);
    return content;
  }

  /** As in git, a directory that is not named itself stays if another item reaches into it. */
  #matchesWhole(directory: string): boolean {
    const path = `${directory}/`;
    if (!this.#pathspec.matches(path)) return false;
    return this.#items.has(directory) || this.#items.has(path) ||
      this.#items.values().every((item) => item.matches(path) || !item.mayMatchBelow(directory));
  }
}
