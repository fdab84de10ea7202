import { concat } from "@std/bytes/concat";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeForSearch, decodeText, encodeText } from "../../base/text.ts";
import { plainHeading } from "../../history/diff/headings.ts";
import { looksBinary } from "../../history/diff/lines/lines.ts";
import type { SearchedFile } from "./files.ts";
import type { LineMatcher } from "./matcher.ts";
import type { GrepFile, GrepLine, GrepOptions } from "./types.ts";

/** What there is to report about one file, if anything. */
export async function searchFile(
  file: SearchedFile,
  matcher: LineMatcher,
  options: GrepOptions,
): Promise<Omit<GrepFile, "path"> | undefined> {
  const { report = "lines", binary } = options;
  const content = await file.read();
  const isWhole = content instanceof Uint8Array;
  const isRuledOut = isWhole && !matcher.mayMatch(decodeForSearch(content, matcher.isWellFormed));
  if (!content || (isRuledOut && report !== "without")) return undefined;

  const driver = await file.driver?.();
  let isBinary = binary === "text" ? false : driver?.isBinary;
  const decode = (bytes: Uint8Array) =>
    isBinary ? decodeForSearch(bytes, matcher.isWellFormed) : decodeText(bytes);
  let search: LineSearch | undefined;
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of isWhole ? [content] : content) {
    isBinary ??= looksBinary(chunk);
    if (isBinary && binary === "skip") return undefined;
    search ??= new LineSearch(matcher, options, !isBinary && report === "lines", driver?.headingOf);
    if (isRuledOut || search.isDone) break;
    // A binary file may have no newline at all, and a match seldom crosses a NUL.
    const end = isWhole ? chunk.length : (chunk.lastIndexOf(0x0a) + 1 || chunk.lastIndexOf(0) + 1);
    if (end > 0) search.add(decode(concat([rest, chunk.subarray(0, end)])));
    rest = concat([end > 0 ? new Uint8Array() : rest, chunk.subarray(end)]);
    enforceLimit(`the length of a line in '${file.path}'`, rest.length, LIMITS.textFile);
  }
  search?.add(decode(rest));

  const count = search?.count ?? 0;
  if ((count > 0) === (report === "without")) return undefined;
  return {
    ...isBinary && { binary: true },
    ...(report === "lines" || report === "count") && { count },
    ...report === "lines" && !isBinary && { lines: search!.lines },
  };
}

type SeenLine = Pick<GrepLine, "line" | "text">;

/** Goes through the lines of one file, and keeps the matches with their context. */
class LineSearch {
  readonly lines: GrepLine[] = [];
  readonly #matcher: LineMatcher;
  readonly #options: GrepOptions;
  readonly #keepsLines: boolean;
  readonly #isHeading: (text: string) => boolean;
  readonly #maxCount: number;
  /** With `allMatch`, the terms that no line has fitted yet. */
  #missing: LineMatcher["terms"];
  /** The latest lines that were not kept: the context for the next match. */
  #passed: SeenLine[] = [];
  #heading: SeenLine | undefined;
  #contextLeft = 0;
  #count = 0;
  #line = 0;

  constructor(
    matcher: LineMatcher,
    options: GrepOptions,
    keepsLines: boolean,
    headingOf = plainHeading,
  ) {
    const { report, maxCount = Infinity } = options;
    this.#matcher = matcher;
    this.#options = options;
    this.#keepsLines = keepsLines;
    this.#isHeading = (text) => headingOf(encodeText(text)) !== undefined;
    this.#maxCount = report === "with" || report === "without" ? Math.min(1, maxCount) : maxCount;
    this.#missing = options.allMatch ? matcher.terms : [];
  }

  get count(): number {
    return this.#missing.length > 0 ? 0 : this.#count;
  }

  get isDone(): boolean {
    return this.#count >= this.#maxCount && this.#contextLeft === 0 && this.#missing.length === 0;
  }

  /** Takes the next whole lines. */
  add(block: string): void {
    for (let start = 0; start < block.length && !this.isDone;) {
      const newline = block.indexOf("\n", start);
      const end = newline < 0 ? block.length : newline;
      this.#addLine(block.slice(start, end));
      start = end + 1;
    }
  }

  #addLine(text: string): void {
    const { before = 0, after = 0, showFunction } = this.#options;
    const line = ++this.#line;
    if (this.#missing.length > 0) this.#missing = this.#missing.filter((term) => !term.fits(text));
    const isMatch = this.#count < this.#maxCount && this.#matcher.isMatch(text);
    if (isMatch) this.#count++;
    if (!this.#keepsLines) return;
    if (isMatch) {
      this.#keepWhatLeadsUp();
      this.#keep({ line, text }, "match");
      this.#contextLeft = after;
    } else if (this.#contextLeft > 0) {
      this.#keep({ line, text }, "context");
      this.#contextLeft--;
    } else {
      if (showFunction && this.#isHeading(text)) this.#heading = { line, text };
      if (before > 0 && this.#passed.push({ line, text }) > 2 * before) {
        this.#passed.splice(0, before);
      }
    }
  }

  #keepWhatLeadsUp(): void {
    const context = this.#passed.splice(0).slice(-(this.#options.before ?? 0));
    const heading = this.#heading;
    if (heading && heading.line < (context[0]?.line ?? Infinity)) context.unshift(heading);
    for (const seen of context) {
      this.#keep(seen, seen.line === heading?.line ? "function" : "context");
    }
    this.#heading = undefined;
  }

  #keep({ line, text }: SeenLine, kind: GrepLine["kind"]): void {
    this.lines.push({ line, kind, text, matches: this.#matcher.matchesIn(text) });
  }
}
