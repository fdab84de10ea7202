import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { detectRenames } from "../diff/renames.ts";
import { type Change, isSameType, type Version } from "../diff/trees.ts";
import { findInTree, listTreeFiles, type TreeFile } from "../tree/files.ts";
import type { CommitNode } from "../walk/commit_cache.ts";

/** What a commit changed since the parent that has `tree`. */
type ChangesOf = (tree: Oid, commit: CommitNode) => Promise<Change[]>;

/** Finds a file in the tree of a parent commit. */
export class ParentFiles {
  readonly #objects: Objects;
  readonly #changesOf: ChangesOf;
  /** The last look-up at each depth. Most commits leave most directories as they were. */
  readonly #recent: { tree: Oid; name: string; found: Version | undefined }[] = [];

  constructor(objects: Objects, changesOf: ChangesOf) {
    this.#objects = objects;
    this.#changesOf = changesOf;
  }

  async atSamePath(tree: Oid, { path, mode }: TreeFile): Promise<TreeFile | undefined> {
    let found: Version | undefined = { mode: Mode.tree, oid: tree };
    for (const [depth, name] of path.split("/").entries()) {
      if (found?.mode !== Mode.tree) return undefined;
      const tree: Oid = found.oid;
      if (this.#recent[depth]?.tree !== tree || this.#recent[depth].name !== name) {
        this.#recent[depth] = { tree, name, found: await findInTree(this.#objects, tree, name) };
      }
      found = this.#recent[depth].found;
    }
    return found && isSameType(found.mode, mode) ? { ...found, path } : undefined;
  }

  /** The file of `tree` that `commit` renamed to `file`. Other new files do not compete for it. */
  async beforeRename(tree: Oid, commit: CommitNode, file: TreeFile): Promise<TreeFile | undefined> {
    const changes = (await this.#changesOf(tree, commit))
      .filter(({ path, before, after }) => !after || (!before && path === file.path));
    const { oldPath, before } = (await detectRenames(this.#objects, changes))
      .find(({ path, after }) => after && path === file.path) ?? {};
    return oldPath === undefined ? undefined : { ...before!, path: oldPath };
  }

  /** The files of `tree` that `commit` changed or, without it, all of them. */
  async copySources(tree: Oid, commit?: CommitNode): Promise<TreeFile[]> {
    const files = commit
      ? (await this.#changesOf(tree, commit)).flatMap(({ path, before }) =>
        before ? [{ ...before, path }] : []
      )
      : await listTreeFiles(this.#objects, tree);
    return files.filter(({ mode }) => mode !== Mode.gitlink);
  }
}
