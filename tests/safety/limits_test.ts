/** Past each limit comes a refusal, in little memory and time. Up to it, things work. */
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { ByteWriter } from "../../src/base/byte_writer.ts";
import { concatBytes } from "../../src/base/bytes.ts";
import { LIMITS } from "../../src/base/limits.ts";
import { encodeText } from "../../src/base/text.ts";
import { HASHES } from "../../src/format/hash.ts";
import { encodeEntryHeader, encodePackHeader } from "../../src/format/pack/pack.ts";
import { encodePackets } from "../../src/format/pkt_line.ts";
import { deflate } from "../../src/format/zlib.ts";
import { PacketReader } from "../../src/remote/protocol/packet_reader.ts";
import { assertCapped } from "../support/capped.ts";
import { Forge } from "../support/forge.ts";
import { packet, smart } from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const { sha1 } = HASHES;
const ONE_COMMIT = "echo a > a; git add a; git commit -qm one; git commit -q --allow-empty -m two";

/** `levels` of directories, each of which lists the next under all of `names`. */
function nest(forge, names, levels, tree) {
  while (levels-- > 0) tree = forge.tree(names.map((name) => ["40000", name, tree]));
  return tree;
}

const expanding = (branch) => [
  `ls-tree -r ${branch}`,
  `diff --name-only main ${branch}`,
  `diff --cached ${branch}`,
  `diff ${branch}`,
  `show --stat ${branch}`,
  `log -p ${branch}`,
  `log ${branch} -- *none`,
  `switch ${branch}`,
  `reset ${branch}`,
  `reset --hard ${branch}`,
  `restore -s ${branch} .`,
  `checkout --into ../out ${branch}`,
  `merge ${branch}`,
  `cherry-pick ${branch}`,
  `rebase ${branch}`,
  `clone --single-branch -b ${branch} . ../clone`,
  `publish ../site . --branch ${branch} --delete`,
];

Deno.test("a few trees that expand without end are refused by every command", async () => {
  using box = new Sandbox();
  box.write({ "site/index": "new" });
  const repo = await box.repo(ONE_COMMIT);
  const forge = new Forge(repo);
  const parent = (await repo.git("rev-parse", "main~")).trim();
  const file = ["100644", "a", forge.object("blob", "a\n")];
  const many = Array.from({ length: 700 }, (_, i) => `${1000 + i}`);
  const wide = forge.tree(many.map((name) => [file[0], name, forge.object("blob", name)]));
  const own = "1".repeat(40);
  const trees = {
    wide: [nest(forge, many, 3, wide), "the number of paths in a tree"],
    long: [nest(forge, ["x".repeat(50_000)], 20, wide), "the length of"],
    loop: [forge.tree([["40000", "d", own]], { oid: own }), "the depth of a tree"],
  };
  const cases = [];
  for (const [name, [tree, refusal]] of Object.entries(trees)) {
    forge.branch(name, forge.commit(forge.tree([file, ["40000", "d", tree]]), [parent]));
    const commands = name === "wide" ? expanding(name) : [`switch ${name}`];
    cases.push(...commands.map((command) => [command, refusal]));
  }
  const before = await repo.state();
  // What goes by object and not by path has nothing to fear.
  const harmless = [
    "clone --bare --single-branch -b long . ../bare",
    "-C ../bare gc",
    "-C ../bare fsck",
  ];
  await assertCapped(repo, [...cases, ...[...harmless, "ls-tree wide"].map((it) => [it, 0])]);
  assertEquals(await repo.state(), before);
});

Deno.test("a tree at the greatest depth, and one that repeats itself a lot, are read", async () => {
  using box = new Sandbox();
  const repo = await box.repo(ONE_COMMIT);
  const forge = new Forge(repo);
  const leaf = forge.tree([["100644", "f", forge.object("blob", "")]]);
  const deepest = nest(forge, ["d"], LIMITS.treeDepth, leaf);
  const names = Array.from({ length: 160 }, (_, i) => `${100 + i}`);
  const repeating = nest(forge, names, 1, forge.tree(names.map((n) => ["160000", n, leaf])));
  const [deep, , , repeated] = await assertCapped(repo, [
    [`ls-tree -r ${deepest}`, 0],
    [`diff --stat main ${deepest}`, 0],
    [`diff --stat main ${nest(forge, ["d"], 1, deepest)}`, "the depth of a tree"],
    [`ls-tree -r ${repeating}`, 0],
  ]);
  assertEquals(deep.stdout, await repo.git("ls-tree", "-r", deepest));
  assertEquals(repeated.stdout.split("\n").length - 1, 160 * 160);
});

Deno.test("forged objects: a tag that names itself, and a false size", async () => {
  using box = new Sandbox();
  const repo = await box.repo(ONE_COMMIT);
  const forge = new Forge(repo);
  const [own, huge] = ["1", "2"].map((digit) => digit.repeat(40));
  forge.object("tag", `object ${own}\ntype tag\ntag loop\n\n`, { oid: own });
  forge.object("tree", "", { oid: huge, size: LIMITS.objectInMemory + 1 });
  repo.write({ ".git/refs/tags/loop": `${own}\n` });
  const peeling = ["log loop", "show loop", "rev-parse loop^{}", "ls-remote ."];
  await assertCapped(repo, [
    ...peeling.map((command) => [command, "the length of a chain of tags"]),
    [`ls-tree ${huge}`, "over the limit"],
  ]);
});

/** A pack of the blob `base` and `deltas`, each on top of the one before. */
function chainPack(base, deltas, declared = base.length) {
  const entries = [
    concatBytes([encodeEntryHeader({ type: "blob", size: declared }), deflate(base)]),
  ];
  for (const delta of deltas) {
    const header = { type: "offset-delta", size: delta.length, distance: entries.at(-1).length };
    entries.push(concatBytes([encodeEntryHeader(header), deflate(delta)]));
  }
  const body = concatBytes([encodePackHeader(entries.length), ...entries]);
  return concatBytes([body, Uint8Array.fromHex(sha1.createHasher().update(body).digest("hex"))]);
}

Deno.test("a server's pack with too long a chain, or a false size, is refused", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const base = encodeText("base");
  const oid = new Forge(box.dir("elsewhere")).object("blob", base);
  const chain = (length) =>
    Array.from(
      { length },
      (_, i) => new ByteWriter().bytes(Uint8Array.of(4, 4, 4)).uint32(i).finish(),
    );
  const claiming = (...size) => [Uint8Array.of(4, ...size, 0x90, 4)];
  const packs = [
    [chainPack(base, chain(LIMITS.deltaChain + 1)), "the length of a delta chain"],
    [chainPack(base, claiming(0x80, 0x80, 0x80, 0x80, 0x7f)), "over the limit"],
    [chainPack(base, claiming(0x80, 0x80, 0x80, 0x80, 0x04)), "a delta's size is false"],
    [chainPack(base, [], 2 ** 40), "corrupt"],
    [chainPack(new Uint8Array(50_000_000), [], 4), "corrupt"],
    [chainPack(base, chain(LIMITS.deltaChain)), 0],
  ];
  const answer = (request) =>
    smart(
      request,
      request.method === "GET"
        ? `${packet(`${oid} refs/tags/t\0ofs-delta\n`)}0000`
        : concatBytes([encodeText(packet("NAK\n")), packs[request.url.pathname[1]][0]]),
    );
  await using server = new GitServer(box, { modes: [answer] });
  await assertCapped(repo, packs.map(([, it], i) => [`fetch ${server.url(i)} refs/tags/t`, it]));
});

Deno.test("a packet has a greatest size, and so has an answer that never ends", async () => {
  const longest = encodePackets(["x".repeat(65516)]);
  assertThrows(() => encodePackets(["x".repeat(65517)]), Error, "over the limit");
  const reader = new PacketReader({
    [Symbol.iterator]: () => ({ next: () => ({ value: longest }) }),
  });
  let count = 0;
  const readAll = async () => {
    for await (const _ of reader.lines()) count++;
  };
  await assertRejects(readAll, Error, "the size of the server's answer");
  assertEquals(count, Math.floor(LIMITS.serverLines / 65516));
});

Deno.test("config that is too large, or includes too much, is refused", async () => {
  using box = new Sandbox();
  const including = (path, times = 1) => `[include]\n${`path = ${path}\n`.repeat(times)}`;
  for (let i = 1; i <= LIMITS.includeDepth; i++) {
    box.write({
      [`deep${i}`]: including(`deep${i - 1}`),
      [`fan${i}`]: including(`fan${i - 1}`, 9),
    });
  }
  box.write({
    deep0: "[a]b=c",
    self: including("self"),
    entries: `[a]\n${"b\n".repeat(3 * LIMITS.configEntries)}`,
    comment: `#${"x".repeat(8_000_000)}`,
    comments: including("comment", 9),
    value: `[a]b=${"x".repeat(LIMITS.configValue)}\nb=c`,
    words: `[a]b=${"x ".repeat(6_000_000)}`,
    header: `[a "${"x".repeat(12_000_000)}"]`,
    blank: `${"\n".repeat(1_000_000)}[a]b=c`,
    latin1: new Uint8Array(9_000_000).fill(0xe9),
    large: "",
  });
  Deno.truncateSync(box.join("large"), LIMITS.textFile + 1);
  const repo = await box.repo("cat ../blank >> .git/config");
  const reading = (name) => ["-c", `include.path=${box.join(name)}`, "config", "a.b"];
  await assertCapped(repo, [
    [reading(`deep${LIMITS.includeDepth - 1}`), 0],
    [reading(`deep${LIMITS.includeDepth}`), "the depth of config includes"],
    [reading("self"), "the depth of config includes"],
    [reading("fan9"), "the number of config includes"],
    [reading("entries"), "the number of config entries"],
    [reading("comments"), "the size of all included config"],
    [reading("value"), 0],
    [reading("words"), "the length of a config value"],
    [reading("header"), "bad config line 1"],
    [["-c", "include.path=/dev/zero", "config", "a.b"], "over the limit"],
    [reading("latin1"), "bad config line 1"],
    [reading("large"), "over the limit"],
  ]);
});

Deno.test("a pattern is decided quickly, or refused", async () => {
  using box = new Sandbox();
  const line = "a".repeat(250);
  const repo = await box.repo(`touch ${line}; git commit -q --allow-empty -m ${line}${line}!`);
  box.write({
    longest: `${"*a".repeat(LIMITS.patternSize / 2)}\n${"*a".repeat(100)}[b]\n`,
    long: "?".repeat(LIMITS.patternSize + 1),
    lines: "\n".repeat(LIMITS.ruleLines + 1),
    wild: "[a][b]\n".repeat(LIMITS.wildcardRules / 4),
  });
  const ignoring = (name) => ["-c", `core.excludesFile=${box.join(name)}`, "status", "-s"];
  const grep = (pattern) => ["log", "--oneline", "-E", `--grep=${pattern}`];
  const results = await assertCapped(repo, [
    [grep("^(a+)+$"), 0],
    [grep("(a|aa)*c|a*a*a*a*a*a*!"), 0],
    [ignoring("longest"), 0],
    [grep("(a*)(a*)(a*)(a*)\\1\\2\\3\\4[c]"), "the cost of matching a pattern"],
    [grep("((a{999}){999}){999}"), "the size of a pattern"],
    [["rev-parse", ":/^(a+)+$"], "no commit message matches"],
    [ignoring("long"), "the size of a pattern"],
    [ignoring("lines"), "the number of lines"],
    [ignoring("wild"), "wildcard rules"],
  ]);
  assertEquals(
    results.slice(0, 3).map(({ stdout }) => stdout),
    ["", await repo.git("log", "--oneline"), `?? ${line}\n`],
  );
});
