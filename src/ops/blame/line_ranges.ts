/** The ranges of `-L`. Lines count from 1 here, as they are typed. */
import { GitsnapError } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { decodeText } from "../../base/text.ts";
import { compileRegex } from "../../format/pattern/posix_regex.ts";
import type { Span } from "../../history/blame/spans.ts";
import type { HeadingOf } from "../../history/diff/headings.ts";
import type { Lines } from "../../history/diff/lines/lines.ts";

const REGEX = String.raw`/(?:\\.|[^\\/])*/`;
const RANGE = new RegExp(String.raw`^(\^?)(-?\d+|${REGEX})?(?:,([-+]?\d+|${REGEX})?)?$`, "s");
const FUNCTION = /^(\^?):((?:\\.|[^\\:])+)$/s;

interface RangedFile {
  path: string;
  lines: Lines;
  headingOf: HeadingOf;
}

/** The lines that any of `ranges` covers, in order. Without ranges, the whole file. */
export function spansOfRanges(ranges: readonly string[], file: RangedFile): Span[] {
  const { count } = file.lines;
  let searchFrom = 1;
  const resolved = (ranges.length > 0 ? ranges : [""]).map((text) => {
    const [first, last] = functionRange(text, searchFrom, file) ??
      lineRange(text, searchFrom, file);
    searchFrom = Math.min(last, count) + 1;
    return { start: first - 1, end: searchFrom - 1 };
  });
  const spans: Span[] = [];
  for (const { start, end } of resolved.sort((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (last && start <= last.line + last.count) last.count = Math.max(last.count, end - last.line);
    else if (start < end) spans.push({ line: start, source: start, count: end - start });
  }
  return spans;
}

function lineRange(text: string, searchFrom: number, file: RangedFile): [number, number] {
  const { path, lines: { count } } = file;
  const [isValid, fromTop, start, end] = RANGE.exec(text) ?? [];
  if (isValid === undefined) {
    throw new GitsnapError("usage", `'${text}' is not a range of lines`, {
      hint: "Write it like 10,20 or 10,+5 or /start/,/end/ or :function.",
    });
  }
  const lineAt = (place: string, from: number) => {
    if (place.startsWith("/")) return findLine(file, place.slice(1, -1), from);
    if (Number(place) > 0) return Number(place);
    throw badRange(`invalid line number: ${place}`, "Lines count from 1.");
  };
  let first = start ? lineAt(start, fromTop ? 1 : searchFrom) : 0;
  let last = Infinity;
  if (/^[-+]/.test(end ?? "")) {
    if (Number(end) === 0) throw badRange("invalid empty range", "Ask for one line or more.");
    last = Math.max(1, first + Number(end) - Math.sign(Number(end)));
  } else if (end) last = lineAt(end, first + 1);
  if (last < first) [first, last] = [last, first];
  if ((start || end) && Math.max(first, 1) > count) {
    throw new GitsnapError("invalid_argument", `file ${path} has only ${counted(count, "line")}`);
  }
  return [Math.max(first, 1), last];
}

/** From the first function heading that fits the pattern up to the next heading. */
function functionRange(
  text: string,
  searchFrom: number,
  file: RangedFile,
): [number, number] | undefined {
  const [, fromTop, name] = FUNCTION.exec(text) ?? [];
  if (name === undefined) return undefined;
  const isHeading = (line: number) => file.headingOf(file.lines.bytes(line - 1)) !== undefined;
  const first = findLine(file, name, fromTop ? 1 : searchFrom, isHeading);
  let last = first;
  while (last < file.lines.count && !isHeading(last + 1)) last++;
  return [first, last];
}

function findLine(
  { lines }: RangedFile,
  source: string,
  from: number,
  accepts: (line: number) => boolean = () => true,
): number {
  const pattern = compileRegex(source, { syntax: "basic" });
  for (let line = from; line <= lines.count; line++) {
    const text = decodeText(lines.bytes(line - 1)).replace(/\n$/, "");
    if (pattern.test(text) && accepts(line)) return line;
  }
  throw badRange(
    `parameter '${source}' starting at line ${from}: no match`,
    "A search starts after the previous range; with ^ before it, at the top.",
  );
}

function badRange(problem: string, hint: string): GitsnapError {
  return new GitsnapError("invalid_argument", `-L ${problem}`, { hint });
}
