import { type GitsnapError, hasCode } from "../../base/error.ts";
import { childPathEnd } from "../../base/repo_path.ts";
import type { Link } from "../../format/check/findings.ts";
import { parseCommitLinks } from "../../format/object/commit.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType, RawObject } from "../../format/object/object.ts";
import { parseTag } from "../../format/object/tag.ts";
import { Mode, parseTree, typeOfMode } from "../../format/object/tree.ts";
import { missingObject } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";

export interface Reached extends Link {
  /** Where a file or directory was first met. */
  path: string;
  /** The object that named it first. */
  from?: Link;
}

/**
 * Marks all that some objects lead to, for `gc` and `fsck`. Unlike a transfer it must go on past
 * what is missing or damaged, and never fetches.
 */
export class Reachability {
  /** Each object that is named, present or not, newer ones roughly before older. */
  readonly reached = new Map<Oid, Reached>();
  readonly #repo: Repository;
  readonly #shallow: ReadonlySet<Oid>;

  constructor(repo: Repository) {
    this.#repo = repo;
    this.#shallow = readShallow(repo);
  }

  /** `onFailure` learns of each commit, tree or tag that cannot be read. Blobs are not opened. */
  async mark(
    roots: Iterable<Link>,
    onFailure: (object: Reached, error: GitsnapError) => void,
  ): Promise<void> {
    const { objects, context } = this.#repo;
    const pending: Reached[] = [];
    const visit = (oid: Oid, type: ObjectType, path: string, from?: Link) => {
      if (this.reached.has(oid)) return;
      const object = { oid, type, path, from };
      this.reached.set(oid, object);
      if (type !== "blob") pending.push(object);
    };
    for (const { oid, type } of roots) visit(oid, type, "");
    for (const object of pending) {
      try {
        if (object.oid === objects.hash.emptyTree) continue;
        if (!objects.has(object.oid)) throw missingObject(object.oid);
        this.#follow(object, await objects.read(object.oid), visit);
      } catch (error) {
        if (!hasCode(error, "missing_object", "corrupt", "limit_exceeded")) throw error;
        onFailure(object, error);
      }
      context.progress({ phase: "Counting objects", done: this.reached.size });
    }
  }

  #follow(
    object: Reached,
    { type, data }: RawObject,
    visit: (oid: Oid, type: ObjectType, path: string, from: Link) => void,
  ): void {
    const { hash } = this.#repo;
    const what = `${type} ${object.oid}`;
    if (type === "tag") {
      const tag = parseTag(data, hash, what);
      visit(tag.object, tag.type, "", object);
    } else if (type === "commit") {
      const { tree, parents } = parseCommitLinks(data, hash, what);
      visit(tree, "tree", "", object);
      for (const oid of this.#shallow.has(object.oid) ? [] : parents) {
        visit(oid, "commit", "", object);
      }
    } else if (type === "tree") {
      for (const { oid, mode, name } of parseTree(data, hash, what)) {
        if (mode !== Mode.gitlink) {
          visit(oid, typeOfMode(mode), childPathEnd(object.path, name), object);
        }
      }
    }
  }
}
