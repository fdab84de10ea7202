/**
 * The helper `store`, which is part of git and so is done here. Its file has a line per login:
 *
 *     https://<user>:<password>@<host>[/<path>]
 *
 * @module
 */
import { resolve } from "@std/path";
import { unsupported } from "../../base/error.ts";
import type { CredentialFields } from "../../format/credential.ts";
import { expandHome, homeDirectory, userConfigPath } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { readUserText, stat } from "../../system/files.ts";
import { followSymlink } from "../../system/paths.ts";
import { LockFile } from "../../system/pending_file.ts";
import { percentDecode } from "../url.ts";

export type CredentialAction = "get" | "store" | "erase";

export function useCredentialFile(
  context: Context,
  args: string,
  action: CredentialAction,
  fields: CredentialFields,
): CredentialFields {
  const paths = credentialFiles(context, args.trim());
  const existing = paths.filter((path) => stat(path));
  const matches = (line: string) => {
    const stored = parseLine(line);
    return (["protocol", "host", "path", "username"] as const)
      .every((name) => fields[name] === undefined || fields[name] === stored[name]);
  };
  if (action === "get") return parseLine(existing.flatMap(readLines).find(matches) ?? "");
  // The file has no place for a login of another `authtype`.
  if (fields.username === undefined || fields.password === undefined) return {};
  const added = action === "store" ? [formatLine(fields)] : [];
  for (const path of action === "store" ? [...existing, ...paths].slice(0, 1) : existing) {
    if (action === "store" && readLines(path).find(matches) === added[0]) continue;
    using lock = LockFile.acquire(followSymlink(path), 1000, 0o600);
    const lines = [...added, ...readLines(path).filter((line) => !matches(line))];
    lock.write(lines.map((line) => `${line}\n`).join("")).commit();
  }
  return {};
}

function credentialFiles(context: Context, args: string): string[] {
  if (args === "") {
    const inHome = homeDirectory(context) && expandHome("~/.git-credentials", context);
    return [inHome, userConfigPath(context, "credentials")].flatMap((path) => path || []);
  }
  const file = /^--file(?:=| +)(?:'([^']*)'|"([^"`]*)"|([^\s'"`]+))$/.exec(args);
  if (!file) throw unsupported(`the credential helper 'store ${args}'`, "It takes --file=<path>.");
  const expanded = (file[2] ?? file[3])
    ?.replace(/\$(?:(\w+)|\{(\w+)\})/g, (_, bare, braced) => context.env[bare ?? braced] ?? "");
  return [resolve(context.cwd, file[1] ?? expandHome(expanded, context))];
}

function readLines(path: string): string[] {
  return (readUserText(path) ?? "").split(/\r?\n/).filter(Boolean);
}

function parseLine(line: string): CredentialFields {
  const [, protocol, username, password, host, path] =
    /^(\w+):\/\/([^:/]*):([^/]*)@([^/@]*)\/*(.*?)\/?$/.exec(line.trim())?.map(percentDecode) ?? [];
  return { protocol, username, password, host, path };
}

function formatLine({ protocol, username, password, host, path }: CredentialFields): string {
  const encode = (text = "") =>
    encodeURIComponent(text.toWellFormed()).replace(/%../g, (code) => code.toLowerCase());
  const tail = path ? `/${path.split("/").map(encode).join("/")}` : "";
  return `${protocol}://${encode(username)}:${encode(password)}@${encode(host)}${tail}`;
}
