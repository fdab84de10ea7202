import { assertEquals, assertStringIncludes } from "@std/assert";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

for (const flags of [[], ["--bare"], ["-b", "trunk"], ["--object-format=sha256"]]) {
  Deno.test(`init ${flags.join(" ")} makes the repository that git makes`, async () => {
    using box = new Sandbox();
    await box.git("init", ...flags, "theirs/deep");
    await box.gitsnap("init", ...flags, "ours/deep");
    const [ours, theirs] = [box.dir("ours/deep"), box.dir("theirs/deep")];
    const describe = "git config --local -l | sort; git symbolic-ref HEAD; git rev-parse --git-dir";
    assertEquals(await ours.sh(describe), await theirs.sh(describe));
    await ours.fsck();
  });
}

Deno.test("init falls back on master", async () => {
  using box = new Sandbox();
  box.write({ "home/.gitconfig": "" });
  await box.gitsnap("init", "new");
  assertEquals(box.read("new/.git/HEAD"), "ref: refs/heads/master\n");
});

unixTest("init again changes nothing", async () => {
  using box = new Sandbox();
  const repo = await box.repo("echo 1 > a; git add a; git commit -qm one; git config x.y z");
  const { ours, git, twin } = await repo.sameEffect("init", "-b", "other");
  assertEquals(ours.stdout, git.stdout.replace(twin.path, repo.path));
  assertEquals(await repo.git("config", "x.y"), "z\n");
  await repo.sameEffect("init", "--object-format=sha256", "#exit=128");
});

Deno.test("init copies the user's template", async () => {
  using box = new Sandbox();
  box.write({ "template/info/exclude": "*.log\n" });
  await box.gitsnap("-c", `init.templateDir=${box.join("template")}`, "init", "new");
  assertEquals(box.read("new/.git/info/exclude"), "*.log\n");
});

Deno.test("init refuses a bad branch name and creates nothing", async () => {
  using box = new Sandbox();
  const { code, stderr } = await box.tryGitsnap("init", "-b", "a..b", "new");
  assertEquals([code, box.exists("new")], [128, false]);
  assertStringIncludes(stderr, "'a..b' is not a valid branch name");
});
