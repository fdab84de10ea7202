/** Files that people write, as their editors save them. Git is given the plain form. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

/** For each kind: its text, and a command that reads it from `../saved` and shows the effect. */
const KINDS = {
  config: ['[a]\n\tb = "é" c\\\n d\n\te\n', "config -f ../saved -l"],
  ignore: ["a.c\n#\nb.c\n", "-c core.excludesFile=../saved status -s"],
  attributes: ["a.c -diff\nb.c -diff\n", "-c core.attributesFile=../saved diff --numstat @~ @"],
  pathspec: ['a.c\n"b.c"\n', "rm -n --pathspec-from-file=../saved"],
  message: ["Subject é\n\nBody\n", "commit --allow-empty -F ../saved"],
};

const FORMS = {
  "a BOM": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "no final newline": (text) => text.trimEnd(),
  "all three": (text) => `\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`,
};

function utf16(text, isLittleEndian) {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittleEndian);
  return new Uint8Array(view.buffer);
}

for (const [kind, [text, command]] of Object.entries(KINDS)) {
  Deno.test(`${kind} files may have a BOM, CRLF or no final newline, or be UTF-16`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(`git commit -q --allow-empty -m one; echo x | tee a.c b.c c.c
      ${kind === "ignore" ? "" : "git add .; git commit -qm two"}`);
    const head = await repo.git("rev-parse", "HEAD");
    // The output of `commit` has the new id, which stands for the whole message.
    const runWith = (program, saved) => {
      box.write({ saved, "repo/.git/refs/heads/main": head });
      return repo[program](...command.split(" "));
    };
    const expected = await runWith("git", text);
    for (const [form, save] of Object.entries(FORMS)) {
      assertEquals(await runWith("gitsnap", save(text)), expected, form);
    }
    for (const isLittleEndian of [true, false]) {
      const marked = utf16(FORMS["all three"](text), isLittleEndian);
      const bare = utf16(text, isLittleEndian);
      // Attributes decide what is stored, so there git's own reading of the file holds.
      const stdout = kind === "attributes" ? await runWith("git", marked) : expected;
      const read = await runWith("tryGitsnap", marked);
      assertEquals([read.code, read.stdout], [0, stdout]);
      assertEquals(read.stderr.match(/^warning: .*saved' is saved as UTF-16/gm)?.length, 1);
      const guessed = await runWith("tryGitsnap", bare);
      assertEquals(guessed.code === 0, kind === "attributes");
      assertStringIncludes(guessed.stderr, "saved' is saved as UTF-16");
    }
  });
}

Deno.test("UTF-16 files in a repository stop no clone, and edited config becomes UTF-8", async () => {
  using box = new Sandbox();
  const saved = (text) => utf16(`\ufeff${text}\r\n`, true);
  const source = (await box.repo("echo a > a"))
    .write({ ".gitattributes": saved("a eol=crlf"), ".gitignore": saved("*.log") });
  await source.sh("git add .; git commit -qm one");
  await box.gitsnap("clone", "repo", "clone");
  const clone = box.dir("clone").write({ "b.log": "" });
  assertEquals(clone.read("a"), "a\n");

  box.write({ "home/.gitconfig": saved("[user]\r\nname = É") });
  const { stdout, stderr } = await clone.tryGitsnap("status", "-s");
  assertEquals(stdout, "");
  assertEquals(stderr.match(/\.git(config|ignore)(?=' is saved)/g), [".gitconfig", ".gitignore"]);
  await clone.gitsnap("config", "--global", "a.b", "c");
  assertEquals(await clone.git("config", "--global", "-l"), "user.name=É\na.b=c\n");
});
