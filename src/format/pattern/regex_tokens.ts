/** The parts of a regular expression in the runtime's syntax, as far as gitsnap writes it. */

/** Word edges, starts of groups, brackets, repeats, escapes and characters. */
const TOKEN =
  /\(\?<?=\\w\)|\(\?(?::|<?[=!])|\[(?:\\.|[^\]])*\]|(?:[*+?]|\{[\d,]+\})\??|\\(?:[upP]\{[^}]*\}|x..|u....|[1-9]\d*|.)|./gsu;
export const REPEAT = /^[*+?{]/;
const LITERAL = /^(?:[^\\[(){|*+?.^$]|\\[^1-9a-zA-Z]|\\[xu].+)$/su;

export function tokenize(source: string): string[] {
  return source.replace(/^\(\?:\)$/, "").match(TOKEN) ?? [];
}

export function isGroupStart(token: string): boolean {
  return token.startsWith("(") && !token.endsWith(")");
}

/**
 * An expression without repeats that is found wherever `tokens` match: the longest plain text
 * outside groups, of each alternative. It is empty if there is none.
 */
export function requiredText(tokens: readonly string[]): string {
  const longest = [""];
  let [run, depth] = ["", 0];
  tokens.forEach((token, i) => {
    if (isGroupStart(token)) depth++;
    else if (token === ")") depth--;
    else if (token === "|" && depth === 0) longest.push("");
    const isRequired = depth === 0 && LITERAL.test(token) && !REPEAT.test(tokens[i + 1] ?? "");
    run = isRequired ? run + token : "";
    if (run.length > longest.at(-1)!.length) longest[longest.length - 1] = run;
  });
  return longest.join("|");
}
