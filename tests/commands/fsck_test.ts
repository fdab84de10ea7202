import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  mkdir d; seq 500 > d/text
  for i in 1 2; do echo $i >> d/text; git add -A; git commit -qm $i; done; git tag -am v1 v1
`;
const sortedLines = (text) => text.split("\n").filter(Boolean).sort();

Deno.test("fsck lists unused objects as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    `${HISTORY} git gc -q; git tag -d v1; git reset -q --hard HEAD~
    echo staged > new; git add new; echo lost | git hash-object -w --stdin
  `,
    { flags: "--object-format=sha256" },
  );
  await repo.sh("git update-ref -d ORIG_HEAD");
  for (const flags of [[], ["--no-dangling"], ["--unreachable", "--no-reflogs"]]) {
    const [ours, git] = [await repo.gitsnap("fsck", ...flags), await repo.git("fsck", ...flags)];
    assertEquals(sortedLines(ours), sortedLines(git));
  }
});

Deno.test("fsck names the same faults in objects as git fsck --strict", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  using repo = dir.open();
  const write = (type, data) =>
    repo.objects.write(type, typeof data === "string" ? encodeText(data) : data);
  const blob = await write("blob", "x");
  const root = (await dir.git("rev-parse", "HEAD:")).trim();
  const tree = (...entries) =>
    write(
      "tree",
      concatBytes(
        entries.flatMap(([text, oid = blob]) => [encodeText(`${text}\0`), Uint8Array.fromHex(oid)]),
      ),
    );

  for (
    const name of [
      ".",
      "..",
      ".git",
      ".GIT",
      "git~1",
      ".git ",
      ".g\u200cit",
      "a/b",
      "a\\.git",
      "fine",
    ]
  ) {
    await tree([`100644 ${name}`]);
  }
  for (const name of [".gitmodules", ".gitignore", ".gitattributes", ".mailmap"]) {
    await tree([`120000 ${name}`]);
  }
  await tree(["100664 a"]);
  await tree(["040000 a", root]);
  await tree(["100644 b"], ["100644 a"]);
  await tree(["100644 a"], ["100644 a.b"], ["40000 a", root]);
  await tree(["160000 a", "0".repeat(40)]);
  await tree(["100644 .gitattributes", await write("blob", "a".repeat(3000))]);
  for (
    const setting of [
      "url = -x",
      "url = ./%0ax",
      "url = https:///x",
      "url = ../ok",
      "path = -x",
      "update = !x",
      '[submodule "../x"]\na=b',
      "[[",
    ]
  ) {
    await tree(["100644 .gitmodules", await write("blob", `[submodule "s"]\n${setting}\n`)]);
  }
  const ok = "A <a@b> 1 +0000";
  for (
    const author of [
      ok,
      "A",
      "<a> 1 +0000",
      "A<a> 1 +0000",
      "A> <a> 1 +0000",
      "A <a 1 +0000",
      "A <a>1 +0000",
      "A <a> 01 +0000",
      "A <a> x +0000",
      "A <a> 1 0",
      `A <a> ${"9".repeat(20)} +0000`,
      `${ok}\nauthor ${ok}`,
      "A\0 <a> 1 +0000",
    ]
  ) {
    await write("commit", `tree ${root}\nauthor ${author}\ncommitter ${ok}\n\nm\n`);
  }
  for (
    const rest of [
      `committer ${ok}\n`,
      `author ${ok}\n`,
      `author ${ok}\ncommitter ${ok}`,
      `author ${ok}\ncommitter ${ok}\n\n\0`,
    ]
  ) {
    await write("commit", `tree ${root}\n${rest}`);
  }
  for (const rest of [`tag a..b\ntagger ${ok}\n`, "tag a\n", "tag a\ntagger A\n"]) {
    await write("tag", `object ${blob}\ntype blob\n${rest}\nm\n`);
  }

  const faults = ({ stderr }) => stderr.match(/^\w+ in \w+ \w+: \w+/gm).sort();
  for (const [ours, git] of [[[], ["--strict"]], [["--no-strict"], []]]) {
    const config = ["-c", "fsck.hasDot=ignore", "-c", "fsck.badDate=warn", "fsck"];
    const [found, expected] = [
      await dir.tryGitsnap(...config, ...ours),
      await dir.tryGit(...config, ...git),
    ];
    // Git tolerates the old mode 100664 unless it is strict.
    const comparable = (list) =>
      list.filter((line) => git.length > 0 || !line.endsWith("badFilemode"));
    assertEquals(comparable(faults(found)), comparable(faults(expected)));
    assertEquals(found.code, 1);
  }
});

Deno.test("fsck calls for no repair of what old tools wrote", async () => {
  using box = new Sandbox();
  const dir = await box.repo(HISTORY);
  using repo = dir.open();
  const tree = Uint8Array.fromHex((await dir.git("rev-parse", "HEAD:d")).trim());
  await repo.objects.write("tree", concatBytes([encodeText("040000 d\0"), tree]));
  assertStringIncludes((await dir.tryGitsnap("fsck")).stderr, "hint: Nothing is damaged");
  await dir.gitsnap("fsck", "--no-strict");
  await repo.objects.write("tree", concatBytes([encodeText("40000 .git\0"), tree]));
  assertStringIncludes((await dir.tryGitsnap("fsck")).stderr, "hint: Back up");
});

unixTest("fsck finds damage wherever git does, and says where", async (test) => {
  using box = new Sandbox();
  const whole = await box.repo(HISTORY);
  const [blob, tree] = sortedLines(
    await whole.sh("echo 1 $(git rev-parse @~:d/text); echo 2 $(git rev-parse @~:d)"),
  )
    .map((line) => line.slice(2));
  const file = (oid) => `.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`;
  const overwrite = (path, at) =>
    `printf XXXX | dd of=$(echo ${path}) bs=1 seek=${at} conv=notrunc`;
  const PACK = "git repack -qad; chmod -R u+w .git; p=$(echo .git/objects/pack/*.pack)";
  const cases = [
    ["a missing blob", `rm ${file(blob)}`, `blob ${blob} ('d/text') is missing`],
    ["a missing tree", `rm ${file(tree)}`, `tree ${tree}`],
    ["an empty file", `: > ${file(blob)}`, file(blob)],
    ["bad compressed data", overwrite(file(blob), 50), file(blob)],
    ["bytes after the end", `echo x >> ${file(blob)}`, file(blob)],
    ["the wrong content", `cp ${file(tree)} ${file(blob)}`, `its content is that of ${tree}`],
    ["a damaged entry", `${PACK}; ${overwrite("$p", 40)}`, "fails its checksum"],
    ["a pack cut short", `${PACK}; truncate -s -30 $p`, "does not match its index"],
    ["a damaged index", `${PACK}; ${overwrite("${p%pack}idx", 1040)}`, ".idx' is corrupt"],
    ["an index cut short", `${PACK}; truncate -s 100 \${p%pack}idx`, ".idx' is corrupt"],
    [
      "a ref to nothing",
      `echo ${"1".repeat(40)} > .git/refs/heads/x`,
      "refs/heads/x names the missing",
    ],
    ["a ref with junk", "echo junk > .git/refs/heads/x", "'refs/heads/x' is broken"],
    ["a branch on a blob", `echo ${blob} > .git/refs/heads/x`, "not a commit"],
    ["packed refs with junk", "echo junk > .git/packed-refs", "packed-refs"],
    ["a reflog of nothing", `sed -i '1s/^0*/${"1".repeat(40)}/' .git/logs/HEAD`, "reflog of HEAD"],
    ["a damaged staging area", overwrite(".git/index", 30), "index"],
    [
      "a link of the wrong type",
      `(printf '100644 a\\0'; printf '${
        tree.replace(/../g, "\\x$&")
      }') | git hash-object -t tree -w --stdin --literally`,
      "for a blob, but it is a tree",
    ],
    [
      "an unreadable commit",
      "echo x | git hash-object -t commit -w --stdin --literally",
      "missingTree",
    ],
  ];
  for (const [number, [title, damage, words]] of cases.entries()) {
    await test.step(title, async () => {
      const repo = await whole.copy(`case${number}`);
      await repo.sh(`chmod -R u+w .git; ${damage}`);
      const [ours, git] = [await repo.tryGitsnap("fsck"), await repo.tryGit("fsck", "--strict")];
      assert(
        git.code !== 0 && ours.code > 0 && ours.code < 16,
        `${git.code} ${ours.code} ${ours.stderr}`,
      );
      assertStringIncludes(ours.stderr, words);
      // Newer git also checks how refs are stored, and adds 8 for a fault there.
      const code = gitIsBefore("2.50") ? git.code : git.code & ~8;
      if (/missing|ref/.test(title) && git.code < 16) assertEquals(ours.code, code);
    });
  }
});
