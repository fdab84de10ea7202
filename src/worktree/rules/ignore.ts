import { join } from "@std/path";
import { childPath, parentPath } from "../../base/repo_path.ts";
import {
  type IgnorePattern,
  lastMatch,
  parseIgnoreFile,
} from "../../format/pattern/ignore_file.ts";
import type { decodeTextFile } from "../../format/text_file.ts";
import type { Config } from "../../store/config/config.ts";
import type { Index } from "../../store/index/index.ts";
import type { Repository } from "../../store/repository.ts";
import type { Context } from "../../system/context.ts";
import { lstat } from "../../system/files.ts";
import { pathBelow } from "../../system/paths.ts";
import { readRules, readStagedRules, readWorktreeRules, userRulesPath } from "./rule_files.ts";

/** The line that decides about a path. If the pattern is negated, the path is not ignored. */
export interface IgnoreMatch {
  source: string;
  pattern: IgnorePattern;
}

/** How one command departs from the usual rules. */
interface IgnoreOptions {
  /** Patterns that outrank every file's. */
  patterns?: readonly string[];
  /** No ignore file is read. */
  skipsFiles?: boolean;
  decode?: typeof decodeTextFile;
}

/** Where ignore rules come from. No repository is needed. */
export interface IgnoreSource extends IgnoreOptions {
  context: Context;
  config: Config;
  top: string;
  /** The repository's `info/exclude`. */
  excludeFile?: string;
  /** The text of `.gitignore` files that a sparse checkout leaves out, by path. */
  absentFiles?: ReadonlyMap<string, string>;
}

interface Layer {
  source: string;
  patterns: IgnorePattern[];
  /** The length of the directory prefix that the patterns are relative to. */
  baseLength: number;
}

interface Directory {
  /** The rules in force inside, strongest first. */
  layers: Layer[];
  /** Set when the directory or a parent is ignored: no pattern can then re-include a file in it. */
  ignoredBy?: IgnoreMatch;
}

/** Which paths are ignored. Each directory's file is read once, when it is first needed. */
export class IgnoreRules {
  readonly #source: IgnoreSource;
  readonly #given: Layer[];
  readonly #directories = new Map<string, Directory>();

  constructor(source: IgnoreSource) {
    this.#source = source;
    this.#given = source.patterns?.length ? [this.#parse("", source.patterns.join("\n"))] : [];
  }

  static async inRepository(
    repo: Repository,
    index: Index,
    options?: IgnoreOptions,
  ): Promise<IgnoreRules> {
    const { context, config } = repo;
    const top = repo.requireWorktree();
    const absentFiles = new Map<string, string>();
    for (const entry of index.table.special()) {
      if (!entry.skipWorktree || !/(^|\/)\.gitignore$/.test(entry.path)) continue;
      if (!lstat(join(top, parentPath(entry.path)))) continue;
      absentFiles.set(entry.path, await readStagedRules(repo.objects, entry) ?? "");
    }
    const excludeFile = join(repo.commonDir, "info/exclude");
    return new IgnoreRules({ context, config, top, excludeFile, absentFiles, ...options });
  }

  /** Whether the rules ignore `path`. They do not know whether it is tracked. */
  isIgnored(path: string, isDirectory: boolean): boolean {
    return this.match(path, isDirectory)?.pattern.isNegated === false;
  }

  match(path: string, isDirectory: boolean): IgnoreMatch | undefined {
    const { layers, ignoredBy } = this.#directory(parentPath(path));
    if (ignoredBy) return ignoredBy;
    for (const { source, patterns, baseLength } of layers) {
      const pattern = lastMatch(patterns, path.slice(baseLength), isDirectory);
      if (pattern) return { source, pattern };
    }
  }

  #directory(path: string): Directory {
    let directory = this.#directories.get(path);
    if (!directory) this.#directories.set(path, directory = this.#load(path));
    return directory;
  }

  #load(directory: string): Directory {
    const match = directory === "" ? undefined : this.match(directory, true);
    if (match && !match.pattern.isNegated) return { layers: [], ignoredBy: match };
    const { context, top, absentFiles, skipsFiles, decode } = this.#source;
    if (skipsFiles) return { layers: this.#given };
    const outer = directory === ""
      ? this.#loadGlobal()
      : this.#directory(parentPath(directory)).layers.slice(this.#given.length);
    const path = childPath(directory, ".gitignore");
    const text = readWorktreeRules(context, top, path, decode) ?? absentFiles?.get(path);
    const own = text ? [this.#parse(path, text, directory)] : [];
    return { layers: [...this.#given, ...own, ...outer] };
  }

  #loadGlobal(): Layer[] {
    const { context, config, top, excludeFile, decode } = this.#source;
    const usersFile = userRulesPath(this.#source, top, "core.excludesFile", "ignore");
    const read = (path: string | undefined, name: string | undefined) =>
      path ? [this.#parse(name ?? path, readRules(context, path, decode) ?? "")] : [];
    return [
      ...read(excludeFile, excludeFile && pathBelow(top, excludeFile)),
      ...read(usersFile, config.path("core.excludesFile")),
    ];
  }

  #parse(source: string, text: string, directory = ""): Layer {
    const patterns = parseIgnoreFile(text, this.#source.config.boolean("core.ignoreCase"));
    return { source, patterns, baseLength: directory === "" ? 0 : directory.length + 1 };
  }
}
