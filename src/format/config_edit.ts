/** Changes to the text of a config file that keep its comments, order and line ends. */
import { GitsnapError } from "../base/error.ts";
import { canonicalKey, type ConfigItem, parseConfig, parseConfigKey } from "./config.ts";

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
    const last = this.#variables(key, matches).at(-1);
    if (!last) return this.add(key, value);
    const line = this.#variableLine(key, value);
    for (const variable of this.#variables(key, matches).reverse()) {
      this.#replaceLines(variable, variable.start === last.start ? line : "");
    }
    return this;
  }

  /** Adds one more value, at the end of the key's last section. */
  add(key: string, value: string): this {
    const { section, subsection } = parseConfigKey(key);
    const name = sectionOf(key);
    const last = this.#items().findLast((item) => item.section === name);
    const header = last ? "" : sectionHeader(section, subsection) + this.#newline;
    const at = last ? this.#lineEnd(last) : this.text.length;
    const lineBreak = at === 0 || this.text[at - 1] === "\n" ? "" : this.#newline;
    this.#splice(at, at, lineBreak + header + this.#variableLine(key, value));
    return this;
  }

  /** Removes the values that `matches`, or all, and a header that is left with nothing under it. */
  unset(key: string, matches?: (value: string | null) => boolean): this {
    const doomed = this.#variables(key, matches);
    for (const variable of doomed.reverse()) this.#replaceLines(variable, "");
    if (doomed.length === 0) return this;
    for (const { header, end } of this.#sections(sectionOf(key)).reverse()) {
      const isCommented = /^\s*[#;]/.test(
        this.text.slice(0, header.start).trimEnd().split("\n").pop()!,
      );
      const isEmpty = this.text.slice(header.end, end).trim() === "";
      if (isEmpty && !isCommented) this.#splice(header.start, end, "");
    }
    return this;
  }

  /** `name` is `section` or `section.subsection`. */
  hasSection(name: string): boolean {
    return this.#sections(sectionOf(`${name}.x`)).length > 0;
  }

  removeSection(name: string): this {
    for (const { header, end } of this.#sections(sectionOf(`${name}.x`)).reverse()) {
      this.#splice(header.start, end, "");
    }
    return this;
  }

  renameSection(name: string, newName: string): this {
    const { section, subsection } = parseConfigKey(`${newName}.x`);
    for (const { header } of this.#sections(sectionOf(`${name}.x`)).reverse()) {
      this.#splice(header.start, header.end, sectionHeader(section, subsection));
    }
    return this;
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

  #sections(name: string): { header: ConfigItem; end: number }[] {
    const headers = this.#items().filter((item) => item.kind === "section");
    return headers.map((header, i) => ({ header, end: headers[i + 1]?.start ?? this.text.length }))
      .filter(({ header }) => header.section === name);
  }

  #lineEnd(item: ConfigItem): number {
    if (item.kind === "variable") return item.end;
    return item.end + (/^[ \t]*([#;].*)?\r?\n/.exec(this.text.slice(item.end))?.[0].length ?? 0);
  }

  #replaceLines(variable: ConfigItem, replacement: string): void {
    let { start } = variable;
    while (this.text[start - 1] === " " || this.text[start - 1] === "\t") start--;
    const sharesHeaderLine = start > 0 && this.text[start - 1] !== "\n";
    this.#splice(start, variable.end, (sharesHeaderLine ? this.#newline : "") + replacement);
  }

  #variableLine(key: string, value: string): string {
    return `\t${parseConfigKey(key).name} = ${encodeValue(value)}${this.#newline}`;
  }

  #splice(start: number, end: number, replacement: string): void {
    this.text = this.text.slice(0, start) + replacement + this.text.slice(end);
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
