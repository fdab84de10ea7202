/** How a value is checked and spelled. */
export type ConfigType = "bool" | "int" | "bool-or-int" | "path";

/** Which config file is meant. With neither field, reading takes all and writing the local one. */
export interface ConfigLocation {
  /** One of git's usual files. */
  scope?: "system" | "global" | "local" | "worktree";
  /** Any other file. */
  file?: string;
}

/** Options of {@linkcode getConfig}. */
export interface GetConfigOptions extends ConfigLocation {
  /** Only this key, or the keys that match. */
  key?: string | Pick<RegExp, "test">;
  /** Only the values that this accepts. */
  where?: (value: string) => boolean;
  /** Only the last entry, which is the one that counts. */
  last?: boolean;
  /** The value to give for `key` when it has none. */
  default?: string;
  /** Check each value, and give it in its usual spelling. */
  type?: ConfigType;
  /** Follow `include` settings. By default only when no one file is chosen. */
  includes?: boolean;
}

/** Options of {@linkcode setConfig}. */
export interface SetConfigOptions extends ConfigLocation {
  /** Such as `user.name`. */
  key: string;
  /** The new value, or `null` to remove the old. */
  value: string | null;
  /** Change only the old values that this accepts. */
  where?: (value: string) => boolean;
  /** Keep the old values, or change them all. By default, more than one is an error. */
  existing?: "keep" | "all";
  /** Check the value, and store it in its usual spelling. */
  type?: ConfigType;
}

/** Options of {@linkcode renameConfigSection}. */
export interface RenameConfigSectionOptions extends ConfigLocation {
  /** Such as `remote.origin`. */
  name: string;
  /** The new name, or `null` to remove the section. */
  newName: string | null;
}

/** What an edit of config did. */
export interface ConfigEditResult {
  /** The file that was edited. */
  file: string;
  /** How many values, or sections, were there to be replaced, renamed or removed. */
  matched: number;
}
