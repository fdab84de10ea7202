/** The paths in a patch's headers. */
import { unquotePath } from "../quote.ts";

/** The date that `diff -u` writes after a name. Pasting may have turned its tab into spaces. */
const DATE = /[\t ](\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d)(\.\d+)?)?(?: ([-+]\d\d):?(\d\d))?$/;
/** Longer than any two paths. */
const LONGEST_NAMES = 16_384;

/** The name that a header's line starts with; `undefined` for `/dev/null`. */
export function nameOnLine(text: string, mayHaveDate: boolean): string | undefined {
  const date = mayHaveDate ? DATE.exec(text) : null;
  const name = unquotePath(text)?.path ??
    (date ? text.slice(0, date.index).trimEnd() : text).split("\t")[0];
  return name === "/dev/null" ? undefined : name;
}

/** Whether the line's date is the start of 1970, by which `diff -N` marks an absent file. */
export function isEpoch(text: string): boolean {
  const [, day, time, fraction = "", hours, minutes] = DATE.exec(text) ?? [];
  return Date.parse(`${day}T${time}${hours}:${minutes}`) === 0 && !/[1-9]/.test(fraction);
}

/** `name` without `count` leading directories; `""` if it has too few. */
export function stripName(name: string, count: number): string {
  return name.split(/\/+/).slice(count).join("/");
}

/** The path that both names after `diff --git` have, if they have the same. Spaces are not quoted. */
export function sharedName(names: string, strip: number): string | undefined {
  if (names.length > LONGEST_NAMES) return undefined;
  const read = (name: string) => stripName(unquotePath(name)?.path ?? name, strip);
  for (let at = names.indexOf(" "); at >= 0; at = names.indexOf(" ", at + 1)) {
    const path = read(names.slice(0, at));
    if (path && path === read(names.slice(at + 1))) return path;
  }
}

/**
 * How many directories to drop in a plain diff, where its names tell: none from a bare name, and
 * those of the current directory from a name that has them.
 */
export function guessStrip(
  names: readonly (string | undefined)[],
  prefix = "",
): number | undefined {
  const depth = prefix.split("/").length;
  const guesses = names.filter((name) => name !== undefined).map((name) => {
    if (!name.includes("/")) return 0;
    if (prefix && name.startsWith(`${prefix}/`)) return depth;
    return prefix && stripName(name, 1).startsWith(`${prefix}/`) ? depth + 1 : undefined;
  });
  const last = guesses.at(-1);
  return (guesses[0] ?? last) === last ? last : undefined;
}
