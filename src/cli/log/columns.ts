/** Text as a terminal lays it out: padding, cutting and wrapping by columns. */
import { displayWidth, withoutColors } from "../width.ts";

export interface Column {
  width: number;
  /** Where the text stands: `<` left, `>` right, `><` in the middle. */
  align: string;
  /** Where text that is too long is cut, if it is. */
  cut?: string;
}

export function fitToColumn(text: string, { width, align, cut }: Column): string {
  const spare = width - displayWidth(text);
  if (spare >= 0) {
    const before = align === "<" ? 0 : align === "><" ? spare >> 1 : spare;
    return " ".repeat(before) + text + " ".repeat(spare - before);
  }
  if (!cut) return text;
  const characters = [...withoutColors(text)];
  const head = cut === "trunc" ? width - 2 : cut === "ltrunc" ? 0 : (width >> 1) - 1;
  const tail = leading(characters.toReversed(), width - 2 - head).reverse();
  return `${leading(characters, head).join("")}..${tail.join("")}`;
}

function leading(characters: string[], width: number): string[] {
  return characters.slice(0, characters.findIndex((each) => (width -= displayWidth(each)) < 0));
}

/** Breaks lines at spaces, and joins those that only a newline parts. Width 0 only indents. */
export function wrapText(text: string, width: number, firstIndent: number, indent: number): string {
  if (width === 0) {
    return text.replace(
      /[^\n]*\n|[^\n]+/g,
      (line, at) => " ".repeat(at ? indent : firstIndent) + line,
    );
  }
  const joined = text.replace(/(?<!\n)\n(?=[A-Za-z0-9])/g, " ");
  return joined.split("\n").map((line, i) =>
    line && wrapLine(line, width, i === 0 ? firstIndent : indent, indent)
  ).join("\n");
}

function wrapLine(line: string, width: number, firstIndent: number, indent: number): string {
  let wrapped = " ".repeat(firstIndent);
  let column = firstIndent;
  line.split(/(?= )/).forEach((word, i) => {
    const breaks = i > 0 && column + displayWidth(word) > width;
    wrapped += breaks ? `\n${" ".repeat(indent)}${word.slice(1)}` : word;
    column = (breaks ? indent - 1 : column) + displayWidth(word);
  });
  return wrapped;
}
