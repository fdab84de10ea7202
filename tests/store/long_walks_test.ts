/** The parts that keep long walks small and quick, each against the plain way to do its job. */
import { assert, assertEquals } from "@std/assert";
import { Column } from "../../src/base/column.ts";
import { sortWithPositions } from "../../src/base/sorted.ts";
import { HASHES } from "../../src/format/hash.ts";
import { OidSet } from "../../src/format/oid_set.ts";
import { encodePackIndex, PackIndex } from "../../src/format/pack/idx.ts";
import { BaseCache } from "../../src/store/pack/base_cache.ts";
import { FileWindow } from "../../src/system/file_window.ts";
import { indexColumns } from "../support/forge.ts";
import { Sandbox } from "../support/sandbox.ts";

function seeded(state) {
  return (bound) => (state = state * 48271 % 0x7fffffff) % bound;
}

Deno.test("a set numbers ids as they come, however few of their bytes differ", () => {
  const random = seeded(1);
  for (const hash of Object.values(HASHES)) {
    const [set, numbers] = [new OidSet(hash), new Map()];
    for (let i = 0; i < 3000; i++) {
      const raw = new Uint8Array(3 + hash.byteLength);
      raw[3 + random(hash.byteLength)] = random(256);
      const oid = raw.subarray(3).toHex();
      assertEquals([set.numberOf(oid), set.hasRaw(raw, 3)], [
        numbers.get(oid) ?? -1,
        numbers.has(oid),
      ]);
      assertEquals(
        i % 2 ? set.add(oid) : set.addRaw(raw, 3),
        numbers.getOrInsert(oid, numbers.size),
      );
    }
    assertEquals([...set], [...numbers.keys()]);
    assertEquals(set.raw.toHex(), [...numbers.keys()].join(""));
  }
});

Deno.test("a cached base is intact, and stays so while a delta is applied to it", () => {
  const random = seeded(2);
  const cache = new BaseCache();
  const sizeOf = (key) => key * 7919 % 300_000;
  const isIntact = (key, { data }) =>
    data.length === sizeOf(key) && data[0] === key && data.at(-1) === key;
  let hits = 0;
  for (let i = 0; i < 1000; i++) {
    const [baseKey, key] = [1 + random(100), 1 + random(100)];
    const base = cache.get(baseKey);
    const data = cache.allocate(sizeOf(key)).fill(key);
    assert(cache.keep(key, { type: "blob", data }, i > 800 ? "miss" : "asked"));
    if (base) assert(isIntact(baseKey, base), `base ${baseKey} in step ${i}`);
    if (base) hits++;
  }
  assert(hits > 100 && hits < 800, `${hits} hits`);
  assert(!cache.keep(0, { type: "blob", data: new Uint8Array(1) }, "asked"));
});

Deno.test("a window gives a file's bytes to readers that take turns, forwards and backwards", () => {
  using box = new Sandbox();
  const random = seeded(3);
  const bytes = new Uint8Array(Uint32Array.from({ length: 250_000 }, (_, i) => i).buffer);
  Deno.writeFileSync(`${box.path}/file`, bytes);
  using file = Deno.openSync(`${box.path}/file`);
  const window = new FileWindow(() => file);
  const places = Array.from({ length: 6 }, () => random(bytes.length));
  for (let i = 0; i < 3000; i++) {
    const [reader, length] = [random(places.length), random(i % 100 ? 300 : 70_000)];
    const at = places[reader] = (places[reader] + (reader % 2 ? 3000 : bytes.length - 3000)) %
      bytes.length;
    assertEquals(window.read(at, length).toHex(), bytes.subarray(at, at + length).toHex());
  }
});

Deno.test("an index finds ids that are spread evenly, and ids that share their start", () => {
  const random = seeded(4);
  const { sha1 } = HASHES;
  for (const start of ["ab", "ab00", "abffff", "ab80808080"]) {
    const ids = Array.from({ length: 2000 }, () => {
      return (start + Uint8Array.from({ length: 20 }, () => random(256)).toHex()).slice(0, 40);
    });
    const entries = ids.slice(1000).map((oid, i) => ({ oid, offset: 12 + i, crc: i }));
    const bytes = encodePackIndex(indexColumns(entries), sha1.zeroOid, sha1);
    const read = (at, length) => bytes.subarray(at, at + length);
    const index = new PackIndex({ size: bytes.length, read }, sha1, "it");
    assertEquals(Array.from(index, ({ oid }) => oid), ids.slice(1000).sort());
    assertEquals(ids.map((oid) => index.find(oid)), [...new Array(1000), ...entries]);
  }
});

Deno.test("a column holds what an array does, and a sort keeps the order of equal keys", () => {
  const random = seeded(5);
  const values = Array.from({ length: 10_000 }, () => random(300) * 2 ** 32);
  const column = new Column();
  for (const value of values) column.push(value);
  column.set(4096, values[4096] = 1);
  assertEquals(Array.from({ length: column.length }, (_, i) => column.at(i)), values);
  const { positions } = sortWithPositions(Float64Array.from(values));
  assertEquals([...positions], [...values.keys()].sort((a, b) => values[a] - values[b]));
});
