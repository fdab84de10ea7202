/**
 * `config` reads settings and edits config files in place, inside a repository or outside one. This
 * file chooses the file and checks the values; config/types.ts has the options and results.
 *
 * @module
 */
import { resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { canonicalKey, parseBoolean, parseInteger } from "../format/config/parse.ts";
import type { ConfigEditor } from "../format/config/edit.ts";
import { badValue, type ConfigEntry, pathValue, stringValue } from "../store/config/config.ts";
import { commandEntries } from "../store/config/environment.ts";
import {
  type ConfigFile,
  editConfigFile,
  outerConfigFiles,
  readConfigEntries,
  readConfigFile,
} from "../store/config/files.ts";
import type { Repository } from "../store/repository.ts";
import { listWorktrees } from "../store/worktrees.ts";
import type { ContextOptions } from "../system/context.ts";
import { stat } from "../system/files.ts";
import type {
  ConfigEditResult,
  ConfigLocation,
  ConfigType,
  GetConfigOptions,
  RenameConfigSectionOptions,
  SetConfigOptions,
} from "./config/types.ts";
import {
  type OptionalRepository,
  optionalRepository,
  settingsOf,
} from "./shared/optional_repository.ts";

/** Lists settings in the order read. Outside a repository, pass `ContextOptions` as `source`. */
export function getConfig(
  source: Repository | ContextOptions,
  options: GetConfigOptions = {},
): ConfigEntry[] {
  const target = optionalRepository(source);
  const { key, where, type } = options;
  const wanted = typeof key === "string" ? canonicalKey(key) : key;
  const top = target.context.with({ cwd: target.repo?.worktree ?? target.context.options.cwd });
  const canonicalize = (entry: ConfigEntry): ConfigEntry[] => {
    const value = type === "path"
      ? pathValue(stringValue(entry), top)
      : canonicalValue(entry, type);
    return value === undefined ? [] : [{ ...entry, value }];
  };
  const entries = readEntries(target, options).filter((entry) =>
    (typeof wanted === "object" ? wanted.test(entry.key) : (wanted ?? entry.key) === entry.key) &&
    (where?.(entry.value ?? "") ?? true)
  ).flatMap(canonicalize);
  if (entries.length === 0 && typeof wanted === "string" && options.default !== undefined) {
    return canonicalize({ key: wanted, value: options.default, scope: "command" });
  }
  return entries.slice(options.last ? -1 : 0);
}

/** Sets or removes a setting, and keeps the rest of its file as it is. */
export function setConfig(
  source: Repository | ContextOptions,
  options: SetConfigOptions,
): ConfigEditResult {
  const { key, where, existing, type } = options;
  if (key.lastIndexOf(".") < 1 || key.endsWith(".")) {
    throw new GitsnapError("invalid_argument", `the key lacks a section or a name: ${key}`, {
      hint: "A key looks like 'section.name' or 'section.subsection.name'.",
      data: { incompleteKey: key },
    });
  }
  const entry: ConfigEntry = { key: canonicalKey(key), value: options.value, scope: "command" };
  const value = entry.value === null ? null : canonicalValue(entry, type);
  const matches = (old: string | null) => where?.(old ?? "") ?? true;
  return edit(optionalRepository(source), options, (editor) => {
    const count = editor.values(key).filter(matches).length;
    if (count > 1 && !existing) {
      throw new GitsnapError("already_exists", `'${key}' has several values`, {
        hint: "Choose one with a pattern, or ask for all of them to be changed.",
        data: { key },
      });
    }
    if (value === null) editor.unset(key, matches);
    else if (existing === "keep") editor.add(key, value);
    else editor.set(key, value, matches);
    return existing === "keep" ? 0 : count;
  });
}

/** Renames or removes a whole section. */
export function renameConfigSection(
  source: Repository | ContextOptions,
  options: RenameConfigSectionOptions,
): ConfigEditResult {
  const { name, newName } = options;
  return edit(optionalRepository(source), options, (editor) => {
    if (!editor.hasSection(name)) {
      throw new GitsnapError("not_found", `no such section: ${name}`, { data: { section: name } });
    }
    if (newName === null) editor.removeSection(name);
    else editor.renameSection(name, newName);
    return 1;
  });
}

function readEntries(
  target: OptionalRepository,
  options: GetConfigOptions,
): readonly ConfigEntry[] {
  const { repo, context } = target;
  if (!options.scope && options.file === undefined) {
    if (options.includes !== false) return settingsOf(target).config.entries;
    const files = [...outerConfigFiles(context), ...repo?.configFiles ?? []];
    return [...files.flatMap((file) => readConfigFile(file, context)), ...commandEntries(context)];
  }
  const file = chooseFile(target, options);
  if (options.key === undefined && !stat(file.path)) {
    throw new GitsnapError("not_found", `unable to read config file '${file.path}': it is absent`);
  }
  return options.includes
    ? readConfigEntries(context, [file], repo, [])
    : readConfigFile(file, context);
}

function edit(
  target: OptionalRepository,
  location: ConfigLocation,
  change: (editor: ConfigEditor) => number,
): ConfigEditResult {
  const { path } = chooseFile(target, location);
  const matched = editConfigFile(path, change);
  target.repo?.reloadConfig();
  return { file: path, matched };
}

export function chooseFile(
  { repo, context }: OptionalRepository,
  { scope, file }: ConfigLocation,
): ConfigFile {
  if (file !== undefined) return { scope: "command", path: resolve(context.cwd, file) };
  if (scope === "system" || scope === "global") {
    const env = { ...context.env, GIT_CONFIG_NOSYSTEM: undefined };
    const files = outerConfigFiles(context.with({ env })).filter((file) => file.scope === scope);
    const chosen = files.findLast(({ path }) => stat(path)) ?? files.at(-1);
    if (chosen) return chosen;
    throw new GitsnapError("bad_config", `there is no place for ${scope} config`, {
      hint: `Set ${scope === "global" ? "HOME or " : ""}GIT_CONFIG_${scope.toUpperCase()}.`,
    });
  }
  if (!repo) {
    throw new GitsnapError("not_a_repository", "not in a repository", {
      hint: "Use --global for your own settings, or change into a repository.",
    });
  }
  const [local, ofWorktree] = repo.configFiles;
  if (scope !== "worktree") return local;
  if (ofWorktree || listWorktrees(repo).length === 1) return ofWorktree ?? local;
  throw new GitsnapError("bad_config", "the worktrees have no config of their own", {
    hint: "Set extensions.worktreeConfig to true first.",
  });
}

function canonicalValue(entry: ConfigEntry, type: ConfigType | undefined): string | null {
  if (type === undefined || type === "path") return entry.value;
  const number = type === "bool" ? undefined : parseInteger(entry.value);
  const value = number ?? (type === "int" ? undefined : parseBoolean(entry.value));
  return `${value ?? badValue(entry, type === "int" ? "a number" : "true or false")}`;
}
