/** Counts and converts line ends, and tells text from binary data as git's `text=auto` does. */

const CR = 0x0d;
const LF = 0x0a;
const END_OF_FILE = 0x1a;
/** Backspace, tab, form feed and escape are at home in text. */
const TEXT_CONTROLS = 1 << 0x08 | 1 << 0x09 | 1 << 0x0c | 1 << 0x1b;

/** What a file holds, gathered from its chunks in order. */
export class LineEndCounts {
  crlf = 0;
  /** Line feeds with no carriage return before them. */
  loneLf = 0;
  #cr = 0;
  #hasNul = false;
  #controls = 0;
  #length = 0;
  #lastByte = 0;

  add(chunk: Uint8Array): this {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (byte >= 0x20 && byte !== 0x7f) continue;
      if (byte === LF) {
        if ((i > 0 ? chunk[i - 1] : this.#lastByte) === CR) this.crlf++;
        else this.loneLf++;
      } else if (byte === CR) this.#cr++;
      else if (byte === 0) this.#hasNul = true;
      else if (byte === 0x7f || !(TEXT_CONTROLS >> byte & 1)) this.#controls++;
    }
    this.#length += chunk.length;
    this.#lastByte = chunk.at(-1) ?? this.#lastByte;
    return this;
  }

  get isBinary(): boolean {
    const printable = this.#length - this.#controls - this.#cr - this.crlf - this.loneLf;
    // DOS ends text files with Ctrl-Z.
    const controls = this.#controls - (this.#lastByte === END_OF_FILE ? 1 : 0);
    return this.#hasNul || this.#cr > this.crlf || Math.floor(printable / 128) < controls;
  }
}

export function hasCarriageReturn(data: Uint8Array): boolean {
  return data.includes(CR);
}

export function crlfToLf(data: Uint8Array): Uint8Array {
  const converted = new Uint8Array(data.length);
  let length = 0;
  for (let i = 0; i < data.length; i++) {
    if (data[i] !== CR || data[i + 1] !== LF) converted[length++] = data[i];
  }
  return converted.subarray(0, length);
}

export function lfToCrlf(data: Uint8Array): Uint8Array {
  const converted = new Uint8Array(data.length + new LineEndCounts().add(data).loneLf);
  let length = 0;
  for (let i = 0; i < data.length; i++) {
    if (data[i] === LF && data[i - 1] !== CR) converted[length++] = CR;
    converted[length++] = data[i];
  }
  return converted;
}

/** Cuts chunks anew so that no CRLF is split, and each can be converted by itself. */
export async function* keepingCrlfTogether(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let holdsCr = false;
  for await (let chunk of chunks) {
    if (chunk.length === 0) continue;
    if (holdsCr) {
      const isPair = chunk[0] === LF;
      yield isPair ? Uint8Array.of(CR, LF) : Uint8Array.of(CR);
      if (isPair) chunk = chunk.subarray(1);
    }
    holdsCr = chunk.at(-1) === CR;
    yield holdsCr ? chunk.subarray(0, -1) : chunk;
  }
  if (holdsCr) yield Uint8Array.of(CR);
}
