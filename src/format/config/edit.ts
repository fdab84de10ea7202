/** Changes to the text of a config file that keep its comments, order and line ends. */
import { GitsnapError } from "../../base/error.ts";
import { canonicalKey, type ConfigItem, parseConfig, parseConfigKey } from "./parse.ts";

type Splice = readonly [start: number, end: number, replacement: string];

type Section = { header: ConfigItem; end: number; previousEnd: number };

export class ConfigEditor {
  text: string;
  readonly #file: string;
  readonly #newline: string;

  constructor(text: string, file: string) {
    this.text = text;
    this.#file = file;
    this.#newline = text.includes("\r\n") ? "\r\n" : "\n";
  }

  values(key: string): (string | null)[] {
    return this.#variables(key).map((variable) => variable.value);
  }

  /** Makes `value` the only one of `key`, in place of those that `matches`, or of all. */
  set(key: string, value: string, matches?: (value: string | null) => boolean): this {
    const old = this.#variables(key, matches);
    if (old.length === 0) return this.add(key, value);
    const line = this.#variableLine(key, value);
    return this.#splice(old.map((item) => this.#linesOf(item, item === old.at(-1) ? line : "")));
  }

  /** Adds one more value, at the end of the key's last section. */
  add(key: string, value: string): this {
    const { section, subsection } = parseConfigKey(key);
    const name = sectionOf(key);
    const last = this.#items().findLast((item) => item.section === name);
    const header = last ? "" : sectionHeader(section, subsection) + this.#newline;
    const at = last ? this.#lineEnd(last) : this.text.length;
    // A last line that ends in a backslash would swallow the one that is added.
    const continues = at === this.text.length && /\\(\r?\n)?$/.test(this.text.slice(-3));
    const missing = Number(at > 0 && this.text[at - 1] !== "\n") + Number(continues);
    const lineBreak = this.#newline.repeat(missing);
    return this.#splice([[at, at, lineBreak + header + this.#variableLine(key, value)]]);
  }

  /** Removes the values that `matches`, or all, and a header that is left with nothing under it. */
  unset(key: string, matches?: (value: string | null) => boolean): this {
    const removed = this.#variables(key, matches);
    if (removed.length === 0) return this;
    this.#splice(removed.map((variable) => this.#linesOf(variable, "")));
    const emptySections = this.#sections(sectionOf(key)).filter(({ header, end, previousEnd }) =>
      !/[#;]/.test(this.text.slice(previousEnd, header.start)) &&
      this.text.slice(header.end, end).trim() === ""
    );
    return this.#splice(emptySections.map(({ header, end }) => [header.start, end, ""]));
  }

  /** `name` is `section` or `section.subsection`, in the letter case of the header, as git wants it. */
  hasSection(name: string): boolean {
    return this.#sectionsMatchingCase(name).length > 0;
  }

  removeSection(name: string): this {
    const sections = this.#sectionsMatchingCase(name);
    return this.#splice(sections.map(({ header, end }) => [header.start, end, ""]));
  }

  renameSection(name: string, newName: string): this {
    const { section, subsection } = parseConfigKey(`${newName}.x`);
    const renamed = sectionHeader(section, subsection);
    const sections = this.#sectionsMatchingCase(name);
    return this.#splice(sections.map(({ header }) => [header.start, header.end, renamed]));
  }

  #items(): ConfigItem[] {
    return parseConfig(this.text, this.#file);
  }

  #variables(
    key: string,
    matches: (value: string | null) => boolean = () => true,
  ): (ConfigItem & { kind: "variable" })[] {
    const wanted = canonicalKey(key);
    return this.#items().filter((item) => item.kind === "variable")
      .filter((variable) => variable.key === wanted && matches(variable.value));
  }

  #sections(name: string): Section[] {
    return this.#allSections().filter(({ header }) => header.section === name);
  }

  #sectionsMatchingCase(name: string): Section[] {
    const canonical = sectionOf(`${name}.x`);
    return this.#allSections().filter(({ header: { start, end, section } }) => {
      const [, word, quote] = /\[([^\s\]]*)\s*("?)/.exec(this.text.slice(start, end))!;
      return quote ? section === canonical && name.startsWith(`${word}.`) : name === word;
    });
  }

  #allSections(): Section[] {
    const headers = this.#items()
      .map((header, i, items) => ({ header, previousEnd: items[i - 1]?.end ?? 0 }))
      .filter(({ header }) => header.kind === "section");
    return headers
      .map((found, i) => ({ ...found, end: headers[i + 1]?.header.start ?? this.text.length }));
  }

  #lineEnd(item: ConfigItem): number {
    if (item.kind === "variable") return item.end;
    return item.end + (/^[ \t]*([#;].*)?\r?\n/.exec(this.text.slice(item.end))?.[0].length ?? 0);
  }

  #linesOf(variable: ConfigItem, replacement: string): Splice {
    let { start } = variable;
    while (this.text[start - 1] === " " || this.text[start - 1] === "\t") start--;
    const sharesHeaderLine = start > 0 && this.text[start - 1] !== "\n";
    return [start, variable.end, (sharesHeaderLine ? this.#newline : "") + replacement];
  }

  #variableLine(key: string, value: string): string {
    return `\t${parseConfigKey(key).name} = ${encodeValue(value)}${this.#newline}`;
  }

  /** `splices` are in order, and do not overlap. */
  #splice(splices: readonly Splice[]): this {
    const parts = splices.map(([start, , text], i) =>
      this.text.slice(splices[i - 1]?.[1] ?? 0, start) + text
    );
    this.text = parts.join("") + this.text.slice(splices.at(-1)?.[1] ?? 0);
    return this;
  }
}

function sectionOf(key: string): string {
  return canonicalKey(key).replace(/\.[^.]*$/, "");
}

function sectionHeader(section: string, subsection: string | undefined): string {
  if (subsection === undefined) return `[${section}]`;
  return `[${section} "${subsection.replace(/["\\]/g, "\\$&")}"]`;
}

function encodeValue(value: string): string {
  if (value.includes("\0")) {
    throw new GitsnapError("invalid_argument", "a config value cannot hold a NUL byte");
  }
  const escaped = value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\t", "\\t");
  return /^ | $|[#;\r]/.test(value) ? `"${escaped}"` : escaped;
}
