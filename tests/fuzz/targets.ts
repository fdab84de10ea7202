/** Each parser, with the inputs to start from. `read` also uses the value, since some are lazy. */
import { collectBytes, concatBytes } from "../../src/base/bytes.ts";
import { decodeText, encodeText } from "../../src/base/text.ts";
import { parseAttributesFile } from "../../src/format/pattern/attributes_file.ts";
import { compileRegex } from "../../src/format/pattern/posix_regex.ts";
import { checkObject } from "../../src/format/check/object_check.ts";
import { encodeCommit, parseCommit, parseCommitLinks } from "../../src/format/object/commit.ts";
import { decodeDeclaredEncoding } from "../../src/format/object/commit_encoding.ts";
import { parseBoolean, parseConfig } from "../../src/format/config/parse.ts";
import { ConfigEditor } from "../../src/format/config/edit.ts";
import {
  isUnsafeUrl,
  parseGitmodules,
  resolveRelativeUrl,
} from "../../src/format/config/gitmodules.ts";
import { parseCredential, splitChallenges } from "../../src/format/credential.ts";
import { applyHunks } from "../../src/format/patch/apply_hunks.ts";
import { applyBinaryHunk, formatBinaryHunks } from "../../src/format/patch/binary.ts";
import { parsePatch, reversePatches } from "../../src/format/patch/parse.ts";
import { parseNetrc } from "../../src/format/netrc.ts";
import { applyDelta } from "../../src/format/pack/delta.ts";
import {
  parseAuthentication,
  parseBatchResponse,
  parseErrorMessage,
} from "../../src/format/lfs/batch.ts";
import { isDamagedPointer, parsePointer } from "../../src/format/lfs/pointer.ts";
import { HASHES } from "../../src/format/hash.ts";
import { lastMatch, parseIgnoreFile } from "../../src/format/pattern/ignore_file.ts";
import { parseCacheTree, parseResolvedConflicts } from "../../src/format/index/extensions.ts";
import { encodeIndexFile, parseIndexFile } from "../../src/format/index/file.ts";
import { encodeObjectHeader, parseObjectHeader } from "../../src/format/object/object.ts";
import { PackIndex } from "../../src/format/pack/idx.ts";
import { encodePackedRefs, parsePackedRefs } from "../../src/format/refs/packed_refs.ts";
import { parseIndexInfo } from "../../src/format/index/info.ts";
import { parseRefTemplate } from "../../src/format/refs/template.ts";
import { parseUpdateCommands } from "../../src/format/refs/update_commands.ts";
import { parseReflog } from "../../src/format/refs/reflog.ts";
import { Table } from "../../src/format/reftable/table.ts";
import { parseTag } from "../../src/format/object/tag.ts";
import { decodeTextFile } from "../../src/format/text_file.ts";
import { parseTodoLine } from "../../src/format/todo.ts";
import { parseTree } from "../../src/format/object/tree.ts";
import { deflate, inflateChunks } from "../../src/format/zlib.ts";
import { readAdvertisement } from "../../src/remote/protocol/advertisement.ts";
import { PacketReader } from "../../src/remote/protocol/packet_reader.ts";
import { readSideBand } from "../../src/remote/protocol/side_band.ts";
import { Pack, PackResources } from "../../src/store/pack/reader.ts";
import { unpackInMemory } from "../../src/store/pack/in_memory.ts";
import { findEncoding } from "../../src/format/encoding/encoding.ts";
import { collapseIdents, expandIdents } from "../../src/format/ident.ts";
import { encodePackets, FLUSH } from "../../src/format/pkt_line.ts";
import { FilterAnswers } from "../../src/worktree/convert/filter_process.ts";
import { fromUtf8, toUtf8 } from "../../src/worktree/convert/reencode.ts";
import { Context } from "../../src/system/context.ts";
import { FIXTURES } from "../support/reftables.ts";
import { normalizeConflicts } from "../../src/format/conflict_markers.ts";
import { splitSignedCommit, splitSignedTag } from "../../src/format/object/signature.ts";

const { sha1 } = HASHES;
const PATH = "d/e/x/é.c";
const LFS_OID = "5e".repeat(32);
const LFS_POINTER = "version https://git-lfs.github.com/spec/v1\n" +
  `ext-0-x sha256:${LFS_OID}\noid sha256:${LFS_OID}\r\nsize 12\n`;
const LFS_ACTION = {
  href: "https://h.test/a?b",
  header: { Key: "v" },
  expires_at: "2030-01-01T00:00:00Z",
};
const LFS_BATCH = {
  transfer: "basic",
  objects: [
    { oid: "1", authenticated: true, actions: { download: { ...LFS_ACTION, expires_in: 9 } } },
    { oid: "2", error: { code: 404, message: "gone" } },
  ],
};

/** Damage is given a right checksum, so that it gets past that check to the ones behind it. */
const unsealed = (data) => data.subarray(0, -sha1.byteLength);
const sealed = (body) =>
  concatBytes([body, Uint8Array.fromHex(sha1.createHasher().update(body).digest("hex"))]);

const visitAll = ({ children }) => children.forEach(visitAll);
const fileOf = (data) => (offset, length) => data.slice(offset, offset + length);

/** `directory` is for the reader of stored packs, which wants files. */
export function makeTargets(samples, directory) {
  const context = new Context({ env: {} });
  const object = (type, read) => ({
    inputs: [samples[type]],
    read(data) {
      checkObject({ type, data }, sha1);
      read(data);
    },
  });
  const text = (name, read) => ({
    inputs: [samples[name]],
    read: (data) => read(decodeTextFile(data, name)),
  });
  const loose = concatBytes([encodeObjectHeader("commit", samples.commit.length), samples.commit]);
  Deno.writeFileSync(`${directory}/stored.idx`, samples["pack-index"]);

  return {
    "object header": { inputs: [loose], read: (data) => parseObjectHeader(data, "it") },
    "loose object": {
      inputs: [deflate(loose)],
      read: async (data) =>
        parseObjectHeader(await collectBytes(inflateChunks([data], "it")), "it"),
    },
    commit: object("commit", (data) => {
      parseCommitLinks(data, sha1, "it");
      encodeCommit(decodeDeclaredEncoding(parseCommit(data, sha1)));
    }),
    tree: object("tree", (data) => parseTree(data, sha1)),
    tag: object("tag", (data) => parseTag(data, sha1)),
    delta: { inputs: [samples.delta], read: (data) => applyDelta(samples.base, data) },
    "received pack": {
      inputs: [samples.pack, samples["ref-pack"]].map(unsealed),
      read: (data) => unpackInMemory(context, sha1, [sealed(data)]),
    },
    "stored pack": {
      inputs: [unsealed(samples.pack)],
      read(body) {
        const data = new Uint8Array(samples.pack);
        data.set(body.subarray(0, unsealed(data).length));
        Deno.writeFileSync(`${directory}/stored.pack`, data);
        const resources = new PackResources();
        try {
          const pack = new Pack(`${directory}/stored.pack`, sha1, resources);
          for (const offset of pack.index.offsets()) [pack.info(offset), pack.read(offset)];
        } finally {
          resources.close();
        }
      },
    },
    "pack index": {
      inputs: [samples["pack-index"]],
      read(data) {
        const index = new PackIndex({ size: data.length, read: fileOf(data) }, sha1, "it");
        for (const { oid } of index) [index.find(oid), ...index.withPrefix(oid.slice(0, 4))];
        index.offsets().forEach((_, position) => index.at(position));
      },
    },
    index: {
      inputs: [samples.index2, samples.index3, samples.index4].map(unsealed),
      async read(data) {
        const index = await parseIndexFile(sealed(data), sha1);
        const { entries, extensions } = index;
        if (extensions.has("TREE")) visitAll(parseCacheTree(extensions.get("TREE"), sha1));
        if (extensions.has("REUC")) parseResolvedConflicts(extensions.get("REUC"), sha1);
        entries.rangeStartingWith("d/");
        entries.slice();
        await encodeIndexFile(index, sha1);
      },
    },
    config: text("config", (text) => {
      for (const { value = null } of parseConfig(text, "it")) parseBoolean(value);
      new ConfigEditor(text, "it").set("core.bare", "x").unset("core.size").add("new.key", "y");
    }),
    "todo list": {
      inputs: [encodeText("pick 12ab A\r\nf -C 34cd # B\n# c\nx make\nu refs/heads/a\nbreak\n")],
      read: (data) =>
        decodeTextFile(data, "it").split("\n").map((line) => parseTodoLine(line, "#")),
    },
    gitmodules: text("gitmodules", (text) => {
      for (const { url = "" } of parseGitmodules(text, () => {}).values()) {
        if (!isUnsafeUrl(url)) resolveRelativeUrl(url, url);
      }
    }),
    "pkt-line": {
      inputs: [samples.v0, samples.v2],
      read: (data) => readAdvertisement(new PacketReader([data]), context),
    },
    "filter process": {
      inputs: [
        encodePackets(["status=success\n", FLUSH, "some", "text", FLUSH, "status=error\n", FLUSH]),
      ],
      read: (data) => collectBytes(new FilterAnswers([data]).filtered()),
    },
    ident: {
      inputs: [encodeText("$Id$ $Id: 12ab $\n$Id: a.c,v 1.1 $ $Id:\n$")],
      read: (data) => collapseIdents(expandIdents(data, sha1.emptyBlob)),
    },
    "working-tree-encoding": {
      inputs: ["UTF-16", "UTF-32BE", "SHIFT-JIS"].map((name) =>
        findEncoding(name).encode("a\n日本語")
      ),
      read(data) {
        const name = { 0xff: "UTF-16", 0: "UTF-32BE" }[data[0]] ?? "SHIFT-JIS";
        const host = { context, config: { string: () => name } };
        fromUtf8(host, PATH, name, toUtf8(host, { path: PATH, isStored: true }, name, data));
      },
    },
    "ref format": {
      inputs: [
        encodeText("%(if:equals=a)%(align:4,right)%(refname)%(end)%(then)%%%(else)%0a%(end)"),
      ],
      read: (data) => parseRefTemplate(decodeText(data)),
    },
    "ref updates": {
      inputs: [
        encodeText('start\nupdate "refs/\\303" HEAD \nverify refs/a\noption no-deref\ncommit'),
      ],
      read: (data) =>
        Array.fromAsync(parseUpdateCommands(decodeText(data).split("\n"), data[0] < 99)),
    },
    "index info": {
      inputs: [encodeText(`100644 blob ${sha1.emptyBlob} 2\t"a\\tb"`)],
      read: (data) => parseIndexInfo(decodeText(data), true),
    },
    "conflict markers": {
      inputs: [encodeText("a\n<<< x\n1\n<<< y\n===\n>>> z\n||| b\n0\n===\n2\n>>> y\n")],
      read: (data) => normalizeConflicts(decodeText(data), 3),
    },
    signature: {
      inputs: [samples.commit, samples.tag],
      read: (data) => splitSignedCommit(decodeText(data), sha1) ?? splitSignedTag(decodeText(data)),
    },
    "side band": {
      inputs: [samples.sideBand],
      read: (data) => collectBytes(readSideBand(new PacketReader([data]), context)),
    },
    ignore: text("ignore", (text) => lastMatch(parseIgnoreFile(text, true), PATH, true)),
    attributes: text("attributes", (text) => {
      for (const { test } of parseAttributesFile(text).rules) test(PATH, "é.c", false);
    }),
    "Perl pattern": {
      inputs: [
        encodeText(
          String.raw`(?i)^(?:a|\Qb.\E)+?(?<=[\x41-\x{7a}[:digit:]])(?!\p{L}{2})(\w)\1\h*\z`,
        ),
      ],
      read: (data) => compileRegex(decodeText(data), { syntax: "perl" }).find("aab.a11 ", 0),
    },
    "LFS pointer": {
      inputs: [encodeText(LFS_POINTER)],
      read: (data) => parsePointer(data) ?? isDamagedPointer(data),
    },
    "LFS batch": {
      inputs: [encodeText(JSON.stringify(LFS_BATCH))],
      read(data) {
        parseErrorMessage(decodeText(data));
        for (const { download } of parseBatchResponse(decodeText(data), 0).values()) {
          new Headers(download?.headers);
        }
      },
    },
    "LFS login": {
      inputs: [encodeText(JSON.stringify(LFS_ACTION))],
      read: (data) =>
        new Headers(parseAuthentication(decodeText(data), 0, "https://h.test").headers),
    },
    patch: {
      inputs: [
        'diff --git a/x "b/\\303"\nold mode 100644\nnew mode 100755\nrename from x\nrename to "\\303"\n',
        "--- f\t1970-01-01 00:00:00 +0000\n+++ f\n@@ -0,0 +1 @@\n+a\n\\ No newline\n",
        "diff --git a/f b/f\nindex 12..34 100644\n--- a/f\n+++ b/f\n@@ -1,3 +1,3 @@\n a\n-b\n+c\n\n",
        "diff --git a/f b/f\nindex 12..34\nGIT binary patch\n" +
        formatBinaryHunks(samples.reflog, samples.reflog.with(9, 0)),
      ].map(encodeText),
      read(data) {
        const patches = parsePatch(decodeText(data), { recount: data.length % 2 === 0 });
        for (const { hunks, binary } of [...patches, ...reversePatches(patches)]) {
          applyHunks("a\nb\n\n", hunks, { leastContext: 0 });
          if (binary?.forward) applyBinaryHunk(samples.reflog, binary.forward);
        }
      },
    },
    netrc: {
      inputs: [
        encodeText('# c\nmachine h login u\n password "a \\"b"\nmacdef m\nx\n\ndefault login v\n'),
      ],
      read: (data) => parseNetrc(decodeTextFile(data, "netrc")),
    },
    "credential helper": {
      inputs: [encodeText('username=u\r\nstate[]=\nwwwauth[]=Bearer a="b, \\"c", d=e, Basic\n\n')],
      read: (data) => parseCredential(decodeText(data))["wwwauth[]"]?.map(splitChallenges),
    },
    "packed-refs": {
      inputs: [samples["packed-refs"]],
      read: (data) => encodePackedRefs(parsePackedRefs(decodeText(data), sha1)),
    },
    reftable: {
      inputs: [...Deno.readDirSync(`${FIXTURES}/sha1/main`)].map(({ name }) => name).sort()
        .filter((name) => name.endsWith(".ref"))
        .map((name) => Deno.readFileSync(`${FIXTURES}/sha1/main/${name}`)),
      read(data) {
        const table = new Table(data, sha1, "it");
        for (const prefix of ["refs/tags/many/2", "refs/heads/b9", "z", ""]) {
          [...table.refs(prefix), ...table.logs(prefix)];
        }
      },
    },
    reflog: { inputs: [samples.reflog], read: (data) => parseReflog(decodeText(data), sha1) },
  };
}
