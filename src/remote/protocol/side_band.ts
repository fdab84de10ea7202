/**
 * With side bands, the first byte of each packet says what the rest is:
 *
 *     1  data: a pack, or the report on a push
 *     2  text for the user; a line that ends in CR is progress, which the next one replaces
 *     3  the reason why the server gives up
 *
 * @module
 */
import { concatBytes } from "../../base/bytes.ts";
import { decodeText, printable } from "../../base/text.ts";
import { protocolError } from "../../format/pkt_line.ts";
import type { Context } from "../../system/context.ts";
import type { PacketReader } from "./packet_reader.ts";
import { serverFailure } from "../retry.ts";

const [DATA, MESSAGE, FAILURE] = [1, 2, 3];
const LONGEST_LINE = 64 * 1024;
const PROGRESS = /^([A-Z][\w ]*): +(?:\d+% \((\d+)\/(\d+)\)|(\d+))(, done\.)?\s*$/;

/** The data up to the next flush. What the server says on the way goes to the context. */
export async function* readSideBand(
  reader: PacketReader,
  context: Context,
): AsyncGenerator<Uint8Array> {
  const messages = new ServerMessages(context);
  try {
    while (true) {
      const packet = await reader.read();
      if (typeof packet === "number") return;
      const [band, data] = [packet[0], packet.subarray(1)];
      if (band === MESSAGE) messages.add(data);
      else if (band === FAILURE) throw serverFailure(printable(decodeText(data)));
      else if (band !== DATA) throw protocolError("a packet is on no known side band");
      else if (data.length > 0) yield data;
    }
  } finally {
    messages.flush();
  }
}

/** Puts the server's lines together again, since packets may cut them anywhere. */
class ServerMessages {
  readonly #context: Context;
  #parts: Uint8Array[] = [];
  #length = 0;

  constructor(context: Context) {
    this.#context = context;
  }

  add(bytes: Uint8Array): void {
    let start = 0;
    bytes.forEach((byte, at) => {
      if (byte !== 0x0a && byte !== 0x0d) return;
      this.#parts.push(bytes.subarray(start, at));
      this.flush();
      start = at + 1;
    });
    if (start < bytes.length) this.#parts.push(bytes.slice(start));
    if ((this.#length += bytes.length - start) > LONGEST_LINE) this.flush();
  }

  flush(): void {
    // deno-lint-ignore no-control-regex
    const line = decodeText(concatBytes(this.#parts)).replace(/\x1b\[[\d;]*[mK]/g, "").trimEnd();
    [this.#parts, this.#length] = [[], 0];
    const [, phase, done, total, count] = PROGRESS.exec(line) ?? [];
    if (phase?.endsWith("objects") || total !== undefined) {
      const amounts = { done: Number(done ?? count), total: total ? Number(total) : undefined };
      this.#context.progress({ phase: `remote: ${phase}`, ...amounts });
    } else if (line !== "") this.#context.notice("remote", printable(line));
  }
}
