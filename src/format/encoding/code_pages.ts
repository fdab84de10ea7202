/**
 * Legacy encodings. `TextDecoder` reads them as browsers do, and is corrected where iconv, and so
 * git, reads a name otherwise. Nothing in the runtime writes them, so the decoder is inverted.
 */
import { ByteWriter } from "../../base/byte_writer.ts";
import type { Encoding } from "./types.ts";

/** Names that iconv knows and `TextDecoder` does not. */
const ALIASES: Record<string, string> = {
  "CP874": "windows-874",
  "CP932": "windows-31j",
  "CP936": "gbk",
  "CP949": "euc-kr",
  "CP950": "big5",
  "EUCJP": "euc-jp",
  "EUCKR": "euc-kr",
  "LATIN-1": "latin1",
  "LATIN9": "iso-8859-15",
  "LATIN-9": "iso-8859-15",
};

type Corrections = readonly [browser: string, iconv: string];

/** Found by comparing both decoders on every sequence of one and two bytes, with glibc's iconv. */
const JIS: Corrections = ["\uff5e\u2225\uff0d\uffe0\uffe1\uffe2", "\u301c\u2016\u2212\xa2\xa3\xac"];
const CORRECTIONS: readonly [name: RegExp, Corrections][] = [
  [/^(SHIFT.JIS|SJIS|MS_KANJI)$/, [`\\~${JIS[0]}`, `\xa5\u203e${JIS[1]}`]],
  [/^EUC-?JP$/, JIS],
  [/^GB2312$/, ["\xb7\u2014", "\u30fb\u2015"]],
  [/^KOI8-U$/, ["\u045e\u040e", "\u255d\u256c"]],
  [/^MAC(INTOSH)?$/, ["\u2206\uf8ff", "\u0394\ue01e"]],
];

const MULTI_BYTE = ["shift_jis", "euc-jp", "euc-kr", "gbk", "gb18030", "big5"];

export function codePage(name: string): Encoding | undefined {
  const label = ALIASES[name] ?? name;
  const family = familyOf(label);
  // ISO-2022-JP has states, which a table of characters cannot invert.
  if (!family || family.startsWith("utf-") || family === "iso-2022-jp") return undefined;
  const decoder = new TextDecoder(label, { fatal: true });
  const corrections = correctionsFor(name, decoder);
  const isAsciiOnly = name.endsWith("ASCII");

  function decode(data: Uint8Array): string | undefined {
    if (isAsciiOnly && data.some((byte) => byte >= 0x80)) return undefined;
    try {
      const text = decoder.decode(data);
      if (corrections.size === 0) return text;
      return text.replace(/[\\~\x80-\uffff]/g, (it) => corrections.get(it) ?? it);
    } catch {
      return undefined;
    }
  }

  let table: Map<string, Uint8Array> | undefined;
  function encode(text: string): Uint8Array | undefined {
    table ??= invert(family!, decode);
    const data = new ByteWriter(text.length);
    for (const character of text) {
      const point = character.codePointAt(0)!;
      if (point < 0x80) data.byte(point);
      else {
        const bytes = table.get(character) ??
          (family === "gb18030" && point > 0xffff && fourBytes(point - 0x10000 + 189_000));
        if (!bytes) return undefined;
        data.bytes(bytes);
      }
    }
    return data.finish();
  }
  return { decode, encode, mayBeAmbiguous: MULTI_BYTE.includes(family) };
}

function familyOf(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function correctionsFor(name: string, decoder: TextDecoder): Map<string, string> {
  // Browsers take ISO-8859-1, -9 and -11 for Windows code pages, which have letters for controls.
  if (decoder.encoding.startsWith("windows-") && /^(ISO|L)/.test(name)) {
    return new Map(
      range(0x80, 0x9f).map((it) => [decoder.decode(Uint8Array.of(it)), String.fromCharCode(it)]),
    );
  }
  const [from, to] = CORRECTIONS.find(([names]) => names.test(name))?.[1] ?? ["", ""];
  return new Map([...from].map((character, i) => [character, to[i]]));
}

/** Each character's bytes. Of several sequences for one character, the first is taken. */
function invert(family: string, decode: Encoding["decode"]): Map<string, Uint8Array> {
  const table = new Map<string, Uint8Array>();
  const lenient = new TextDecoder(family);
  for (const bytes of sequencesOf(family)) {
    // Most sequences are invalid, and an exception for each would be slow.
    const isValid = family === "gb18030" || !lenient.decode(bytes).includes("\ufffd");
    const character = isValid && decode(bytes);
    if (character && !table.has(character)) table.set(character, bytes);
  }
  return table;
}

function* sequencesOf(family: string): Generator<Uint8Array> {
  // GB18030 has two bytes for the euro sign, which its decoder also takes as the byte 0x80.
  for (const byte of range(0, family === "gb18030" ? 0x7f : 0xff)) yield Uint8Array.of(byte);
  if (!MULTI_BYTE.includes(family)) return;
  // Shift JIS repeats IBM's characters under 0xED and 0xEE, and Big5 Hong Kong's below 0xA1.
  const isRepeat = (lead: number) =>
    family === "shift_jis" ? lead === 0xed || lead === 0xee : family === "big5" && lead < 0xa1;
  const leads = range(0x81, 0xfe).sort((a, b) => Number(isRepeat(a)) - Number(isRepeat(b)));
  const trails = range(0x40, 0xfe);
  for (const prefix of family === "euc-jp" ? [[], [0x8f]] : [[]]) {
    for (const lead of leads) {
      for (const trail of trails) yield Uint8Array.of(...prefix, lead, trail);
    }
  }
  if (family === "gb18030") yield* range(0, 39_419).map(fourBytes);
}

/** GB18030's sequences of four bytes, by their number. */
function fourBytes(number: number): Uint8Array {
  const digit = (unit: number, base: number) => Math.floor(number / unit) % base;
  return Uint8Array.of(
    0x81 + digit(12_600, 126),
    0x30 + digit(1260, 10),
    0x81 + digit(10, 126),
    0x30 + digit(1, 10),
  );
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
