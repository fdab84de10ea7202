/**
 * Git's wildcard patterns, as in ignore rules, attributes, pathspecs and `includeIf`:
 * `*`, `?`, `[a-z]`, `[!a]`, `[[:alpha:]]`, `\` and `**`. They match bytes, not characters.
 *
 * All possible matches advance together, so no pattern costs more than its length times the text's.
 *
 * `ignore_file.ts`, `attributes_file.ts` and `pathspec.ts` build on these patterns. Regular
 * expressions are apart: `posix_regex.ts` translates them, and `regex_machine.ts` bounds their
 * cost.
 *
 * @module
 */
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { toByteCharacters } from "../../base/text.ts";

export interface GlobOptions {
  /** Wildcards stop at `/`, and only `**` crosses directories. */
  pathname?: boolean;
  /** ASCII letters match in either case. */
  ignoreCase?: boolean;
}

type Step =
  | { kind: "byte"; accepts: (byte: number) => boolean; literal?: string }
  | { kind: "run"; crossesSlash: boolean }
  /** Stands before the two steps of `**` + `/`, which may match no directory at all. */
  | { kind: "skipTwo" };

const SLASH = 0x2f;

const CLASSES = new Map(Object.entries({
  alnum: /[0-9a-z]/i,
  alpha: /[a-z]/i,
  blank: /[ \t]/,
  cntrl: /[^ -~\x80-\xff]/,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[ \t\n\r]/,
  upper: /[A-Z]/,
  xdigit: /[0-9a-f]/i,
}));

export function hasWildcard(pattern: string): boolean {
  return /[*?[\\]/.test(pattern);
}

export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Whether the pattern has an unclosed bracket, an unknown class or a final backslash. */
export function isMalformedGlob(pattern: string): boolean {
  enforceLimit("the size of a pattern", pattern.length, LIMITS.patternSize);
  return parseSteps(toByteCharacters(pattern), {}) === undefined;
}

/** Turns a pattern into a test of whole strings. A malformed pattern matches nothing, as in git. */
export function compileGlob(pattern: string, options: GlobOptions = {}): (text: string) => boolean {
  const fold = options.ignoreCase ? lowerAscii : (text: string) => text;
  if (!hasWildcard(pattern)) {
    const literal = fold(pattern);
    return (text) => fold(text) === literal;
  }
  enforceLimit("the size of a pattern", pattern.length, LIMITS.patternSize);
  const steps = parseSteps(toByteCharacters(pattern), options);
  if (!steps) return () => false;
  // Most texts already fail on the pattern's fixed parts, which are far cheaper to compare.
  const start = fold(/^[^*?[\\]*/.exec(pattern)?.[0] ?? "");
  const pieces = fixedPieces(steps);
  const end = pieces.at(-1)!;
  const longest = pieces.reduce((a, b) => b.length > a.length ? b : a);
  return (text) => {
    text = fold(text);
    return text.endsWith(end) && text.startsWith(start) && text.includes(longest) &&
      run(steps, toByteCharacters(text));
  };
}

/** The runs of ASCII that every match must hold. The last one, maybe empty, is how it must end. */
function fixedPieces(steps: readonly Step[]): string[] {
  const pieces = [""];
  steps.forEach((step, i) => {
    const literal = step.kind === "byte" && steps[i - 2]?.kind !== "skipTwo" && step.literal;
    if (literal && literal <= "~") pieces[pieces.length - 1] += literal;
    else pieces.push("");
  });
  return pieces;
}

function parseSteps(pattern: string, options: GlobOptions): Step[] | undefined {
  const { pathname = false, ignoreCase = false } = options;
  const steps: Step[] = [];
  const addWildByte = (accepts: (byte: number) => boolean) =>
    steps.push({ kind: "byte", accepts: (byte) => !(pathname && byte === SLASH) && accepts(byte) });

  for (let at = 0; at < pattern.length;) {
    const character = pattern[at++];
    if (character === "*") {
      const first = at - 1;
      while (pattern[at] === "*") at++;
      const isWholeName = at - first > 1 && (first === 0 || pattern[first - 1] === "/") &&
        (at === pattern.length || pattern[at] === "/" || pattern.startsWith("\\/", at));
      if (pathname && isWholeName && pattern[at] === "/") steps.push({ kind: "skipTwo" });
      steps.push({ kind: "run", crossesSlash: !pathname || isWholeName });
    } else if (character === "?") {
      addWildByte(() => true);
    } else if (character === "[") {
      const bracket = parseBracket(pattern, at, ignoreCase);
      if (!bracket) return undefined;
      addWildByte((byte) => bracket.members[byte] === 1);
      at = bracket.end;
    } else {
      const written: string | undefined = character === "\\" ? pattern[at++] : character;
      if (written === undefined) return undefined;
      const literal = ignoreCase ? lowerAscii(written) : written;
      const code = literal.charCodeAt(0);
      steps.push({ kind: "byte", accepts: (byte) => byte === code, literal });
    }
  }
  return steps;
}

function parseBracket(
  pattern: string,
  at: number,
  ignoreCase: boolean,
): { members: Uint8Array; end: number } | undefined {
  const members = new Uint8Array(256);
  const isNegated = pattern[at] === "!" || pattern[at] === "^";
  if (isNegated) at++;
  const takeByte = () => pattern.charCodeAt(pattern[at++] === "\\" ? at++ : at - 1);
  let rangeStart: number | undefined;
  do {
    if (at >= pattern.length) return undefined;
    const className = pattern.startsWith("[:", at) && /^\[:([^\]]*):\]/.exec(pattern.slice(at));
    if (className) {
      const test = CLASSES.get(className[1]);
      if (!test) return undefined;
      for (let byte = 0; byte < 128; byte++) {
        if (test.test(String.fromCharCode(byte))) members[byte] = 1;
      }
      at += className[0].length;
      rangeStart = undefined;
    } else if (pattern[at] === "-" && rangeStart !== undefined && pattern[at + 1] !== "]") {
      at++;
      members.fill(1, rangeStart, takeByte() + 1);
      rangeStart = undefined;
    } else {
      members[rangeStart = takeByte()] = 1;
    }
  } while (pattern[at] !== "]");
  if (ignoreCase) {
    for (let byte = 0x41; byte <= 0x5a; byte++) members[byte + 0x20] |= members[byte];
  }
  return { members: isNegated ? members.map((member) => member ^ 1) : members, end: at + 1 };
}

function run(steps: readonly Step[], text: string): boolean {
  const reachedAt = new Array<number>(steps.length + 1).fill(-1);
  let active: number[] = [];

  /** Marks a step as reached, with all that follow from it without consuming a byte. */
  function reach(first: number, position: number): void {
    for (let i = first; reachedAt[i] !== position; i++) {
      reachedAt[i] = position;
      if (i === steps.length) return;
      if (steps[i].kind === "skipTwo") {
        reachedAt[i + 1] = reachedAt[i + 2] = position;
        active.push(i + 1, i + 2);
        i += 2;
        continue;
      }
      active.push(i);
      if (steps[i].kind === "byte") return;
    }
  }

  reach(0, 0);
  for (let position = 0; position < text.length && active.length > 0; position++) {
    const byte = text.charCodeAt(position);
    const waiting = active;
    active = [];
    for (const i of waiting) {
      const step = steps[i];
      if (step.kind === "byte" && step.accepts(byte)) reach(i + 1, position + 1);
      if (step.kind === "run" && (step.crossesSlash || byte !== SLASH)) reach(i, position + 1);
    }
  }
  return reachedAt[steps.length] === text.length;
}
