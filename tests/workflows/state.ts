/**
 * All that is compared after a step. Starting git for this would cost more than the step, and
 * gitsnap's own readers could hide its faults, so the few formats are read here.
 *
 * @module
 */

import { createHash } from "node:crypto";
import { unlessAbsent } from "../../src/system/errors.ts";
import { lstat } from "../../src/system/files.ts";

export interface State {
  /** `HEAD` and every ref, to an id or to `ref: <name>`. */
  refs: Map<string, string>;
  /** The same of the remote. */
  remote: Map<string, string>;
  /** `<stage> <path>` to `<mode> <id>`, and a mark for intent-to-add. */
  index: Map<string, string>;
  /** Each path to `file <content>`, `executable <content>`, `symlink <target>` or `directory`. */
  files: Map<string, string>;
  /** The config, the stash list, the shallow boundary, linked worktrees, and what a stop has left. */
  records: Map<string, string>;
}

/** Where linked worktrees go: in `.git`, so that the clone's own commands do not meet their files. */
export const LINKED = ".git/linked";

const RECORDS =
  /^(config|(MERGE|CHERRY_PICK|REVERT)_HEAD|(MERGE|SQUASH)_MSG|MERGE_AUTOSTASH|.*\.lock)$/;
const STEP_LISTS: Record<string, string> = {
  "sequencer": "todo",
  "rebase-merge": "git-rebase-todo",
};

const DETAILS: Record<string, string[]> = {
  "sequencer": ["head"],
  "rebase-merge": ["head-name", "orig-head", "onto", "autostash"],
};

const read = Deno.readTextFileSync;
const list = (directory: string) =>
  [...Deno.readDirSync(directory)].sort((a, b) => a.name < b.name ? -1 : 1);

export function readState(top: string): State {
  const gitDir = `${top}/.git`;
  const names = list(gitDir).map(({ name }) => name);
  const refs = readRefs(gitDir);
  const records = new Map<string, string>();
  for (const name of names) {
    if (RECORDS.test(name)) records.set(name, read(`${gitDir}/${name}`));
    // In these lists git abbreviates ids, and adds comments.
    if (name in STEP_LISTS) {
      const list = unlessAbsent(() => read(`${gitDir}/${name}/${STEP_LISTS[name]}`));
      records.set(
        name,
        list?.replace(/^(\w+ \w{7})\w*/gm, "$1").replace(/ # empty|(?<=^\w+ \w{7}) #/gm, "") ?? "",
      );
      for (const detail of DETAILS[name]) {
        const text = unlessAbsent(() => read(`${gitDir}/${name}/${detail}`));
        if (text) records.set(`${name}/${detail}`, text.trim());
      }
    }
    if (name === "shallow") records.set(name, `${read(`${gitDir}/shallow`).match(/\w+/g)?.sort()}`);
  }
  if (
    records.has("sequencer") &&
    unlessAbsent(() => read(`${gitDir}/sequencer/opts`))?.includes("no-commit")
  ) {
    records.set("no-commit", "");
  }
  for (const { name } of names.includes("worktrees") ? list(`${gitDir}/worktrees`) : []) {
    records.set(`worktrees/${name}`, describeWorktree(`${gitDir}/worktrees/${name}`, top));
  }
  for (const { name } of names.includes("linked") ? list(`${top}/${LINKED}`) : []) {
    records.set(`linked/${name}`, JSON.stringify([...readFiles(`${top}/${LINKED}/${name}`)]));
  }
  if (refs.has("refs/stash")) records.set("stash", read(`${gitDir}/logs/refs/stash`));
  return {
    refs,
    remote: readRefs(`${top}/../origin.git`),
    index: names.includes("index") ? readIndex(`${gitDir}/index`) : new Map(),
    files: readFiles(top),
    records,
  };
}

/** The keys whose values are not the same. */
export function differences(a: State, b: State): { part: keyof State; key: string }[] {
  return (Object.keys(a) as (keyof State)[]).flatMap((part) =>
    [...new Set([...a[part].keys(), ...b[part].keys()])]
      .filter((key) => a[part].get(key) !== b[part].get(key)).map((key) => ({ part, key }))
  );
}

/** The full name. Absent when HEAD is detached. */
export function branchOf({ refs }: State): string | undefined {
  return /^ref: (.*)/.exec(refs.get("HEAD")!)?.[1];
}

/** Absent before the first commit. */
export function headOf(state: State): string | undefined {
  return state.refs.get(branchOf(state) ?? "HEAD");
}

export function resolveName(state: State, name: string): string | undefined {
  if (name === "HEAD") return headOf(state);
  return ["tags", "heads", "remotes"].map((kind) => state.refs.get(`refs/${kind}/${name}`)).find(
    Boolean,
  );
}

/** The newest first, and then what a stopped operation has put aside. */
export function stashesOf({ records }: State): string[] {
  const listed = records.get("stash")?.match(/(?<=^\w+ )\w+/gm)?.reverse() ?? [];
  return [...listed, records.get("MERGE_AUTOSTASH")?.trim(), records.get("rebase-merge/autostash")]
    .filter((oid) => oid !== undefined);
}

/** The commits of a shallow clone whose parents are cut off. */
export function boundaryOf({ records }: State): Set<string> {
  return new Set(records.get("shallow")?.split(","));
}

export function pathOf(indexKey: string): string {
  return indexKey.slice("0 ".length);
}

export function trackedPaths({ index }: State): string[] {
  return [...index.keys()].map(pathOf);
}

export function isConflicted({ index }: State, path: string): boolean {
  return [1, 2, 3].some((stage) => index.has(`${stage} ${path}`));
}

/** Whether `path` is `top` or lies below it. */
export function isWithin(path: string, top: string): boolean {
  return top === "." || `${path}/`.startsWith(`${top}/`);
}

/** The `<mode> <id>` of a value of `files`, stored byte for byte. */
export function blobEntry(file: string): string {
  const [kind, text] = file.split(/ (.*)/s);
  const bytes = new TextEncoder().encode(text);
  const oid = createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
  return `${{ file: "100644", executable: "100755", symlink: "120000" }[kind]} ${oid}`;
}

function describeWorktree(gitDir: string, top: string): string {
  const files = ["HEAD", "gitdir", "locked"]
    .map((name) => unlessAbsent(() => read(`${gitDir}/${name}`))?.replace(top, ""));
  return JSON.stringify([...files, ...unlessAbsent(() => readIndex(`${gitDir}/index`)) ?? []]);
}

function readRefs(gitDir: string): Map<string, string> {
  const refs = new Map([["HEAD", read(`${gitDir}/HEAD`).trim()]]);
  if (lstat(`${gitDir}/packed-refs`)) {
    for (const [, oid, name] of read(`${gitDir}/packed-refs`).matchAll(/^(\w+) (.*)$/gm)) {
      refs.set(name, oid);
    }
  }
  const directories = ["refs"];
  for (const directory of directories) {
    for (const { name, isDirectory } of list(`${gitDir}/${directory}`)) {
      const ref = `${directory}/${name}`;
      if (isDirectory) directories.push(ref);
      else refs.set(ref, read(`${gitDir}/${ref}`).trim());
    }
  }
  return refs;
}

/** Versions 2 and 3, with SHA-1. */
function readIndex(path: string): Map<string, string> {
  const bytes = Deno.readFileSync(path);
  const view = new DataView(bytes.buffer);
  const entries = new Map<string, string>();
  for (let left = view.getUint32(8), at = 12; left > 0; left--) {
    const flags = view.getUint16(at + 60);
    const isExtended = (flags & 0x4000) !== 0;
    const nameAt = at + (isExtended ? 64 : 62);
    const end = nameAt + (flags & 0xfff);
    entries.set(
      `${flags >> 12 & 3} ${decoder.decode(bytes.subarray(nameAt, end))}`,
      `${view.getUint32(at + 24).toString(8)} ${bytes.subarray(at + 40, at + 60).toHex()}` +
        (isExtended ? " intent" : ""),
    );
    at += (end - at + 8) & ~7;
  }
  return entries;
}

const decoder = new TextDecoder();

export function readFiles(top: string): Map<string, string> {
  const files = new Map<string, string>();
  const directories = [""];
  for (const directory of directories) {
    for (const { name, isDirectory, isSymlink } of list(`${top}/${directory}`)) {
      const path = directory + name;
      const place = `${top}/${path}`;
      if (path === ".git") continue;
      if (isDirectory) {
        directories.push(`${path}/`);
        files.set(path, "directory");
      } else if (isSymlink) files.set(path, `symlink ${Deno.readLinkSync(place)}`);
      else {
        const kind = Deno.lstatSync(place).mode! & 0o100 ? "executable" : "file";
        files.set(path, `${kind} ${read(place)}`);
      }
    }
  }
  return files;
}
