import { assertEquals, assertStringIncludes } from "@std/assert";
import { fromFileUrl } from "@std/path";
import { collectBytes } from "../../src/base/bytes.ts";
import { findEncoding } from "../../src/format/encoding/encoding.ts";
import { Context } from "../../src/system/context.ts";
import { Spool } from "../../src/system/spool.ts";
import { linuxTest, unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

const script = fromFileUrl(new URL("../support/filter_process.ts", import.meta.url));
const PROCESS = `'${Deno.execPath()}' run --no-config '${script}'`;

/** Stores all files, and writes them anew, each time with git's result. */
async function roundTrip(repo) {
  const added = await repo.sameEffect("add", ".");
  await repo.sh("git commit -qm all; git ls-files -z ':!.gitattributes' | xargs -0 rm");
  const written = await repo.sameEffect("checkout", ".");
  return added.ours.stderr + written.ours.stderr;
}

unixTest("filters, ident, encodings and line ends are applied in git's order", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    git config filter.case.clean 'tr a-c A-C'; git config filter.case.smudge 'tr A-C a-c'
    git config filter.name.clean 'sed 1d'; git config filter.name.smudge 'echo %f 100%%; cat'
    git config filter.deaf.clean 'echo fixed'; git config filter.broken.clean 'echo half; exit 3'
    git config filter.broken.smudge no-such-program
    for name in case name deaf broken absent; do echo "*.$name filter=$name"; done > .gitattributes
    echo '*.id ident' >> .gitattributes
    echo '*.all filter=case ident text eol=crlf working-tree-encoding=UTF-16LE-BOM' >> .gitattributes
    echo abc | tee a.case a.broken a.absent plain; : > empty.case; seq 99999 > a.deaf
    printf 'title\nbody\n' > "it's \$(a) b.name"; ln -s plain link.case
    printf '\377\376a\0$\0I\0d\0$\0\r\0\n\0' > a.all
    printf '$Id$ $Id: old $$Id:x$ $Id: a.c,v 1.1 $ $Id:\n$ $Idea$ $Id$Id$ $Id' > a.id
    git update-index --add --cacheinfo 100644,$(git hash-object -w --no-filters a.id),foreign.id
    git checkout foreign.id; mv foreign.id ../expanded
  `);
  await repo.gitsnap("checkout", "foreign.id");
  assertEquals(repo.read("foreign.id"), box.read("expanded"));
  await repo.git("rm", "-qf", "foreign.id");
  const warnings = await roundTrip(repo);
  assertStringIncludes(warnings, "a.broken: clean filter 'broken' failed: it exited with 3");
  assertStringIncludes(warnings, "a.broken: smudge filter 'broken' failed: cannot run");
  await repo.sh("touch -d 2001-01-01 a.*; echo cab >> a.case; echo more >> a.id");
  await repo.same("status", "-s");
  await repo.same("diff");
  await repo.same("hash-object", "a.all", "a.case", "a.id");
  await repo.sameEffect("stash");
  await repo.sameEffect("stash", "pop");
  await repo.gitsnap("checkout", "--into", "../out");
  await repo.sh("cmp a.all ../out/a.all; cmp it* ../out/it*");
});

Deno.test("a filter may be a script that the same checkout brings", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo 'b filter=f' > .gitattributes; echo 'tr x y' > a.sh; echo x > b; git add .; rm a.sh b
    git config filter.f.smudge 'sh a.sh'
  `);
  await repo.sameEffect("checkout", ".");
  assertEquals(repo.read("b"), "y\n");
});

linuxTest("working-tree-encoding stores UTF-8, and writes what git writes", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const unicode = ["16", "16LE", "16BE", "16LE-BOM", "32", "32LE", "32BE"];
  const texts = {
    ...Object.fromEntries(unicode.map((form) => [`UTF-${form}`, "é日😀\ufeff"])),
    "ISO-8859-1": "é\x80",
    "windows-1252": "é€",
    "KOI8-R": "жук",
    "SHIFT-JIS": "日本〜¥",
    "CP932": "日本～\\髙",
    "EUC-JP": "日本〜é",
    "GB18030": "中€ß😀",
    "BIG5": "中文",
    "EUC-KR": "한글",
  };
  let attributes = "";
  for (const [name, text] of Object.entries(texts)) {
    Deno.writeFileSync(repo.join(name), findEncoding(name).encode(`${text}\n`));
    attributes += `${name} working-tree-encoding=${name}\n`;
  }
  repo.write({ ".gitattributes": `${attributes}empty working-tree-encoding=UTF-16\n`, empty: "" });
  assertEquals(await roundTrip(repo), "Updated 17 paths from the index\n");
  const stored = await repo.sh(
    `for name in ${Object.keys(texts).join(" ")}; do git show :$name; done`,
  );
  assertEquals(stored, `${Object.values(texts).join("\n")}\n`);
});

linuxTest("a file that is not in its encoding is refused, and stops no checkout", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf 'a\0' > UTF-16; printf '\377\376a\0' > UTF-16LE; printf abc > UTF-16BE
    printf '\0\21\0\0' > UTF-32BE; printf '\377' | tee ASCII > nonsense; printf '\207\220' > CP932
    git add .; git commit -qm raw; git config core.checkRoundtripEncoding 'UTF-16, cp932'
    for name in *; do echo "$name working-tree-encoding=$name"; done > .gitattributes
  `);
  for (
    const [name, message] of Object.entries({
      "UTF-16": "BOM is required",
      "UTF-16LE": "BOM is prohibited",
      "UTF-16BE": "failed to encode",
      "UTF-32BE": "failed to encode",
      ASCII: "failed to encode",
      nonsense: "not supported",
      CP932: "and back is not the same",
    })
  ) {
    const { code, stderr } = await repo.tryGitsnap("add", "--renormalize", name);
    assertEquals(code, 128, name);
    assertStringIncludes(stderr, message);
  }
  await repo.sh("rm *");
  await repo.sameEffect("checkout", ".");
});

Deno.test("one filter process serves many files, and outlives their failures", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    git config filter.p.process "${PROCESS}"; git config filter.p.clean false
    echo '*.p filter=p' > .gitattributes; : > empty.p; yes err | head -50000 > big.p
    echo 'err x' | tee a.p crash.p d.p error.p late.p m.p y-abort.p z.p
  `);
  const messages = await roundTrip(repo);
  assertEquals(messages.match(/started/g).length, 4);
  assertEquals(await repo.git("show", ":m.p", ":z.p"), "ERR X\nerr x\n");
});

Deno.test("a required filter that fails leaves everything as it was", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo '*.f filter=f' > .gitattributes; echo 1 | tee a b.f gone; git add .; git commit -qm one
    git switch -qc other; echo 2 | tee a b.f; git rm -q gone; git commit -qam two; git switch -q -
    touch -d 2001-01-01 *; git status; echo new > new.f
  `);
  const before = await repo.state();
  for (
    const [setting, cause] of [
      ["smudge=echo half; echo why >&2; exit 1", "why"],
      ["clean=cat", "it has no program to run"],
      ["process=echo not a filter; cat", "pkt-line"],
      ["process=true", "ended before"],
    ]
  ) {
    const config = ["-c", "filter.f.required", "-c", `filter.f.${setting}`];
    const { code, stderr } = await repo.tryGitsnap(...config, "switch", "other");
    assertEquals(code, 128);
    assertStringIncludes(stderr, "b.f: smudge filter 'f' failed");
    assertStringIncludes(stderr, cause);
  }
  const added = await repo.tryGitsnap("-c", "filter.f.required", "add", ".");
  assertStringIncludes(added.stderr, "new.f: clean filter 'f' failed");
  assertEquals(await repo.state(), before);
});

Deno.test("a filter that fails makes no stash, and hides no autostash", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo '*.f filter=f' > .gitattributes; echo good | tee a.f b.f; git add .; git commit -qm one
    git switch -qc other; echo bad > b.f; git commit -qam two; git switch -q -
    git config filter.f.required true; git config filter.f.clean cat
    git config filter.f.smudge 'grep good'; echo mine > a.f
  `);
  const before = await repo.state();
  for (const line of ["stash", "merge --autostash other"]) {
    const { stderr } = await repo.tryGitsnap("-c", "filter.f.smudge=false", ...line.split(" "));
    assertStringIncludes(stderr, "a.f: smudge filter 'f' failed");
    assertEquals(await repo.git("stash", "list"), "");
    assertEquals(repo.exists(".git/MERGE_AUTOSTASH"), false);
    assertEquals(await repo.state(), before);
  }
  // Here the stash is made, and both the merge and the stash's return fail.
  const { stderr } = await repo.tryGitsnap("merge", "--autostash", "other");
  assertStringIncludes(stderr, "b.f: smudge filter 'f' failed");
  assertEquals(await repo.git("show", "stash:a.f"), "mine\n");
});

Deno.test("a spool keeps streams apart, in memory and in its file", async () => {
  using box = new Sandbox();
  const megabytes = (count, byte) => Array(count).fill(new Uint8Array(1 << 20).fill(byte));
  {
    using spool = new Spool(new Context(), box.join("spool"));
    const kept = [];
    for (const count of [1, 17, 0, 2]) kept.push([count, await spool.add(megabytes(count, count))]);
    for (const [count, { size, read }] of kept) {
      const data = await collectBytes(read());
      assertEquals([size, data.length], [count << 20, count << 20]);
      assertEquals(data.findIndex((byte) => byte !== count), -1);
    }
  }
  assertEquals([...Deno.readDirSync(box.join("spool"))], []);
});

Deno.test("many converted files go into one pack", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    echo '*.c ident' > .gitattributes; for i in $(seq 300); do echo "\$Id: $i \$ $((i / 2))" > $i.c; done
  `);
  await repo.sameEffect("add", ".");
  assertStringIncludes(await repo.git("count-objects", "-v"), "in-pack: 151\n");
  await repo.fsck();
});

Deno.test(
  "someone else's filters and drivers do not run",
  { ignore: Deno.uid() !== 0 },
  async () => {
    using box = new Sandbox();
    const keys = "filter.x.clean filter.x.smudge filter.y.process diff.x.textconv diff.x.command " +
      "diff.external merge.x.driver";
    const repo = await box.repo(`
    printf 'a filter=x diff=x merge=x\\nb filter=y\\n' > .gitattributes
    seq 9 | tee a b; git add .; git commit -qm base
    git switch -qc side; echo 10 | tee -a a b; git commit -qam side
    git switch -q -; sed -i 1d a; git commit -qam main
    for key in ${keys}; do git config $key 'touch ../ran #'; done; chown -R 12345 .
  `);
    const merged = await repo.tryGitsnap("merge", "side");
    assertStringIncludes(merged.stdout, "CONFLICT");
    const compared = await repo.tryGitsnap("diff", "HEAD", "side");
    const added = await repo.tryGitsnap("add", ".");
    const written = await repo.tryGitsnap("checkout", "side", "a");
    const warnings = [merged, compared, added, written].map(({ stderr }) => stderr).join("");
    for (const key of keys.split(" ")) {
      assertStringIncludes(warnings, `not running ${key}`);
    }
    assertEquals(box.exists("ran"), false);
  },
);
