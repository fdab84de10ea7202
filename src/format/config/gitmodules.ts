/**
 * `.gitmodules` is a config file that comes with the tree, so whoever made the tree chose its
 * values. It includes no other file, and a value that could do harm is dropped or refused here.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { parseBoolean, parseConfig } from "./parse.ts";

export const GITMODULES = ".gitmodules";

export const UPDATE_MODES = ["checkout", "rebase", "merge", "none"] as const;

/** One `[submodule "<name>"]` section. */
export interface SubmoduleSection {
  name: string;
  path?: string;
  url?: string;
  branch?: string;
  update?: typeof UPDATE_MODES[number];
  shallow?: boolean;
  fetchRecurseSubmodules?: boolean | "on-demand";
}

/** The sections by their paths. `warn` is told of each setting that is left out. */
export function parseGitmodules(
  text: string,
  warn: (problem: string) => void,
): Map<string, SubmoduleSection> {
  const sections = new Map<string, SubmoduleSection>();
  const suspicious = new Set<string>();
  for (const item of parseConfig(text, GITMODULES)) {
    if (item.kind !== "variable") continue;
    const [, name, setting] = /^submodule\.(.*)\.([^.]*)$/s.exec(item.key) ?? [];
    if (name === undefined) continue;
    if (!isUsableName(name)) {
      suspicious.add(name);
      continue;
    }
    if (!sections.has(name)) sections.set(name, { name });
    const isOption = (setting === "path" || setting === "url") && item.value?.startsWith("-");
    if (isOption) warn(`ignoring '${printable(item.key)}', which could be taken for an option`);
    else readSetting(sections.get(name)!, setting, item.value);
  }
  for (const name of suspicious) warn(`ignoring suspicious submodule name: ${printable(name)}`);
  return new Map([...sections.values()].flatMap((it) => it.path ? [[it.path, it]] : []));
}

function readSetting(section: SubmoduleSection, setting: string, value: string | null): void {
  const refuse = (expected: string): never => {
    const key = printable(`submodule.${section.name}.${setting}`);
    throw new GitsnapError("bad_config", `invalid value for '${key}' in ${GITMODULES}`, {
      hint: `It takes ${expected}.`,
      data: { key, path: GITMODULES },
    });
  };
  if (setting === "path" || setting === "url" || setting === "branch") {
    section[setting] = value ?? refuse("a value");
  } else if (setting === "update") {
    section.update = UPDATE_MODES.find((mode) => mode === value) ??
      refuse(`one of ${UPDATE_MODES.join(", ")}; a command may stand only in your own config`);
  } else if (setting === "shallow") {
    section.shallow = parseBoolean(value) ?? refuse("true or false");
  } else if (setting === "fetchrecursesubmodules") {
    section.fetchRecurseSubmodules = value === "on-demand"
      ? value
      : parseBoolean(value) ?? refuse("true, false or on-demand");
  }
}

/** Whether `.git/modules/<name>` would lie outside `.git/modules/`, which is git's own check. */
export function isUnsafeName(name: string): boolean {
  return name === "" || name.split(/[\\/]/).includes("..");
}

/** A line end in a name would be lost when the `.git` file is read, which then leads elsewhere. */
export function isUsableName(name: string): boolean {
  return !isUnsafeName(name) && !/^[./\\]*$|[\r\n]/.test(name);
}

/** A URL that could pass for an option, add a line to a credential request, or have no host. */
export function isUnsafeUrl(url: string): boolean {
  if (url.startsWith("-")) return true;
  const hasNewline = /\n|%0a/i.test(url);
  const steps = /^(\.\.?[\\/])+/.exec(url)?.[0];
  if (steps) return hasNewline || (steps.includes("..") && /^[:/]/.test(url.slice(steps.length)));
  if (url.startsWith("git://")) return hasNewline;
  const address = /^(?:(?:https?|ftps?)::(.*)|((?:https?|ftps?):\/\/.*))$/s.exec(url);
  if (!address) return false;
  return hasNewline || !/^[^:/]+:\/\/([^/@]*@)?[^/?#@]+([/?#]|$)/.test(address[1] ?? address[2]);
}

export function isRelativeUrl(url: string): boolean {
  return /^\.\.?[\\/]/.test(url);
}

/** Follows a relative URL from `base`, as from a directory. It never climbs to another host. */
export function resolveRelativeUrl(base: string, url: string): string | undefined {
  const [, root, path] = /^([a-z][\w+.-]*:\/\/[^/]*\/?|[^/:]+:\/?|\/?)(.*)$/is.exec(base)!;
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  const [steps] = /^(?:\.\.?[\\/])*/.exec(url)!;
  for (const _ of steps.matchAll(/\.\./g)) {
    if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (root === "") names.push("..");
    else return undefined;
  }
  const separator = root.includes("://") && !root.endsWith("/") ? "/" : "";
  return (root + separator + [...names, url.slice(steps.length)].join("/")).replace(/\/$/, "");
}
