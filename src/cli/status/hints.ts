/** The lines of advice in the long `status`, which `advice.statusHints` can turn off. */

export function hint(text: string): string {
  return `  (${text})`;
}

export function isHint(line: string): boolean {
  return line.startsWith("  (");
}
