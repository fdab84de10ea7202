import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

/** Git leaves these to the umask, or they are its own caches. */
const NOT_COMPARED = /EDITMSG|FETCH_HEAD|\.rev$|commit-graph|info\/(refs|packs)|\/(hooks|info)$/;

/** The distinct `mode path` lines, with names that depend on a hash made alike. */
async function modes(dir) {
  const lines = (await dir.sh("find . -printf '%m %p\\n'")).split("\n");
  const kinds = lines.filter((line) => !NOT_COMPARED.test(line))
    .map((line) => line.replace(/[0-9a-f]{38,}/, "*").replace(/(?<=objects\/)[0-9a-f]{2}\b/, "*"));
  return [...new Set(kinds)].sort();
}

const STEPS = [
  "add .",
  "commit -m one",
  "tag -am note deep/down/v1",
  "gc",
  "switch -c topic/a",
  "commit --allow-empty -m two",
  "config a.b c",
  "fetch . main:refs/remotes/self/main",
  "reset HEAD^",
];

for (const value of ["group", "everybody", "0640", "umask"]) {
  Deno.test(`core.sharedRepository=${value} gives the permissions that git gives`, async () => {
    using box = new Sandbox();
    const ours = await box.repo("mkdir d; echo 1 > d/f", { flags: `--shared=${value}` });
    const theirs = await ours.copy("theirs");
    for (const step of STEPS) {
      await ours.gitsnap(...step.split(" "));
      await theirs.git(...step.split(" "));
    }
    const [actual, expected] = [await modes(ours), await modes(theirs)];
    // Git leaves some emptied directories.
    assertEquals(actual.filter((line) => !expected.includes(line)), []);
    assert(actual.length > 30);
  });
}

Deno.test("the setting may come from outside, and a new repository then records it", async () => {
  using box = new Sandbox();
  await box.sh(`git config --global core.sharedRepository 0660
    mkdir -p template/hooks; install /dev/null template/hooks/mine
    git config --global init.templateDir "$PWD/template"`);
  await box.gitsnap("init", "ours");
  await box.git("init", "theirs");
  const [ours, theirs] = [box.dir("ours"), box.dir("theirs")];
  assertEquals(ours.read(".git/config"), theirs.read(".git/config"));
  assertEquals(await modes(ours), await modes(theirs));

  for (const dir of [ours, theirs]) {
    await dir.sh("git config --unset core.sharedRepository; echo 1 > f");
  }
  for (const step of STEPS.slice(0, 2)) {
    await ours.gitsnap(...step.split(" "));
    await theirs.git(...step.split(" "));
  }
  assertEquals(await modes(ours), await modes(theirs));
});

Deno.test("a push into a shared repository follows its setting, not the pusher's", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > f; git add f; git commit -qm one");
  const ours = await box.repo("", { name: "ours", flags: "--bare --shared=0660" });
  await ours.copy("theirs");
  await repo.gitsnap("push", "../ours", "main:a/b");
  await repo.git("push", "../theirs", "main:a/b");
  const stray = /^(?!2770 |660 |440 )\d.*/gm;
  assertEquals((await modes(box.dir("theirs"))).join("\n").match(stray), null);
  assertEquals((await modes(ours)).join("\n").match(stray), null);
  assert(ours.exists("refs/heads/a/b"));
});

Deno.test("a config file keeps its own mode, whatever the umask and the sharing", async () => {
  using box = new Sandbox();
  const repo = await box.repo("", { flags: "--shared=group" });
  for (const mode of ["600", "666"]) {
    await repo.sh(`chmod ${mode} .git/config`);
    await repo.gitsnap("config", "a.b", mode);
    assertEquals(await repo.sh("stat -c %a .git/config"), `${mode}\n`);
  }
});

Deno.test("a value that git refuses is refused, and so is init --shared", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > f");
  for (const value of ["0440", "3", "Group"]) {
    const { ours } = await repo.sameEffect(
      "-c",
      `core.sharedRepository=${value}`,
      "add",
      "f",
      "#exit=128",
    );
    assertStringIncludes(ours.stderr, `bad value '${value}' for 'core.sharedrepository'`);
  }
  assertStringIncludes((await box.tryGitsnap("init", "--shared", "new")).stderr, "'--shared'");
  assert(!box.exists("new"));
});
