/** Reads patterns that are joined by `--and`, `--or`, `--not` and parentheses. */
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import type { GrepPattern } from "../../ops/grep/types.ts";

export type Word = "and" | "or" | "not" | "(" | ")" | { pattern: string };

/** The alternatives. `--not` binds tightest, then `--and`; patterns side by side mean `--or`. */
export function parseExpression(words: readonly Word[]): GrepPattern[] {
  const rest = words.filter((word) => word !== "or").reverse();
  const take = (word: Word) => rest.at(-1) === word && rest.pop();

  function alternatives(depth: number): GrepPattern[] {
    const found: GrepPattern[] = [];
    do {
      const and = [operand(depth)];
      while (take("and")) and.push(operand(depth));
      found.push(and.length > 1 ? { and } : and[0]);
    } while (rest.length > 0 && rest.at(-1) !== ")");
    return found;
  }

  function operand(depth: number): GrepPattern {
    enforceLimit("the depth of an expression", depth, LIMITS.treeDepth);
    const word = rest.pop();
    if (typeof word === "object") return word.pattern;
    if (word === "not") return { not: operand(depth + 1) };
    if (word !== "(") throw badExpression("a pattern is missing");
    const or = alternatives(depth + 1);
    if (!take(")")) throw badExpression("a parenthesis is not closed");
    return { or };
  }

  const patterns = alternatives(0);
  if (rest.length > 0) throw badExpression("a parenthesis is not opened");
  return patterns;
}

function badExpression(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem, {
    hint: "Write it like: gitsnap grep -e one --and \\( -e two --or --not -e three \\)",
  });
}
