import type { Oid } from "../../format/hash.ts";
import { Pathspec } from "../../format/pattern/pathspec.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { detectRenames } from "../diff/renames.ts";
import { type Change, diffTrees } from "../diff/trees.ts";
import { listTreeFiles } from "../tree/files.ts";

/** `log --follow`: traces a file back through history, under the names that it had before. */
export class FileFollower {
  readonly #objects: Objects;
  readonly #threshold: number | undefined;
  #pathspec: Pathspec;

  constructor(objects: Objects, pathspec: Pathspec, threshold?: number) {
    this.#objects = objects;
    this.#pathspec = pathspec;
    this.#threshold = threshold;
  }

  /**
   * What happened to the file between two trees. After a rename or copy, its source is followed.
   */
  async step(from: Oid | undefined, to: Oid): Promise<Change[]> {
    const changes = await diffTrees(this.#objects, from, to, this.#pathspec);
    if (from === undefined || changes.length !== 1 || changes[0].before) return changes;
    const origin = await this.#findOrigin(from, to, changes[0]);
    if (origin?.oldPath === undefined) return changes;
    this.#pathspec = Pathspec.ofPaths([origin.oldPath]);
    return [origin];
  }

  /** Any file of the older tree may be the source, even one that stayed as it was. */
  async #findOrigin(from: Oid, to: Oid, addition: Change): Promise<Change | undefined> {
    const changed = new Map(
      (await diffTrees(this.#objects, from, to)).map((each) => [each.path, each]),
    );
    const sources = (await listTreeFiles(this.#objects, from)).map(({ path, ...version }) =>
      changed.get(path) ?? { path, before: version, after: version }
    );
    const options = { copies: true, threshold: this.#threshold };
    const paired = await detectRenames(this.#objects, [...sources, addition], options);
    return paired.find(({ path }) => path === addition.path);
  }
}
