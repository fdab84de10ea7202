import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { concatBytes } from "../../src/base/bytes.ts";
import { LARGE_BLOB, LIMITS } from "../../src/base/limits.ts";
import { scratchMemory } from "../../src/base/scratch.ts";
import { encodeText } from "../../src/base/text.ts";
import { HASHES } from "../../src/format/hash.ts";
import { hashObjectSync } from "../../src/format/object/object.ts";
import { encodeEntryHeader, encodePackHeader } from "../../src/format/pack/pack.ts";
import { deflate } from "../../src/format/zlib.ts";
import { IncomingPack } from "../../src/store/pack/incoming.ts";
import { unpackInMemory } from "../../src/store/pack/in_memory.ts";
import { Context } from "../../src/system/context.ts";
import { Sandbox } from "../support/sandbox.ts";

const { sha1 } = HASHES;

/** Feeds `bytes` in pieces of an awkward size. */
async function indexInto(dir, bytes) {
  using repo = dir.open();
  using pack = new IncomingPack(repo.objects, repo.context);
  const count = Math.ceil(bytes.length / 7001);
  await pack.receive(
    Array.from({ length: count }, (_, i) => bytes.subarray(i * 7001, (i + 1) * 7001)),
  );
  await pack.install({ keepPacked: true });
  return pack;
}

async function packOf(dir, flags, revisions = "main") {
  await dir.sh(
    `printf '${revisions}\\n' | git pack-objects -q --revs --stdout ${flags} > ../made.pack`,
  );
  return Deno.readFileSync(dir.join("../made.pack"));
}

/** Many versions of a few large files, so that there is work for several threads. */
async function deltaHeavy(box) {
  const source = await box.repo();
  const lines = Array.from({ length: 20_000 }, (_, i) => `${i}\n`).join("");
  const commit = (i) =>
    `commit refs/heads/main\ncommitter C <c@d> ${1_700_000_000 + i} +0000\ndata 0\n` +
    `M 644 inline d/${i % 3}\ndata <<E\n${lines}${i}\nE\n\n`;
  const input = Array.from({ length: 300 }, (_, i) => commit(i)).join("");
  await source.exec(["git", "fast-import", "--quiet"], { input });
  return source;
}

Deno.test("the index is git's, byte for byte, for offset, ref and thin deltas", async () => {
  using box = new Sandbox();
  const source = await deltaHeavy(box);
  const sameAsGit =
    "for p in .git/objects/pack/*.pack; do git index-pack -o ../x.idx $p; cmp ../x.idx ${p%pack}idx; rm ../x.idx; done";
  for (const flags of ["--delta-base-offset", ""]) {
    const target = await box.repo("", { name: `target${flags}` });
    const whole = await packOf(source, flags, "main~9");
    const pack = await indexInto(target, whole);
    assertEquals(pack.outsideLinks().size, 0);
    const inMemory = await unpackInMemory(new Context(), sha1, [whole]);
    assertEquals(new Set(inMemory.keys()), new Set(pack.types.keys()));

    const thin = await packOf(source, `${flags} --thin`, "main\\n^main~9");
    await assertRejects(
      async () => indexInto(await box.repo("", { name: "lacking" }), thin),
      Error,
      "base is missing",
    );
    await indexInto(target, thin);
    await target.sh(`${sameAsGit}; git update-ref HEAD ${await source.git("rev-parse", "main")}`);
    await target.fsck();
  }
});

const blob = (text) => entry({ type: "blob" }, encodeText(text));
Deno.test("a bulk read builds each object of long delta chains in memory that it uses again", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  const lines = Array.from({ length: 120 }, (_, i) => `line ${i} of a file that changes\n`);
  const input = Array.from({ length: 60 }, (_, i) => {
    lines[i] = `${i}\n`;
    return `blob\ndata <<E\n${lines.join("")}E\n`;
  }).join("");
  await dir.exec(["git", "-c", "fastimport.unpackLimit=0", "fast-import", "--quiet"], { input });
  assertStringIncludes(await dir.sh("git verify-pack -v .git/objects/pack/*.idx"), "length = 20:");
  using repo = dir.open();
  const memory = scratchMemory();
  for (const { oid } of repo.objects.packs[0].index) {
    assertEquals(hashObjectSync(sha1, "blob", repo.objects.readQuickly(oid, memory).data), oid);
  }
});

const idOf = (text) => hashObjectSync(sha1, "blob", encodeText(text));

function entry(header, data) {
  return concatBytes([encodeEntryHeader({ size: data.length, ...header }), deflate(data)]);
}

/** A delta that makes the short text `to` out of `from`. */
function delta(from, to, header = { type: "ref-delta", base: idOf(from) }) {
  return entry(
    header,
    concatBytes([Uint8Array.of(from.length, to.length, to.length), encodeText(to)]),
  );
}

function pack(entries, count = entries.length) {
  const body = concatBytes([encodePackHeader(count), ...entries]);
  return concatBytes([body, Uint8Array.fromHex(sha1.createHasher().update(body).digest("hex"))]);
}

const chain = (
  length,
) => [blob("0"), ...Array.from({ length }, (_, i) => delta(`${i}`, `${i + 1}`))];

Deno.test("duplicates, bases that come later and the longest chain are read", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  await indexInto(
    dir,
    pack([delta("b", "c"), delta("a", "a"), delta("a", "b"), blob("a"), blob("a")]),
  );
  await indexInto(dir, pack(chain(LIMITS.deltaChain)));
  for (const text of ["a", "c", `${LIMITS.deltaChain}`]) {
    assertEquals(await dir.gitsnap("cat-file", "-p", idOf(text)), text);
  }
});

Deno.test("of two copies of an object, the one that can be built is found", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  // Where a lookup starts depends on the id, so several are tried.
  const texts = [..."abcdefgh"];
  await indexInto(dir, pack(texts.flatMap((text) => [delta(text, text), blob(text)])));
  for (const text of texts) assertEquals(await dir.gitsnap("cat-file", "-p", idOf(text)), text);
});

Deno.test("a large blob streams through, between other entries", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  const large = entry({ type: "blob" }, new Uint8Array(LARGE_BLOB + 1).map((_, i) => i * i >> 9));
  await indexInto(dir, pack([blob("a"), large, delta("a", "b")]));
  await dir.sh("git verify-pack .git/objects/pack/*.idx");
});

Deno.test("a bad pack is refused by its fault, and leaves no file", async () => {
  using box = new Sandbox();
  const dir = await box.repo();
  const zeros = new Uint8Array(LARGE_BLOB + 2);
  const large = entry({ type: "blob" }, zeros);
  const hugeDelta = Uint8Array.of(1, 0xff, 0xff, 0xff, 0xff, 0x7f, 1, 0);
  const cases = [
    [encodeText("<html>not a pack</html>"), "does not start with 'PACK'"],
    [pack([blob("a")]).subarray(0, 16), "ends too early"],
    [pack([large]).subarray(0, 5000), "ends too early"],
    [pack([large.with(4000, ~large[4000])]), "is corrupt"],
    [pack([blob("a")], 2 ** 32 - 1), "is corrupt"],
    [concatBytes([pack([blob("a")]), Uint8Array.of(0)]), "checksum is wrong"],
    [pack([entry({ type: "blob", size: 2 ** 50 }, encodeText("a"))]), "not the declared one"],
    [pack([entry({ type: "blob", size: LARGE_BLOB + 1 }, zeros)]), "is corrupt"],
    [pack([entry({ type: "tree", size: 2 ** 40 }, encodeText("a"))]), "over the limit"],
    [pack([entry({ type: "tree" }, encodeText("100644 a\0short"))]), "entry is malformed"],
    [pack([blob("a"), entry({ type: "ref-delta", base: idOf("a") }, hugeDelta)]), "over the limit"],
    [pack([blob("a"), delta("a", "b", { type: "offset-delta", distance: 0 })]), "not an entry"],
    [pack([delta("a", "b"), delta("b", "a")]), "base is missing"],
    [pack(chain(LIMITS.deltaChain + 1)), "delta chain"],
  ];
  for (const [bytes, expected] of cases) {
    const { code, message } = await assertRejects(() => indexInto(dir, bytes));
    assertStringIncludes(message, expected);
    assert(code === "corrupt" || code === "limit_exceeded");
  }
  assertEquals(await dir.sh("find .git/objects -type f"), "");
});
