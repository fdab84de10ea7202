import { ByteWriter } from "../base/byte_writer.ts";
import { maskLogins } from "../base/mask.ts";
import { writeToStream } from "../system/standard_streams.ts";
import type { Palette, Slot } from "./colors.ts";

export const RESET = "\x1b[m";

const FLUSH_BYTES = 64 * 1024;

/** Thrown when the reader of the output has gone, as with `| head`. The command ends quietly. */
export class OutputClosed extends Error {}

/** Standard output: buffered, exact to the byte, and optionally coloured or paged. */
export class Output {
  isTerminal: boolean;
  /** Set while colour is on. */
  palette: Palette | undefined;
  /** Whether the logins of URLs are masked in text. Bytes are always written as they are. */
  masksLogins = false;
  readonly #buffer = new ByteWriter();
  /** Text that follows `#buffer` and is not encoded yet: encoding is quicker in long runs. */
  #text = "";
  #file: Deno.FsFile | undefined;
  #pager:
    | { process: Deno.ChildProcess; input: WritableStreamDefaultWriter<Uint8Array> }
    | undefined;

  constructor(isTerminal: boolean = Deno.stdout.isTerminal()) {
    this.isTerminal = isTerminal;
  }

  write(content: string | Uint8Array): void {
    if (typeof content !== "string") return void this.#encoded().bytes(content);
    this.#text += this.masksLogins ? maskLogins(content) : content;
    if (this.#text.length >= FLUSH_BYTES) this.#encoded();
  }

  line(text = ""): void {
    this.write(`${text}\n`);
  }

  get isColored(): boolean {
    return this.palette !== undefined;
  }

  /** `text` in a slot's colour, if colour is on and the slot has one. */
  paint(slot: Slot, text: string): string {
    const sequence = text && this.palette?.of(slot);
    return sequence ? sequence + text + RESET : text;
  }

  /** As `paint`, where git resets the colour even after none. Pagers such as delta expect that. */
  paintAndReset(slot: Slot, text: string): string {
    return this.palette ? this.palette.of(slot) + text + RESET : text;
  }

  /** Flushes a full buffer. Loops that write much await this, so that the buffer stays small. */
  drain(): Promise<void> | void {
    if (this.#buffer.length + this.#text.length >= FLUSH_BYTES) return this.flush();
  }

  async flush(): Promise<void> {
    const bytes = this.#encoded().finish();
    if (bytes.length === 0) return;
    this.#buffer.length = 0;
    try {
      if (this.#file) writeToStream(this.#file, bytes);
      else if (this.#pager) await this.#pager.input.write(bytes.slice());
      else this.send(bytes);
    } catch (error) {
      throw this.#pager || error instanceof Deno.errors.BrokenPipe ? new OutputClosed() : error;
    }
  }

  /** Sends all that follows into a file, until `close`. */
  redirectTo(path: string): void {
    this.#file = Deno.openSync(path, { write: true, create: true, truncate: true });
    this.isTerminal = false;
  }

  get isPaged(): boolean {
    return this.#pager !== undefined;
  }

  pageThrough(process: Deno.ChildProcess): void {
    this.#pager = { process, input: process.stdin.getWriter() };
  }

  /** Writes what is left, and waits until the user leaves the pager. */
  async close(): Promise<void> {
    try {
      await this.flush();
    } finally {
      await this.#pager?.input.close().catch(() => {});
      await this.#pager?.process.status;
      this.#pager = undefined;
      this.#file?.close();
      this.#file = undefined;
    }
  }

  #encoded(): ByteWriter {
    this.#buffer.text(this.#text);
    this.#text = "";
    return this.#buffer;
  }

  /** Writes to standard output. `bytes` are valid only during the call. */
  protected send(bytes: Uint8Array): void {
    writeToStream(Deno.stdout, bytes);
  }
}

/** Bytes become base64. DEL and the C1 controls, which JSON allows raw, are escaped for terminals. */
export function toJson(data: unknown): string {
  const json = JSON.stringify(
    data ?? null,
    (_, value) => value instanceof Uint8Array ? value.toBase64() : value,
  );
  return json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}
