import type { Oid } from "../../format/hash.ts";
import { OidMap, OidSet } from "../../format/oid_set.ts";
import { parsePackTimes } from "../../format/pack/mtimes.ts";
import type { Pack } from "../../store/pack/reader.ts";
import { companionPath, hasCompanion, ownPacks, replaceablePacks } from "../../store/pack/files.ts";
import type { Repository } from "../../store/repository.ts";
import { lstat, readFile } from "../../system/files.ts";

/** When a file was last written, in seconds. A file that is gone counts as new. */
export function mtimeOf(path: string): number {
  return (lstat(path)?.mtime?.getTime() ?? Date.now()) / 1000;
}

/** The objects and packs that exist when `gc` starts. Whatever arrives later is not touched. */
export class Inventory {
  /** The packs to replace, each with its file's time. */
  readonly packs = new Map<Pack, number>();
  readonly promisorPacks: Pack[] = [];
  readonly loose: ReadonlySet<Oid>;
  /** The objects that need a new pack to survive, and when each was last written. */
  readonly times: OidMap<number>;
  /** The objects of kept and promisor packs, which stay whether they are needed or not. */
  readonly inKeptPacks: OidSet;

  constructor(repo: Repository) {
    const { objects } = repo;
    const [directory] = objects.loose;
    this.times = new OidMap(repo.hash);
    this.inKeptPacks = new OidSet(repo.hash);
    // Loose before packed: another gc packs an object before it removes the file.
    this.loose = new Set(directory.all());
    objects.rescan();
    const replaceable = new Set(replaceablePacks(repo));
    for (const pack of ownPacks(objects)) {
      const isPromised = hasCompanion(pack.path, "promisor");
      if (replaceable.has(pack) && !isPromised) this.packs.set(pack, mtimeOf(pack.path));
      else for (const { oid } of pack.index) this.inKeptPacks.add(oid);
      if (replaceable.has(pack) && isPromised) this.promisorPacks.push(pack);
    }
    for (const oid of this.loose) this.#note(oid, mtimeOf(directory.path(oid)));
    for (const [pack, time] of this.packs) {
      const path = companionPath(pack.path, "mtimes");
      const table = readFile(path);
      const times = table && parsePackTimes(table, pack.index.count, `'${path}'`);
      let position = 0;
      for (const { oid } of pack.index) this.#note(oid, times?.[position++] ?? time);
    }
  }

  #note(oid: Oid, time: number): void {
    if (!this.inKeptPacks.has(oid)) this.times.set(oid, Math.max(time, this.times.get(oid) ?? 0));
  }
}
