/** Whatever a codec writes, it reads back as the same value. */
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { ByteReader } from "../../src/base/byte_reader.ts";
import { ByteWriter } from "../../src/base/byte_writer.ts";
import { collectBytes, concatBytes } from "../../src/base/bytes.ts";
import { compareText, decodeText, encodeText } from "../../src/base/text.ts";
import { encodeCommit, parseCommit, parseCommitLinks } from "../../src/format/object/commit.ts";
import { canonicalKey, parseConfig } from "../../src/format/config/parse.ts";
import { ConfigEditor } from "../../src/format/config/edit.ts";
import { formatTimezone, parseDate, timezoneMinutes } from "../../src/format/date/parse.ts";
import { applyDelta, deltaResultSize } from "../../src/format/pack/delta.ts";
import { DeltaBase, encodeDelta } from "../../src/format/pack/delta_encoder.ts";
import { HASHES } from "../../src/format/hash.ts";
import {
  cleanIdentityPart,
  encodeIdentity,
  parseIdentity,
} from "../../src/format/object/identity.ts";
import * as extensions from "../../src/format/index/extensions.ts";
import { encodeIndexFile, parseIndexFile } from "../../src/format/index/file.ts";
import { EntryTable } from "../../src/format/index/table.ts";
import { crlfToLf, lfToCrlf } from "../../src/format/line_ends.ts";
import { encodeObjectHeader, parseObjectHeader } from "../../src/format/object/object.ts";
import * as pack from "../../src/format/pack/pack.ts";
import { encodePackIndex, PackIndex } from "../../src/format/pack/idx.ts";
import { encodePackTimes, parsePackTimes } from "../../src/format/pack/mtimes.ts";
import { encodePackedRefs, parsePackedRefs } from "../../src/format/refs/packed_refs.ts";
import { encodePackets } from "../../src/format/pkt_line.ts";
import { quotePath, unquotePath } from "../../src/format/quote.ts";
import { isWellFormedRefName } from "../../src/format/refs/name.ts";
import { encodeReflogEntry, parseReflog } from "../../src/format/refs/reflog.ts";
import { encodeTag, parseTag } from "../../src/format/object/tag.ts";
import { compareTreeEntries, encodeTree, Mode, parseTree } from "../../src/format/object/tree.ts";
import { readVarint, writeVarint } from "../../src/format/varint.ts";
import * as zlib from "../../src/format/zlib.ts";
import { PacketReader } from "../../src/remote/protocol/packet_reader.ts";
import { commandEntries, encodeParameters } from "../../src/store/config/environment.ts";
import { indexColumns } from "../support/forge.ts";

/** CI always tries the same cases. `CODEC_RUNS` and `CODEC_SEED` ask for more, and for others. */
const RUNS = {
  numRuns: Number(Deno.env.get("CODEC_RUNS") ?? 100),
  seed: Number(Deno.env.get("CODEC_SEED") ?? 1),
};

/** Tests `check` under each hash. `values` gets a generator of that hash's ids. */
function property(name, values, check) {
  Deno.test(`round trip: ${name}`, async () => {
    for (const hash of Object.values(HASHES)) {
      const oid = bytes({ minLength: hash.byteLength, maxLength: hash.byteLength })
        .map((id) => id.toHex());
      await fc.assert(fc.asyncProperty(values(oid), async (v) => await check(v, hash)), RUNS);
    }
  });
}

const bytes = (limits = {}) => fc.uint8Array(limits);
const record = (fields) => fc.record(fields).map((value) => ({ ...value }));
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const size = fc.oneof(fc.nat(300), uint32, fc.nat(48).map((bits) => 2 ** bits));
const objectType = fc.constantFrom("blob", "tree", "commit", "tag");
const fileMode = fc.constantFrom(Mode.file, Mode.executable, Mode.symlink, Mode.gitlink);

/** Any bytes, rich in those that the formats give a meaning to. */
const text = fc.array(fc.oneof(
  fc.constantFrom(...` \t\n\r\0\v\f"'\\#;=[]<>/.-^!a0é日😀\ufeff\u2028`).map(encodeText),
  bytes({ maxLength: 3 }),
)).map((parts) => decodeText(concatBytes(parts)));
const without = (unwanted) =>
  text.map((value) => decodeText(encodeText(value.replace(unwanted, ""))));
const name = without(/[/\0]/g).filter(Boolean);
const path = fc.oneof(
  { weight: 20, arbitrary: fc.array(name, { minLength: 1, maxLength: 3 }) },
  // Around the longest length that an index entry's flags can hold.
  { weight: 1, arbitrary: fc.integer({ min: 4093, max: 4097 }).map((n) => ["p".repeat(n)]) },
).map((names) => names.join("/"));
const timezone = fc.integer({ min: -1439, max: 1439 }).map(formatTimezone);
const identityPart = without(/[\t\0\n<>]/g).map(cleanIdentityPart);
const identity = record({ name: identityPart, email: identityPart, timestamp: size, timezone });
const refName = without(/[^\w/.\-\u0080-\uffff]/g).map((end) => `refs/${end}`)
  .filter(isWellFormedRefName);

property(
  "bytes as text",
  () => bytes(),
  (data) => assertEquals(encodeText(decodeText(data)), data),
);

property("quoted path", () => fc.tuple(text, fc.boolean()), ([value, quotesNonAscii]) => {
  const quoted = quotePath(value, quotesNonAscii);
  assert(!/[\n\r\t]/.test(quoted));
  if (quoted !== value) assertEquals(unquotePath(`${quoted} x`), { path: value, rest: " x" });
  else assert(!value.startsWith('"'));
});

property("varint", () => fc.oneof(size, fc.maxSafeNat()), (value) => {
  const writer = new ByteWriter();
  writeVarint(writer, value);
  const reader = new ByteReader(writer.finish(), "it");
  assertEquals([readVarint(reader), reader.remaining], [value, 0]);
});

property("object header", () => record({ type: objectType, size }), (info) => {
  const header = encodeObjectHeader(info.type, info.size);
  assertEquals(parseObjectHeader(header, "it"), { ...info, end: header.length });
});

property("identity and date", () => identity, (person) => {
  assertEquals(parseIdentity(encodeIdentity(person)), person);
  const { timestamp, timezone } = person;
  assertEquals(formatTimezone(timezoneMinutes(timezone)), timezone);
  assertEquals(parseDate(`@${timestamp} ${timezone}`), { timestamp, timezone });
});

property("commit", (oid) =>
  record({
    tree: oid,
    parents: fc.array(oid, { maxLength: 3 }),
    author: identity,
    committer: identity,
    extraHeaders: fc.array(fc.tuple(fc.constantFrom("encoding", "gpgsig", "mergetag"), text)),
    message: text,
  }), (commit, hash) => {
  const { tree, parents, committer: { timestamp: time } } = commit;
  assertEquals(parseCommit(encodeCommit(commit), hash), commit);
  assertEquals(parseCommitLinks(encodeCommit(commit), hash, "it"), { tree, parents, time });
});

property(
  "tag",
  (oid) =>
    fc.record({ object: oid, type: objectType, name: refName, tagger: identity, message: text }, {
      requiredKeys: ["object", "type", "name", "message"],
    }),
  (tag, hash) => assertEquals(parseTag(encodeTag(tag), hash), { ...tag }),
);

property(
  "tree",
  (oid) =>
    fc.uniqueArray(record({ mode: fc.constantFrom(...Object.values(Mode)), name, oid }), {
      selector: (entry) => entry.name,
    }),
  (entries, hash) => {
    assertEquals(parseTree(encodeTree(entries), hash), entries.toSorted(compareTreeEntries));
  },
);

property("zlib", () => fc.tuple(bytes(), fc.nat(400), bytes()), async ([piece, times, after]) => {
  const data = concatBytes(Array(times).fill(piece));
  const deflated = zlib.deflate(data);
  const inflated = zlib.inflate(concatBytes([deflated, after]), data.length, "it");
  assertEquals([inflated.data.toHex(), inflated.consumed], [data.toHex(), deflated.length]);
  const streamed = await collectBytes(zlib.inflateChunks(zlib.deflateChunks([data]), "it"));
  assertEquals(streamed.toHex(), data.toHex());
});

/** Base and target are put together from the same pieces, so that there is something to copy. */
const piece = fc.tuple(bytes({ maxLength: 40 }), fc.constantFrom(1, 1, 1, 9, 3000))
  .map(([data, times]) => new Uint8Array(data.length * times).map((_, i) => data[i % data.length]));
const picks = fc.array(fc.nat(3), { maxLength: 6 });

property("delta", () => fc.tuple(fc.tuple(piece, piece, piece, piece), picks, picks), (value) => {
  const [pieces, ...choices] = value;
  const [base, target] = choices.map((picked) => concatBytes(picked.map((i) => pieces[i])));
  const limit = 2 * target.length + 32;
  for (
    const delta of [new DeltaBase(base).encode(target, limit), encodeDelta(base, target, limit)]
  ) {
    assertEquals(deltaResultSize(delta), target.length);
    assert(applyDelta(base, delta).toHex() === target.toHex());
  }
});

property("pack headers", (oid) =>
  fc.tuple(
    uint32,
    fc.oneof(
      record({ type: objectType, size }),
      record({ type: fc.constant("offset-delta"), size, distance: size }),
      record({ type: fc.constant("ref-delta"), size, base: oid }),
    ),
  ), ([count, header], hash) => {
  assertEquals(pack.parsePackHeader(pack.encodePackHeader(count), "it"), count);
  const reader = new ByteReader(pack.encodeEntryHeader(header), "it");
  assertEquals([pack.readEntryHeader(reader, hash), reader.remaining], [header, 0]);
});

property("pack index and times", (oid) =>
  fc.tuple(
    fc.uniqueArray(record({ oid, offset: size, crc: uint32 }), { selector: ({ oid }) => oid }),
    oid,
    fc.array(uint32),
  ), ([entries, checksum, times], hash) => {
  const data = encodePackIndex(indexColumns(entries), checksum, hash);
  const read = (offset, length) => data.subarray(offset, offset + length);
  const index = new PackIndex({ size: data.length, read }, hash, "it");
  assertEquals([...index], entries.toSorted((a, b) => compareText(a.oid, b.oid)));
  assertEquals(entries.map(({ oid }) => index.find(oid)), entries);
  assertEquals(index.packChecksum, checksum);
  assertEquals(parsePackTimes(encodePackTimes(times, checksum, hash), times.length, "it"), times);
});

const STAT_FIELDS = "ctime ctimeNanos mtime mtimeNanos dev ino uid gid size".split(" ");
const indexEntry = (oid) =>
  record({
    path,
    mode: fileMode,
    oid,
    stage: fc.nat(3),
    stat: record(Object.fromEntries(STAT_FIELDS.map((field) => [field, uint32]))),
    intentToAdd: fc.boolean(),
    skipWorktree: fc.boolean(),
    assumeValid: fc.boolean(),
  });

property("index", (oid) =>
  fc.tuple(
    fc.constantFrom(2, 4),
    fc.uniqueArray(indexEntry(oid), { selector: ({ path, stage }) => stage + path }),
    bytes(),
  ), async ([version, unsorted, extension], hash) => {
  const entries = unsorted.toSorted((a, b) => compareText(a.path, b.path) || a.stage - b.stage);
  const file = {
    version,
    entries: new EntryTable([...entries]),
    extensions: new Map([["ABCD", extension]]),
  };
  const data = concatBytes(await encodeIndexFile(file, hash));
  const parsed = await parseIndexFile(data, hash);
  assertEquals(concatBytes(await encodeIndexFile(parsed, hash)).toHex(), data.toHex());
  assertEquals([parsed.entries.slice(), parsed.extensions], [entries, file.extensions]);
});

const mapOf = (key, value) =>
  fc.array(fc.tuple(key, value), { maxLength: 4 }).map((pairs) => new Map(pairs));
const maybe = (value) => fc.option(value, { nil: undefined });
const cacheTree = (oid, depth) =>
  record({
    known: maybe(record({ oid, entryCount: fc.nat() })),
    children: depth === 0 ? fc.constant(new Map()) : mapOf(name, cacheTree(oid, depth - 1)),
  });

property("cache tree", (oid) => cacheTree(oid, 2), (tree, hash) => {
  const plain = ({ known, children }) => ({
    known,
    children: new Map(Array.from(children, ([name, child]) => [name, plain(child)])),
  });
  const data = extensions.encodeCacheTree(tree);
  const parsed = extensions.parseCacheTree(data, hash);
  assertEquals(extensions.encodeCacheTree(parsed), data);
  assertEquals(plain(parsed), tree);
});

property("resolved conflicts", (oid) =>
  mapOf(
    path,
    fc.array(maybe(record({ mode: fileMode, oid })), { minLength: 3, maxLength: 3 }),
  ), (conflicts, hash) => {
  const data = extensions.encodeResolvedConflicts(conflicts);
  assertEquals(extensions.parseResolvedConflicts(data, hash), conflicts);
});

property("packed refs", (oid) => mapOf(refName, record({ oid, peeled: oid })), (refs, hash) => {
  assertEquals(parsePackedRefs(encodePackedRefs(refs), hash), refs);
});

property(
  "reflog",
  (oid) => fc.array(record({ from: oid, to: oid, committer: identity, message: text })),
  (entries, hash) => {
    const onOneLine = (message) => message.split(/[ \t\r\n]/).filter(Boolean).join(" ");
    assertEquals(
      parseReflog(entries.map(encodeReflogEntry).join(""), hash),
      entries.map((entry) => ({ ...entry, message: onOneLine(entry.message) })),
    );
  },
);

property(
  "packets, cut anywhere",
  () => fc.tuple(fc.array(fc.oneof(text, fc.nat(2))), fc.nat(9)),
  async ([items, step]) => {
    const wire = encodePackets(items);
    const chunks = [];
    for (let at = 0; at < wire.length; at += step + 1) chunks.push(wire.slice(at, at + step + 1));
    const reader = new PacketReader(chunks);
    for (const item of items) {
      const packet = await reader.read();
      assertEquals(typeof packet === "number" ? packet : decodeText(packet), item);
    }
  },
);

const configKey = fc.tuple(
  fc.constantFrom("core", "Remote"),
  maybe(without(/[\n\0]/g)),
  fc.constantFrom("url", "a-B"),
).map((parts) => parts.filter((part) => part !== undefined).join("."));

property("config: no key or value makes another", () =>
  fc.tuple(
    fc.constantFrom("", "[a]\r\nb=c\r\n", "[a]b=c", "[a]\nb=c\\", "[a]b=c #\\\n"),
    fc.array(fc.tuple(configKey, without(/\0/g))),
  ), ([start, settings]) => {
  const editor = new ConfigEditor(start, "it");
  const expected = new Map(start ? [["a.b", "c"]] : []);
  for (const [key, value] of settings) {
    editor.set(key, value);
    expected.set(canonicalKey(key), value);
  }
  const found = parseConfig(editor.text, "it").filter(({ kind }) => kind === "variable");
  assertEquals(found.map(({ key, value }) => [key, value]).sort(), [...expected].sort());
});

property("config passed to a hook", () => fc.array(without(/\0/g)), (values) => {
  const config = values.map((value) => `a.b=${value}`);
  const env = { GIT_CONFIG_PARAMETERS: encodeParameters({ env: {}, config }) };
  assertEquals(commandEntries({ env, config: [] }).map(({ value }) => value), values);
});

property("line ends", () => without(/\r/g).map(encodeText), (data) => {
  assertEquals(decodeText(lfToCrlf(data)), decodeText(data).replaceAll("\n", "\r\n"));
  assertEquals(crlfToLf(lfToCrlf(data)), data);
});
