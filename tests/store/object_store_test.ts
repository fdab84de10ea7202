import { assert, assertEquals, assertRejects } from "@std/assert";
import { collectBytes, concatBytes } from "../../src/base/bytes.ts";
import { LARGE_BLOB } from "../../src/base/limits.ts";
import { applyDelta } from "../../src/format/pack/delta.ts";
import { DeltaBase } from "../../src/format/pack/delta_encoder.ts";
import { HASHES } from "../../src/format/hash.ts";
import { hashObject } from "../../src/format/object/object.ts";
import { encodePackIndex, PackIndex } from "../../src/format/pack/idx.ts";
import { listObjects } from "../../src/history/reach/list_objects.ts";
import { buildPack } from "../../src/store/pack/pack_objects.ts";
import { indexColumns } from "../support/forge.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  seq 2000 > text; for i in $(seq 60); do echo $i > f$i; done
  for i in 1 2 3 4; do echo $i >> text; git add -A; git commit -qm $i; done; git tag -am v1 v1
`;

function seeded(seed) {
  return (below) => (seed = seed * 48271 % 0x7fffffff) % below;
}

async function assertReadsAll(dir) {
  using repo = dir.open();
  const lines = (await dir.git("cat-file", "--batch-all-objects", "--batch-check")).trim().split(
    "\n",
  );
  assert(lines.length > 70);
  for (const [oid, type, size] of lines.map((line) => line.split(" "))) {
    assertEquals(await repo.objects.info(oid), { type, size: Number(size) });
    assertEquals(await hashObject(repo.hash, type, (await repo.objects.read(oid)).data), oid);
    assertEquals(
      (await collectBytes((await repo.objects.stream(oid)).chunks)).length,
      Number(size),
    );
  }
}

for (const format of ["sha1", "sha256"]) {
  Deno.test(`every way in which git stores objects is read, in ${format}`, async () => {
    using box = new Sandbox();
    const dir = await box.repo(HISTORY, { flags: `--object-format=${format}` });
    for (
      const script of [
        "true",
        "git repack -qadf",
        "git -c repack.useDeltaBaseOffset=false repack -qadf",
        "rm .git/objects/pack/*.idx; git index-pack --index-version=2,200 .git/objects/pack/*.pack",
        "mv .git/objects ../far; mkdir -p .git/objects/info ../near/info; " +
        "echo ../../../near > .git/objects/info/alternates; echo ../far > ../near/info/alternates",
      ]
    ) {
      await dir.sh(script);
      await assertReadsAll(dir);
    }
  });
}

Deno.test("an open store follows objects that git packs and moves meanwhile", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HISTORY} git repack -qad`);
  using repo = dir.open();
  await repo.objects.readCommit(repo.refs.oid("HEAD"));
  repo.close();
  await dir.sh("git commit -q --allow-empty -m new; git gc -q");
  assertEquals((await repo.objects.readCommit(repo.refs.oid("HEAD"))).message, "new\n");
  await assertRejects(() => repo.objects.read("1".repeat(40)), Error, "is missing");
});

Deno.test("git reads what is written loose, packed and streamed, and sent on", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  using repo = dir.open();
  const many = new Map();
  for (let i = 0; i < 100; i++) {
    const data = new Uint8Array(i).fill(i);
    many.set(await hashObject(repo.hash, "blob", data), { type: "blob", data });
  }
  await repo.objects.writeAll(many);
  const large = { type: "blob", size: LARGE_BLOB + 1, chunks: [new Uint8Array(LARGE_BLOB + 1)] };
  const oids = [...many.keys(), await repo.objects.writeStream(large)];
  oids.push(await repo.objects.write("blob", new Uint8Array([1, 2])));
  await dir.fsck();
  assertEquals(
    await dir.sh("git count-objects -v | grep -E '^(count|in-pack)'"),
    "count: 2\nin-pack: 100\n",
  );

  const other = await box.repo("", { name: "other" });
  const input = await collectBytes(
    buildPack(repo.context, repo.objects, oids.map((oid) => ({ oid }))),
  );
  await other.exec(["git", "index-pack", "--stdin", "--strict"], { input });
  const stored = await other.git("cat-file", "--batch-all-objects", "--batch-check=%(objectname)");
  assertEquals(stored.trim().split("\n"), oids.sort());
});

Deno.test("offsets past 4 GiB go into an index that git and gitsnap both read", async () => {
  using box = new Sandbox();
  const entries = [12, 2 ** 31, 2 ** 33 + 5].map((offset, i) => ({
    oid: `${i}`.repeat(40),
    offset,
    crc: i,
  }));
  const bytes = encodePackIndex(indexColumns(entries), "f".repeat(40), HASHES.sha1);
  const { stdout } = await box.exec(["git", "show-index"], { input: bytes });
  assertEquals(stdout.match(/^\d+/gm).map(Number), entries.map(({ offset }) => offset));
  const file = { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
  assertEquals([...new PackIndex(file, HASHES.sha1, "it")], entries);
});

Deno.test("a delta builds its target, and is small when little has changed", () => {
  const random = seeded(1);
  const noise = (length, variety) => Uint8Array.from({ length }, () => random(variety));
  for (let round = 0; round < 200; round++) {
    const variety = [1, 2, 256][round % 3];
    const base = noise(round % 50 === 0 ? 200_000 : random(3000), variety);
    const [cut, added] = [random(base.length + 1), noise(random(300), 256)];
    const target = concatBytes([base.subarray(cut), added, base.subarray(0, cut)]);
    const delta = new DeltaBase(base).encode(target, Infinity);
    assertEquals(applyDelta(base, delta).toHex(), target.toHex());
    if (variety === 256) assert(delta.length < added.length + 100, `${delta.length} bytes`);
    assertEquals(new DeltaBase(base).encode(target, delta.length - 1), undefined);
  }
});

Deno.test("the walk lists all that git does, through merges, reverts and wrong clocks", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  const random = seeded(7);
  let input = "";
  for (let n = 1; n <= 60; n++) {
    input += `commit refs/heads/c${n}\nmark :${n}\ncommitter A <a@b> ${
      1e9 + n + random(4)
    } +0000\ndata 0\n`;
    if (n > 1) input += `from :${Math.max(1, n - 1 - random(3))}\n`;
    if (n > 5 && random(3) === 0) input += `merge :${n - 4 - random(2)}\n`;
    for (let i = 0; i < 2; i++) {
      const path = Array.from({ length: 1 + random(3) }, () => "ab"[random(2)]).join("/");
      input += random(4) ? `M 100644 inline ${path}\ndata 1\n${random(5)}\n` : `D ${path}\n`;
    }
  }
  await dir.exec(["git", "fast-import", "--quiet"], { input });
  using repo = dir.open();
  const closure = async (oid) =>
    new Set((await dir.git("rev-list", "--objects", oid)).match(/^\w+/gm));
  for (let round = 0; round < 15; round++) {
    const [tip, known] = [1, 2].map(() => repo.refs.oid(`refs/heads/c${1 + random(60)}`));
    const [needed, held] = [await closure(tip), await closure(known)];
    for (
      const { oid, previous } of await listObjects(repo.context, repo.objects, {
        tips: [tip],
        known: [known],
      })
    ) {
      assert(needed.has(oid) && (!previous || held.has(previous)));
      held.add(oid);
    }
    assert(needed.isSubsetOf(held));
  }
});
