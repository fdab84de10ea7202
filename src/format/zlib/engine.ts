/**
 * `inflateSync` and `deflateSync` build a stream and a zlib state for each call, which for a small
 * object is ten times the work itself. This keeps one state and resets it, through the handle
 * inside a stream. The handle is not documented, so it is only ever a short cut: whatever it cannot
 * do, on any runtime and for any reason, the caller does again the documented way.
 *
 * @module
 */

const Z_FINISH = 4;

interface StreamInternals {
  _handle: {
    onerror: () => void;
    reset(): void;
    writeSync(flush: number, ...inputAndOutput: [...Range, ...Range]): void;
  };
  /** After a write: how much of the output is free, and how much of the input is left. */
  _writeState: Uint32Array;
}

type Range = [bytes: Uint8Array, start: number, length: number];

export class ZlibEngine {
  readonly #stream: StreamInternals;
  #hasFailed = false;

  /** `stream` is a new `Inflate` or `Deflate` of `node:zlib`. */
  constructor(stream: object) {
    this.#stream = stream as StreamInternals;
    if (this.#stream._handle) this.#stream._handle.onerror = () => this.#hasFailed = true;
  }

  /** Runs one zlib stream to its end. Gives `undefined` unless that leaves room in `output`. */
  run(input: Uint8Array, output: Uint8Array): { read: number; written: number } | undefined {
    const { _handle: handle, _writeState: state } = this.#stream;
    try {
      this.#hasFailed = false;
      state[0] = 0;
      handle.reset();
      handle.writeSync(Z_FINISH, input, 0, input.length, output, 0, output.length);
    } catch {
      return undefined;
    }
    if (this.#hasFailed || state[0] === 0) return undefined;
    return { read: input.length - state[1], written: output.length - state[0] };
  }
}
