import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

const FILES = "mkdir d; echo 1 > d/f; git add .; git commit -qm one; echo 2 > d/f";

async function withAliases(box, aliases) {
  const repo = await box.repo(FILES);
  for (const [name, text] of Object.entries(aliases)) {
    await repo.git("config", `alias.${name}`, text);
  }
  return repo;
}

Deno.test("an alias stands for its words, as in git", async () => {
  using box = new Sandbox();
  const repo = await withAliases(box, {
    st: "status -s",
    again: "st -b",
    quoted: String.raw`log  --format='%s "a"'\ b"\" c\\"`,
    short: "-c core.abbrev=12 log --oneline",
    diff: "log",
  });
  for (const line of ["st", "ST", "-C d st -- f", "again", "quoted", "short", "diff", "help st"]) {
    assert(await repo.same(...line.split(" ")), line);
  }
  assertEquals(await repo.gitsnap("st", "--json"), await repo.gitsnap("status", "--json"));
  assertEquals(await box.gitsnap("-c", "alias.v=version", "v"), await box.gitsnap("version"));
});

Deno.test("an alias that cannot work is named", async () => {
  using box = new Sandbox();
  const repo = await withAliases(box, {
    a: "b",
    b: "a -s",
    open: "log 'x",
    none: "",
    lost: "instaweb",
  });
  for (const name of ["a", "open", "none"]) {
    const { code, stderr } = await repo.tryGitsnap(name);
    assertEquals(code, 128);
    assertStringIncludes(stderr, `the alias '${name}'`);
  }
  assertStringIncludes(
    (await repo.tryGitsnap("lost")).stderr,
    "'instaweb' is not a gitsnap command",
  );
});

Deno.test("a shell alias runs at the top, with its arguments and its own exit code", async () => {
  using box = new Sandbox();
  const repo = await withAliases(box, {
    sh: `!f() { pwd; echo "$GIT_PREFIX" "$1"; git config a.b; exit 3; }; f`,
  });
  const line = ["-c", "a.b=c", "sh", "$(one) two"];
  const [ours, git] = [await repo.dir("d").spawnGitsnap(line), await repo.dir("d").tryGit(...line)];
  assertEquals(ours, git);
  assertEquals(ours.code, 3);
});

Deno.test("someone else's repository defines no alias", { ignore: Deno.uid() !== 0 }, async () => {
  using box = new Sandbox();
  const repo = await withAliases(box, { sh: "!touch ran", st: "status" });
  await repo.sh("chown -R 12345 .");
  for (const name of ["sh", "st"]) {
    assertStringIncludes((await repo.tryGitsnap(name)).stderr, `not running alias.${name}`);
  }
  assert(!repo.exists("ran"));
});
