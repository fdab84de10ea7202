/** `--format` with placeholders: the ones that arrange text. `placeholders.ts` has the values. */
import { enforceLimit } from "../../base/limits.ts";
import { colorSequence } from "../../format/config/color.ts";
import { displayWidth } from "../width.ts";
import { type Column, fitToColumn, wrapText } from "./columns.ts";
import { UNPAINTED } from "./decoration_text.ts";
import { type PrintedEntry, readPlaceholder, type Value } from "./placeholders.ts";
import type { CommitStyle } from "./style.ts";

const MAX_COLUMNS = 16 * 1024;

/** One commit's text in the making. */
interface Draft {
  entry: PrintedEntry;
  text: string;
  /** How wide the graph on the left is. */
  margin: number;
  /** Set by `%C(auto)`: values bring their own colours. */
  isAutoColored?: boolean;
  /** For the next value. With `isPosition` its width counts from the start of the line. */
  column?: Column & { isPosition: boolean };
  wrap?: { from: number; sizes: [width: number, firstIndent: number, indent: number] };
}

type Step = (draft: Draft) => void;

/** What is no placeholder stays as it is written, as in git. */
export function compileTemplate(
  style: CommitStyle,
): (entry: PrintedEntry, margin: number) => string {
  const steps: Step[] = [];
  for (let rest = style.template; rest !== "";) {
    const [step, length] = readColor(rest, style) ?? readLayout(rest) ?? readValue(rest, style) ??
      readLiteral(rest);
    steps.push(step);
    rest = rest.slice(length);
  }
  return (entry, margin) => {
    const draft: Draft = { entry, text: "", margin };
    for (const step of steps) step(draft);
    finishWrap(draft);
    return draft.text;
  };
}

function readLiteral(rest: string): [Step, number] {
  const [typed] = /^(%%|.[^%]*)/s.exec(rest)!;
  return [(draft) => draft.text += typed === "%%" ? "%" : typed, typed.length];
}

function readColor(rest: string, { out }: CommitStyle): [Step, number] | undefined {
  const [typed, word, when, spec] =
    /^%C(?:(red|green|blue|reset)|\((always,|auto,)?([^)]*)\))/.exec(rest) ?? [];
  if (!typed) return undefined;
  const isAuto = spec === "auto";
  const isOn = out.isColored || when === "always,";
  const sequence = isOn ? colorSequence(isAuto ? "reset" : word ?? spec) : "";
  return [(draft) => {
    if (!isAuto || draft.text !== "") draft.text += sequence;
    if (isOn) draft.isAutoColored = isAuto;
  }, typed.length];
}

function readLayout(rest: string): [Step, number] | undefined {
  const [padding, align, bar, width, cut] =
    /^%(<|><|>>?)(\|?)\(\s*(\d+)(?:,([lm]?trunc))?\)/.exec(rest) ?? [];
  if (padding) {
    const column = { width: columnCount(width), align, cut, isPosition: bar !== "" };
    return [(draft) => draft.column = column, padding.length];
  }
  const [wrapping, ...numbers] = /^%w\((\d*)(?:,(\d*))?(?:,(\d*))?\)/.exec(rest) ?? [];
  if (!wrapping) return undefined;
  const [columns, firstIndent, indent] = numbers.map(columnCount);
  return [(draft) => {
    finishWrap(draft);
    draft.wrap = { from: draft.text.length, sizes: [columns, firstIndent, indent] };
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
  return [(draft) => {
    const text = valueInColumn(draft, found.value, style);
    if (text !== "") draft.text += (sign === "+" ? "\n" : sign === " " ? " " : "") + text;
    else if (sign === "-") {
      while (draft.text.endsWith("\n")) draft.text = draft.text.slice(0, -1);
    }
  }, start.length + found.length];
}

function valueInColumn(draft: Draft, value: Value, { out }: CommitStyle): string {
  const text = value(draft.entry, draft.isAutoColored ? out.paint.bind(out) : UNPAINTED);
  const { column } = draft;
  if (!column) return text;
  draft.column = undefined;
  const line = draft.text.slice(draft.text.lastIndexOf("\n") + 1);
  const used = column.isPosition ? displayWidth(line) + draft.margin : 0;
  return fitToColumn(text, { ...column, width: column.width - used });
}

function finishWrap(draft: Draft): void {
  const { wrap, text } = draft;
  if (wrap) draft.text = text.slice(0, wrap.from) + wrapText(text.slice(wrap.from), ...wrap.sizes);
}
