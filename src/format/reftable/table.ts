/**
 * A reftable is a file of refs and reflog entries that never changes once it is written:
 *
 *     header, ref blocks, ref index, object blocks, object index, log blocks, log index, footer
 *
 * Any section may be absent. `frame.ts` has the header and footer, `block.ts` the blocks, and
 * `records.ts` what is in them. This file finds records in a table, and `writer.ts` makes one.
 * Object blocks, which lead from an id to its refs, are optional, and neither read nor written.
 *
 * @module
 */
import { ByteReader } from "../../base/byte_reader.ts";
import { corrupt } from "../../base/error.ts";
import { lowerBound } from "../../base/sorted.ts";
import type { HashAlgorithm } from "../hash.ts";
import { deflateBound, inflate } from "../zlib.ts";
import { BLOCK_HEADER, parseBlock, readUint24 } from "./block.ts";
import { type Frame, parseFrame } from "./frame.ts";
import {
  INDEX_RECORDS,
  type Key,
  LOG_RECORDS,
  type LogRecord,
  type RecordCodec,
  REF_RECORDS,
  type RefRecord,
  type TableHeader,
} from "./records.ts";

interface Block<R> {
  records: R[];
  /** Where the block after this one starts. */
  next: number;
}

/** Parses a block only when a search reaches it. Damage fails with `corrupt` at that moment. */
export class Table {
  readonly header: TableHeader;
  /** The bytes between the header and the footer. */
  readonly size: number;
  readonly #bytes: Uint8Array;
  readonly #what: string;
  readonly #frame: Frame;
  readonly #startsWithLogs: boolean;
  readonly #blocks = new Map<number, Block<unknown>>();

  constructor(bytes: Uint8Array, hash: HashAlgorithm, what: string) {
    const frame = this.#frame = parseFrame(bytes, hash, what);
    this.header = frame.header;
    this.size = frame.footerPosition - frame.headerLength;
    this.#bytes = bytes.subarray(0, frame.footerPosition);
    this.#what = what;
    // The records of a ref block start with a zero, and a log block's zlib data never does. So a ref
    // block whose type is damaged fails, instead of passing for a table without refs.
    this.#startsWithLogs = this.#typeAt(0) === "g" &&
      bytes[frame.headerLength + BLOCK_HEADER] !== 0;
  }

  /** The ref records whose keys start with `prefix`, in order. */
  *refs(prefix: Key): Generator<RefRecord> {
    if (this.size === 0 || this.#startsWithLogs) return;
    const { sections: { refIndex, objects, logs }, footerPosition } = this.#frame;
    const end = objects || logs || footerPosition;
    yield* this.#scan(REF_RECORDS, prefix, { start: 0, index: refIndex, end });
  }

  /** The log records whose keys start with `prefix`, in order. */
  *logs(prefix: Key): Generator<LogRecord> {
    const { sections: { logs, logIndex }, footerPosition } = this.#frame;
    if (logs === 0 && !this.#startsWithLogs) return;
    yield* this.#scan(LOG_RECORDS, prefix, { start: logs, index: logIndex, end: footerPosition });
  }

  *#scan<R extends { key: Key }>(
    codec: RecordCodec<R>,
    prefix: Key,
    { start, index, end }: { start: number; index: number; end: number },
  ): Generator<R> {
    let position = index && prefix ? this.#searchIndex(index, end, prefix) : start;
    for (let lastKey = ""; position < end;) {
      // The footer names only the top of an index; its lower levels follow the last block.
      if (index && this.#typeAt(position) === "i") return void this.#block(INDEX_RECORDS, position);
      const { records, next } = this.#block(codec, position);
      if (records[0].key <= lastKey) this.#fail("its blocks are out of order");
      for (let i = firstNotBelow(records, prefix); i < records.length; i++) {
        if (!records[i].key.startsWith(prefix)) return;
        yield records[i];
      }
      lastKey = records.at(-1)!.key;
      position = next;
    }
  }

  /** The position of the first block with a key that is not below `key`, or else `end`. */
  #searchIndex(position: number, end: number, key: Key): number {
    do {
      const { records, next } = this.#block(INDEX_RECORDS, position);
      const found = records[firstNotBelow(records, key)];
      // Git lets the top level have several blocks.
      if (!found) position = next;
      else if (found.position >= position) this.#fail("its index points forwards");
      else [position, end] = [found.position, position];
    } while (position < end && this.#typeAt(position) === "i");
    return position;
  }

  #typeAt(position: number): string {
    return String.fromCharCode(this.#bytes[position || this.#frame.headerLength]);
  }

  #block<R>(codec: RecordCodec<R>, position: number): Block<R> {
    if (this.#typeAt(position) !== codec.blockType) this.#fail("a block has the wrong type");
    if (!this.#blocks.has(position)) this.#blocks.set(position, this.#parse(codec, position));
    return this.#blocks.get(position) as Block<R>;
  }

  #parse<R>(codec: RecordCodec<R>, position: number): Block<R> {
    const [header, what] = [this.header, this.#what];
    const reader = new ByteReader(this.#bytes, what);
    reader.skip((position || this.#frame.headerLength) + 1);
    const length = readUint24(reader);
    const offset = reader.offset - position;
    if (length <= offset) this.#fail("a block is too short");
    const body = codec.blockType === "g"
      ? this.#inflate(reader, length - offset)
      : reader.bytes(length - offset);
    // No block starts with a zero, so one is padding.
    const isPadded = this.#bytes[reader.offset] === 0 && codec.blockType !== "g";
    const next = Math.max(reader.offset, isPadded ? position + header.blockSize : 0);
    return { records: parseBlock(codec, body, { offset, header, what }), next };
  }

  #inflate(reader: ByteReader, size: number): Uint8Array {
    const input = this.#bytes.subarray(reader.offset, reader.offset + deflateBound(size));
    const inflated = inflate(input, size, this.#what) ?? this.#fail("a log block is cut off");
    reader.skip(inflated.consumed);
    return inflated.data;
  }

  #fail(problem: string): never {
    throw corrupt(this.#what, problem);
  }
}

function firstNotBelow(records: readonly { key: Key }[], key: Key): number {
  return lowerBound(records.length, (position) => records[position].key < key);
}
