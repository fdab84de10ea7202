/**
 * The records of a reftable. Each is a key, a type of three bits, and a value that the type selects:
 *
 *     ref      <name>                         <update index>, then nothing (0), an id (1),
 *                                             an id and its peeled id (2), or a ref's name (3)
 *     log      <name> NUL <~update index>     nothing (0), or a reflog entry (1)
 *     index    <last key of a block>          the position of that block
 *
 * A record without a value is a tombstone: it hides the same key in older tables.
 *
 * @module
 */
import type { ByteReader } from "../../base/byte_reader.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { decodeText, encodeText, isAscii, toByteCharacters } from "../../base/text.ts";
import type { HashAlgorithm, Oid } from "../hash.ts";
import type { ReflogEntry } from "../refs/reflog.ts";
import { readVarint, writeVarint } from "../varint.ts";

/** A record's key, one character for each byte, so that `<` orders keys as the format does. */
export type Key = string;

export interface RefRecord {
  key: Key;
  /** The number of the transaction that last changed the ref. */
  updateIndex: number;
  value?: { oid: Oid; peeled?: Oid; target?: undefined } | { target: string; oid?: undefined };
}

export interface LogRecord {
  key: Key;
  value?: ReflogEntry;
}

export interface IndexRecord {
  key: Key;
  position: number;
}

/** What a table's header says. */
export interface TableHeader {
  hash: HashAlgorithm;
  /** Ref blocks are padded to this size, unless it is 0. */
  blockSize: number;
  minUpdateIndex: number;
  maxUpdateIndex: number;
}

/** One kind of record, and so of block. */
export interface RecordCodec<R> {
  blockType: "r" | "g" | "i";
  read(reader: ByteReader, key: Key, type: number, header: TableHeader): R;
  /** Writes the value, and returns the record's type. */
  write(writer: ByteWriter, record: R, header: TableHeader): number;
}

/** The NUL and the update index at the end of a log record's key. */
const LOG_KEY_SUFFIX = 9;

export function refKey(name: string): Key {
  return toByteCharacters(name);
}

/** What the keys of all the log records of a ref start with. */
export function logKeyPrefix(name: string): Key {
  return `${refKey(name)}\0`;
}

/** The update index is inverted, so that the newest entry comes first. */
export function logKey(name: string, updateIndex: number): Key {
  const bytes = Uint8Array.fromHex(updateIndex.toString(16).padStart(16, "0"));
  return logKeyPrefix(name) + String.fromCharCode(...bytes.map((byte) => ~byte));
}

export function nameOfRefKey(key: Key): string {
  return isAscii(key) ? key : decodeText(Uint8Array.from(key, (it) => it.charCodeAt(0)));
}

export function nameOfLogKey(key: Key): string {
  return nameOfRefKey(key.slice(0, -LOG_KEY_SUFFIX));
}

export function compareKeys(a: { key: Key }, b: { key: Key }): number {
  return a.key < b.key ? -1 : a.key > b.key ? 1 : 0;
}

export const REF_RECORDS: RecordCodec<RefRecord> = {
  blockType: "r",
  read(reader, key, type, { hash, minUpdateIndex, maxUpdateIndex }) {
    const updateIndex = minUpdateIndex + readVarint(reader);
    if (updateIndex > maxUpdateIndex) reader.fail("a ref is newer than its table");
    if (type > 3) reader.fail(`a ref has the unknown type ${type}`);
    if (type === 0) return { key, updateIndex };
    if (type === 3) return { key, updateIndex, value: { target: readString(reader) } };
    const oid = reader.hex(hash.byteLength);
    const peeled = type === 2 ? reader.hex(hash.byteLength) : undefined;
    return { key, updateIndex, value: { oid, peeled } };
  },
  write(writer, { updateIndex, value }, { minUpdateIndex }) {
    writeVarint(writer, updateIndex - minUpdateIndex);
    if (!value) return 0;
    if (value.target !== undefined) {
      writeString(writer, value.target);
      return 3;
    }
    const { oid, peeled = oid } = value;
    writer.hex(oid === peeled ? oid : oid + peeled);
    return oid === peeled ? 1 : 2;
  },
};

/** The specification has the time zone in minutes, but git stores its digits: -0230 is -230. */
export const LOG_RECORDS: RecordCodec<LogRecord> = {
  blockType: "g",
  read(reader, key, type, { hash }) {
    if (key.at(-LOG_KEY_SUFFIX) !== "\0") reader.fail("a reflog entry has a malformed key");
    if (type > 1) reader.fail(`a reflog entry has the unknown type ${type}`);
    if (type === 0) return { key };
    const [from, to] = [reader.hex(hash.byteLength), reader.hex(hash.byteLength)];
    const [name, email, timestamp] = [readString(reader), readString(reader), readVarint(reader)];
    const zone = reader.uint16() << 16 >> 16;
    const timezone = (zone < 0 ? "-" : "+") + `${Math.abs(zone)}`.padStart(4, "0");
    const message = readString(reader).replace(/\n$/, "");
    return { key, value: { from, to, committer: { name, email, timestamp, timezone }, message } };
  },
  write(writer, { value }) {
    if (!value) return 0;
    const { from, to, committer, message } = value;
    writer.hex(from).hex(to);
    writeString(writer, committer.name);
    writeString(writer, committer.email);
    writeVarint(writer, committer.timestamp);
    writer.uint16(Number(committer.timezone));
    writeString(writer, `${message}\n`);
    return 1;
  },
};

export const INDEX_RECORDS: RecordCodec<IndexRecord> = {
  blockType: "i",
  read: (reader, key) => ({ key, position: readVarint(reader) }),
  write(writer, { position }) {
    writeVarint(writer, position);
    return 0;
  },
};

function readString(reader: ByteReader): string {
  return decodeText(reader.bytes(readVarint(reader)));
}

function writeString(writer: ByteWriter, text: string): void {
  const bytes = encodeText(text);
  writeVarint(writer, bytes.length);
  writer.bytes(bytes);
}
