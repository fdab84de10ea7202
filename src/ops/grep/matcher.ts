import { compileRegex, type RegexOptions } from "../../format/pattern/posix_regex.ts";
import type { Match, Pattern } from "../../format/pattern/regex_machine.ts";
import type { GrepOptions, GrepPattern } from "./types.ts";

interface Term {
  fits(line: string): boolean;
  /** Whether some line of `text` may fit. */
  mayFit(text: string): boolean;
}

/** Tests lines against the patterns of a search, and finds the parts that fit. */
export class LineMatcher {
  /** The alternatives, each of which `allMatch` wants to find. */
  readonly terms: readonly Term[];
  /** Whether the patterns are valid UTF-8, so that invalid bytes in a text cannot be what fits. */
  isWellFormed = true;
  readonly #patterns: Pattern[] = [];
  readonly #options: GrepOptions;
  readonly #regexOptions: RegexOptions;

  constructor(options: GrepOptions, syntax: RegexOptions["syntax"]) {
    this.#options = options;
    this.#regexOptions = { syntax, ignoreCase: options.ignoreCase };
    this.terms = options.patterns
      .flatMap<GrepPattern>((each) => typeof each === "string" ? each.split("\n") : [each])
      .map((pattern) => this.#compile(pattern));
  }

  isMatch(line: string): boolean {
    return this.terms.some((term) => term.fits(line)) === !this.#options.invert;
  }

  /** A quick test of many lines at once: where it says no, none is a match. */
  mayMatch(text: string): boolean {
    return this.#options.invert || this.terms.some((term) => term.mayFit(text));
  }

  /** What any pattern fits, from left to right. An empty match ends the list. */
  matchesIn(line: string): Match[] {
    const matches: Match[] = [];
    let next = this.#patterns.map((pattern) => this.#find(pattern, line, 0));
    for (;;) {
      const [first] = next.filter((match) => match !== undefined)
        .sort((a, b) => a[0] - b[0] || b[1] - a[1]);
      if (!first) return matches;
      matches.push(first);
      const [start, end] = first;
      if (start === end) return matches;
      next = next.map((match, i) =>
        match && match[0] < end ? this.#find(this.#patterns[i], line, end) : match
      );
    }
  }

  #compile(given: GrepPattern): Term {
    if (typeof given === "string") {
      if (given.includes("\n")) return this.#compile({ or: given.split("\n") });
      const pattern = compileRegex(given, this.#regexOptions);
      this.#patterns.push(pattern);
      this.isWellFormed &&= given.isWellFormed();
      const { wholeWords } = this.#options;
      return {
        fits: (line) => pattern.test(line) && (!wholeWords || !!this.#find(pattern, line, 0)),
        mayFit: pattern.mayMatch,
      };
    }
    if ("not" in given) {
      const { fits } = this.#compile(given.not);
      return { fits: (line) => !fits(line), mayFit: () => true };
    }
    const [parts, join] = "and" in given
      ? [given.and, "every"] as const
      : [given.or, "some"] as const;
    const terms = parts.map((part) => this.#compile(part));
    return {
      fits: (line) => terms[join]((term) => term.fits(line)),
      mayFit: (text) => terms[join]((term) => term.mayFit(text)),
    };
  }

  #find(pattern: Pattern, line: string, from: number): Match | undefined {
    const isInWord = (at: number) => /\w/.test(line[at] ?? "");
    while (from <= line.length) {
      const match = pattern.find(line, from);
      if (!match || !this.#options.wholeWords) return match;
      const [start, end] = match;
      if (start < end && !isInWord(start - 1) && !isInWord(end)) return match;
      from = start + (line.codePointAt(start)! > 0xffff ? 2 : 1);
      while (isInWord(from - 1)) from++;
    }
  }
}
