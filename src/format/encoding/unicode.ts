/** UTF-16 and UTF-32, with Git's rules on the byte order mark. */
import { ByteWriter } from "../../base/byte_writer.ts";
import { viewOf } from "../../base/bytes.ts";
import { decodeText, encodeText } from "../../base/text.ts";
import type { Encoding } from "./types.ts";

const MARK = "\ufeff";

/** `UTF-16` needs a mark, `UTF-16LE` must have none, and `UTF-16LE-BOM` is written with one. */
export function unicodeForm(name: string): Encoding | undefined {
  const [, bits, order, suffix] = /^UTF-?(16|32)(?:(LE|BE)(-BOM)?)?$/.exec(name) ?? [];
  if (!bits) return undefined;
  const width = Number(bits) / 8;
  const isMarked = !order || suffix !== undefined;
  // Without an order, iconv writes the machine's, and Deno runs on little-endian ones only.
  const writesLittle = order !== "BE";
  const encode = width === 2 ? encodeUtf16 : encodeUtf32;
  const markedOrder = (data: Uint8Array) =>
    [true, false].find((isLittle) => encode(MARK, isLittle).every((byte, i) => data[i] === byte));
  return {
    decode(data) {
      const marked = isMarked ? markedOrder(data) : undefined;
      const units = marked === undefined ? data : data.subarray(width);
      if (units.length % width !== 0) return undefined;
      return (width === 2 ? decodeUtf16 : decodeUtf32)(units, marked ?? writesLittle);
    },
    encode: (text) => encode(isMarked ? MARK + text : text, writesLittle),
    checkMark(data) {
      const hasMark = markedOrder(data) !== undefined;
      if (hasMark && !isMarked) return { problem: "prohibited", instead: `UTF-${bits}` };
      if (hasMark || order) return undefined;
      return { problem: "required", instead: `UTF-${bits}LE or UTF-${bits}BE` };
    },
  };
}

function decodeUtf16(data: Uint8Array, isLittle: boolean): string | undefined {
  const options = { fatal: true, ignoreBOM: true };
  try {
    return new TextDecoder(isLittle ? "utf-16le" : "utf-16be", options).decode(data);
  } catch {
    return undefined;
  }
}

function encodeUtf16(text: string, isLittle: boolean): Uint8Array {
  const data = new Uint8Array(2 * text.length);
  const view = viewOf(data);
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittle);
  return data;
}

function decodeUtf32(data: Uint8Array, isLittle: boolean): string | undefined {
  const view = viewOf(data);
  const utf8 = new ByteWriter(data.length / 4);
  for (let at = 0; at < data.length; at += 4) {
    const point = view.getUint32(at, isLittle);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return undefined;
    if (point < 0x80) utf8.byte(point);
    else utf8.bytes(encodeText(String.fromCodePoint(point)));
  }
  return decodeText(utf8.finish());
}

function encodeUtf32(text: string, isLittle: boolean): Uint8Array {
  const data = new Uint8Array(4 * text.length);
  const view = viewOf(data);
  let end = 0;
  for (const character of text) {
    view.setUint32(end, character.codePointAt(0)!, isLittle);
    end += 4;
  }
  return data.subarray(0, end);
}
