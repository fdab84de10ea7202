/**
 * The two ends of a reftable. The footer repeats the header, and says where the sections are:
 *
 *     header    "REFT" <version> <block size: 3 bytes> <min update index> <max update index>
 *               and, in version 2, "sha1" or "s256"
 *     footer    <header> <ref index> <object blocks> <object index> <logs> <log index> <CRC-32>
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { equalBytes } from "../../base/bytes.ts";
import { decodeText } from "../../base/text.ts";
import type { HashAlgorithm } from "../hash.ts";
import { readUint24, writeUint24 } from "./block.ts";
import type { TableHeader } from "./records.ts";

/** Where sections start in the file; 0 for one that is absent, or that is the first block. */
export interface Sections {
  refIndex: number;
  objects: number;
  logs: number;
  logIndex: number;
}

export interface Frame {
  header: TableHeader;
  headerLength: number;
  /** Where the blocks end. */
  footerPosition: number;
  sections: Sections;
}

const MAGIC = "REFT";
const HASH_IDS = { sha1: "sha1", sha256: "s256" };
/** What a footer has after its copy of the header. */
const FOOTER_FIELDS = 44;
/** The position of the object blocks shares its field with five bits of another number. */
const OBJECTS_SCALE = 32;

export function parseFrame(bytes: Uint8Array, hash: HashAlgorithm, what: string): Frame {
  const reader = new ByteReader(bytes, what);
  if (decodeText(reader.bytes(4)) !== MAGIC) reader.fail("it does not start as a reftable does");
  const version = reader.byte();
  if (version !== 1 && version !== 2) reader.fail(`it has the unknown version ${version}`);
  const blockSize = readUint24(reader);
  const [minUpdateIndex, maxUpdateIndex] = [readUint64(reader), readUint64(reader)];
  const hashId = version === 1 ? HASH_IDS.sha1 : decodeText(reader.bytes(4));
  if (hashId !== HASH_IDS[hash.name]) reader.fail(`its ids are not ${hash.name}`);

  const headerLength = reader.offset;
  const footerPosition = Math.max(headerLength, bytes.length - headerLength - FOOTER_FIELDS);
  reader.offset = footerPosition;
  if (!equalBytes(reader.bytes(headerLength), bytes.subarray(0, headerLength))) {
    reader.fail("it is cut off, or its footer does not match its header");
  }
  const [refIndex, objects, , logs, logIndex] = Array.from({ length: 5 }, () => readUint64(reader));
  if (reader.uint32() !== crc32(bytes.subarray(footerPosition, -4))) {
    reader.fail("the checksum of its footer is wrong");
  }
  return {
    header: { hash, blockSize, minUpdateIndex, maxUpdateIndex },
    headerLength,
    footerPosition,
    sections: { refIndex, objects: Math.floor(objects / OBJECTS_SCALE), logs, logIndex },
  };
}

export function encodeHeader(header: TableHeader): Uint8Array {
  const version = header.hash.name === "sha1" ? 1 : 2;
  const writer = writeUint24(new ByteWriter().text(MAGIC).byte(version), header.blockSize);
  writeUint64(writer, header.minUpdateIndex);
  writeUint64(writer, header.maxUpdateIndex);
  if (version === 2) writer.text(HASH_IDS[header.hash.name]);
  return writer.finish();
}

export function encodeFooter(header: TableHeader, sections: Omit<Sections, "objects">): Uint8Array {
  const writer = new ByteWriter().bytes(encodeHeader(header));
  const { refIndex, logs, logIndex } = sections;
  for (const field of [refIndex, 0, 0, logs, logIndex]) writeUint64(writer, field);
  return writer.uint32(crc32(writer.finish())).finish();
}

function readUint64(reader: ByteReader): number {
  const value = reader.uint32() * 2 ** 32 + reader.uint32();
  return Number.isSafeInteger(value) ? value : reader.fail("a number is too large");
}

function writeUint64(writer: ByteWriter, value: number): void {
  writer.uint32(Math.floor(value / 2 ** 32)).uint32(value);
}

/** Bit by bit: a footer is short, and reading a ref should not have to load `node:zlib`. */
function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
