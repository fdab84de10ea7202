import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { move } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";

const FORKED = `
  echo a > a; git add a; git commit -qm a; git checkout -qb side
  echo b > b; git add b; git commit -qm b; git checkout -q -
  echo c > c; git add c; git commit -qm c`;

async function assertFails(repo, args, cause) {
  const { code, stderr } = await repo.tryGitsnap(...args);
  assert(code !== 0, args.join(" "));
  assertStringIncludes(stderr, cause);
}

Deno.test("gc removes nothing while a reflog cannot be read", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  await using box = new Sandbox();
  const repo = await box.cachedRepo(FORKED);
  const oid = (await repo.git("rev-parse", "side")).trim();
  await repo.sh(`cd .git; mv logs/refs/heads/side "logs/refs/heads/$(printf 'caf\\351')"
    rm logs/HEAD refs/heads/side`);
  await assertFails(repo, ["gc", "--prune=now"], "not valid UTF-8");
  await repo.git("cat-file", "-e", oid);
});

Deno.test("a URL with a login never becomes a path", async () => {
  await using box = new Sandbox();
  const repo = await box.cachedRepo(FORKED, { then: "git init -q --bare ../server" });
  const url = "https://ann:secret@host.invalid/x";
  await assertFails(repo, ["init", url], "URL with a login");
  await assertFails(repo, ["publish", "a", "../server", "--to", url], "URL with a login");
  await assertFails(repo, ["clone", ".", url], "URL with a login");
  assert(!repo.exists("https:"));
  assertEquals(await repo.git("ls-remote", "../server"), "");
});

Deno.test("config edits match a section's letter case and keep a BOM, as git's do", async () => {
  await using box = new Sandbox();
  const text = '[z]\n\ta = 1\n[Z]\n\ta = 2\n[y.B]\n\ta = 3\n[X "s"]\n\ta = 4\n';
  const names = ["z", "Z", "y.b", "y.B", "x.s", "X.s"];
  for (
    const [content, ...args] of [
      ...names.map((name) => [text, "--remove-section", name]),
      [text, "--rename-section", "Z", "q"],
      [`\ufeff${text}`, "X.s.a", "5"],
    ]
  ) {
    box.write({ ours: content, theirs: content });
    const ours = await box.tryGitsnap("config", "-f", "ours", ...args);
    const theirs = await box.tryGit("config", "-f", "theirs", ...args);
    assertEquals(ours.code === 0, theirs.code === 0, args.join(" "));
    assertEquals(Deno.readFileSync(box.join("ours")), Deno.readFileSync(box.join("theirs")));
  }
});

Deno.test("fsck --no-full, show-ref --no-hash and the prefixes of diff", async () => {
  await using box = new Sandbox();
  const repo = await box.cachedRepo(FORKED);
  await repo.same("fsck", "--no-full");
  await repo.same("show-ref", "--no-hash");
  assertEquals(
    await repo.gitsnap("-c", "diff.srcPrefix=old/", "-c", "diff.dstPrefix=new/", "diff", "side"),
    await repo.gitsnap("diff", "side").then((text) =>
      text.replace(/ a\//g, " old/").replace(/ b\//g, " new/")
    ),
  );
});

Deno.test("push sends the sound refs, and fails for a broken one that it was to send", async () => {
  await using box = new Sandbox();
  const repo = await box.cachedRepo(FORKED, {
    then: "git init -q --bare ../server; echo junk > .git/refs/heads/bad",
  });
  for (const flag of ["--all", "--mirror"]) {
    await assertFails(repo, ["push", flag, "../server"], "bad -> bad (the local ref is broken)");
  }
  assertStringIncludes(await repo.git("ls-remote", "../server"), "refs/heads/side");
  await repo.gitsnap("push", "../server", "refs/heads/s*:refs/heads/s*");
});

Deno.test("a verbatim merge message, a filtered merge, and an edited pick under hooks", async () => {
  await using box = new Sandbox();
  const repo = (await box.cachedRepo(FORKED)).withEnv({ GIT_EDITOR: "true" });
  for (const message of [["-m", "x "], ["-m", "x\n"], ["-m", "x", "-m", "y"], ["--no-edit"]]) {
    await repo.sameEffect("merge", "--cleanup=verbatim", ...message, "side");
    await repo.git("reset", "-q", "--hard", "HEAD^");
  }
  await repo.sh("git checkout -q --detach; git merge -q --no-edit side");
  await repo.same("show", "--diff-filter=D");
  await repo.same("log", "--cc", "--diff-filter=A");
  await repo.same("show", "--no-diff-merges", "HEAD", "side");
  await repo.git("checkout", "-q", "-");
  await repo.sh(`mkdir -p .git/hooks; cd .git/hooks
    printf '#!/bin/sh\\nexit 1\\n' | tee pre-commit > commit-msg; chmod +x pre-commit commit-msg`);
  await repo.gitsnap("cherry-pick", "-e", "side");
  await repo.gitsnap("revert", "-e", "HEAD");
});

Deno.test("core.maxTreeDepth lowers the depth to which trees are read", async () => {
  await using box = new Sandbox();
  const repo = await box.repo("mkdir -p a/b; echo > a/b/f; git add a; git commit -qm a");
  await assertFails(repo, ["-c", "core.maxTreeDepth=1", "show"], "over the limit of 1");
  await repo.gitsnap("-c", "core.maxTreeDepth=2", "show");
});

Deno.test("mv puts the files back when the index cannot be written", async () => {
  await using box = new Sandbox();
  const repo = await box.cachedRepo(FORKED);
  const before = await repo.state();
  const { renameSync } = Deno;
  Deno.renameSync = (from, to) => {
    if (`${from}`.endsWith("index.lock")) throw new Error("the disk has failed");
    renameSync(from, to);
  };
  try {
    await assertRejects(
      () => move(repo.open(), { sources: ["a"], destination: "moved" }),
      Error,
      "the disk has failed",
    );
  } finally {
    Deno.renameSync = renameSync;
  }
  assertEquals(await repo.state(), before);
});
