/** `column.ui`: a list of names in columns, for `branch`, `tag` and the untracked files of `status`. */
import { badValue, stringValue } from "../store/config/config.ts";
import { type Flag, usageError } from "./flags.ts";
import type { Session } from "./session.ts";
import { displayWidth } from "./width.ts";

export const COLUMN_FLAG = {
  value: "style",
  implied: "always",
  negated: "never",
  help: "List names in columns, in the words of column.ui",
} as const satisfies Flag;

const WORDS = ["always", "never", "auto", "column", "row", "plain", "dense", "nodense"];

export interface Columns {
  width: number;
  fillsRows: boolean;
  /** Each column is as wide as its own names, and not as the widest of all. */
  isDense: boolean;
}

/** The layout that `--column` and the settings ask for, or `undefined` for one name on a line. */
export function chooseColumns(
  session: Session,
  command: "branch" | "status" | "tag",
  flag: string | undefined,
): Columns | undefined {
  const read = (text: string, refuse: () => never) => {
    const words = text.split(/[\s,]+/).filter(Boolean);
    if (words.some((word) => !WORDS.includes(word))) refuse();
    // A layout implies `always`, unless the same value says otherwise.
    return /column|row|plain/.test(text) ? ["always", ...words] : words;
  };
  const words = session.config.entries
    .filter(({ key }) => key === "column.ui" || key === `column.${command}`)
    .flatMap((entry) => read(stringValue(entry), () => badValue(entry, WORDS.join(", "))));
  if (flag !== undefined) {
    words.push(
      "always",
      ...read(flag, () => {
        throw usageError(`option '--column' takes ${WORDS.join(", ")}, not '${flag}'`);
      }),
    );
  }
  const last = (...choices: string[]) => words.findLast((word) => choices.includes(word));
  const when = last("always", "never", "auto");
  const layout = last("column", "row", "plain");
  const isOn = when === "always" || (when === "auto" && session.out.isTerminal);
  if (!isOn || layout === "plain") return undefined;
  const isDense = last("dense", "nodense") === "dense";
  return { width: session.width - 1, fillsRows: layout === "row", isDense };
}

/** The lines of the table, with at least `gap` spaces between two cells. */
export function inColumns(
  cells: readonly string[],
  { width, fillsRows, isDense }: Columns,
  gap: number,
): string[] {
  if (cells.length === 0) return [];
  const sizes = cells.map((cell) => displayWidth(cell) + gap);
  const widest = sizes.reduce((a, b) => Math.max(a, b));
  let columns = Math.max(1, Math.floor(width / widest));
  let rows = Math.ceil(cells.length / columns);
  function widthsOf(rows: number, columns: number): number[] {
    const widths = new Array(columns).fill(isDense ? 0 : widest);
    sizes.forEach((size, i) => {
      const column = fillsRows ? i % columns : Math.floor(i / rows);
      widths[column] = Math.max(widths[column], size);
    });
    return widths;
  }
  while (isDense && rows > 1) {
    const more = Math.ceil(cells.length / (rows - 1));
    if (widthsOf(rows - 1, more).reduce((a, b) => a + b) > width) break;
    [rows, columns] = [rows - 1, more];
  }
  const widths = widthsOf(rows, columns);
  return Array.from(
    { length: rows },
    (_, row) =>
      widths.map((_, column) => fillsRows ? row * columns + column : column * rows + row)
        .filter((i) => i < cells.length)
        .map((i, column, { length }) =>
          cells[i] + " ".repeat(column === length - 1 ? 0 : widths[column] - sizes[i] + gap)
        ).join(""),
  );
}
