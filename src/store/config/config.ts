/**
 * Git's config. `files.ts` reads the files and their includes, `environment.ts` adds `-c` and the
 * `GIT_CONFIG_*` variables, and `Config` gives typed access to the resulting entries. Each other
 * file interprets one family of settings, such as `remote.*` or `safe.*`.
 *
 * @module
 */
import { join, resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { canonicalKey, parseBoolean, parseInteger } from "../../format/config/parse.ts";
import type { Context } from "../../system/context.ts";
import { stat } from "../../system/files.ts";
import { IS_WINDOWS } from "../../system/platform.ts";

const OPTIONAL = ":(optional)";

/** Where a setting comes from. Later scopes override earlier ones. */
export type ConfigScope = "system" | "global" | "local" | "worktree" | "command";

/** One setting, as one file or flag gives it. */
export interface ConfigEntry {
  /** `section.name` or `section.subsection.name`, with the section and name in lower case. */
  key: string;
  /** `null` for a name with no `=`, which reads as true. */
  value: string | null;
  /** The kind of file or flag that the setting comes from. */
  scope: ConfigScope;
  /** The file that holds the setting; absent for the command line and the environment. */
  file?: string;
}

/** Every setting in force, in the order read. Of several values, the last counts. */
export class Config {
  readonly entries: readonly ConfigEntry[];
  readonly #byKey: Map<string, ConfigEntry[]>;
  readonly #context: Context;
  readonly #mayRunFromRepository: (what: string) => boolean;

  constructor(
    entries: readonly ConfigEntry[],
    context: Context,
    mayRunFromRepository: (what: string) => boolean = () => true,
  ) {
    this.entries = entries;
    this.#byKey = Map.groupBy(entries, (entry) => entry.key);
    this.#context = context;
    this.#mayRunFromRepository = mayRunFromRepository;
  }

  entriesOf(key: string): readonly ConfigEntry[] {
    // A name that came from elsewhere, such as a URL in a remote's place, may make no valid key.
    return /[\n\0]/.test(key) ? [] : this.#byKey.get(canonicalKey(key)) ?? [];
  }

  string(key: string): string | undefined {
    const entry = this.entriesOf(key).at(-1);
    return entry && stringValue(entry);
  }

  strings(key: string): string[] {
    return this.entriesOf(key).map(stringValue);
  }

  /** As `strings`, for a list in which an empty value drops all before it. */
  resettableList(key: string): string[] {
    const values = this.strings(key);
    return values.slice(values.lastIndexOf("") + 1);
  }

  /** Of several names for one setting, the one that was set last. */
  lastKey(...keys: [string, ...string[]]): string {
    const canonical = keys.map(canonicalKey);
    return this.entries.findLast(({ key }) => canonical.includes(key))?.key ?? keys[0];
  }

  boolean(key: string): boolean | undefined {
    const entry = this.entriesOf(key).at(-1);
    return entry && (parseBoolean(entry.value) ?? badValue(entry, "true or false"));
  }

  integer(key: string): number | undefined {
    const entry = this.entriesOf(key).at(-1);
    return entry && (parseInteger(entry.value) ?? badValue(entry, "a number"));
  }

  /** For a setting such as `merge.log`, where 1 is a number and not true. */
  booleanOrInteger(key: string): boolean | number | undefined {
    const entry = this.entriesOf(key).at(-1);
    if (!entry) return undefined;
    return (entry.value ? parseInteger(entry.value) : undefined) ?? parseBoolean(entry.value) ??
      badValue(entry, "true, false or a number");
  }

  /** One of `words`, in any case. Any spelling of a boolean counts as `"true"` or `"false"`. */
  choice<const Word extends string>(key: string, words: readonly Word[]): Word | undefined {
    const entry = this.entriesOf(key).at(-1);
    if (!entry) return undefined;
    const spellings = [entry.value?.toLowerCase(), parseBoolean(entry.value)?.toString()];
    return words.find((word) => spellings.includes(word.toLowerCase())) ??
      badValue(entry, `one of ${words.join(", ")}`);
  }

  /** A file name: see {@linkcode pathValue}. A missing `:(optional)` file counts as not set. */
  path(key: string, accepts: (entry: ConfigEntry) => boolean = () => true): string | undefined {
    for (const entry of this.entriesOf(key).toReversed()) {
      const path = accepts(entry) ? pathValue(stringValue(entry), this.#context) : undefined;
      if (path !== undefined) return path;
    }
  }

  /** As `path`, for a list. */
  paths(key: string): string[] {
    return this.strings(key).flatMap((value) => value && (pathValue(value, this.#context) ?? []));
  }

  /** A setting that names a program to run. See {@linkcode mayRun}. */
  program(key: string): string | undefined {
    const entry = this.entriesOf(key).findLast((entry) => this.mayRun(entry));
    return entry && stringValue(entry);
  }

  /** Whether the program that `entry` names may run: not if another user's repository set it. */
  mayRun(entry: ConfigEntry): boolean {
    return !isFromRepository(entry) || this.#mayRunFromRepository(entry.key);
  }

  /** The subsections in use, such as the names of the remotes for `"remote"`. */
  subsections(section: string): string[] {
    const start = section.length + 1;
    const names = this.entries
      .filter(({ key }) => key.startsWith(`${section}.`) && key.includes(".", start))
      .map(({ key }) => key.slice(start, key.lastIndexOf(".")));
    return [...new Set(names)];
  }
}

export function isFromRepository({ scope }: ConfigEntry): boolean {
  return scope === "local" || scope === "worktree";
}

export function stringValue(entry: ConfigEntry): string {
  return entry.value ?? badValue(entry, "a value");
}

export function badValue({ key, value, file }: ConfigEntry, expected: string): never {
  const problem = value === null ? "missing value" : `bad value '${value}'`;
  throw new GitsnapError("bad_config", `${problem} for '${key}' in ${file ?? "the command line"}`, {
    hint: `It takes ${expected}.`,
    data: { key, path: file },
  });
}

export function homeDirectory({ env }: Context): string | undefined {
  return env.HOME || (IS_WINDOWS && env.USERPROFILE) || undefined;
}

/** A file in git's directory under `XDG_CONFIG_HOME`, such as `ignore`. */
export function userConfigPath(context: Context, name: string): string | undefined {
  const home = homeDirectory(context);
  const base = context.env.XDG_CONFIG_HOME || (home && join(home, ".config"));
  return base && join(base, "git", name);
}

export function expandHome(path: string, context: Context): string {
  if (!path.startsWith("~")) return path;
  const home = homeDirectory(context);
  if (home && /^~($|\/)/.test(path)) return home + path.slice(1);
  throw new GitsnapError("bad_config", `cannot expand '~' in '${path}'`, {
    hint: home
      ? "Write the full path; only '~/' is expanded."
      : "Set HOME, or write the full path.",
  });
}

/** A file name in config, with `~/` expanded. See {@linkcode optionalPath}. */
export function pathValue(value: string, context: Context): string | undefined {
  return optionalPath(value, context, (path) => expandHome(path, context));
}

/** Takes the prefix `:(optional)` off a file name, which is `undefined` if no such file exists. */
export function optionalPath(
  value: string,
  context: Context,
  expand: (path: string) => string = (path) => path,
): string | undefined {
  if (!value.startsWith(OPTIONAL)) return expand(value);
  const path = expand(value.slice(OPTIONAL.length));
  return path !== "" && stat(resolve(context.cwd, path)) ? path : undefined;
}

/** The surroundings and config, for work that needs no repository. A `Repository` fits this type. */
export interface Settings {
  context: Context;
  config: Config;
}
