import type { Oid } from "../../format/hash.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { looksBinary } from "../diff/lines/lines.ts";
import { readTextBlob } from "../diff/read_text.ts";
import { isSameType, type Version } from "../diff/trees.ts";
import { mergeLines } from "./line_merge.ts";
import {
  BASE,
  type MergeDriver,
  type MergeState,
  OURS,
  THEIRS,
  type TreeMergeOptions,
  type Triple,
} from "./types.ts";

const MARKER_SIZE = 7;

/** Two versions of the same type, and their ancestor if they have one. */
interface FileMerge {
  path: string;
  base: Version | undefined;
  ours: Version;
  theirs: Version;
  /** Where each version was, which differs after a rename. */
  origins: Triple<string>;
  /** The result will be a side of another merge, so its markers are one longer. */
  isNested?: boolean;
}

interface Outcome {
  oid: Oid | undefined;
  isClean: boolean;
}

/**
 * Merges a file's mode and content. The version can be absent only while merge bases are merged,
 * where a conflict falls back on the ancestor.
 */
export async function mergeFile(
  state: MergeState,
  file: FileMerge,
): Promise<{ version: Version | undefined; isClean: boolean }> {
  const { base, ours, theirs } = file;
  const mode = ours.mode === base?.mode ? theirs.mode : ours.mode;
  const isModeClean = mode === theirs.mode || theirs.mode === base?.mode;
  const { oid, isClean } = await mergeContent(state, file);
  return { version: oid === undefined ? base : { mode, oid }, isClean: isClean && isModeClean };
}

function mergeContent(state: MergeState, file: FileMerge): Promise<Outcome> | Outcome {
  const { base, ours, theirs } = file;
  if (ours.oid === theirs.oid || ours.oid === base?.oid) return { oid: theirs.oid, isClean: true };
  if (theirs.oid === base?.oid) return { oid: ours.oid, isClean: true };
  if (isRegularFile(ours.mode)) return mergeBlobs(state, file);
  return ours.mode === Mode.gitlink ? mergeSubmodule(state, file) : pickSide(state, file);
}

/** Resolves a symlink or a binary file, which has no lines to merge, by taking one side. */
function pickSide({ options }: MergeState, file: FileMerge): Outcome {
  if (options.depth) return { oid: undefined, isClean: false };
  return { oid: file[options.favor ?? "ours"].oid, isClean: options.favor !== undefined };
}

async function mergeBlobs(state: MergeState, file: FileMerge): Promise<Outcome> {
  const { objects, options, notes } = state;
  const { path, base, ours, theirs } = file;
  const { depth = 0 } = options;
  const ancestor = base && isRegularFile(base.mode) ? base.oid : undefined;
  const driver = await options.driverOf?.(path, depth > 0) ?? { kind: "text" };
  const labels = labelsFor(options, file.origins);
  const markerSize = (driver.markerSize ?? MARKER_SIZE) + 2 * depth + (file.isNested ? 1 : 0);
  const contents = await readContents(state, path, driver, [ancestor, ours.oid, theirs.oid]);
  let outcome: Outcome;
  if (contents) {
    const { data, isClean } = await driver.run?.({ contents, labels, markerSize }) ??
      mergeLines(contents, {
        labels,
        markerSize,
        style: options.conflictStyle ?? "merge",
        algorithm: options.algorithm,
        favor: driver.kind === "union" ? "union" : depth ? undefined : options.favor,
      });
    outcome = { oid: await objects.write("blob", data), isClean };
  } else if (depth) {
    outcome = { oid: ancestor ?? await objects.write("blob", new Uint8Array()), isClean: true };
  } else {
    outcome = pickSide(state, file);
    if (!outcome.isClean) {
      notes.push({ kind: "binary", path, ours: labels[OURS], theirs: labels[THEIRS] });
    }
  }
  notes.push({ kind: "autoMerged", path });
  return outcome;
}

/** The three contents, unless one is binary and no program merges them. */
async function readContents(
  { objects, renormalize }: MergeState,
  path: string,
  driver: MergeDriver,
  oids: Triple<Oid | undefined>,
): Promise<Triple<Uint8Array> | undefined> {
  if (driver.kind === "binary") return undefined;
  async function read(oid: Oid): Promise<Uint8Array | undefined> {
    if (!renormalize) {
      return await (driver.run ? objects.readBlob(oid) : readTextBlob(objects, oid));
    }
    const data = await renormalize(path, oid);
    return !driver.run && looksBinary(data) ? undefined : data;
  }
  const contents: Uint8Array[] = [];
  for (const oid of oids) {
    const data = oid ? await read(oid) : new Uint8Array();
    if (!data) return undefined;
    contents.push(data);
  }
  return contents as Triple<Uint8Array>;
}

function labelsFor({ labels }: TreeMergeOptions, origins: Triple<string>): Triple<string> {
  const names: Triple<string> = [labels.base, labels.ours, labels.theirs];
  if (origins.every((origin) => origin === origins[BASE])) return names;
  return names.map((name, i) => `${name}:${origins[i]}`) as Triple<string>;
}

async function mergeSubmodule({ options, notes }: MergeState, file: FileMerge): Promise<Outcome> {
  const { path, base, ours, theirs } = file;
  const ancestor = base && isSameType(base.mode, ours.mode) ? base.oid : undefined;
  const answer = await options.mergeSubmodule?.(path, [ancestor, ours.oid, theirs.oid]) ??
    { problem: "notCheckedOut" };
  if (typeof answer === "string") {
    notes.push({ kind: "submoduleAdvanced", path, oid: answer });
    return { oid: answer, isClean: true };
  }
  notes.push({ kind: "submoduleFailed", path, problem: answer.problem });
  return { oid: options.depth ? undefined : ours.oid, isClean: false };
}
