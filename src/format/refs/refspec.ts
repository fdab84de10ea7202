/**
 * A refspec says which refs travel, and what they are called when they arrive:
 *
 *     [+]<source>[:<destination>]     `+` allows an update that is no fast-forward
 *     refs/heads/*:refs/remotes/o/*   a pattern has one `*` on each side
 *     ^refs/heads/wip*                leaves out what other refspecs would take
 *     :<destination>                  in a push, deletes
 *     :                               in a push, the branches that both sides have
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { isWellFormedRefName } from "./name.ts";

export interface Refspec {
  /** The source as written, so perhaps a short name. In a push it is any revision, or empty. */
  source: string;
  /** The destination, if one is written. */
  destination: string | undefined;
  force: boolean;
  isPattern: boolean;
  isNegative: boolean;
}

export function parseRefspec(text: string, direction: "fetch" | "push"): Refspec {
  const [force, isNegative] = [text.startsWith("+"), text.startsWith("^")];
  const body = force || isNegative ? text.slice(1) : text;
  const colon = body.lastIndexOf(":");
  const left = colon < 0 ? body : body.slice(0, colon);
  const source = left === "@" || (left === "" && direction === "fetch") ? "HEAD" : left;
  const destination = colon < 0 ? undefined : body.slice(colon + 1) || undefined;
  const isPattern = source.includes("*");
  const isName = (name: string) =>
    name.includes("*") === isPattern && isWellFormedRefName(name.replace("*", "x"));

  const isValid = isNegative
    ? colon < 0 && left !== "" && isName(source)
    : destination !== undefined
    ? isName(destination) && ((direction === "push" && !isPattern) || isName(source))
    : direction === "fetch"
    ? isName(source) && !isPattern
    : body === ":" || (colon < 0 && isName(source));
  // Split at its last colon, a URL would pass, with a part of its login on each side.
  const isUrl = /^([a-z][a-z0-9+.-]*:)+\/\//i.test(body);
  if (isValid && !isUrl) return { source, destination, force, isPattern, isNegative };
  throw new GitsnapError("invalid_argument", `invalid refspec '${text}'`, {
    hint: isUrl
      ? "That is a URL. The remote comes first, and then the refspecs."
      : "Write it as [+]<source>[:<destination>], with one '*' on both sides or on neither.",
    data: { refspec: text },
  });
}

/** Whether the full name `name` is `side`, or fits it as a pattern. */
function matchesRefPattern(side: string, name: string): boolean {
  return starIn(side, name) !== undefined;
}

/** The destination for the full name `name`, if it fits the source. */
export function destinationFor({ source, destination }: Refspec, name: string): string | undefined {
  return translate(name, source, destination);
}

/** The source that would arrive as the full name `name`. */
export function sourceFor({ source, destination }: Refspec, name: string): string | undefined {
  return translate(name, destination, source);
}

/** Whether a negative refspec leaves out the source `name`. */
export function isExcluded(refspecs: readonly Refspec[], name: string): boolean {
  return refspecs.some(({ isNegative, source }) => isNegative && matchesRefPattern(source, name));
}

function translate(name: string, from?: string, to?: string): string | undefined {
  const star = from === undefined ? undefined : starIn(from, name);
  return star === undefined ? undefined : to?.replace("*", () => star);
}

/** What the `*` stands for in `name`; `""` when `side` is the very name. */
function starIn(side: string, name: string): string | undefined {
  const star = side.indexOf("*");
  if (star < 0) return side === name ? "" : undefined;
  const suffix = side.slice(star + 1);
  const fits = name.length >= side.length - 1 && name.startsWith(side.slice(0, star)) &&
    name.endsWith(suffix);
  return fits ? name.slice(star, name.length - suffix.length) : undefined;
}
