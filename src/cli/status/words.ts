/** Small pieces of the long `status`. */
import type { Repository } from "../../store/repository.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";

export function hint(text: string): string {
  return `  (${text})`;
}

export function isHint(line: string): boolean {
  return line.startsWith("  (");
}

/** Shortens an object id, and leaves any other word as it is. */
export function shortenIfId(repo: Repository, word: string): string {
  return repo.hash.isOid(word) ? new ShortIds(repo).shorten(word) : word;
}
