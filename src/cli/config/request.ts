/**
 * The arguments of `config`. This file reads both spellings, the subcommands and the classic flags,
 * into one request. text.ts prints the entries that a request finds.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { compileRegex } from "../../format/pattern/posix_regex.ts";
import type { Pattern } from "../../format/pattern/regex_machine.ts";
import type {
  ConfigLocation,
  GetConfigOptions,
  RenameConfigSectionOptions,
  SetConfigOptions,
} from "../../ops/config/types.ts";
import type { Context } from "../../system/context.ts";
import {
  type Flags,
  type FlagValues,
  type Parsed,
  refuseOtherFlags,
  usageError,
} from "../flags.ts";
import type { ConfigLayout } from "./text.ts";

const TYPES = ["bool", "int", "bool-or-int", "path"] as const;
const SCOPES = ["system", "global", "local", "worktree"] as const;

export const CONFIG_FLAGS = {
  global: { help: "Use your own file, ~/.gitconfig" },
  system: { help: "Use the machine's file" },
  local: { help: "Use the repository's file" },
  worktree: { help: "Use this worktree's file" },
  file: { short: "f", value: "file", help: "Use this file" },
  all: { help: "Get, replace or unset every value of the key" },
  append: { excludes: ["value"], help: "Set one more value, and keep the others" },
  regexp: { help: "Get the keys that match a regular expression" },
  value: { value: "pattern", help: "Take only the values that match, or with '!' the others" },
  "fixed-value": { help: "Compare values as plain text" },
  default: { value: "value", help: "Print this when the key has no value" },
  type: {
    short: "t",
    value: "type",
    choices: TYPES,
    negated: false,
    help: "Check values, and spell them one way",
  },
  bool: { excludes: TYPES, help: "The same as --type=bool" },
  int: { excludes: TYPES, help: "The same as --type=int" },
  "bool-or-int": { excludes: TYPES, help: "The same as --type=bool-or-int" },
  path: { excludes: TYPES, help: "The same as --type=path" },
  includes: { help: "Follow includes even in one chosen file" },
  null: { short: "z", help: "End each value with NUL, and each key with a newline" },
  "name-only": { help: "Print keys without values" },
  "show-names": { help: "Print keys before values" },
  "show-origin": { help: "Print the file that each value comes from" },
  "show-scope": { help: "Print the scope that each value comes from" },
  list: { short: "l", negatable: false, help: "The classic form of list" },
  edit: { short: "e", negatable: false, help: "The classic form of edit" },
  get: { negatable: false, help: "The classic form of get" },
  "get-all": { negatable: false, help: "The classic form of get --all" },
  "get-regexp": { negatable: false, help: "The classic form of get --all --regexp --show-names" },
  add: { excludes: ["value"], negatable: false, help: "The classic form of set --append" },
  "replace-all": { negatable: false, help: "The classic form of set --all" },
  unset: { negatable: false, help: "The classic form of unset" },
  "unset-all": { negatable: false, help: "The classic form of unset --all" },
  "rename-section": { negatable: false, help: "The classic form of rename-section" },
  "remove-section": { negatable: false, help: "The classic form of remove-section" },
} as const satisfies Flags;

type ConfigFlags = FlagValues<typeof CONFIG_FLAGS>;

export type ConfigRequest =
  | { action: "get"; options: GetConfigOptions; layout: ConfigLayout }
  | { action: "set"; options: SetConfigOptions }
  | { action: "edit"; options: ConfigLocation }
  | { action: "rename"; options: RenameConfigSectionOptions };

const LOCATION = [...SCOPES, "file"];
const TYPE = ["type", ...TYPES];
const FILTER = ["all", "value", "fixed-value"];
const DISPLAY = ["includes", "null", "name-only", "show-names", "show-origin", "show-scope"];

export const CONFIG_SUBCOMMANDS = {
  "list": { arity: [0, 0], flags: [...LOCATION, ...DISPLAY] },
  "get": {
    arity: [1, 1],
    flags: [...LOCATION, ...DISPLAY, ...TYPE, ...FILTER, "regexp", "default"],
  },
  "set": { arity: [2, 2], flags: [...LOCATION, ...TYPE, ...FILTER, "append"] },
  "unset": { arity: [1, 1], flags: [...LOCATION, ...FILTER] },
  "rename-section": { arity: [2, 2], flags: LOCATION },
  "remove-section": { arity: [1, 1], flags: LOCATION },
  "edit": { arity: [0, 0], flags: LOCATION },
} as const;
type Subcommand = keyof typeof CONFIG_SUBCOMMANDS;

/** The flags that git takes with any classic form, also where they can make no difference. */
const ALWAYS_CLASSIC = [...TYPE, "includes", "null", "show-scope"];

const CLASSIC_FORMS: Partial<Record<keyof ConfigFlags, [Subcommand, ConfigFlags?]>> = {
  "list": ["list"],
  "get": ["get"],
  "get-all": ["get", { all: true }],
  "get-regexp": ["get", { all: true, regexp: true, "show-names": true }],
  "add": ["set", { append: true }],
  "replace-all": ["set", { all: true }],
  "unset": ["unset"],
  "unset-all": ["unset", { all: true }],
  "rename-section": ["rename-section"],
  "remove-section": ["remove-section"],
  "edit": ["edit"],
};

/** Parses the request of the subcommand `named` or, without one, of a classic form. */
export function parseConfigRequest(
  input: Parsed<typeof CONFIG_FLAGS>,
  context: Context,
  named?: string,
): ConfigRequest {
  const { subcommand, flags, args: [name, second = null] } = named
    ? { ...input, subcommand: named }
    : fromClassicForm(input);
  const location = locationOf(flags, context);
  if (flags.default !== undefined && (subcommand !== "get" || flags.regexp)) {
    throw usageError("--default applies only to getting one key");
  }
  if (subcommand === "edit") return { action: "edit", options: location };
  if (subcommand === "rename-section" || subcommand === "remove-section") {
    return { action: "rename", options: { ...location, name, newName: second } };
  }
  const type = typeOf(input);
  const common = { ...location, type, where: valueFilter(flags) };
  if (subcommand === "set" || subcommand === "unset") {
    const existing = flags.append ? "keep" : flags.all ? "all" : undefined;
    return { action: "set", options: { ...common, key: name, value: second, existing } };
  }
  const isList = subcommand === "list";
  const options = {
    ...common,
    key: isList ? undefined : flags.regexp ? keyPattern(name) : name,
    type: isList ? undefined : type,
    last: !isList && !flags.all,
    default: flags.default,
    includes: flags.includes,
  };
  return { action: "get", options, layout: layoutOf(flags, isList, location) };
}

function fromClassicForm(
  { flags, order, args }: Parsed<typeof CONFIG_FLAGS>,
): { subcommand: Subcommand; flags: ConfigFlags; args: string[] } {
  const [classic, ...others] = new Set(order.filter((name) => CLASSIC_FORMS[name]));
  if (others.length > 0) throw usageError("only one action can be given at a time");
  const [subcommand, implied] = CLASSIC_FORMS[classic] ?? [args.length > 1 ? "set" : "get"];
  const { arity: [count], flags: allowed } = CONFIG_SUBCOMMANDS[subcommand];
  const given = [...args];
  const takesPattern = classic !== "add" && !flags.append && /^(get|set|unset)$/.test(subcommand);
  const value = takesPattern && given.length === count + 1 ? given.pop() : flags.value;
  if (given.length !== count) throw usageError(`wrong number of arguments: it should be ${count}`);
  const classics = [...Object.keys(CLASSIC_FORMS), ...ALWAYS_CLASSIC];
  refuseOtherFlags({ flags }, [...allowed, ...classics], `'config ${subcommand}'`);
  return { subcommand, flags: { ...flags, ...implied, value }, args: given };
}

function typeOf({ flags, order }: Parsed<typeof CONFIG_FLAGS>): typeof TYPES[number] | undefined {
  const shorthand = TYPES.find((type) => flags[type]);
  if (!shorthand) return flags.type || undefined;
  if (flags.type && flags.type !== shorthand) {
    throw usageError("only one type can be given at a time");
  }
  const isTakenBack = !flags.type && order.lastIndexOf("type") > order.lastIndexOf(shorthand);
  return isTakenBack ? undefined : shorthand;
}

function locationOf(flags: ConfigFlags, { env }: Context): ConfigLocation {
  const scopes = SCOPES.filter((scope) => flags[scope]);
  const file = flags.file ?? env.GIT_CONFIG;
  if (scopes.length + Number(file !== undefined) > 1) {
    throw usageError("only one config file can be chosen at a time");
  }
  if (file === "-") throw usageError("config cannot be read from standard input", "Name a file.");
  return { scope: scopes[0], file };
}

function layoutOf(flags: ConfigFlags, isList: boolean, { file }: ConfigLocation): ConfigLayout {
  return {
    scope: flags["show-scope"],
    origin: flags["show-origin"],
    names: flags["name-only"] ? "only" : isList ? "=" : flags["show-names"] ? " " : undefined,
    nulTerminated: flags.null,
    typedFile: file,
  };
}

function valueFilter(flags: ConfigFlags): ((value: string) => boolean) | undefined {
  const pattern = flags.value;
  if (flags["fixed-value"] && pattern === undefined) {
    throw usageError("--fixed-value applies only with a value pattern");
  }
  if (pattern === undefined) return undefined;
  if (flags["fixed-value"]) return (value) => value === pattern;
  const regex = compile(pattern.replace(/^!/, ""));
  return (value) => regex.test(value) !== pattern.startsWith("!");
}

/** Sections and names are matched in lower case, as they are held. */
function keyPattern(pattern: string): Pattern {
  return compile(pattern.replace(/^[^.]*|\.[^.]*$/g, (part) => part.toLowerCase()));
}

function compile(pattern: string): Pattern {
  try {
    return compileRegex(pattern, { syntax: "extended" });
  } catch (cause) {
    throw new GitsnapError("invalid_argument", `invalid pattern: ${pattern}`, {
      hint: "Write an extended regular expression, or use --fixed-value.",
      data: { pattern },
      cause,
    });
  }
}
