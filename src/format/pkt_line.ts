/**
 * Git's wire protocol is a sequence of packets. Each starts with its length, these four digits
 * included, in hexadecimal:
 *
 *     0009done\n     a packet of data; text usually ends in a newline
 *     0000           flush: the end of a message
 *     0001           delimiter: the end of a section, in protocol v2
 *     0002           the end of a response, in protocol v2
 *
 * @module
 */
import { ByteWriter } from "../base/byte_writer.ts";
import { type Chunks, concatBytes } from "../base/bytes.ts";
import { GitsnapError } from "../base/error.ts";
import { enforceLimit } from "../base/limits.ts";
import { byteLength, decodeText, encodeText } from "../base/text.ts";

export const FLUSH = 0;
export const DELIMITER = 1;
const RESPONSE_END = 2;

/** A packet without data. Its value is its length field. */
export type Marker = typeof FLUSH | typeof DELIMITER | typeof RESPONSE_END;

export const PACKET_HEADER = 4;
const MAX_PACKET = 65520;

/** A packet for each item. Text goes exactly as given, so a line brings its own newline. */
export function encodePackets(items: Iterable<string | Marker>): Uint8Array {
  const writer = new ByteWriter();
  for (const item of items) {
    if (typeof item === "number") writer.text(header(item));
    else {
      const length = PACKET_HEADER + byteLength(item);
      enforceLimit("the size of a packet", length, MAX_PACKET);
      writer.text(header(length)).text(item);
    }
  }
  return writer.finish();
}

/** As many packets as it takes to hold `data`. */
export function* dataPackets(data: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < data.length; start += MAX_PACKET - PACKET_HEADER) {
    const part = data.subarray(start, start + MAX_PACKET - PACKET_HEADER);
    yield concatBytes([encodeText(header(PACKET_HEADER + part.length)), part]);
  }
}

function header(length: number): string {
  return length.toString(16).padStart(PACKET_HEADER, "0");
}

/** The whole packets of a stream, whatever they hold. Servers' answers have `PacketReader`. */
export async function* splitPackets(chunks: Chunks): AsyncGenerator<Uint8Array | Marker> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    rest = rest.length === 0 ? chunk : concatBytes([rest, chunk]);
    while (rest.length >= PACKET_HEADER) {
      const length = parsePacketLength(rest.subarray(0, PACKET_HEADER));
      if (length > rest.length) break;
      yield length < PACKET_HEADER ? length as Marker : rest.subarray(PACKET_HEADER, length);
      rest = rest.subarray(Math.max(length, PACKET_HEADER));
    }
  }
}

/** Reads a packet's first four bytes: a {@linkcode Marker}, or the size of the whole packet. */
export function parsePacketLength(header: Uint8Array): number {
  const digits = String.fromCharCode(header[0], header[1], header[2], header[3]);
  const length = /^[0-9a-f]{4}$/i.test(digits) ? parseInt(digits, 16) : NaN;
  if (length <= RESPONSE_END || (length >= PACKET_HEADER && length <= MAX_PACKET)) return length;
  throw protocolError(`${JSON.stringify(decodeText(header))} is not the length of a packet`);
}

/** A packet's text, without its final newline. */
export function packetText(data: Uint8Array): string {
  return decodeText(data.at(-1) === 0x0a ? data.subarray(0, -1) : data);
}

/** The server said something that the protocol does not allow. */
export function protocolError(problem: string): GitsnapError {
  return new GitsnapError("protocol", `bad answer from the server: ${problem}`, {
    hint: "Check that the URL names a Git repository, and that no proxy or login script adds text.",
  });
}
