import { assertEquals, assertThrows } from "@std/assert";
import { createInflate, deflateSync, inflateSync } from "node:zlib";
import { concatBytes } from "../../src/base/bytes.ts";
import { scratchMemory } from "../../src/base/scratch.ts";
import { deflate, inflate } from "../../src/format/zlib.ts";
import { ZlibEngine } from "../../src/format/zlib_engine.ts";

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
