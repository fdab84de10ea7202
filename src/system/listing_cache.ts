import { basename, dirname } from "@std/path";
import { foldName } from "../format/safe_path.ts";
import { listDirectory } from "./files.ts";

/** One failed lookup costs as much as listing ten names, so listing waits for this many lookups. */
const LISTED_FROM = 64;

/**
 * Caches directory listings, which spares a bulk operation a lookup for each absent file. Listings
 * are never refreshed, so ask only about paths that were locked before the first lookup.
 */
export class ListingCache {
  readonly #lookups = new Map<string, number>();
  readonly #listings = new Map<string, Set<string>>();

  /** False only if nothing is at `path`, even where the file system ignores case. */
  mayExist(path: string): boolean {
    const directory = dirname(path);
    let names = this.#listings.get(directory);
    if (!names) {
      const lookups = (this.#lookups.get(directory) ?? 0) + 1;
      this.#lookups.set(directory, lookups);
      if (lookups < LISTED_FROM) return true;
      names = new Set(listDirectory(directory).map(({ name }) => foldName(name)));
      this.#listings.set(directory, names);
    }
    return names.has(foldName(basename(path)));
  }
}
