/** Objects and refs from values. The index and the worktree are neither read nor changed. */
import { GitsnapError } from "../base/error.ts";
import { ancestorPaths } from "../base/repo_path.ts";
import { encodeText } from "../base/text.ts";
import type { Oid } from "../format/hash.ts";
import type { Identity } from "../format/object/identity.ts";
import type { ObjectType } from "../format/object/object.ts";
import { type FileMode, Mode, typeOfMode } from "../format/object/tree.ts";
import { isWellFormedRefName } from "../format/refs/name.ts";
import { checkSafePath } from "../format/safe_path.ts";
import { resolveCommit, resolveRevision, resolveTree } from "../history/revision/resolve.ts";
import { editTree, type TreeEdit } from "../history/tree/edit.ts";
import type { Repository } from "../store/repository.ts";
import { createCommit } from "./shared/commit/create.ts";
import { notFullName, writeRefs } from "./update_ref.ts";

/** Options of {@linkcode writeBlob}. */
export interface WriteBlobOptions {
  /** The bytes, or text to store as UTF-8. */
  content: string | Uint8Array;
}

/** What a path of a new tree is to hold. The entries of `lsTree` fit. */
export interface NewTreeEntry {
  /** The path from the top of the tree. Directories on the way are made. */
  path: string;
  /** The full id of a stored object or of a submodule's commit. `null` removes the path. */
  oid: Oid | null;
  /** By default `100644`, an ordinary file. */
  mode?: FileMode;
}

/** Options of {@linkcode writeTree}. */
export interface WriteTreeOptions {
  /** What to put or remove, in any order. */
  entries: readonly NewTreeEntry[];
  /** The tree to start from, or a commit or tag that leads to one. By default the empty tree. */
  base?: string;
}

/** Options of {@linkcode writeCommit}. */
export interface WriteCommitOptions {
  /** A tree, or a commit or tag that leads to one. */
  tree: string;
  /** Revisions. With none, the commit starts a new history. */
  parents: readonly string[];
  /** Stored as it is, with a final newline added if it has none. */
  message: string;
  /** Adds no final newline to the message. */
  verbatim?: boolean;
  /** Overrides the configured author, part by part. */
  author?: Partial<Identity>;
  /** Overrides the configured committer, part by part. */
  committer?: Partial<Identity>;
  /** Whether to sign, or with which key. As with `git commit-tree`, config alone does not sign. */
  sign?: boolean | string;
}

/** Options of {@linkcode writeRef}. */
export interface WriteRefOptions {
  /** A full name, such as `refs/heads/main`, or `HEAD`. A symbolic ref is followed. */
  name: string;
  /** The revision to point at. `null` deletes the ref. */
  target: string | null;
  /** Fail with `ref_moved` unless the ref is at this id now or, with `null`, does not exist. */
  expected?: Oid | null;
  /** The message for the reflog. */
  reflogMessage?: string;
}

/** Stores content as it is, with no filter, and returns the blob's id. */
export async function writeBlob(repo: Repository, options: WriteBlobOptions): Promise<Oid> {
  const { content } = options;
  const data = typeof content === "string" ? encodeText(content) : content;
  return await repo.objects.write("blob", data);
}

/** Stores a tree and those below it, and returns its id. A directory left empty disappears. */
export async function writeTree(repo: Repository, options: WriteTreeOptions): Promise<Oid> {
  const { entries, base } = options;
  refuseOverlaps(entries);
  const edits: TreeEdit[] = [];
  for (const { path, oid, mode = Mode.file } of entries) {
    await repo.context.checkpoint();
    if (oid !== null) {
      checkSafePath(path, mode);
      checkFullId(repo, oid, `'${path}'`);
      if (mode !== Mode.gitlink) await checkType(repo, oid, typeOfMode(mode), `'${path}'`);
    }
    edits.push([path, oid === null ? undefined : { mode, oid }]);
  }
  const start = base === undefined ? undefined : await resolveTree(repo, base);
  return await editTree(repo.objects, start, edits);
}

/** Stores a commit and returns its id. No ref moves, and no hook runs. */
export async function writeCommit(repo: Repository, options: WriteCommitOptions): Promise<Oid> {
  const { author, committer, sign = false } = options;
  const tree = await resolveTree(repo, options.tree);
  const named = await Array.fromAsync(options.parents, (parent) => resolveCommit(repo, parent));
  const parents = [...new Set(named)];
  const message = options.verbatim ? options.message : options.message.replace(/[^\n]$/, "$&\n");
  const commit = { tree, parents, message, author, committer, sign };
  return (await createCommit(repo, repo.objects, commit)).oid;
}

/** Creates, moves or deletes a ref, as `git update-ref` does. Checked-out files do not follow. */
export async function writeRef(repo: Repository, options: WriteRefOptions): Promise<void> {
  const { name, target, expected, reflogMessage } = options;
  if (name !== "HEAD" && !(name.startsWith("refs/") && isWellFormedRefName(name))) {
    throw notFullName(name);
  }
  if (name === "HEAD" && target === null) {
    throw new GitsnapError("invalid_argument", "HEAD cannot be deleted");
  }
  if (typeof expected === "string") checkFullId(repo, expected, "'expected'");
  const to = target === null ? null : await resolveRevision(repo, target);
  // To `writeRefs`, the id of zeros would be a deletion. Here it is a missing object.
  if (to !== null) await repo.objects.info(to);
  await writeRefs(repo, { edits: [{ name, target: to, expected }], reflogMessage });
}

/** Of two entries that claim one place, one would be lost. */
function refuseOverlaps(entries: readonly NewTreeEntry[]): void {
  const byPath = Map.groupBy(entries, ({ path }) => path);
  const isFile = (path: string) =>
    byPath.get(path)?.some(({ oid, mode }) => oid !== null && mode !== Mode.tree);
  for (const [path, [{ oid }, twin]] of byPath) {
    const other = twin ? path : oid === null ? undefined : [...ancestorPaths(path)].find(isFile);
    if (other === undefined) continue;
    const problem = twin ? "is given twice" : "is given as a file and as a directory";
    throw new GitsnapError("invalid_argument", `'${other}' ${problem}`, { data: { path: other } });
  }
}

function checkFullId({ hash }: Repository, oid: string, what: string): void {
  if (hash.isOid(oid) && oid === oid.toLowerCase() && oid !== hash.zeroOid) return;
  throw new GitsnapError("invalid_argument", `${what} needs a full object id, and not '${oid}'`, {
    hint: "resolveRevision gives the id of a name. For no object, give null.",
  });
}

/** Fails unless the object exists, and is of the type `wanted`. */
async function checkType(
  { objects }: Repository,
  oid: Oid,
  wanted: ObjectType,
  what: string,
): Promise<void> {
  const { type } = await objects.info(oid);
  if (type === wanted) return;
  const message = `${what} needs a ${wanted}, but ${oid} is a ${type}`;
  throw new GitsnapError("wrong_object_type", message, { data: { oid } });
}
