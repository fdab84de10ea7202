/** The known words closest to `typed`: those that start with it, or are a typo away from it. */
export function closestWords(typed: string, known: readonly string[]): string[] {
  const distances = known.map((word) => word.startsWith(typed) ? 0 : editDistance(typed, word));
  const closest = Math.min(...distances, typed.length > 4 ? 2 : 1);
  return known.filter((_, i) => distances[i] === closest);
}

export function didYouMean(words: readonly string[]): string | undefined {
  if (words.length === 0) return undefined;
  return `Did you mean ${words.map((word) => `'${word}'`).join(" or ")}?`;
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const changed = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        changed,
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}
