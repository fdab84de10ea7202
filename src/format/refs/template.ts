/**
 * The `--format` of `for-each-ref`, `branch` and `tag`: text with `%%`, `%xx` for a byte, fields
 * such as `%(refname:short)`, and two kinds of block, which nest:
 *
 *     %(align:<width>[,<position>]) … %(end)
 *     %(if[:equals=<text> | :notequals=<text>]) … %(then) … [%(else) …] %(end)
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeText } from "../../base/text.ts";

export type TemplatePart =
  | { kind: "text"; text: string }
  | { kind: "field"; field: string }
  | { kind: "align"; width: number; position: Position; sections: TemplatePart[][] }
  /** The sections are the condition, what follows `then`, and what follows `else`. */
  | { kind: "if"; test: (condition: string) => boolean; sections: TemplatePart[][] };

type Position = "left" | "middle" | "right";
type Block = Extract<TemplatePart, { sections: unknown }>;

export function parseRefTemplate(format: string): TemplatePart[] {
  const top: TemplatePart[] = [];
  const open: Block[] = [];
  const add = (part: TemplatePart) => (open.at(-1)?.sections.at(-1) ?? top).push(part);
  for (
    const [token, field, closing] of format.matchAll(/%\(([^)]*)(\)?)|%%|%[\da-f]{2}|%|[^%]+/gi)
  ) {
    if (field === undefined) {
      add({ kind: "text", text: literal(token) });
      continue;
    }
    if (!closing) throw new GitsnapError("usage", `malformed format: '${token}' is not closed`);
    const [name, argument = ""] = field.split(/:(.*)/s);
    const block = open.at(-1);
    if (name === "if" || name === "align") {
      const opened = name === "if" ? condition(argument) : alignment(argument);
      add(opened);
      enforceLimit("the depth of blocks in a format", open.push(opened), LIMITS.formatDepth);
    } else if (name === "then" || name === "else") {
      const fits = block?.kind === "if" && block.sections.length === (name === "then" ? 1 : 2);
      if (!fits) throw malformed(`%(${name}) must follow %(${name === "then" ? "if" : "then"})`);
      block.sections.push([]);
    } else if (name === "end") {
      if (!open.pop()) throw malformed("%(end) has no %(if) or %(align)");
      if (block?.kind === "if" && block.sections.length < 2) throw malformed("%(then) is missing");
    } else add({ kind: "field", field });
  }
  if (open.length > 0) throw malformed("%(end) is missing");
  return top;
}

function literal(token: string): string {
  if (token === "%%") return "%";
  return /^%../.test(token) ? decodeText(Uint8Array.fromHex(token.slice(1))) : token;
}

function condition(argument: string): Block {
  const [, not, wanted] = /^(not)?equals=(.*)$/s.exec(argument) ?? [];
  if (argument && wanted === undefined) throw malformed(`%(if) does not take '${argument}'`);
  const test = (text: string) => argument ? (text === wanted) === !not : /[^ \t\r\n]/.test(text);
  return { kind: "if", test, sections: [[]] };
}

function alignment(argument: string): Block {
  let width: number | undefined;
  let position: Position = "left";
  for (const word of argument.split(",")) {
    const [fits, digits, side] = /^(?:(?:width=)?(\d+)|(?:position=)?(left|middle|right))$/
      .exec(word) ?? [];
    if (!fits) throw malformed(`%(align) takes a width and left, middle or right, not '${word}'`);
    if (digits) width = Number(digits);
    else position = side as Position;
  }
  if (width === undefined) throw malformed("%(align) needs a width");
  enforceLimit("the width of a column", width, LIMITS.formatWidth);
  return { kind: "align", width, position, sections: [[]] };
}

function malformed(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", `malformed format: ${problem}`, {
    hint: "'gitsnap for-each-ref --help' describes formats.",
  });
}
