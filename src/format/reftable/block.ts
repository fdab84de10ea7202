/**
 * A block of a reftable: records of one kind, sorted by key.
 *
 *     <block type> <length: 3 bytes> <record>… <restart offset: 3 bytes>… <restart count: 2 bytes>
 *
 * A record starts with how many bytes its key shares with the key before it, and holds only the
 * rest. A restart is a record that shares none. In a table's first block, the length and the offsets
 * count the table's header too.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { readVarint, writeVarint } from "../varint.ts";
import type { Key, RecordCodec, TableHeader } from "./records.ts";

/** The bytes of a block's type and length. */
export const BLOCK_HEADER = 4;
const MAX_RESTARTS = 0xffff;
/** Keys share their starts, so without a bound a small block could stand for gigabytes of them. */
const MAX_KEY_LENGTH = 8192;

export function readUint24(reader: ByteReader): number {
  return reader.byte() << 16 | reader.uint16();
}

export function writeUint24(writer: ByteWriter, value: number): ByteWriter {
  return writer.byte(value >>> 16).uint16(value);
}

/** Parses `body`, which is what follows the block's length. `offset` is where that is in the block. */
export function parseBlock<R>(
  codec: RecordCodec<R>,
  body: Uint8Array,
  { offset, header, what }: { offset: number; header: TableHeader; what: string },
): R[] {
  const trailer = new ByteReader(body, what);
  const restartCount = body.at(-2)! << 8 | body.at(-1)!;
  const recordsLength = body.length - 2 - 3 * restartCount;
  if (restartCount === 0 || recordsLength <= 0) trailer.fail("a block has no records");
  const reader = new ByteReader(trailer.bytes(recordsLength), what);
  const nextRestart = () => trailer.remaining > 2 ? readUint24(trailer) - offset : undefined;

  const records: R[] = [];
  let restart = nextRestart();
  for (let previous = ""; reader.remaining > 0;) {
    const isRestart = reader.offset === restart;
    if (isRestart) restart = nextRestart();
    const shared = readVarint(reader);
    if (shared > (isRestart ? 0 : previous.length)) reader.fail("a key is malformed");
    const lengthAndType = readVarint(reader);
    let key = previous.slice(0, shared);
    for (const byte of reader.bytes(Math.floor(lengthAndType / 8))) {
      key += String.fromCharCode(byte);
    }
    if (key.length > MAX_KEY_LENGTH) reader.fail("a key is too long");
    if (key <= previous) reader.fail("its keys are out of order");
    records.push(codec.read(reader, key, lengthAndType % 8, header));
    previous = key;
  }
  if (restart !== undefined) reader.fail("a restart offset points at no record");
  return records;
}

/** Collects records until the block is full. */
export class BlockWriter {
  lastKey: Key = "";
  readonly #records = new ByteWriter();
  readonly #restarts: number[] = [];
  readonly #offset: number;
  readonly #blockSize: number;
  readonly #restartInterval: number;
  #count = 0;

  /** `offset` is where the first record will be in the block. */
  constructor(offset: number, blockSize: number, restartInterval: number) {
    this.#offset = offset;
    this.#blockSize = blockSize;
    this.#restartInterval = restartInterval;
  }

  /** Adds a record, or returns false if it does not fit. */
  add(key: Key, type: number, value: Uint8Array): boolean {
    const records = this.#records;
    const start = records.length;
    const isRestart = this.#count % this.#restartInterval === 0 &&
      this.#restarts.length < MAX_RESTARTS;
    let shared = 0;
    while (!isRestart && shared < key.length && key[shared] === this.lastKey[shared]) shared++;
    writeVarint(records, shared);
    writeVarint(records, (key.length - shared) * 8 + type);
    for (let i = shared; i < key.length; i++) records.byte(key.charCodeAt(i));
    records.bytes(value);

    const trailerLength = 3 * (this.#restarts.length + Number(isRestart)) + 2;
    const fits = this.#offset + records.length + trailerLength <= this.#blockSize;
    if (!fits || key.length > MAX_KEY_LENGTH) {
      records.length = start;
      return false;
    }
    if (isRestart) this.#restarts.push(this.#offset + start);
    this.lastKey = key;
    this.#count++;
    return true;
  }

  /** What follows the block's length. */
  finish(): Uint8Array {
    for (const restart of this.#restarts) writeUint24(this.#records, restart);
    return this.#records.uint16(this.#restarts.length).finish();
  }
}
