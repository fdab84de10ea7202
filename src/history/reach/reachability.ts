import { Column } from "../../base/column.ts";
import { type GitsnapError, hasCode } from "../../base/error.ts";
import { childPathEnd } from "../../base/repo_path.ts";
import type { Link } from "../../format/check/findings.ts";
import { parseCommitLinks } from "../../format/object/commit.ts";
import type { Oid } from "../../format/hash.ts";
import type { ObjectType, RawObject } from "../../format/object/object.ts";
import { parseTag } from "../../format/object/tag.ts";
import { modeFromBits, typeOfMode } from "../../format/object/tree.ts";
import { TreeCursor } from "../../format/object/tree_cursor.ts";
import { OidSet } from "../../format/oid_set.ts";
import { missingObject } from "../../store/objects/objects.ts";
import type { Repository } from "../../store/repository.ts";
import { readShallow } from "../../store/shallow.ts";

export interface Reached extends Link {
  /** Where a file or directory was first met. */
  path: string;
}

/**
 * Marks all that some objects lead to, for `gc` and `fsck`. Unlike a transfer it must go on past
 * what is missing or damaged, and never fetches.
 */
export class Reachability {
  /** Each object that is named, present or not, newer ones roughly before older. */
  readonly reached: OidSet;
  readonly #repo: Repository;
  readonly #shallow: ReadonlySet<Oid>;
  /** The fields of `Reached`, by the numbers in `reached`. A root is named from -1. */
  readonly #types = new Column<ObjectType>();
  readonly #paths = new Column<string>();
  readonly #from = new Column<number>();

  constructor(repo: Repository) {
    this.reached = new OidSet(repo.hash);
    this.#repo = repo;
    this.#shallow = readShallow(repo);
  }

  /** The object that has this number in `reached`. */
  at(number: number): Reached {
    return {
      oid: this.reached.at(number),
      type: this.#types.at(number),
      path: this.#paths.at(number),
    };
  }

  /** The object that first named the one with this number. */
  namedBy(number: number): Link | undefined {
    return this.#from.at(number) < 0 ? undefined : this.at(this.#from.at(number));
  }

  /** `onFailure` learns of each commit, tree or tag that cannot be read. Blobs are not opened. */
  async mark(roots: Iterable<Link>, onFailure: (error: GitsnapError) => void): Promise<void> {
    const { objects, context } = this.#repo;
    const first = this.reached.size;
    for (const { oid, type } of roots) this.#visit(oid, type, "", -1);
    for (let number = first; number < this.reached.size; number++) {
      if (this.#types.at(number) === "blob") continue;
      const oid = this.reached.at(number);
      try {
        if (oid === objects.hash.emptyTree) continue;
        if (!objects.has(oid)) throw missingObject(oid);
        this.#follow(number, oid, await objects.read(oid));
      } catch (error) {
        if (!hasCode(error, "missing_object", "corrupt", "limit_exceeded")) throw error;
        onFailure(error);
      }
      context.progress({ phase: "Counting objects", done: this.reached.size });
    }
  }

  #visit(oid: Oid, type: ObjectType, path: string, from: number): void {
    if (this.reached.add(oid) < this.#types.length) return;
    this.#types.push(type);
    this.#paths.push(path);
    this.#from.push(from);
  }

  #follow(number: number, oid: Oid, { type, data }: RawObject): void {
    const { hash } = this.#repo;
    const what = `${type} ${oid}`;
    if (type === "tag") {
      const tag = parseTag(data, hash, what);
      this.#visit(tag.object, tag.type, "", number);
    } else if (type === "commit") {
      const { tree, parents } = parseCommitLinks(data, hash, what);
      this.#visit(tree, "tree", "", number);
      for (const parent of this.#shallow.has(oid) ? [] : parents) {
        this.#visit(parent, "commit", "", number);
      }
    } else if (type === "tree") {
      for (const cursor = new TreeCursor(data, hash, what); cursor.next();) {
        const named = typeOfMode(modeFromBits(cursor.modeBits));
        // A submodule's commit is in another repository.
        if (named === "commit" || this.reached.hasRaw(data, cursor.idStart)) continue;
        this.#visit(cursor.oid, named, childPathEnd(this.#paths.at(number), cursor.name), number);
      }
    }
  }
}
