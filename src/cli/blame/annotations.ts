/** The format of `blame` for people: each line after its commit, author, date and number. */
import { byteLength } from "../../base/text.ts";
import { dateFormatter } from "../../format/date/display.ts";
import type { BlameHunk } from "../../ops/blame/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Session } from "../session.ts";
import { displayWidth } from "../width.ts";
import { marksLines } from "./porcelain.ts";

export interface AnnotationStyle {
  /** The digits of an id, besides the column for a boundary's mark. 0 keeps ids whole. */
  abbrev?: number;
  date: string;
  blanksBoundary?: boolean;
  showsPath?: boolean;
  showsOriginalLine?: boolean;
  showsEmail?: boolean;
  hidesAuthor?: boolean;
}

/** The width of git's date column. For other styles it is that of the first day of 1970. */
const DATE_WIDTHS: Readonly<Record<string, number>> = {
  "default": 30,
  "local": 30,
  "human": 16,
  "iso-strict": 25,
  "iso8601-strict": 25,
  "relative": 22,
  "rfc": 31,
  "rfc2822": 31,
};

export async function printAnnotations(
  session: Session,
  hunks: readonly BlameHunk[],
  style: AnnotationStyle,
): Promise<void> {
  const widest = (measure: (hunk: BlameHunk) => number) =>
    hunks.reduce((most, hunk) => Math.max(most, measure(hunk)), 0);
  const nameOf = ({ author }: BlameHunk) => style.showsEmail ? `<${author.email}>` : author.name;
  const formatDate = dateFormatter(style.date);
  const { zeroOid } = session.repo.hash;
  const ids = new ShortIds(session.repo);
  const digits = style.abbrev ?? widest(({ oid }) => ids.shorten(oid).length);
  const widths = {
    id: digits === 0 ? zeroOid.length : Math.min(Math.max(digits, 4) + 1, zeroOid.length),
    path: widest(({ path }) => byteLength(path)),
    name: widest((hunk) => displayWidth(nameOf(hunk))),
    date: DATE_WIDTHS[style.date.replace(/-local$/, "")] ??
      formatDate({ timestamp: 0, timezone: "+0000" }).length,
    originalLine: widest(({ originalLine, lines }) => `${originalLine + lines.length - 1}`.length),
    line: widest(({ line, lines }) => `${line + lines.length - 1}`.length),
  };
  await session.reportEach(hunks, (hunk, out) => {
    const isBlank = hunk.boundary && style.blanksBoundary;
    const marks = (hunk.boundary && !isBlank ? "^" : "") +
      (hunk.unblamable && marksLines(session, "unblamable") ? "*" : "") +
      (hunk.ignored && marksLines(session, "ignored") ? "?" : "");
    const id = (marks + (isBlank ? "" : hunk.oid)).slice(0, widths.id).padEnd(widths.id);
    const path = style.showsPath
      ? ` ${hunk.path}${" ".repeat(widths.path - byteLength(hunk.path))}`
      : "";
    const name = nameOf(hunk) + " ".repeat(widths.name - displayWidth(nameOf(hunk)));
    const date = formatDate(hunk.author).padEnd(widths.date).padStart(10);
    const author = style.hidesAuthor ? "" : ` (${name} ${date}`;
    hunk.lines.forEach((text, i) => {
      const original = style.showsOriginalLine
        ? ` ${`${hunk.originalLine + i}`.padStart(widths.originalLine)}`
        : "";
      const line = `${hunk.line + i}`.padStart(widths.line);
      out.write(`${id}${path}${original}${author} ${line}) ${text}`);
      if (!text.endsWith("\n")) out.line();
    });
  });
}
