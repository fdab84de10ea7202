import { compareText } from "../../base/text.ts";

/**
 * Orders names by the numbers in them. A name with one of `suffixes` where the two first differ
 * comes before one without, so that `v1.0-rc1` precedes `v1.0`; the suffixes keep their order.
 */
export function versionOrder(suffixes: readonly string[]): (a: string, b: string) => number {
  const keys = new Map<string, string>();
  const keyOf = (name: string) => keys.getOrInsertComputed(name, numericKey);
  return (a, b) => {
    if (a === b) return 0;
    let at = 0;
    while (a[at] === b[at]) at++;
    return suffixRank(a, at, suffixes) - suffixRank(b, at, suffixes) ||
      compareText(keyOf(a), keyOf(b));
  };
}

/** Of the suffixes that touch position `at`, the one that starts first counts, then the longest. */
function suffixRank(name: string, at: number, suffixes: readonly string[]): number {
  const [best] = suffixes
    .map((suffix, rank) => ({ rank, suffix, start: name.indexOf(suffix, at - suffix.length) }))
    .filter(({ start }) => start >= 0 && start <= at)
    .sort((a, b) => a.start - b.start || b.suffix.length - a.suffix.length);
  return best?.rank ?? suffixes.length;
}

/** Longer numbers are larger, except that one with a leading zero reads as a fraction. */
function numericKey(name: string): string {
  return name.replace(
    /\d+/g,
    (digits) =>
      digits[0] === "0"
        ? digits.replace(/^0+$/, "$&:")
        : `1${`${digits.length}`.padStart(3, "0")}${digits}`,
  );
}
