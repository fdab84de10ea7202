/**
 * Git's patterns are POSIX regular expressions with GNU's additions. In the basic syntax
 * `+ ? | ( ) { }` are ordinary characters, and become operators after a backslash. Perl's
 * syntax is in `perl_regex.ts`.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { translatePerl } from "./perl_regex.ts";
import { boundedPattern, type Pattern } from "./regex_machine.ts";

export interface RegexOptions {
  syntax: "basic" | "extended" | "fixed" | "perl";
  ignoreCase?: boolean;
}

const CLASSES: Record<string, string> = {
  alnum: "\\p{L}0-9",
  alpha: "\\p{L}",
  blank: " \\t",
  cntrl: "\\p{Cc}",
  digit: "0-9",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
  lower: "\\p{Ll}",
  print: "\\P{Cc}",
  punct: "\\p{P}\\p{S}",
  space: "\\s",
  upper: "\\p{Lu}",
  xdigit: "0-9A-Fa-f",
};
const ESCAPES: Record<string, string> = {
  "<": "\\b(?=\\w)",
  ">": "\\b(?<=\\w)",
  "`": "^",
  "'": "$",
};
const TOKEN = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\?./gsu;

/**
 * Compiles a pattern. It takes newlines as ordinary, so a search by lines tests each alone.
 */
export function compileRegex(pattern: string, options: RegexOptions): Pattern {
  enforceLimit("the size of a pattern", pattern.length, LIMITS.patternSize);
  const { syntax } = options;
  const isPerl = syntax === "perl";
  const caseSwitch = isPerl && pattern.startsWith("(?i)") ? "(?i)" : "";
  try {
    const source = isPerl
      ? translatePerl(pattern.slice(caseSwitch.length), classMembers)
      : syntax === "fixed"
      ? RegExp.escape(pattern)
      : translate(pattern, syntax === "basic");
    const flags = options.ignoreCase || caseSwitch ? "isu" : "su";
    return boundedPattern(new RegExp(source, flags), isPerl ? "first" : "longest");
  } catch (cause) {
    if (cause instanceof GitsnapError) throw cause;
    const problem = (cause as Error).message.replace(/.*: /s, "").toLowerCase();
    throw new GitsnapError("invalid_argument", `'${pattern}' is not a valid pattern: ${problem}`, {
      hint: `It is read as a ${isPerl ? "Perl" : `POSIX ${syntax}`} regular expression.`,
      cause,
    });
  }
}

function translate(pattern: string, isBasic: boolean): string {
  // From here on operators are spelled as in the extended syntax.
  const tokens = (pattern.match(TOKEN) ?? []).map((token) =>
    isBasic && /^\\?[+?|(){}]$/.test(token) ? (token.length > 1 ? token[1] : `\\${token}`) : token
  );
  let source = "";
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const isFirst = at === 0 || "(|".includes(tokens[at - 1]);
    const isLast = at === tokens.length - 1 || ")|".includes(tokens[at + 1]);
    if (token === "{") {
      const end = tokens.indexOf("}", at);
      if (end < 0) throw new SyntaxError("unmatched {");
      source += tokens.slice(at, end + 1).join("").replace("{,", "{0,");
      at = end;
    } else if ("*+?".includes(token)) {
      if (isBasic && (isFirst || tokens[at - 1] === "^")) source += `\\${token}`;
      // A second operator repeats the repetition, where JavaScript would make it lazy or fail.
      else if (!"*+?".includes(tokens[at - 1])) source += token;
      else if (source.at(-1) !== token) source = `${source.slice(0, -1)}*`;
    } else if (token === "^") source += isBasic && !isFirst ? "\\^" : token;
    else if (token === "$") source += isBasic && !isLast ? "\\$" : token;
    else source += ".()|".includes(token) ? token : translateAtom(token);
  }
  return source;
}

function translateAtom(token: string): string {
  if (token === "[" || token === "\\") throw new SyntaxError(`unmatched ${token}`);
  if (token.startsWith("[")) return translateBracket(token);
  if (!token.startsWith("\\")) return RegExp.escape(token);
  const escaped = token.slice(1);
  return /[1-9wWsSbB]/.test(escaped) ? token : ESCAPES[escaped] ?? RegExp.escape(escaped);
}

function translateBracket(token: string): string {
  const members = token.slice(1, -1).replace(/\[:(\w+):\]|[\\[\]]/g, (text, name?: string) => {
    return name === undefined ? `\\${text}` : classMembers(name);
  });
  return `[${members}]`;
}

function classMembers(name: string): string {
  if (!Object.hasOwn(CLASSES, name)) throw new SyntaxError(`unknown class ${name}`);
  return CLASSES[name];
}
