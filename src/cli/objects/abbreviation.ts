import type { Oid } from "../../format/hash.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Repository } from "../../store/repository.ts";
import { usageError } from "../flags.ts";

const AUTOMATIC = -1;

export const ABBREV_FLAG = {
  value: "length",
  implied: `${AUTOMATIC}`,
  negated: "0",
  help: "Shorten ids to this many digits, or more where that is not unique",
} as const;

/** Shortens ids as the value of `--abbrev` says. 0 keeps them whole. */
export function abbreviator(repo: Repository, flag = `${AUTOMATIC}`): (oid: Oid) => string {
  const length = abbreviationLength(flag);
  const ids = new ShortIds(repo);
  return (oid) => length === 0 ? oid : ids.shorten(oid, length);
}

export function abbreviationLength(flag: string | undefined): number | undefined {
  if (flag === undefined || flag === `${AUTOMATIC}`) return undefined;
  if (/^\d+$/.test(flag)) return Number(flag);
  throw usageError(`the length of ids must be a whole number, not '${flag}'`);
}

/** Shortens an object id, and leaves any other word as it is. */
export function shortenIfId(repo: Repository, word: string): string {
  return repo.hash.isOid(word) ? new ShortIds(repo).shorten(word) : word;
}
