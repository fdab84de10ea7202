import { assertEquals, assertStringIncludes } from "@std/assert";
import { compileGlob } from "../../src/format/pattern/glob.ts";
import { readIndex } from "../../src/store/index/io.ts";
import { Attributes } from "../../src/worktree/rules/attributes.ts";
import { Sandbox } from "../support/sandbox.ts";

/** What git's attributes and ours say of each path. */
async function compareAttributes(dir, paths) {
  const words =
    (await dir.exec(["git", "check-attr", "-az", "--stdin"], { input: paths.join("\0") }))
      .stdout.split("\0");
  const expected = [];
  for (let i = 0; i + 2 < words.length; i += 3) expected.push(words.slice(i, i + 3).join(" "));
  using repo = dir.open();
  const attributes = Attributes.inRepository(repo, await readIndex(repo));
  const actual = [];
  for (const path of paths) {
    for (const [name, value] of await attributes.of(path)) {
      const word = { true: "set", false: "unset" }[value] ?? value;
      if (value !== undefined) actual.push(`${path} ${name} ${word}`);
    }
  }
  assertEquals(actual.sort(), expected.sort());
  return actual;
}

Deno.test("random patterns match what they match in git", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  let seed = 1;
  const pick = (items) => items[(seed = seed * 48271 % 0x7fffffff) % items.length];
  const join = (items, separator) =>
    Array.from({ length: pick([1, 2, 3, 4]) }, () => pick(items)).join(separator);
  const parts =
    "a b * * ? / /**/ /** [ab] [!a] [a-c] [^b] []a] [[:alpha:]] [[:digit:]-] \\a \\* [ é -".split(
      " ",
    );
  // Git lets `a**` cross directories, against its own documentation.
  const patterns = Array.from({ length: 500 }, () => pick(["", "", "**/"]) + join(parts, ""))
    .filter((pattern) => !/[^/]\*\*/.test(pattern));
  const names = ["a", "b", "A", "ab", "ba", "c", "1", "é", "*", "]", "-"];
  const paths = [...new Set(Array.from({ length: 200 }, () => join(names, "/")))];
  repo.write({ ".gitattributes": patterns.map((pattern, i) => `${pattern} p${i}\n`).join("") });
  await compareAttributes(repo, paths);
  await repo.git("config", "core.ignoreCase", "true");
  await compareAttributes(repo, paths);
});

Deno.test("a pattern that would make a backtracking matcher hang is decided", () => {
  assertEquals(compileGlob(`${"*a".repeat(200)}*[b]`)("a".repeat(2000)), false);
});

Deno.test("attributes come from every place, in git's order", async () => {
  using box = new Sandbox();
  box.write({ "home/.config/git/attributes": "* user level=user\n[attr]doc text level=macro\n" });
  const repo = (await box.repo()).write({
    ".gitattributes":
      '\ufeff*.png binary\r\n*.md doc -text\r\n"a b" quoted\n!no x\n* bad/name\nd/ x\n  *.c level=top',
    "d/.gitattributes": "*.c level=d !user\n/x.md -doc\n[attr]late text\n* late\n",
    "staged/.gitattributes": "* level=index\n",
    ".git/info/attributes": "d/last.c level=info\n",
  });
  await repo.sh("git add staged; rm -r staged");
  const paths = [
    "a.png",
    "a.md",
    "a b",
    "d",
    "a.c",
    "d/a.c",
    "d/last.c",
    "d/x.md",
    "d/e/x.md",
    "staged/a",
  ];
  await compareAttributes(repo, paths);
  await repo.write({ other: "* other" }).git("config", "core.attributesFile", "other");
  await compareAttributes(repo, paths);
});

Deno.test("check-ignore names the line that git names", async () => {
  using box = new Sandbox();
  box.write({ "home/.config/git/ignore": "*.swp\nlocal\n" });
  const repo = (await box.repo("mkdir -p build/in src/build; touch kept.o; git add .")).write({
    ".gitignore":
      "\ufeff*.o\r\n# note\r\n!keep.o\n/build/\n!build/in\n\\#hash\nspace\\ \npad  \ndoc/**/x\n\\!bang",
    "src/.gitignore": "!*.o\n/gen\n",
    ".git/info/exclude": "!local\n*.tmp\n",
  });
  const paths = [
    "a.o",
    "A.O",
    "keep.o",
    "kept.o",
    "build",
    "build/in/a",
    "src/build",
    "#hash",
    "space ",
    "pad",
    "doc/x",
    "doc/a/b/x",
    "!bang",
    "src/a.o",
    "src/gen",
    "src/in/gen",
    "a.swp",
    "local",
    "é.tmp",
  ];
  for (const flags of [[], ["-v"], ["-vn"], ["-v", "--no-index"]]) {
    await repo.same("check-ignore", ...flags, ...paths);
  }
  await repo.same("-c", "core.ignoreCase=true", "check-ignore", ...paths);
  await repo.same("-c", "core.excludesFile=src/.gitignore", "check-ignore", "-v", "gen", "a.swp");
  await repo.dir("src").same("check-ignore", "-v", "gen", "../a.tmp", repo.join("a.o"));
  for (
    const line of [
      "-q a.o",
      "-q keep.o #exit=1",
      "-v keep.o",
      "-q a b #exit=128",
      "-n a #exit=128",
      "-z a #exit=128",
      "../a #exit=128",
    ]
  ) {
    await repo.same("check-ignore", ...line.split(" "));
  }
  for (const [flags, input] of [["-v", 'a.o\n"\\303\\251.tmp"\nx'], ["-vnz", "a.o\0x\0"]]) {
    const args = ["check-ignore", "--stdin", flags];
    assertEquals(
      await repo.spawnGitsnap(args, { input }),
      await repo.exec(["git", ...args], { input }),
    );
  }
});

for (const name of [".gitignore", ".gitattributes"]) {
  Deno.test(`a ${name} in UTF-16 is named as the cause`, async () => {
    using box = new Sandbox();
    const repo = (await box.repo()).write({ [name]: Uint8Array.of(0xff, 0xfe, 0x61, 0, 0x0a, 0) });
    assertStringIncludes((await repo.tryGitsnap("add", ".")).stderr, `${name}' is saved as UTF-16`);
  });
}

Deno.test("pathspecs pick what they pick in git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    mkdir -p src/deep 'we[i]rd' Docs; touch a.c 'a*' ab src/b.c src/B.h src/deep/c.c 'we[i]rd/x' Docs/Read.md srcs
    git add .
  `);
  const lines = [
    "src",
    "src/",
    "srcs/",
    "sr",
    "*.c",
    "src/*.c",
    "s*p",
    "a*",
    ":(literal)a*",
    "a\\*",
    "we[i]rd",
    ":(glob)*.c",
    ":(glob)**/*.c",
    ":(glob)src/**",
    ":(icase)docs/read.MD",
    ":(icase)*.H",
    ":!src",
    ":^*.c src",
    ":(exclude,icase)DOCS",
    ":/",
    ":/a.c",
    ":(top)src/deep",
    ":",
    ".",
    "./src//deep/../b.c",
    "x",
    "*",
    ":(glob,literal)a #exit=128",
    ":(top #exit=128",
    `${repo.path}/src/deep`,
  ];
  for (const dir of [repo, repo.dir("src"), repo.dir("we[i]rd")]) {
    for (const line of lines) await dir.same("ls-files", "--", ...line.split(" "));
    const exit = `#exit=${dir === repo ? 128 : 0}`;
    for (const above of ["..", "../a.c"]) await dir.same("ls-files", "--", above, exit);
  }
  await repo.same("ls-files", "", "#exit=128");
  await repo.withEnv({ GIT_LITERAL_PATHSPECS: "1" }).same("ls-files", "a*", ":!ab");
  await repo.withEnv({ GIT_ICASE_PATHSPECS: "1" }).same("ls-files", "docs");
  assertStringIncludes((await repo.tryGitsnap("ls-files", ":(attr:x)a")).stderr, "magic 'attr:x'");
});

Deno.test("an ignore file in a legacy code page, or with CR alone, gets a warning", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  for (const [text, cause] of [["caf\udce9\n", "not saved as UTF-8"], ["a\rb\r", "CR alone"]]) {
    const { stderr } = await repo.write({ ".gitignore": text }).tryGitsnap("status");
    assertStringIncludes(stderr, cause);
  }
});
