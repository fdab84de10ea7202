import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { collectBytes } from "../../src/base/bytes.ts";
import { LARGE_BLOB } from "../../src/base/limits.ts";
import { decodeText, encodeText } from "../../src/base/text.ts";
import { HASHES } from "../../src/format/hash.ts";
import { readIndex } from "../../src/store/index/io.ts";
import { Context } from "../../src/system/context.ts";
import {
  NO_CONVERSION,
  streamToRepository,
  streamToWorktree,
  toRepository,
  toWorktree,
} from "../../src/worktree/convert/convert.ts";
import { lstatFile } from "../../src/worktree/disk.ts";
import { readSourceFile } from "../../src/worktree/add/read_file.ts";
import { hashLargeFile } from "../../src/worktree/add/store_large_file.ts";
import { Worktree } from "../../src/worktree/worktree.ts";
import { Sandbox } from "../support/sandbox.ts";

const CONTENTS = {
  lf: "a\nb\n",
  crlf: "a\r\nb\r\n",
  mixed: "a\r\nb\n",
  cr: "a\r\r\nb\rc\n\r",
  nul: "a\r\n\0\n",
  control: "\x01\r\n",
  dos: "a\r\n\x1a",
  long: `${"x".repeat(128)}\x01\r\n`,
  none: "a",
};

const RULES = [
  "",
  "text",
  "-text",
  "text=auto",
  "eol=crlf",
  "eol=lf",
  "text=auto eol=crlf",
  "text=auto eol=lf",
  "crlf",
  "-crlf",
  "crlf=input",
  "binary eol=crlf",
];

const FILES = Object.fromEntries(
  RULES.flatMap((_, i) => Object.entries(CONTENTS).map(([name, text]) => [`${name}.${i}`, text])),
);
const ATTRIBUTES = RULES.map((rule, i) => `*.${i} ${rule}\n`).join("");

const bytewise = (data) => () => Array.from(data, (byte) => Uint8Array.of(byte));

for (const setting of ["autocrlf false", "autocrlf true", "autocrlf input", "eol crlf"]) {
  Deno.test(`line ends are stored as git stores them, with core.${setting}`, async () => {
    using box = new Sandbox();
    const repo = await box.repo(`git config core.${setting}`);
    repo.write({ ...FILES, ".gitattributes": ATTRIBUTES });
    const { ours, git } = await repo.sameEffect("add", ".");
    assertEquals(ours.stderr, git.stderr);
  });

  Deno.test(`line ends are written as git writes them, with core.${setting}`, async () => {
    using box = new Sandbox();
    const dir = (await box.repo()).write(FILES);
    await dir.sh(`git add .; rm *; git config core.${setting}`);
    await dir.write({ ".gitattributes": ATTRIBUTES }).git("checkout-index", "-a");
    using repo = dir.open();
    const { converter } = new Worktree(repo, await readIndex(repo));
    for (const [path, text] of Object.entries(FILES)) {
      const [data, conversion] = [encodeText(text), await converter.forWriting(path)];
      assertEquals(decodeText(toWorktree(data, conversion)), dir.read(path), path);
      const streamed = await collectBytes(streamToWorktree(bytewise(data), conversion));
      assertEquals(decodeText(streamed), dir.read(path), path);
      const blob = (await streamToRepository(bytewise(data), data.length, conversion)).open();
      const whole = toRepository(data, conversion).data;
      assertEquals([blob.size, await collectBytes(blob.chunks)], [whole.length, whole], path);
    }
  });
}

Deno.test("a file that was staged with CRLF keeps it under text=auto, until renormalized", async () => {
  using box = new Sandbox();
  const repo = (await box.repo()).write({ a: "1\r\n", b: "1\r\n" });
  await repo.sh("git add .; git commit -qm one; echo '* text=auto' > .gitattributes");
  await repo.sh("touch -d 2001-01-01 a; printf '2\\r\\n' >> b");
  await repo.same("status", "-s");
  await repo.sameEffect("add", ".");
  await repo.sameEffect("add", "--renormalize", ".");
  assertEquals(await repo.git("cat-file", "-p", ":a"), "1\n");
});

Deno.test("add --renormalize does not resolve a conflict", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`echo 1 > a; git add a; git commit -qm one; echo 2 > a; git stash -q
    echo 3 > a; git commit -qam three; ! git stash pop`);
  await repo.sameEffect("add", "--renormalize", ".");
  assertEquals(await repo.git("status", "-s"), "UU a\n");
});

Deno.test("core.safecrlf=true refuses a conversion that would not be undone", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git config core.safecrlf true; git config core.autocrlf input");
  const { ours } = await repo.write({ a: "1\r\n" }).sameEffect("add", "a", "#exit=128");
  assertStringIncludes(ours.stderr, "CRLF would be replaced by LF in a");
});

Deno.test("a large file is streamed, and converted on the way", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo '*.txt text=auto' > .gitattributes");
  repo.write({ "large.txt": "a\r\n".repeat(Math.ceil(LARGE_BLOB / 3) + 1) });
  const oid = await repo.same("hash-object", "large.txt");
  await repo.gitsnap("add", ".");
  assertEquals(await repo.git("rev-parse", ":large.txt"), oid);
  await repo.fsck();
});

Deno.test("a file that changes after it was looked at is read again, or refused if streamed", async () => {
  using box = new Sandbox();
  box.write({ a: "old" });
  const file = { path: "a", disk: lstatFile(box.join("a")), conversion: NO_CONVERSION };
  const origin = { context: new Context(), top: box.path, hash: HASHES.sha1 };
  const blob = await hashLargeFile(origin, file, () => {});
  box.write({ a: "newer" });
  const { data, disk } = readSourceFile(box.path, file);
  assertEquals([decodeText(data), disk.size], ["newer", 5]);
  await assertRejects(
    () => collectBytes(blob.packEntry()),
    Error,
    "changed while it was being read",
  );
});

Deno.test("an unchanged LFS file is clean even when touched, and a changed one is not", async () => {
  using box = new Sandbox();
  box.write({
    clean:
      `printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%s\\nsize 2\\n' $(sha256sum | cut -c-64)`,
  });
  const repo = await box.repo(`
    git config filter.lfs.clean 'sh ../clean'; echo '*.bin filter=lfs' > .gitattributes
    echo 1 | tee same.bin touched.bin edited.bin; git add .; git commit -qm one
    touch -d 2001-01-01 touched.bin; echo 2 > edited.bin
  `);
  assertEquals(await repo.same("status", "-s"), " M edited.bin\n");
  await repo.sameEffect("add", ":!edited.bin");
});

Deno.test("under text=auto a partial commit keeps CRLF by HEAD, not by the index", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf 'a\r\n' > was-crlf; printf 'a\n' > was-lf; git add .; git commit -qm one
    printf 'b\n' > was-crlf; printf 'b\r\n' | tee was-lf > new; git add .
    printf 'c\r\n' | tee was-crlf was-lf > new; echo '* text=auto' > .gitattributes`);
  await repo.sameEffect("commit", "-qm", "two", "new", "was-crlf", "was-lf");
  assertEquals(await repo.git("show", "@:new", "@:was-crlf", "@:was-lf"), "c\nc\r\nc\n");
});
