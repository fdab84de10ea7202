import type { Oid } from "../../format/hash.ts";
import type { Repository } from "../repository.ts";

export const MIN_SHORT_ID = 4;

/**
 * Abbreviates ids and finds them by prefix. It caches the listing of loose objects, so keep an
 * instance only briefly.
 */
export class ShortIds {
  readonly #repo: Repository;
  readonly #loose = new Map<string, Oid[]>();
  #defaultLength: number | undefined;

  constructor(repo: Repository) {
    this.#repo = repo;
  }

  /** Every object whose id starts with `prefix`, which is at least two lower-case digits. */
  matching(prefix: string): Oid[] {
    return [...new Set(this.#withPrefix(prefix))].sort();
  }

  /** The shortest start of `oid`, of at least `length` digits, that no other object shares. */
  shorten(oid: Oid, length: number = this.defaultLength): string {
    length = Math.max(length, MIN_SHORT_ID);
    for (const other of this.#withPrefix(oid.slice(0, length))) {
      while (other !== oid && other.startsWith(oid.slice(0, length))) length++;
    }
    return oid.slice(0, length);
  }

  /** `core.abbrev`, or enough digits that a collision is unlikely among this many objects. */
  get defaultLength(): number {
    return this.#defaultLength ??= this.#chooseLength();
  }

  #chooseLength(): number {
    const { config, hash, objects } = this.#repo;
    const setting = config.string("core.abbrev") ?? "auto";
    if (/^(no|false|off)$/i.test(setting)) return hash.hexLength;
    if (setting.toLowerCase() !== "auto") return config.integer("core.abbrev") ?? 0;
    const count = objects.packs.reduce((sum, { index }) => sum + index.count, 0);
    return Math.max(7, Math.ceil(count.toString(2).length / 2));
  }

  /** The ids that start with `prefix`, unsorted. An object that is stored twice comes twice. */
  #withPrefix(prefix: string): Oid[] {
    const { loose, packs } = this.#repo.objects;
    const found = this.#loose
      .getOrInsertComputed(
        prefix.slice(0, 2),
        (digits) => loose.flatMap((directory) => directory.list(digits)),
      )
      .filter((oid) => oid.startsWith(prefix));
    for (const { index } of packs) for (const oid of index.withPrefix(prefix)) found.push(oid);
    return found;
  }
}
