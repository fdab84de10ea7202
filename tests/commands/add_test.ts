import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { gitIsBefore } from "../support/git_version.ts";
import { linuxTest, unixTest } from "../support/platform.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const MIXED = `
  mkdir -p src/deep docs config build empty gone
  for f in top src/a.c src/b.h src/deep/c.c docs/Guide.md gone/x config/x config.txt config0 kept.log swap flip; do echo $f > $f; done
  git add . && git commit -qm one
  printf '*.log\\nbuild/\\n' > .gitignore
  echo more >> top; echo more >> src/a.c; echo more >> kept.log; chmod +x src/b.h
  rm -r gone docs swap flip; echo file > docs; mkdir swap; echo in > swap/in; ln -s top flip
  for f in 007 日本語 'with space' 'st*r' src/new.c src/deep/new.h new.log build/out; do echo new > "$f"; done
  ln -s src link; mkfifo pipe
`;

/** Runs each command line on its own copy, and compares the output and the effect with git's. */
async function compareEach(repo, lines) {
  for (const line of lines) {
    const copy = await repo.copy(`case-${crypto.randomUUID()}`);
    const { ours, git } = await copy.sameEffect(...line.split(" "));
    if (git.code === 0) assertEquals(ours.stdout, git.stdout, line);
  }
}

unixTest("add stages what git stages, for each flag", async () => {
  using box = new Sandbox();
  await compareEach(await box.repo(MIXED), [
    "add",
    "add -Av",
    "add -uv",
    "add -An",
    "add -Afv",
    "add -N .",
    "add --ignore-removal -v .",
    "add -Au #exit=128",
    "add --chmod=+x top 007",
    "add --chmod=-x src",
    "-c core.fileMode=false add -v .",
  ]);
});

unixTest("add takes pathspecs as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(MIXED);
  await compareEach(repo, [
    "add -v 007 gone docs swap",
    "add -v *.c :!src/deep",
    "-C src add -v . ../top",
    "-C src add -Av",
    "-C src add -v :!a.c",
    "add empty",
    "add top missing #exit=128",
    "add ../outside #exit=128",
    "add link/a.c #exit=128",
    "add top new.log #exit=1",
    "add build/out #exit=1",
    "add -f build",
    "add *.log",
    ...gitIsBefore("2.45") ? ["add -u 007"] : [],
  ]);

  // Newer git fails here. gitsnap warns, so that a script that works today goes on working.
  const before = await repo.state();
  const { code, stderr } = await repo.tryGitsnap("add", "-u", "007");
  assertEquals([code, await repo.state()], [0, before]);
  assertStringIncludes(stderr, "'007' matches no tracked file");
});

Deno.test("add reads pathspecs from a file however it was saved", async () => {
  using box = new Sandbox();
  const repo = await box.repo("touch a b c é");
  box.write({ list: '\ufeffa\r\n"\\303\\251"\r\nc' });
  await repo.gitsnap("add", "--pathspec-from-file=../list");
  assertEquals(await repo.git("ls-files", "-z"), "a\0c\0é\0");
});

for (const format of ["sha1", "sha256"]) {
  unixTest(`a bulk add writes one pack that git reads (${format})`, async () => {
    using box = new Sandbox();
    const repo = await box.repo("ln -s target link", { flags: `--object-format=${format}` });
    for (let i = 0; i < 700; i++) {
      repo.write({ [`d${i % 7}/f${i}`]: `${i % 600}\n`.repeat(i % 50) });
    }
    await repo.sameEffect("add", "-A");
    await repo.git("diff-files", "--quiet");
    await repo.fsck();
    assert(/^count: 0\n[^]*\npacks: 1\n/.test(await repo.git("count-objects", "-v")));

    await repo.sh("rm .git/index");
    await repo.gitsnap("add", "-A");
    assert(/^count: 0\n[^]*\npacks: 1\n/.test(await repo.git("count-objects", "-v")));
  });
}

Deno.test("a small add writes loose objects, with no worker and no node: module", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > a; echo 2 > b");
  box.write({
    "trap.js": `globalThis.Worker = process.getBuiltinModule = function () { Deno.exit(9); };`,
  });
  const trapped = GITSNAP.toSpliced(2, 0, "--preload", box.join("trap.js"));
  assertEquals((await repo.exec([...trapped, "add", "."])).code, 0);
  assert(/^count: 2\n[^]*\npacks: 0\n/.test(await repo.git("count-objects", "-v")));
});

Deno.test("add treats embedded repositories and submodules as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    for d in inner sub; do git init -q $d; echo 1 > $d/f; git -C $d add f; git -C $d commit -qm $d; done
    git add sub 2>/dev/null; git -C sub commit -q --allow-empty -m two; git init -q unborn
  `);
  await compareEach(repo, ["add inner sub/", "add -A #exit=128", "add sub/f #exit=128", "add -u"]);
  await compareEach(repo.write({ unborn: null }), ["add -A"]);
  assertStringIncludes((await repo.tryGitsnap("add", "inner")).stderr, "embedded git repository");
});

Deno.test("add resolves conflicts, and git can bring them back", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    echo 0 | tee a b c; git add .; git commit -qm base; git checkout -qb side
    echo 1 | tee a b c; git commit -qam side; git checkout -q main
    echo 2 | tee a b c; git commit -qam main; git merge side || true; echo 3 > a; rm b
  `);
  const { twin } = await repo.sameEffect("add", "a", "b");
  const undo = ["ls-files", "--resolve-undo"];
  assertEquals(await repo.git(...undo), await twin.git(...undo));
  await repo.git("checkout", "-m", "a");
  assertStringIncludes(repo.read("a"), "<<<<<<<");
});

Deno.test("add respects sparse checkouts and assume-unchanged", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    mkdir in out far; echo 1 | tee in/a in/promised out/a far/a; git add .; git commit -qm one
    git sparse-checkout set in; git update-index --assume-unchanged in/promised
    echo 22 | tee in/a in/promised
  `);
  await compareEach(repo, ["add -Av", "add far/a #exit=1", "add in/promised"]);
  repo.write({ "out/new": "new\n" });
  await compareEach(repo, ["add -A #exit=1", "add --sparse out/new"]);
});

linuxTest("add keeps what the file system cannot show", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    mkdir Dir; echo 1 > Dir/a; echo 1 > run; chmod +x run; ln -s run link; git add .
    git config core.fileMode false; git config core.symlinks false; git config core.ignoreCase true
    chmod -x run; echo 2 >> run; rm link; printf other > link; mkdir dir; echo 1 > dir/new
  `);
  await repo.sameEffect("add", "-A");
  assertStringIncludes(await repo.git("ls-files"), "Dir/new");
});

Deno.test("with core.precomposeUnicode a decomposed argument names the composed file", async () => {
  using box = new Sandbox();
  const repo = (await box.repo("git config core.precomposeUnicode true")).write({ "\u00e9": "1" });
  await repo.gitsnap("add", "e\u0301");
  assertEquals(await repo.git("ls-files", "-z"), "\u00e9\0");
});

linuxTest("a name that is not UTF-8 is refused by name, and never staged as deleted", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > $'caf\\xe9'; echo 1 > plain");
  const refusal = await repo.tryGitsnap("add", "-A");
  assertEquals([refusal.code, await repo.git("ls-files")], [128, ""]);
  assertStringIncludes(refusal.stderr, "'caf\ufffd' is not valid UTF-8");

  await repo.git("add", "caf*");
  assertStringIncludes((await repo.sameEffect("add", "-A")).ours.stderr, "is not valid UTF-8");
  await repo.same("status", "--porcelain");
});

linuxTest("add refuses unsafe names and a held lock, and changes nothing", async () => {
  using box = new Sandbox();
  const repo = await box.repo("mkdir .GIT; touch .GIT/x ok");
  assertStringIncludes(
    (await repo.sameEffect("add", "-A", "#exit=128")).ours.stderr,
    "invalid path '.GIT/x'",
  );
  repo.write({ ".git/index.lock": "" });
  assertStringIncludes((await repo.sameEffect("add", "ok", "#exit=128")).ours.stderr, "index.lock");
});

unixTest("what may not be read is named, and never taken for deleted", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    "mkdir shut; echo 1 | tee shut/a secret; git add shut; chmod 0 shut secret",
  );
  // Root may read anything, unless it gives that up.
  const asUser = Deno.uid() === 0
    ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
    : [];
  const run = (...args) => repo.exec([...asUser, ...GITSNAP, ...args]);
  const [status, all] = [await run("status", "-s"), await run("add", "-A")];
  await repo.sh("chmod 700 shut");
  assertEquals(status.stdout, "A  shut/a\n?? secret\n");
  assertStringIncludes(status.stderr, "unable to read 'shut/a'");
  assertStringIncludes(all.stderr, "fatal: unable to read 'secret': permission denied");
  assertEquals(await repo.git("ls-files"), "shut/a\n");

  await repo.sh("echo 2 >shut/a; chmod 0 shut/a; echo 1 >z; git init -q empty");
  for (const words of ["add --ignore-errors .", "-c add.ignoreErrors add -A"]) {
    const results = [];
    for (const program of [["git"], GITSNAP]) {
      const { code, stderr } = await repo.exec([...asUser, ...program, ...words.split(" ")]);
      const named = ["secret", "shut/a", "empty"].filter((path) => stderr.includes(path));
      results.push([code, named, await repo.git("ls-files", "--stage")]);
      await repo.git("rm", "--cached", "z");
    }
    assertEquals(results[1], results[0]);
  }
});

Deno.test("add -N stores the empty blob that its entries name", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo new > new");
  await repo.gitsnap("add", "-N", "new");
  await repo.fsck();
});
