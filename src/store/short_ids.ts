import type { Oid } from "../format/hash.ts";
import type { Repository } from "./repository.ts";

export const MIN_SHORT_ID = 4;

/** Shortens ids and finds them by their start. It lists each loose directory once, so use it briefly. */
export class ShortIds {
  readonly #repo: Repository;
  readonly #loose = new Map<string, Oid[]>();
  #defaultLength: number | undefined;

  constructor(repo: Repository) {
    this.#repo = repo;
  }

  /** Every object whose id starts with `prefix`, which is at least two lower-case digits. */
  matching(prefix: string): Oid[] {
    const { loose, packs } = this.#repo.objects;
    const digits = prefix.slice(0, 2);
    let listed = this.#loose.get(digits);
    if (!listed) this.#loose.set(digits, listed = loose.flatMap((place) => place.list(digits)));
    const found = new Set(listed.filter((oid) => oid.startsWith(prefix)));
    for (const { index } of packs) for (const oid of index.withPrefix(prefix)) found.add(oid);
    return [...found].sort();
  }

  /** The shortest start of `oid`, of at least `length` digits, that no other object shares. */
  shorten(oid: Oid, length: number = this.defaultLength): string {
    length = Math.max(length, MIN_SHORT_ID);
    for (const other of this.matching(oid.slice(0, length))) {
      while (other !== oid && other.startsWith(oid.slice(0, length))) length++;
    }
    return oid.slice(0, length);
  }

  /** `core.abbrev`, or enough digits that a clash is unlikely among this many objects. */
  get defaultLength(): number {
    if (this.#defaultLength) return this.#defaultLength;
    const { config, hash, objects } = this.#repo;
    const setting = config.string("core.abbrev") ?? "auto";
    if (/^(no|false|off)$/i.test(setting)) return hash.hexLength;
    if (setting.toLowerCase() !== "auto") return config.integer("core.abbrev") ?? 0;
    const count = objects.packs.reduce((sum, { index }) => sum + index.count, 0);
    return this.#defaultLength = Math.max(7, Math.ceil(count.toString(2).length / 2));
  }
}
