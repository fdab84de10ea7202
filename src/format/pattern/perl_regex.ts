/** Perl's regular expressions, in the runtime's syntax. What that cannot say is refused by name. */
import { unsupported } from "../../base/error.ts";

/** Quoted text, a bracket, an escape, the start of a group, a repeat, or one character. */
const TOKEN =
  /\\Q.*?(?:\\E|$)|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\(?:[xpP]\{[^}]*\}|x\p{AHex}{0,2}|[pP].|.)|\(\?(?:[:=!]|<[=!]|P?<\w+>|.?)|\(\*|(?:[*+?]|\{\d+,?\d*\})[?+]?|./gsu;
const BRACKET_TOKEN = /\[:\w+:\]|\\(?:[xpP]\{[^}]*\}|x\p{AHex}{0,2}|[pP].|.)|./gsu;

/** Escapes that stand for characters, and so may be in a bracket. */
const CHARACTERS: Record<string, string> = { a: "\\x07", e: "\\x1b", h: " \\t" };
const OTHER_ESCAPES: Record<string, string> = {
  A: "^",
  B: "\\B",
  H: "[^ \\t]",
  N: "[^\\n]",
  Z: "$",
  b: "\\b",
  h: "[ \\t]",
  z: "$",
};

/** `classOf` gives the members of a POSIX class such as `alpha`. A leading `(?i)` is not read. */
export function translatePerl(pattern: string, classOf: (name: string) => string): string {
  const parts: string[] = [];
  let depth = 0;
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  for (const token of tokens) {
    if (token.startsWith("(")) depth++;
    else if (token === ")") depth--;
    // `\K` drops what has matched so far from the match, as a lookbehind does.
    if (token === "\\K" && depth === 0 && !tokens.includes("|")) {
      parts.push(`(?<=${parts.splice(0).join("")})`);
    } else parts.push(translateToken(token, classOf));
  }
  return parts.join("");
}

function translateToken(token: string, classOf: (name: string) => string): string {
  if (token.startsWith("\\Q")) return RegExp.escape(token.slice(2).replace(/\\E$/, ""));
  if (token === "[" || token === "\\") throw new SyntaxError(`unmatched ${token}`);
  if (token.startsWith("[")) {
    const members = token.slice(1, -1).replace(BRACKET_TOKEN, (member) => {
      if (member.startsWith("[:")) return classOf(member.slice(2, -2));
      return member.startsWith("\\") ? translateEscape(member) : member.replace(/[[\]]/, "\\$&");
    });
    return `[${members}]`;
  }
  if (/^\\[1-9]/.test(token)) return token;
  if (token.startsWith("\\")) return OTHER_ESCAPES[token[1]] ?? translateEscape(token);
  if (/^\(\?P?<\w/.test(token)) return "(";
  if (/^\((?!$|\?[:=!]|\?<[=!])|^.+\+$/.test(token)) throw lacking(token);
  return "{}]".includes(token) ? `\\${token}` : token;
}

function translateEscape(token: string): string {
  const [, letter, argument] = /^\\(.)\{?([^}]*)/su.exec(token)!;
  if (letter === "x") return `\\u{${argument || 0}}`;
  if (letter === "p" || letter === "P") {
    return `\\${letter}{${/^[A-Z][a-z]{2,}$/.test(argument) ? "Script=" : ""}${argument}}`;
  }
  if ("dDsSwWtnrf".includes(letter)) return token;
  if (!/[a-z0-9]/i.test(letter)) return `\\u{${letter.codePointAt(0)!.toString(16)}}`;
  if (letter in CHARACTERS) return CHARACTERS[letter];
  throw lacking(token);
}

function lacking(token: string): Error {
  return unsupported(`'${token}' in a Perl pattern`, "Write the pattern without it.");
}
