/** The steps that change entries without looking at files. */
import { GitsnapError } from "../../base/error.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import type { HashAlgorithm } from "../../format/hash.ts";
import type { IndexEntry } from "../../format/index/file.ts";
import { isRegularFile, Mode } from "../../format/object/tree.ts";
import { checkSafePath } from "../../format/safe_path.ts";
import { NO_STAT } from "../../store/index/file_stat.ts";
import type { Index } from "../../store/index/index.ts";
import type { IndexStep } from "./types.ts";

export function putEntries(index: Index, hash: HashAlgorithm, step: IndexStep): void {
  // Each `update` costs a pass over the index, so changes wait until one depends on another.
  const pending = new Map<string, IndexEntry[]>();
  const directories = new Set<string>();
  function flush(): void {
    index.update({ put: [...pending.values()].flat(), remove: pending.keys() });
    pending.clear();
    directories.clear();
  }

  for (const { path, oid, mode = Mode.file, stage = 0 } of step.entries ?? []) {
    if (oid === null) {
      pending.set(path, []);
      continue;
    }
    checkSafePath(path, mode);
    if (mode === Mode.tree) throw cannotUpdate(path, "the index holds no directories");
    if (!hash.isOid(oid) || oid === hash.zeroOid) {
      throw cannotUpdate(path, `'${oid}' is not the full id of an object`);
    }
    const ancestors = [...ancestorPaths(path)];
    if (directories.has(path) || ancestors.some((above) => pending.has(above))) flush();
    checkMayAdd(index, path, step);
    const otherStages = (pending.get(path) ?? index.stagesOf(path))
      .filter((other) => stage !== 0 && other.stage !== 0 && other.stage !== stage);
    pending.set(path, [...otherStages, {
      path,
      mode,
      oid: oid.toLowerCase(),
      stage,
      stat: NO_STAT,
    }]);
    for (const above of ancestors) directories.add(above);
  }
  flush();
}

/** Sets the flags and the executable bit that `step` names. */
export function markEntries(index: Index, paths: readonly string[], step: IndexStep): void {
  const { executable, assumeUnchanged, skipWorktree } = step;
  const put = [...new Set(paths)].map((path): IndexEntry => {
    const entry = index.get(path);
    if (!entry) throw cannotUpdate(path, "it is not in the index, or has a conflict");
    if (executable !== undefined && !isRegularFile(entry.mode)) {
      throw cannotUpdate(path, "only a regular file has an executable bit");
    }
    return {
      ...entry,
      mode: executable === undefined ? entry.mode : executable ? Mode.executable : Mode.file,
      assumeValid: assumeUnchanged ?? entry.assumeValid,
      skipWorktree: skipWorktree ?? entry.skipWorktree,
    };
  });
  index.update({ put });
}

export function checkMayAdd(index: Index, path: string, { add, replace }: IndexStep): void {
  if (index.stagesOf(path).length > 0) return;
  if (!add) throw cannotUpdate(path, "it is not in the index", "Give --add to add it.");
  if (replace) return;
  if (index.hasDirectory(path) || [...ancestorPaths(path)].some((above) => index.get(above))) {
    const problem = "one path would be both a file and a directory";
    throw cannotUpdate(path, problem, "Give --replace to remove the entries that are in the way.");
  }
}

export function cannotUpdate(path: string, problem: string, hint?: string): GitsnapError {
  const message = `cannot update '${path}': ${problem}`;
  return new GitsnapError("invalid_argument", message, { hint, data: { path } });
}
