/** Everything outside the object store that names an object, and so keeps it in use. */
import { basename, join } from "@std/path";
import { type GitsnapError, hasCode } from "../base/error.ts";
import type { Oid } from "../format/hash.ts";
import type { CacheTree } from "../format/index/extensions.ts";
import type { ObjectType } from "../format/object/object.ts";
import { Mode } from "../format/object/tree.ts";
import { listDirectory } from "../system/files.ts";
import { indexPath, readIndex } from "./index/io.ts";
import { readState } from "./operation_state.ts";
import { PER_WORKTREE_PREFIXES, whyBroken } from "./refs/names.ts";
import type { Repository } from "./repository.ts";
import { ShortIds } from "./objects/abbrev.ts";
import { listWorktrees, type WorktreeInfo } from "./worktrees.ts";

export interface Root {
  oid: Oid;
  /** The type of the object, if the holder tells it. */
  type?: ObjectType;
  kind: "ref" | "reflog" | "index" | "operation";
  /** The ref or file that names the object. */
  holder: string;
}

/** A ref, a reflog or an index that cannot be read, and so may name anything. */
export interface BrokenHolder {
  kind: "ref" | "reflog" | "index";
  holder: string;
  message: string;
}

const OPERATION_STATES = [
  "MERGE_HEAD",
  "MERGE_AUTOSTASH",
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  "REBASE_HEAD",
  "BISECT_START",
];
const OPERATION_DIRECTORIES = ["rebase-merge", "rebase-apply", "sequencer"];

/** The roots of every worktree. Their objects need not exist. */
export async function listRoots(
  repo: Repository,
): Promise<{ roots: Root[]; broken: BrokenHolder[] }> {
  const roots: Root[] = [];
  const broken: BrokenHolder[] = [];
  async function collect(
    kind: BrokenHolder["kind"],
    holder: string,
    find: () => Iterable<Root> | Promise<Iterable<Root>>,
  ): Promise<void> {
    try {
      for (const root of await find()) roots.push(root);
    } catch (error) {
      if (!hasCode(error, "corrupt", "limit_exceeded")) throw error;
      broken.push({ kind, holder, message: (error as GitsnapError).message });
    }
  }
  const { storageNames } = repo.refs.backend;
  const onBroken = (holder: string) =>
    void broken.push({ kind: "ref", holder, message: `the ref '${holder}' ${whyBroken(holder)}` });
  const onUnreadableLog = (holder: string) => {
    const message =
      `the reflog '${storageNames.logs}/${holder}' cannot be read: its name is not valid UTF-8`;
    broken.push({ kind: "reflog", holder, message });
  };

  for (const worktree of listWorktrees(repo)) {
    await collect("ref", "HEAD", () => headRoots(repo, worktree));
    await collect("ref", storageNames.refs, () => refRoots(repo, worktree, onBroken));
    await collect("reflog", storageNames.logs, () => reflogRoots(repo, worktree, onUnreadableLog));
    const indexes = [
      join(worktree.gitDir, "index"),
      ...worktree.isCurrent ? [indexPath(repo)] : [],
    ];
    for (const path of new Set(indexes)) await collect("index", path, () => indexRoots(repo, path));
    for (const root of operationRoots(repo, worktree)) roots.push(root);
  }
  return { roots, broken };
}

function headRoots({ commonDir }: Repository, { refs, gitDir }: WorktreeInfo): Root[] {
  const oid = refs.read("HEAD")?.oid;
  const holder = gitDir === commonDir ? "HEAD" : `worktrees/${basename(gitDir)}/HEAD`;
  return oid ? [{ oid, kind: "ref", holder }] : [];
}

/** The refs that all worktrees share are listed once, with the main worktree. */
function* refRoots(
  { commonDir }: Repository,
  { refs, gitDir }: WorktreeInfo,
  onBroken: (name: string) => void,
): Generator<Root> {
  const prefixes = gitDir === commonDir ? ["refs/"] : PER_WORKTREE_PREFIXES;
  for (const prefix of prefixes) {
    for (const { name, oid } of refs.list(prefix, onBroken)) {
      yield { oid, kind: "ref", holder: name };
    }
  }
}

function* reflogRoots(
  { hash }: Repository,
  { refs }: WorktreeInfo,
  onUnreadable: (name: string) => void,
): Generator<Root> {
  for (const holder of refs.ownLoggedNames(onUnreadable)) {
    const oids = new Set(refs.log(holder).flatMap(({ from, to }) => [from, to]));
    for (const oid of oids) if (oid !== hash.zeroOid) yield { oid, kind: "reflog", holder };
  }
}

async function indexRoots(repo: Repository, holder: string): Promise<Root[]> {
  const { entries, resolvedConflicts, cacheTree } = await readIndex(repo, holder);
  const files = [
    ...entries.filter((e) => !e.intentToAdd),
    ...[...resolvedConflicts.values()].flat(),
  ];
  const roots: Root[] = [];
  for (const file of files) {
    if (!file || file.mode === Mode.gitlink) continue;
    roots.push({ oid: file.oid, type: "blob", kind: "index", holder });
  }
  const trees: CacheTree[] = [cacheTree];
  for (const { known, children } of trees) {
    if (known) roots.push({ oid: known.oid, type: "tree", kind: "index", holder });
    for (const child of children.values()) trees.push(child);
  }
  return roots;
}

/** A stopped merge or rebase names commits in many files, some by short ids. Every match is a root. */
function* operationRoots(repo: Repository, worktree: WorktreeInfo): Generator<Root> {
  const shortIds = new ShortIds(repo);
  const inDirectories = OPERATION_DIRECTORIES.flatMap((directory) =>
    listDirectory(join(worktree.gitDir, directory)).map(({ name }) => `${directory}/${name}`)
  );
  for (const holder of [...OPERATION_STATES, ...inDirectories]) {
    for (const id of readState(worktree, holder)?.match(/\b[0-9a-f]{4,}\b/g) ?? []) {
      for (const oid of shortIds.matching(id)) yield { oid, kind: "operation", holder };
    }
  }
}
