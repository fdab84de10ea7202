/** Seeded damage to bytes. */
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";

/** A function that gives whole numbers below its argument, the same for the same two numbers. */
export function randomFor(seed, number) {
  let state = Math.imul(seed, 0x2c1b3c6d) ^ Math.imul(number + 1, 0x297a2d39);
  return (below) => {
    state = state + 0x9e3779b9 | 0;
    let mixed = Math.imul(state ^ state >>> 16, 0x7feb352d);
    mixed = Math.imul(mixed ^ mixed >>> 15, 0x846ca68b);
    return Math.floor(((mixed ^ mixed >>> 16) >>> 0) / 2 ** 32 * below);
  };
}

/** Extreme numbers in each of the formats' spellings, and the marks that give them structure. */
const TOKENS = [
  ..."00 7f 80 ff 0fff ffff 00000000 7fffffff 80000000 ffffffff ffffff7f ffffffff03 efbbbf fffe eda080"
    .split(" ").concat("ff".repeat(9) + "7f").map((hex) => Uint8Array.fromHex(hex)),
  ...[...'\n\r\t "\\/[]<>*?!^#=-.', "**/", "[:", "[[:alpha:]]", "[attr]", "\r\n", "\n\n", "\n "]
    .concat("-1", "0000", "0001", "0004", "fff0", "4294967296", "9".repeat(30), "__proto__")
    .map(encodeText),
];

const splice = (data, at, count, added = new Uint8Array()) =>
  concatBytes([data.subarray(0, at), added, data.subarray(at + count)]);

const MUTATIONS = [
  (data, at, random) => splice(data, at, 1, Uint8Array.of(data[at] ^ 1 << random(8))),
  (data, at, random) => splice(data, at, 1, Uint8Array.of(random(256))),
  (data, at, random) => splice(data, at, 1, Uint8Array.of(data[at] + random(9) - 4)),
  (data, at, random) => splice(data, at, 0, TOKENS[random(TOKENS.length)]),
  (data, at, random) => {
    const token = TOKENS[random(TOKENS.length)];
    return splice(data, at, token.length, token);
  },
  (data, at, random) => splice(data, at, 1 + random(24)),
  (data, at) => data.slice(0, at),
  (data, at, random) => {
    const from = random(data.length);
    return splice(data, at, random(2) * random(40), data.subarray(from, from + 1 + random(40)));
  },
  // A long run of one piece brings out deep recursion, and costs that grow too fast.
  (data, at, random) => {
    const piece = data.subarray(at, at + 1 + random(8));
    const times = random(50) === 0 ? 20_000 : 1 + random(40);
    return splice(data, at, 0, concatBytes(Array(times).fill(piece)));
  },
];

export function mutate(data, random) {
  for (let left = 1 + random(1 + random(5)); left > 0; left--) {
    // Headers decide the most, so the start gets more than its share.
    const at = random(random(4) === 0 ? Math.min(data.length, 24) : data.length);
    data = MUTATIONS[random(MUTATIONS.length)](data, at, random);
  }
  return data;
}
