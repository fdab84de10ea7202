/** `--format` with placeholders: the ones that arrange text. `placeholders.ts` has the values. */
import { enforceLimit } from "../../base/limits.ts";
import { colorSequence } from "../../format/config/color.ts";
import type { LogEntry } from "../../ops/shared/log/types.ts";
import { displayWidth } from "../width.ts";
import { type Column, fitToColumn, wrapText } from "./columns.ts";
import { UNPAINTED } from "./decoration_text.ts";
import { readPlaceholder, type Value } from "./placeholders.ts";
import type { CommitStyle } from "./style.ts";

const MAX_COLUMNS = 16 * 1024;

/** The state of the format's expansion for one commit. */
interface Expansion {
  entry: LogEntry;
  text: string;
  /** How wide the graph on the left is. */
  margin: number;
  /** Set by `%C(auto)`: values bring their own colours. */
  isAutoColored?: boolean;
  /**
   * The column for the next value. With `isPosition` its width counts from the start of the line.
   */
  column?: Column & { isPosition: boolean };
  wrap?: { from: number; sizes: [width: number, firstIndent: number, indent: number] };
}

type Step = (expansion: Expansion) => void;

/** Compiles a format string. As in git, whatever is no placeholder stays as it is written. */
export function compileTemplate(
  style: CommitStyle,
): (entry: LogEntry, margin: number) => string {
  const steps: Step[] = [];
  for (let rest = style.template; rest !== "";) {
    const [step, length] = readColor(rest, style) ?? readLayout(rest, style) ??
      readValue(rest, style) ??
      readLiteral(rest);
    steps.push(step);
    rest = rest.slice(length);
  }
  return (entry, margin) => {
    const expansion: Expansion = { entry, text: "", margin };
    for (const step of steps) step(expansion);
    finishWrap(expansion);
    return expansion.text;
  };
}

function readLiteral(rest: string): [Step, number] {
  const [typed] = /^(%%|.[^%]*)/s.exec(rest)!;
  return [(expansion) => expansion.text += typed === "%%" ? "%" : typed, typed.length];
}

function readColor(rest: string, { out }: CommitStyle): [Step, number] | undefined {
  const [typed, word, when, spec] =
    /^%C(?:(red|green|blue|reset)|\((always,|auto,)?([^)]*)\))/.exec(rest) ?? [];
  if (!typed) return undefined;
  const isAuto = spec === "auto";
  const isOn = out.isColored || when === "always,";
  const sequence = isOn ? colorSequence(isAuto ? "reset" : word ?? spec) : "";
  return [(expansion) => {
    if (!isAuto || expansion.text !== "") expansion.text += sequence;
    if (isOn) expansion.isAutoColored = isAuto;
  }, typed.length];
}

function readLayout(rest: string, style: CommitStyle): [Step, number] | undefined {
  const [padding, align, bar, width, cut] =
    /^%(<|><|>>?)(\|?)\(\s*([-+]?\d+)\s*(?:,([lm]?trunc))?\)/.exec(rest) ?? [];
  if (padding) {
    // A negative position counts from the terminal's right edge.
    const columns = Number(width) + (bar && Number(width) < 0 ? style.terminalWidth() : 0);
    if (columns < 0 || Number(width) === 0) return undefined;
    const column = { width: columnCount(`${columns}`), align, cut, isPosition: bar !== "" };
    return [(expansion) => expansion.column = column, padding.length];
  }
  const [wrapping, ...numbers] = /^%w\((\d*)(?:,(\d*))?(?:,(\d*))?\)/.exec(rest) ?? [];
  if (!wrapping) return undefined;
  const [columns, firstIndent, indent] = numbers.map(columnCount);
  return [(expansion) => {
    finishWrap(expansion);
    expansion.wrap = { from: expansion.text.length, sizes: [columns, firstIndent, indent] };
  }, wrapping.length];
}

function columnCount(digits: string | undefined): number {
  enforceLimit("a width in the format", Number(digits ?? 0), MAX_COLUMNS);
  return Number(digits ?? 0);
}

/** After `%`, a `+` puts a newline before a value, a space a space, and `-` drops newlines before none. */
function readValue(rest: string, style: CommitStyle): [Step, number] | undefined {
  const [start, sign] = /^%([-+ ]?)/.exec(rest) ?? [];
  const found = start && readPlaceholder(rest.slice(start.length), style);
  if (!found) return undefined;
  return [(expansion) => {
    const text = valueInColumn(expansion, found.value, style);
    if (text !== "") expansion.text += (sign === "+" ? "\n" : sign === " " ? " " : "") + text;
    else if (sign === "-") {
      while (expansion.text.endsWith("\n")) expansion.text = expansion.text.slice(0, -1);
    }
  }, start.length + found.length];
}

function valueInColumn(expansion: Expansion, value: Value, { out }: CommitStyle): string {
  const text = value(expansion.entry, expansion.isAutoColored ? out.paint.bind(out) : UNPAINTED);
  const { column } = expansion;
  if (!column) return text;
  expansion.column = undefined;
  const line = expansion.text.slice(expansion.text.lastIndexOf("\n") + 1);
  const used = column.isPosition ? displayWidth(line) + expansion.margin : 0;
  let width = column.width - used;
  // `%>>` makes room for a long value by taking the spaces on its left.
  const needed = column.align === ">>" ? displayWidth(text) : -Infinity;
  for (; width < needed && expansion.text.endsWith(" "); width++) {
    expansion.text = expansion.text.slice(0, -1);
  }
  return fitToColumn(text, { ...column, width });
}

function finishWrap(expansion: Expansion): void {
  const { wrap, text } = expansion;
  if (wrap) {
    expansion.text = text.slice(0, wrap.from) + wrapText(text.slice(wrap.from), ...wrap.sizes);
  }
}
