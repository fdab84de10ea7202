/**
 * "Reuse recorded resolution", in the files that git keeps for it:
 *
 *     rr-cache/<id>/preimage[.<n>]     a file with that conflict, in its normal form
 *     rr-cache/<id>/postimage[.<n>]    the same file, resolved
 *     MERGE_RR                         `<id>[.<n>] TAB <path> NUL` for each that awaits a resolution
 *
 * The id is a hash of the conflicting lines. `<n>` tells apart files that differ around them.
 *
 * @module
 */
import { join } from "@std/path";
import { toGitsnapError } from "../../../base/error.ts";
import { LARGE_BLOB } from "../../../base/limits.ts";
import { decodeText, encodeText } from "../../../base/text.ts";
import { type NormalConflicts, normalizeConflicts } from "../../../format/conflict_markers.ts";
import { isRegularFile } from "../../../format/object/tree.ts";
import { mergeLines } from "../../../history/merge/line_merge.ts";
import type { Index } from "../../../store/index/index.ts";
import { lockIndex, readIndex } from "../../../store/index/io.ts";
import { readState, writeState } from "../../../store/operation_state.ts";
import { parsePathspec } from "../../../store/pathspec.ts";
import type { Repository } from "../../../store/repository.ts";
import { listDirectory, lstat, readFile, stat } from "../../../system/files.ts";
import { PendingFile } from "../../../system/pending_file.ts";
import { writeFile } from "../../../system/syscalls.ts";
import { applySteps, stepsForTracked } from "../../../worktree/add/stage.ts";
import { Attributes } from "../../../worktree/rules/attributes.ts";
import { Worktree } from "../../../worktree/worktree.ts";
import { conflictMarkerSize } from "./settings.ts";

const MARKER_SIZE = 7;

interface Variant {
  id: string;
  /** Empty for the first, and then `.1`, `.2` and so on. */
  suffix: string;
}

/** Records the resolutions made since the last run, and applies known ones to new conflicts. */
export async function rerere(repo: Repository): Promise<void> {
  const { config, commonDir, context } = repo;
  if (!(config.boolean("rerere.enabled") ?? stat(join(commonDir, "rr-cache")))) return;
  try {
    const index = await readIndex(repo);
    const attributes = Attributes.inRepository(repo, index);
    const pending = await recordResolutions(repo, index, attributes);
    const resolved = await resolveConflicts(repo, index, attributes, pending);
    const entries = [...pending].map(([path, { id, suffix }]) => `${id}${suffix}\t${path}\0`);
    writeState(repo, { MERGE_RR: entries.join("") });
    const stages = resolved.length > 0 && config.boolean("rerere.autoUpdate");
    if (stages) await stage(repo, resolved);
    for (const path of resolved) {
      context.notice(
        "program",
        `${stages ? "Staged" : "Resolved"} '${path}' using previous resolution.`,
      );
    }
  } catch (error) {
    // The merge or commit has happened, and its state is still to be written.
    context.notice("warning", `rerere failed: ${toGitsnapError(error).message}`);
  }
}

/** Returns the paths of MERGE_RR that still have their markers. */
async function recordResolutions(
  repo: Repository,
  index: Index,
  attributes: Attributes,
): Promise<Map<string, Variant>> {
  const pending = new Map<string, Variant>();
  const entries = (readState(repo, "MERGE_RR") ?? "").matchAll(/([0-9a-f]+)(\.\d+)?\t([^\0]+)\0/g);
  for (const [, id, suffix = "", path] of entries) {
    const file = index.get(path) && await readConflicts(repo, attributes, path);
    if (!file || file.sides.length > 0) pending.set(path, { id, suffix });
    else {
      writeImage(repo, "postimage", { id, suffix }, encodeText(file.text));
      repo.context.notice("program", `Recorded resolution for '${path}'.`);
    }
  }
  return pending;
}

/** Returns the paths that are resolved, and adds the others to `pending`. */
async function resolveConflicts(
  repo: Repository,
  index: Index,
  attributes: Attributes,
  pending: Map<string, Variant>,
): Promise<string[]> {
  const resolved: string[] = [];
  const taken = new Set<string>();
  for (const path of index.conflictedPaths()) {
    pending.delete(path);
    const sides = index.stagesOf(path).filter(({ stage, mode }) =>
      stage > 1 && isRegularFile(mode)
    );
    const file = sides.length === 2 ? await readConflicts(repo, attributes, path) : undefined;
    if (!file?.sides.length) continue;
    const id = await repo.hash.digest(encodeText(file.sides.map((side) => `${side}\0`).join("")));
    const known = listDirectory(join(repo.commonDir, "rr-cache", id))
      .flatMap(({ name }) => /^postimage(|\.\d+)$/.exec(name)?.[1] ?? []).sort();
    const image = encodeText(file.text);
    if (known.some((suffix) => replay(repo, { id, suffix }, path, image))) {
      resolved.push(path);
      continue;
    }
    let suffix = "";
    for (let n = 1; known.includes(suffix) || taken.has(id + suffix); n++) suffix = `.${n}`;
    taken.add(id + suffix);
    writeImage(repo, "preimage", { id, suffix }, image);
    pending.set(path, { id, suffix });
    repo.context.notice("program", `Recorded preimage for '${path}'`);
  }
  return resolved;
}

/** Makes in the file the change that resolved the variant, if it applies cleanly. */
function replay(repo: Repository, variant: Variant, path: string, image: Uint8Array): boolean {
  const [before, after] = ["preimage", "postimage"].map((name) =>
    readFile(imagePath(repo, name, variant))
  );
  if (!before || !after) return false;
  const { data, isClean } = mergeLines([before, image, after], {
    labels: ["", "", ""],
    markerSize: MARKER_SIZE,
    style: "merge",
    algorithm: "myers",
  });
  if (!isClean) return false;
  writeFile(join(repo.requireWorktree(), path), data);
  // `git gc` keeps a resolution by the time of its last use.
  writeImage(repo, "postimage", variant, after);
  return true;
}

async function readConflicts(
  repo: Repository,
  attributes: Attributes,
  path: string,
): Promise<NormalConflicts | undefined> {
  const file = join(repo.requireWorktree(), path);
  const info = lstat(file);
  const data = info?.isFile && info.size <= LARGE_BLOB ? readFile(file) : undefined;
  const size = conflictMarkerSize(await attributes.of(path)) ?? MARKER_SIZE;
  return data && normalizeConflicts(decodeText(data), size);
}

async function stage(repo: Repository, paths: readonly string[]): Promise<void> {
  using locked = await lockIndex(repo);
  const worktree = new Worktree(repo, locked.index);
  const pathspec = parsePathspec(repo, paths.map((path) => `:(top,literal)${path}`));
  await applySteps(worktree, await stepsForTracked(worktree, pathspec), {});
  await locked.commit();
}

function imagePath({ commonDir }: Repository, name: string, { id, suffix }: Variant): string {
  return join(commonDir, "rr-cache", id, name + suffix);
}

function writeImage(repo: Repository, name: string, variant: Variant, data: Uint8Array): void {
  using file = PendingFile.create(repo.commonDir, "tmp_rerere_");
  file.write(data).commitAs(imagePath(repo, name, variant));
}
