/** Lays records out as a reftable: in blocks, with an index where there are enough of those. */
import { ByteWriter } from "../../base/byte_writer.ts";
import { GitsnapError } from "../../base/error.ts";
import { deflate } from "../zlib.ts";
import { BLOCK_HEADER, BlockWriter, writeUint24 } from "./block.ts";
import { encodeFooter, encodeHeader } from "./frame.ts";
import {
  compareKeys,
  INDEX_RECORDS,
  type IndexRecord,
  type Key,
  LOG_RECORDS,
  type LogRecord,
  nameOfRefKey,
  type RecordCodec,
  REF_RECORDS,
  type RefRecord,
  type TableHeader,
} from "./records.ts";

export interface TableContent extends TableHeader {
  /** Every so many records, a key is written in full. */
  restartInterval: number;
  /** In any order, each key once. */
  refs: readonly RefRecord[];
  logs: readonly LogRecord[];
}

/** From how many blocks on the specification asks for an index. */
const INDEXED_FROM = { refs: 4, logs: 2 };

/** Fails with `limit_exceeded` for a record that is larger than a block. */
export function encodeTable(content: TableContent): Uint8Array {
  const writer = new TableWriter(content);
  const refs = writer.section(REF_RECORDS, content.refs, INDEXED_FROM.refs);
  const logs = writer.section(LOG_RECORDS, content.logs, INDEXED_FROM.logs);
  const sections = { refIndex: refs.index, logs: logs.start, logIndex: logs.index };
  return writer.out.bytes(encodeFooter(content, sections)).finish();
}

class TableWriter {
  readonly out = new ByteWriter();
  readonly #content: TableContent;
  #isAtFirstBlock = true;
  /** What the last block lacks of the block size. It is written only if its section goes on. */
  #padding = 0;

  constructor(content: TableContent) {
    this.#content = content;
    this.out.bytes(encodeHeader(content));
  }

  /** Writes the records and their index, and returns the positions of both. */
  section<R extends { key: Key }>(
    codec: RecordCodec<R>,
    records: readonly R[],
    indexedFrom: number,
  ): { start: number; index: number } {
    this.#padding = 0;
    let level = this.#blocks(codec, records.toSorted(compareKeys));
    const start = level[0]?.position ?? 0;
    if (level.length < indexedFrom) return { start, index: 0 };
    // Where keys are so long that a block holds only one, a further level would be no smaller.
    for (let below = Infinity; level.length > 1 && level.length < below;) {
      below = level.length;
      level = this.#blocks(INDEX_RECORDS, level);
    }
    return { start, index: level[0].position };
  }

  /** Writes sorted records, and returns an index record for each block. */
  #blocks<R extends { key: Key }>(codec: RecordCodec<R>, records: readonly R[]): IndexRecord[] {
    const { out } = this;
    const { blockSize, restartInterval } = this.#content;
    const isLog = codec.blockType === "g";
    const value = new ByteWriter();
    const index: IndexRecord[] = [];
    for (let next = 0; next < records.length;) {
      out.bytes(new Uint8Array(this.#padding));
      const position = this.#isAtFirstBlock ? 0 : out.length;
      this.#isAtFirstBlock = false;
      const offset = out.length - position + BLOCK_HEADER;
      const block = new BlockWriter(offset, blockSize, restartInterval);
      for (; next < records.length; next++) {
        value.length = 0;
        const type = codec.write(value, records[next], this.#content);
        if (!block.add(records[next].key, type, value.finish())) break;
      }
      if (block.lastKey === "") throw tooLarge(records[next].key, blockSize);
      const body = block.finish();
      writeUint24(out.text(codec.blockType), offset + body.length);
      out.bytes(isLog ? deflate(body) : body);
      this.#padding = isLog ? 0 : blockSize - offset - body.length;
      index.push({ key: block.lastKey, position });
    }
    return index;
  }
}

function tooLarge(key: Key, limit: number): GitsnapError {
  const name = nameOfRefKey(key.split("\0")[0]).slice(0, 100);
  const message = `the record of '${name}' does not fit in a reftable block of ${limit} bytes`;
  return new GitsnapError("limit_exceeded", message, {
    hint: "Use a shorter name, or raise reftable.blockSize.",
    data: { limit },
  });
}
