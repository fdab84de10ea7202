import { type Chunks, concatBytes } from "../../base/bytes.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import {
  type Marker,
  PACKET_HEADER,
  packetText,
  parsePacketLength,
} from "../../format/pkt_line.ts";
import { connectionLost, serverFailure } from "../retry.ts";

/** A line counts as at least this many bytes, so that endless short lines reach the limit too. */
const SMALLEST_LINE = 64;

/** Takes packets out of a server's answer. An early end or an `ERR` packet is a coded error. */
export class PacketReader {
  readonly #source: Iterator<Uint8Array> | AsyncIterator<Uint8Array>;
  #buffer: Uint8Array = new Uint8Array();
  #peeked: Uint8Array | Marker | undefined;
  #textBytes = 0;

  constructor(chunks: Chunks) {
    this.#source = Symbol.asyncIterator in chunks
      ? chunks[Symbol.asyncIterator]()
      : chunks[Symbol.iterator]();
  }

  async read(): Promise<Uint8Array | Marker> {
    const packet = await this.peek();
    this.#peeked = undefined;
    return packet;
  }

  /** The packet that `read` will give next. */
  async peek(): Promise<Uint8Array | Marker> {
    if (this.#peeked !== undefined) return this.#peeked;
    const length = parsePacketLength(await this.#take(PACKET_HEADER));
    if (length < PACKET_HEADER) return this.#peeked = length as Marker;
    const data = await this.#take(length - PACKET_HEADER);
    if (data[0] === 0x45 && packetText(data).startsWith("ERR ")) {
      throw serverFailure(packetText(data).slice("ERR ".length));
    }
    return this.#peeked = data;
  }

  /** The next packet as text, or `undefined` for a flush or delimiter. */
  async line(): Promise<string | undefined> {
    const packet = await this.read();
    return typeof packet === "number" ? undefined : this.#text(packet);
  }

  /** The lines up to the next flush or delimiter, which is consumed and returned. */
  async *lines(): AsyncGenerator<string, Marker> {
    while (true) {
      const packet = await this.read();
      if (typeof packet === "number") return packet;
      yield this.#text(packet);
    }
  }

  /** All that is left, as it comes: a pack from a server without side bands. */
  async *rest(): AsyncGenerator<Uint8Array> {
    if (this.#buffer.length > 0) yield await this.#take(this.#buffer.length);
    for (let next = await this.#source.next(); !next.done; next = await this.#source.next()) {
      yield next.value;
    }
  }

  #text(packet: Uint8Array): string {
    this.#textBytes += Math.max(packet.length, SMALLEST_LINE);
    enforceLimit("the size of the server's answer", this.#textBytes, LIMITS.serverLines);
    return packetText(packet);
  }

  async #take(count: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    while (count > this.#buffer.length) {
      if (this.#buffer.length > 0) parts.push(this.#buffer);
      count -= this.#buffer.length;
      const next = await this.#source.next();
      if (next.done) throw connectionLost();
      this.#buffer = next.value;
    }
    const last = this.#buffer.subarray(0, count);
    this.#buffer = this.#buffer.subarray(count);
    return parts.length === 0 ? last : concatBytes([...parts, last]);
  }
}
