import { assert, assertEquals, assertThrows } from "@std/assert";
import { constants, createInflate, deflateSync, inflateSync } from "node:zlib";
import { collectBytes, concatBytes } from "../../src/base/bytes.ts";
import { scratchMemory } from "../../src/base/scratch.ts";
import { deflate, deflateLarge, inflate, uncompressed } from "../../src/format/zlib.ts";
import { ZlibEngine } from "../../src/format/zlib/engine.ts";
import { inflateSmall } from "../../src/format/zlib/small_inflate.ts";

const content = (size) => Uint8Array.from({ length: size }, (_, i) => i * i % 251);

Deno.test("one zlib state and one buffer serve objects of any size in turn", () => {
  const allocate = scratchMemory();
  for (const size of [70_000, 0, 1, 64, 300_000, 5]) {
    const data = content(size);
    const deflated = deflate(data, { allocate }).slice();
    assertEquals(inflateSync(deflated).toHex(), data.toHex());
    const found = inflate(concatBytes([deflated, deflated]), size, "it", allocate);
    assertEquals([found.data.toHex(), found.consumed], [data.toHex(), deflated.length]);
  }
});

Deno.test("damaged data is refused, and leaves nothing behind for the next object", () => {
  const data = content(500);
  const good = deflate(data);
  const failures = [
    () => assertEquals(inflate(good.subarray(0, -1), 500, "it"), undefined),
    () => assertThrows(() => inflate(good.with(-1, good.at(-1) ^ 1), 500, "it"), Error, "damaged"),
    () => assertThrows(() => inflate(good, 499, "it"), Error, "declared"),
    () => assertThrows(() => inflate(good, 501, "it"), Error, "declared"),
    () => assertThrows(() => inflate(good, 10, "it"), Error, "damaged"),
  ];
  for (const fail of failures) {
    fail();
    assertEquals(inflate(good, 500, "it").data, data);
  }
});

Deno.test("the short cut works on this runtime, and steps aside on one that lacks it", () => {
  const input = deflateSync(content(100));
  const run = (stream) => new ZlibEngine(stream).run(input, new Uint8Array(101));
  assertEquals(run(createInflate()), { read: input.length, written: 100 });
  assertEquals(run({}), undefined);
});

const prose = Deno.readFileSync(new URL("../../CONTRIBUTING.md", import.meta.url));
const noise = (size) =>
  concatBytes(
    Array.from({ length: size / 1024 }, () => crypto.getRandomValues(new Uint8Array(1024))),
  );

Deno.test("the small inflater reads every kind of block, length and distance", () => {
  const far = noise(30 * 1024);
  const runs = Uint8Array.from(Array.from({ length: 300 }, (_, n) => Array(n).fill(n)).flat());
  for (const data of [new Uint8Array(), prose, runs, concatBytes([far, far, prose])]) {
    for (const options of [{ level: 0 }, { level: 1 }, {}, { strategy: constants.Z_FIXED }]) {
      const input = deflateSync(data, options);
      const output = new Uint8Array(data.length + 1);
      const done = inflateSmall(concatBytes([input, input]), output);
      assertEquals(done, { read: input.length, written: data.length });
      assertEquals(output.subarray(0, -1).toHex(), data.toHex());
      assertEquals(inflateSmall(input, output.subarray(1)), undefined);
      assertEquals(inflateSmall(input.subarray(0, -1), output), undefined);
    }
  }
});

Deno.test("the small inflater takes no damaged data that zlib refuses", () => {
  const data = prose.subarray(0, 300);
  for (const options of [{ level: 0 }, {}, { strategy: constants.Z_FIXED }]) {
    const good = new Uint8Array(deflateSync(data, options));
    for (let bit = 0; bit < 8 * good.length; bit++) {
      const input = good.with(bit >> 3, good[bit >> 3] ^ 1 << (bit & 7));
      const output = new Uint8Array(400);
      const done = inflateSmall(input, output);
      if (done) assertEquals(inflateSync(input).toHex(), output.subarray(0, done.written).toHex());
    }
  }
});

Deno.test("what will not compress is stored, and the rest of a file is still deflated", async () => {
  const [image, text] = [noise(200 * 1024), content(200 * 1024)];
  const blockType = (deflated) => deflated[2] >> 1 & 3;
  assertEquals([blockType(uncompressed(text)), blockType(deflate(text))], [0, 2]);
  assertEquals(inflateSync(uncompressed(text)).toHex(), text.toHex());
  const chunks = [image, text, new Uint8Array(), image, prose];
  const whole = concatBytes(chunks);
  for (const deflated of [deflate(whole), await collectBytes(deflateLarge(chunks))]) {
    assertEquals(inflateSync(deflated).toHex(), whole.toHex());
    assert(deflated.length < 2.1 * image.length, `${deflated.length}`);
  }
});
