/**
 * Config files:
 *
 *     [section]                  # or ; starts a comment
 *         name = some "quoted ; part" and \t escapes \
 *                that go on over lines
 *     [section "Subsection"]
 *         name                   no value, which reads as true
 *
 * Section and variable names ignore case; subsections do not.
 *
 * This file parses such text, its keys and its values. `edit.ts` changes the text in place, by the
 * offsets that the parser records, and `color.ts` reads the values of `color.*`.
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";

/** A header or a variable, with its place in the text so that an edit can leave the rest alone. */
export type ConfigItem =
  & { start: number; end: number; section: string }
  & ({ kind: "section" } | { kind: "variable"; key: string; value: string | null });

const BLANK_OR_COMMENT = /[ \t\r\n]+|[#;][^\n]*/y;
const SECTION = /\[(?!\])([a-z0-9.-]*)(?:[ \t]+"((?:[^"\\\n]|\\[^\n]){0,65536})")?\]/iy;
const NAME = /([a-z][a-z0-9-]*)[ \t]*(?:(=)|\r?\n|$)/iy;
const ORDINARY = /[^ \t\r\n"\\#;]*/y;
const INVISIBLE = /(?![ \t\r])[\p{Cc}\p{Cf}\p{Zs}]/u;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", b: "\b", "\\": "\\", '"': '"' };

export function parseConfig(text: string, file: string): ConfigItem[] {
  const items: ConfigItem[] = [];
  let at = 0;
  let section = "";

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function fail(problem: string): never {
    let line = 1;
    let start = 0;
    for (let i = 0; i < at; i++) if (text[i] === "\n") [line, start] = [line + 1, i + 1];
    const invisible = INVISIBLE.exec(text.slice(start).split("\n", 1)[0])?.[0].codePointAt(0);
    const code = invisible?.toString(16).toUpperCase().padStart(4, "0");
    throw new GitsnapError("bad_config", `bad config line ${line} in file ${file}: ${problem}`, {
      hint: `Correct or remove that line.${
        code ? ` It holds the invisible character U+${code}.` : ""
      }`,
      data: { path: file, line },
    });
  }

  function takeValue(): string {
    let value = "";
    let spaces = "";
    let isQuoted = false;
    while (at < text.length && !take(/\r?\n/y)) {
      enforceLimit(
        "the length of a config value",
        value.length + spaces.length,
        LIMITS.configValue,
      );
      const character = text[at++];
      if (!isQuoted && (character === "#" || character === ";")) take(/[^\n]*/y);
      else if (!isQuoted && " \t\r".includes(character)) spaces += value === "" ? "" : character;
      else {
        value += spaces;
        spaces = "";
        if (character === '"') isQuoted = !isQuoted;
        else if (character !== "\\") value += character + take(ORDINARY)![0];
        else if (!take(/\r?\n|$/y)) {
          value += ESCAPES[text[at++]] ?? fail("write a backslash as \\\\");
        }
      }
    }
    enforceLimit("the length of a config value", value.length, LIMITS.configValue);
    if (!isQuoted) return value.split("\0", 1)[0];
    at--;
    fail("a quote is not closed");
  }

  // Git would read such a file as one line, and so as one long value.
  if (!text.includes("\n") && /\]\r./.test(text)) {
    fail("lines must end in LF or CRLF, not CR alone");
  }
  while (at < text.length) {
    if (take(BLANK_OR_COMMENT)) continue;
    enforceLimit("the number of config entries", items.length + 1, LIMITS.configEntries);
    const start = at;
    if (text[at] === "[") {
      const [, name, subsection] = take(SECTION) ?? fail("the section header is malformed");
      section = name.toLowerCase();
      if (subsection !== undefined) section += `.${subsection.replace(/\\(.)/gs, "$1")}`;
      items.push({ kind: "section", section, start, end: at });
    } else {
      const [, name, equals] = take(NAME) ?? fail("expected 'name = value'");
      const key = (section && `${section}.`) + name.toLowerCase();
      const value = equals ? takeValue() : null;
      items.push({ kind: "variable", section, key, value, start, end: at });
    }
  }
  return items;
}

export interface ConfigKey {
  section: string;
  subsection?: string;
  name: string;
}

/** Splits `section[.subsection].name`, keeping the letter case as typed. */
export function parseConfigKey(key: string): ConfigKey {
  const match = /^([a-z0-9-]+)(?:\.([^\n\0]*))?\.([a-z][a-z0-9-]*)$/i.exec(key);
  if (match) return { section: match[1], subsection: match[2], name: match[3] };
  throw new GitsnapError("invalid_argument", `invalid config key: ${key}`, {
    hint: "A key looks like 'section.name' or 'section.subsection.name'.",
    data: { key },
  });
}

/** The spelling under which a key is looked up. */
export function canonicalKey(key: string): string {
  const { section, subsection, name } = parseConfigKey(key);
  const middle = subsection === undefined ? "." : `.${subsection}.`;
  return section.toLowerCase() + middle + name.toLowerCase();
}

export function parseBoolean(value: string | null): boolean | undefined {
  if (value === null || /^(true|yes|on)$/i.test(value)) return true;
  if (/^(false|no|off|)$/i.test(value)) return false;
  const number = parseInteger(value);
  return number === undefined ? undefined : number !== 0;
}

/** A decimal, octal or hexadecimal number, scaled by a `k`, `m` or `g` after it. */
export function parseInteger(value: string | null): number | undefined {
  const match = /^\s*([+-]?)(0x[0-9a-f]+|0[0-7]*|[1-9]\d*)([kmg]?)$/i.exec(value ?? "");
  if (!match) return undefined;
  const [, sign, digits, unit] = match;
  const amount = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  return (sign === "-" ? -amount : amount) *
    1024 ** ["", "k", "m", "g"].indexOf(unit.toLowerCase());
}
