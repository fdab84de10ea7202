/**
 * What a command can rightly change, for the turns in which git gives no result to compare with.
 * It follows from the command line and the state before, never from what gitsnap did.
 *
 * @module
 */
import { basename, join } from "node:path/posix";
import {
  blobEntry,
  branchOf,
  headOf,
  isConflicted,
  isWithin,
  resolveName,
  stashesOf,
  trackedPaths,
} from "../state.ts";
import type { Turn } from "../turn.ts";
import { committed } from "./rule.ts";
import { inIndexAndOnDisk, type Scope, union } from "./scope.ts";

export const SEQUENCE = ["sequencer", "no-commit"];
export const STASH: Scope = { refs: ["refs/stash"], records: ["stash"] };
const MERGE = ["MERGE_HEAD", "MERGE_MSG", "SQUASH_MSG", "CHERRY_PICK_HEAD", "REVERT_HEAD"];
const AUTOSTASH = ["MERGE_AUTOSTASH", "rebase-merge/autostash"];

/** The whole effect of the command. */
export function effects(turn: Turn): Scope {
  const { line } = turn;
  const rest = { ...recorded(turn), success: true };
  if (/^(add|commit)/.test(line)) return { ...rest, index: named(turn, uncommitted(turn)) };
  if (line.startsWith("rm")) return union(rest, inIndexAndOnDisk(named(turn, known(turn))));
  if (line.startsWith("mv")) return union(rest, inIndexAndOnDisk(moved(turn)));
  const takesLocalChanges = hasAutostash(turn) ||
    /^(stash push|reset|restore|checkout.* -- |(switch|checkout) -f)|--(abort|skip|continue)$/
      .test(line);
  const paths = [...inCommits(turn), ...takesLocalChanges ? uncommitted(turn) : []];
  return union(rest, inIndexAndOnDisk(named(turn, [...paths, ...renamedByMerge(turn, paths)])));
}

/** The refs that the command writes, and what it leaves in `.git`. */
export function recorded(turn: Turn): Scope {
  const { line, args, before } = turn;
  if (line.startsWith("stash")) return union(STASH, { records: MERGE });
  if (/^(add|rm|mv|restore)|^(reset|checkout).* -- /.test(line)) return {};
  const refs = /^(switch|checkout)/.test(line) ? ["HEAD"] : [branchOf(before) ?? "HEAD"];
  const records = [...MERGE, ...SEQUENCE];
  const created = args.findIndex((word) => word === "-c" || word === "-B");
  if (created > 0) refs.push(`refs/heads/${args[created + 1]}`);
  const upstreams = created > 0 && /^origin\/[^~]+$/.test(args.at(-1)!) ? [args[created + 1]] : [];
  if (/^(rebase|pull --rebase)/.test(line)) {
    const words = args.filter((word) => !word.startsWith("-"));
    refs.push("HEAD", before.records.get("rebase-merge/head-name") ?? "HEAD");
    if (words.length === 3 && !/--onto|^pull/.test(line)) refs.push(`refs/heads/${words[2]}`);
    records.push("rebase-merge");
  }
  return union(
    { refs, records, upstreams },
    hasAutostash(turn) ? union(STASH, { records: AUTOSTASH }) : {},
  );
}

/** The words after `--`, as paths from the top. */
export function operands({ args, cwd }: Turn): string[] {
  return pathspecs(args).map((word) => join(cwd, word));
}

/** The paths that pathspecs such as `:!a` take out, from the top. */
export function exclusions({ args, cwd }: Turn): string[] {
  return pathspecs(args).flatMap((word) => {
    const [, magic, path] = /^:([!^]|\(.*?exclude\))(.*)$/s.exec(word) ?? [];
    return magic ? [join(magic.includes("top") ? "" : cwd, path)] : [];
  });
}

/** The files whose line ends could be converted. */
export function withCarriageReturns({ before, objects }: Turn): string[] {
  return [...before.files.keys()].filter((path) =>
    before.files.get(path)!.includes("\r") ||
    before.index.has(`0 ${path}`) &&
      objects.text(before.index.get(`0 ${path}`)!.split(" ")[1]).includes("\r")
  );
}

function pathspecs(args: string[]): string[] {
  return args.includes("--") ? args.slice(args.indexOf("--") + 1) : [];
}

function hasAutostash({ line, before }: Turn): boolean {
  return line.includes("--autostash") || AUTOSTASH.some((name) => before.records.has(name));
}

function known(turn: Turn): string[] {
  return [...new Set([...trackedPaths(turn.before), ...committed(turn).keys()])];
}

/** The paths at which HEAD, the index and the disk disagree. Untracked ones count if asked for. */
function uncommitted(turn: Turn): string[] {
  const { line, before } = turn;
  const head = committed(turn);
  const isClean = (path: string) =>
    before.index.get(`0 ${path}`) === head.get(path) &&
    blobEntry(before.files.get(path) ?? "absent") === head.get(path);
  const untracked = /^(add|stash push -[ua])/.test(line) ? before.files.keys() : [];
  return [...known(turn), ...untracked]
    .filter((path) => !isClean(path))
    .concat(withCarriageReturns(turn));
}

/** Those of `paths` that the command's pathspecs can match. Exclusions are not followed. */
function named({ args, cwd }: Turn, paths: string[]): string[] {
  const patterns = pathspecs(args).filter((word) => !/^:(!|\^|\(.*exclude)/.test(word))
    .map((word) => {
      const [, magic = "", rest] = /^(:\(.*?\)|:\/)?(.*)$/s.exec(word)!;
      const path = join(/top|\//.test(magic) ? "" : cwd, rest).replace(/^\.$|\/$/, "");
      return path.split(/[*?[]/)[0].toLowerCase();
    });
  return paths.filter((path) =>
    patterns.length === 0 || patterns.some((start) => path.toLowerCase().startsWith(start))
  );
}

function moved(turn: Turn): string[] {
  const [from, to] = operands(turn);
  return [...known(turn), ...turn.before.files.keys()].filter((path) => isWithin(path, from))
    .flatMap((path) =>
      [from, to, join(to, basename(from))].map((top) => top + path.slice(from.length))
    );
}

/** The paths that change between HEAD and the commits that the command draws on. */
function inCommits(turn: Turn): string[] {
  const { before, objects, line } = turn;
  const changed = (from: string | undefined, to: string) => {
    const [a, b] = [objects.tree(from), objects.tree(to)];
    return [...a.keys(), ...b.keys()].filter((path) => a.get(path) !== b.get(path));
  };
  const head = headOf(before);
  const ours = objects.reach(head);
  return sources(turn).flatMap((source) => {
    if (/^(switch|checkout|reset|restore)/.test(line)) return changed(head, source);
    const between = ours.symmetricDifference(objects.reach(source));
    const isStart = source === before.records.get("sequencer/head");
    if (/^(cherry-pick|revert)/.test(line) && !isStart) between.add(source);
    return [...between].flatMap((oid) => changed(objects.parents(oid)[0], oid))
      .concat(changed(head, source));
  });
}

function sources({ line, args, before, git, objects }: Turn): string[] {
  const ids = (...names: string[]) =>
    [...before.records].filter(([key]) => names.some((name) => isWithin(key, name)))
      .flatMap(([, text]) => text.match(/\b[0-9a-f]{40}\b/g) ?? []);
  if (line.startsWith("stash push")) return [];
  if (line.startsWith("stash")) return stashesOf(before).slice(Number(args.at(-1))).slice(0, 1);
  if (/--(abort|skip|continue)$/.test(line)) {
    const todo = `${before.records.get("sequencer")}\n${before.records.get("rebase-merge")}`;
    const tips = [...before.refs.values()].filter((value) => !value.startsWith("ref:"));
    const stopped = ids(...MERGE, ...SEQUENCE, ...AUTOSTASH, "rebase-merge");
    const steps = [...objects.reach(...tips, ...stopped)]
      .filter((oid) => todo.includes(` ${oid.slice(0, 7)}`));
    return [...stopped, ...steps];
  }
  const words = args.slice(1, args.includes("--") ? args.indexOf("--") : undefined);
  const found = words.flatMap((word) => word.replace("--source=", "").split("..")).map((word) => {
    const [name, back = 0] = word.split("~");
    let oid = resolveName(before, name);
    oid &&= objects.peel(oid);
    for (let i = 0; i < Number(back); i++) oid &&= objects.parents(oid)[0];
    return oid;
  }).filter((oid) => oid !== undefined);
  // The upstream, or the branch that was left last, is one of these.
  const unnamed = line.startsWith("pull") || line.startsWith("rebase") && found.length === 0
    ? "refs/remotes"
    : words.includes("-") && "refs/heads";
  return [...git.state.refs].filter(([name]) => unnamed && isWithin(name, unnamed))
    .map(([, oid]) => oid).filter((value) => !value.startsWith("ref:")).concat(found);
}

/** A merge moves a file aside as `<path>~<side>`, or along with its renamed directory. */
function renamedByMerge({ git, ours }: Turn, paths: string[]): string[] {
  const directories = paths.map((path) => path.slice(0, path.lastIndexOf("/") + 1));
  return [git.state, ours.state].flatMap((state) =>
    trackedPaths(state).filter((path) =>
      paths.some((source) =>
        isConflicted(state, path) && path.startsWith(`${source}~`) ||
        source.includes("/") &&
          directories.some((directory) => path === directory + basename(source))
      )
    )
  );
}
