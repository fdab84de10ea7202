/**
 * Inflates in plain TypeScript (RFC 1950 and 1951), a bit at a time. That is slow, but a command
 * that reads only a few objects is done long before `node:zlib` would have loaded. It is only a
 * short cut: whatever is unusual is left to `node:zlib`, which alone judges damage.
 *
 * @module
 */
import { viewOf } from "../../base/bytes.ts";
import { adler32 } from "./framing.ts";

/**
 * A Huffman code as a binary tree in an array. The root is at 1, and the children of `n` are at `2n`
 * and `2n + 1`. A leaf holds its symbol plus one.
 */
type Code = Uint16Array;

const END_OF_BLOCK = 256;
const LONGEST_MATCH = 285;
const LAST_DISTANCE = 29;
const ORDER_OF_LENGTHS = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** As `ZlibEngine.run`: gives `undefined` unless the stream is sound and leaves room in `output`. */
export function inflateSmall(
  input: Uint8Array,
  output: Uint8Array,
): { read: number; written: number } | undefined {
  try {
    return new Inflater(input, output).run();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function expect(condition: boolean): void {
  if (!condition) throw new RangeError("left to node:zlib");
}

class Inflater {
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;
  #bit = 0;
  #written = 0;

  constructor(input: Uint8Array, output: Uint8Array) {
    this.#input = input;
    this.#output = output;
  }

  run(): { read: number; written: number } {
    const [method, flags] = [this.#number(8), this.#number(8)];
    const hasDictionary = (flags & 0x20) !== 0;
    expect((method & 0x8f) === 8 && (method << 8 | flags) % 31 === 0 && !hasDictionary);
    for (let isLast = 0; !isLast;) {
      isLast = this.#number(1);
      const type = this.#number(2);
      expect(type !== 3);
      if (type === 0) this.#copyStoredBlock();
      else this.#decodeBlock(...type === 1 ? fixedCodes() : this.#readCodes());
    }
    const [end, written] = [Math.ceil(this.#bit / 8), this.#written];
    expect(written < this.#output.length);
    expect(viewOf(this.#input).getUint32(end) === adler32(this.#output.subarray(0, written)));
    return { read: end + 4, written };
  }

  #copyStoredBlock(): void {
    this.#bit = Math.ceil(this.#bit / 8) * 8;
    const length = this.#number(16);
    expect(length + this.#number(16) === 0xffff);
    this.#output.set(this.#input.subarray(this.#bit / 8, this.#bit / 8 + length), this.#written);
    this.#bit += 8 * length;
    this.#written += length;
  }

  #decodeBlock(literals: Code, distances: Code): void {
    const output = this.#output;
    for (let symbol; (symbol = this.#symbol(literals)) !== END_OF_BLOCK;) {
      expect(this.#written < output.length && symbol <= LONGEST_MATCH);
      if (symbol < END_OF_BLOCK) {
        output[this.#written++] = symbol;
        continue;
      }
      const length = symbol === LONGEST_MATCH ? 258 : 3 + this.#inRange(symbol - 257, 4);
      const distanceSymbol = this.#symbol(distances);
      const distance = 1 + this.#inRange(distanceSymbol, 2);
      expect(distanceSymbol <= LAST_DISTANCE && distance <= this.#written);
      for (const end = this.#written + length; this.#written < end; this.#written++) {
        output[this.#written] = output[this.#written - distance];
      }
    }
  }

  /**
   * A length's or distance's symbol names a range, and extra bits a value in it. The ranges come in
   * groups of `perGroup`, which from the third group on double in size.
   */
  #inRange(symbol: number, perGroup: number): number {
    const extraBits = Math.floor(symbol / perGroup) - 1;
    if (extraBits <= 0) return symbol;
    return (perGroup + symbol % perGroup << extraBits) + this.#number(extraBits);
  }

  /** Reads a dynamic block's two codes. It lists their bit lengths, in a third Huffman code. */
  #readCodes(): [Code, Code] {
    const [literals, distances] = [257 + this.#number(5), 1 + this.#number(5)];
    expect(literals <= LONGEST_MATCH + 1 && distances <= LAST_DISTANCE + 1);
    const ofLengths = Array<number>(ORDER_OF_LENGTHS.length).fill(0);
    for (const symbol of ORDER_OF_LENGTHS.slice(0, 4 + this.#number(4))) {
      ofLengths[symbol] = this.#number(3);
    }
    const code = codeFromLengths(ofLengths);
    const lengths: number[] = [];
    const repeat = (length: number, times: number) => lengths.push(...Array(times).fill(length));
    while (lengths.length < literals + distances) {
      const symbol = this.#symbol(code);
      expect(symbol !== 16 || lengths.length > 0);
      // The symbols from 16 up stand for runs: of the last length, or of zeros.
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) repeat(lengths.at(-1)!, 3 + this.#number(2));
      else repeat(0, symbol === 17 ? 3 + this.#number(3) : 11 + this.#number(7));
    }
    expect(lengths.length === literals + distances);
    return [codeFromLengths(lengths.slice(0, literals)), codeFromLengths(lengths.slice(literals))];
  }

  #symbol(code: Code): number {
    const input = this.#input;
    let node = 1;
    let bit = this.#bit;
    for (; code[node] === 0; bit++) node = 2 * node + (input[bit >> 3] >> (bit & 7) & 1);
    expect(bit <= 8 * input.length);
    this.#bit = bit;
    return code[node] - 1;
  }

  /** Numbers come with their lowest bit first. */
  #number(bits: number): number {
    let value = 0;
    for (let i = 0; i < bits; i++, this.#bit++) {
      value |= (this.#input[this.#bit >> 3] >> (this.#bit & 7) & 1) << i;
    }
    expect(this.#bit <= 8 * this.#input.length);
    return value;
  }
}

/** Fills each level of the tree from the left, in the order of the symbols. It must come out full. */
function codeFromLengths(lengths: readonly number[]): Code {
  const longest = Math.max(...lengths);
  const code = new Uint16Array(2 << longest);
  let next = 1;
  for (let length = 1; length <= longest; length++) {
    next *= 2;
    for (let at = -1; (at = lengths.indexOf(length, at + 1)) >= 0;) code[next++] = at + 1;
  }
  expect(next === code.length);
  return code;
}

let fixed: [Code, Code] | undefined;

function fixedCodes(): [Code, Code] {
  return fixed ??= [
    codeFromLengths(Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)),
    codeFromLengths(Array(32).fill(5)),
  ];
}
