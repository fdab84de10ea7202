import { ByteWriter } from "../../base/byte_writer.ts";
import type { Chunks } from "../../base/bytes.ts";
import type { Oid } from "../../format/hash.ts";
import type { Context } from "../../system/context.ts";
import { Spool } from "../../system/spool.ts";
import type { ReadyEntries } from "./pack_objects.ts";

const BUFFER_BYTES = 256 * 1024;

/** Takes entries as a `PackWriter` does, for a pack that is only sent and never stored. */
export class EntrySpool implements Disposable {
  readonly #spool: Spool;
  readonly #oids = new Set<Oid>();
  readonly #buffer = new ByteWriter();

  constructor(context: Context) {
    this.#spool = new Spool(context);
  }

  add(oid: Oid, entry: Uint8Array): void {
    if (this.#oids.has(oid)) return;
    this.#oids.add(oid);
    this.#append(entry);
  }

  async addChunks(oid: Oid, entry: Chunks): Promise<void> {
    if (this.#oids.has(oid)) return;
    this.#oids.add(oid);
    for await (const chunk of entry) this.#append(chunk);
  }

  finish(): ReadyEntries {
    this.#flush();
    return { oids: this.#oids, read: this.#spool.end().read };
  }

  [Symbol.dispose](): void {
    this.#spool[Symbol.dispose]();
  }

  #append(bytes: Uint8Array): void {
    if (this.#buffer.length + bytes.length > BUFFER_BYTES) this.#flush();
    if (bytes.length > BUFFER_BYTES) this.#spool.write(bytes);
    else this.#buffer.bytes(bytes);
  }

  #flush(): void {
    if (this.#buffer.length > 0) this.#spool.write(this.#buffer.finish());
    this.#buffer.length = 0;
  }
}
