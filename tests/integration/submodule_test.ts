import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { GitServer } from "../support/server.ts";
import { layout, makeUpstream, Twins } from "../support/submodules.ts";

const box = await makeUpstream();
addEventListener("unload", () => box[Symbol.dispose]());

const fresh = () => box.dir(crypto.randomUUID());

async function recursiveClone() {
  const dir = fresh();
  await dir.gitsnap("clone", "--recursive", box.join("up/top.git"), ".");
  return dir;
}

async function assertRefused(dir, line, words) {
  const before = await layout(dir);
  const { code, stderr } = await dir.tryGitsnap(...line.split(" "));
  assert(code !== 0, line);
  assertStringIncludes(stderr, words);
  assertEquals(await layout(dir), before, line);
}

Deno.test("a recursive clone is laid out as git's", async () => {
  const url = `file://${box.path}/up/top.git`;
  for (const flags of ["--recursive -j2", "--recurse-submodules=t --shallow-submodules"]) {
    const twins = new Twins(fresh(), fresh());
    await twins.step(`clone ${flags} ${url} .`);
    await twins.run("submodule status --recursive");
  }
});

Deno.test("submodules are registered, updated, synchronized and unregistered as by git", async () => {
  const twins = await Twins.clone(box);
  await twins.run("submodule");
  await twins.run("submodule update nothing #exit=1");
  await twins.run("submodule init t");
  await twins.step("submodule update");
  await twins.run("submodule update --init --recursive", { from: "lib" });
  await twins.run("submodule update --remote t");
  await twins.run("submodule status", { from: "lib" });
  await twins.run("submodule status --cached");
  await twins.run("submodule deinit t #exit=128");
  await twins.run("submodule set-branch -b main t");
  await twins.sh("git config -f .gitmodules submodule.t.url ../moved.git");
  await twins.step("submodule sync --recursive");
  await twins.step("submodule deinit -f --all");
  await twins.step("submodule update --init --recursive");
});

Deno.test("update merges, rebases, skips and runs the user's command as git does", async () => {
  const twins = await Twins.clone(box, "--recurse-submodules=t");
  await twins.sh("cd t; git switch -qc mine; touch mine; git add mine; git commit -qm mine");
  await twins.sh("git config submodule.t.update none");
  await twins.run("submodule update --remote");
  await twins.step("submodule -q update --remote --rebase");
  await twins.sh("git -C t reset -q --hard ORIG_HEAD; git config submodule.t.update '!touch'");
  await twins.run("submodule -q update");
  await twins.step("submodule -q update --remote --merge");
});

Deno.test("a submodule is added, moved and removed as by git", async () => {
  // After `clone --recursive`, git 2.39 and 2.55 differ on whether `add` sets `active` as well.
  const twins = await Twins.clone(box);
  await twins.sh("git submodule -q update --init --recursive");
  await twins.run("submodule add ../n.git t #exit=128");
  await twins.step("submodule add -b main --name other ../n.git deep/er");
  await twins.sh(`git clone -q ${box.path}/up/t.git own`);
  await twins.run("submodule add ../t.git own");
  await twins.step("mv lib deep/library");
  await twins.sh("git commit -qm moved; touch own/ignored.o");
  await twins.run("rm -r deep own");
  // Git leaves core.worktree naming the deleted directory, and then cannot open the repository.
  await twins.git.sh(`for it in lib/s lib/s/modules/n other own; do
    git config -f .git/modules/$it/config --unset core.worktree; done`);
  assertEquals(await layout(twins.ours), await layout(twins.git));
});

Deno.test("checkouts take submodules along as git's do", async () => {
  const twins = await Twins.clone(box, "--recursive");
  await twins.sh("touch lib/s/untracked");
  await twins.step("switch --recurse-submodules old");
  await twins.sh("git config submodule.recurse true; rm lib/s/untracked");
  await twins.run("checkout --no-recurse-submodules main");
  await twins.sh("echo dirty > t/f; git -C t switch -qc mine");
  await twins.step("reset --hard");
  await twins.sh("echo dirty > t/f; echo dirty > lib/s/n/f");
  await twins.step("restore lib");
  await twins.step("checkout -f old");

  const { ours } = twins;
  for (const branch of ["none", "main", "vendored", "old"]) {
    await ours.gitsnap("switch", branch);
    assertEquals(await ours.git("status", "--porcelain", "--ignored"), "", branch);
    assertEquals(ours.exists("lib/s/n/f"), ["main", "old"].includes(branch), branch);
  }
});

Deno.test("fetch, pull and push go into submodules as git's do", async () => {
  using own = await makeUpstream();
  const twins = await Twins.clone(own, "--recursive");
  const author = own.dir("author");
  await author.gitsnap("clone", "--recursive", own.join("up/top.git"), ".");
  await author.gitsnap("-c", "submodule.recurse=true", "push");
  await author.sh(`for it in lib/s/n lib/s .; do
    (cd $it; git switch -q main; echo new > f; git commit -qam new); done`);
  await assertRefused(author, "push --recurse-submodules=check", "on no remote:\n\tlib/s\n");
  await author.git("config", "--global", "submodule.recurse", "true");
  await author.gitsnap("push", "--recurse-submodules=only");
  assertEquals(await author.git("rev-list", "--count", "origin/main..main"), "1\n");
  await author.gitsnap("push");
  await author.git("config", "--global", "--unset", "submodule.recurse");

  assertStringIncludes((await twins.step("fetch")).stderr, "Fetching submodule lib/s/n");
  await own.sh("git -C up/t.git branch later");
  await twins.step("pull --recurse-submodules");
  assertEquals(twins.ours.read("lib/s/n/f"), "new\n");
});

Deno.test("foreach runs in each submodule, with git's variables", async () => {
  const dir = (await recursiveClone()).dir("lib");
  for (
    const args of [
      ["--recursive", "echo $name $sm_path $displaypath $sha1 $toplevel"],
      ["-q", "echo", "-n", "--json", "$name"],
      ["false"],
    ]
  ) {
    const git = await dir.tryGit("submodule", "foreach", ...args);
    const ours = await dir.spawnGitsnap(["submodule", "foreach", ...args]);
    assertEquals([ours.code, ours.stdout], [git.code, git.stdout]);
  }
});

Deno.test("work in a submodule is not lost, whatever its ignore setting says", async () => {
  const dir = await recursiveClone();
  await dir.sh("git -C lib/s config submodule.n.ignore all; echo mine > lib/s/n/f");
  for (const line of ["rm lib/s", "submodule deinit --all"]) {
    await assertRefused(dir, line, "lib/s/n/f");
  }
  await assertRefused(dir, "switch --recurse-submodules none", "lib/s/n/f");
  await assertRefused(dir, "switch --recurse-submodules old", "in submodule 'n'");

  await dir.sh("cd t; git commit -q --allow-empty -m mine");
  const mine = (await dir.git("-C", "t", "rev-parse", "HEAD")).trim();
  assertStringIncludes((await dir.tryGitsnap("submodule", "update", "t")).stderr, mine);

  await dir.sh("git init -q own; git -C own commit -q --allow-empty -m own; git add own");
  await assertRefused(dir, "rm -f own", "history would be lost");
  dir.write({ ".gitmodules": '[submodule "t"\n' });
  for (const line of ["submodule update", "mv t u", "rm t"]) {
    await assertRefused(dir, line, ".gitmodules");
  }
  await dir.gitsnap("reset", "--hard", "--recurse-submodules");
});

Deno.test("a .gitmodules cannot write outside its submodules or run a command", async () => {
  const url = box.join("up/n.git");
  const oid = (await box.git("-C", url, "rev-parse", "HEAD")).trim();
  const section = (name, path, more = "") =>
    `[submodule "${name}"]\npath=${path}\nurl=${url}\n${more}\n`;
  for (
    const [text, script, words] of [
      [section("../../escaped", "a") + section("b", "b"), "", "suspicious submodule name"],
      [section("a", "a") + section("a/hooks/x", "b"), "", "inside that of 'a'"],
      [section("a/hooks", "a") + section("a", "b"), "", "hold another's"],
      [section("a", "a") + section("./a", "b"), "", "is in use"],
      [section("a", "a") + section("b", "b"), "ln -s .git/hooks a", "symbolic link"],
      [section("a", "a", "update=!touch ../escaped"), "", "submodule.a.update"],
      [section("a", "a", "url=https:///a") + section("b", "b"), "", "is unsafe"],
      [section("a", "a") + section("b", "b"), "mkdir a; touch a/mine", "not empty"],
    ]
  ) {
    const dir = fresh().write({ ".gitmodules": text });
    await dir.sh(`git init -q --template=; mkdir .git/hooks; ${script}
      git update-index --add --cacheinfo 160000,${oid},a --cacheinfo 160000,${oid},b`);
    const { code, stderr } = await dir.tryGitsnap("submodule", "update", "--init");
    assert(code !== 0, text);
    assertStringIncludes(stderr, words);
    assertEquals(
      await dir.sh("find . -name escaped -o -path '*/hooks/x' -o -path './.git/hooks/*'"),
      "",
    );
  }

  const dir = fresh().write({ ".gitmodules": section("a", '"a\r"') });
  await dir.sh(`git init -q --template=; mkdir .git/hooks; ln -s .git/hooks a
    git update-index --add --cacheinfo 160000,${oid},$'a\\r'`);
  await dir.gitsnap("submodule", "update", "--init");
  assertEquals([dir.exists("a\r/f"), dir.exists("a/f")], [true, false]);

  const cautious = fresh().withEnv({ GIT_CONFIG_GLOBAL: "/dev/null" });
  const { stderr } = await cautious.tryGitsnap("clone", "--recursive", box.join("up/top.git"), ".");
  assertStringIncludes(stderr, "protocol.file.allow=always");
  assertEquals([cautious.exists("f"), cautious.exists("t/f")], [true, false]);
});

Deno.test("the token and extra headers reach the superproject's server only", async () => {
  await using home = new GitServer(box, { login: { password: "secret" } });
  await using other = new GitServer(box, { login: { password: "secret" } });
  for (const name of ["n", "s"]) await home.repo(`${name}.git`, { from: box.dir(name) });
  await other.repo("t.git", { from: box.dir("t") });
  const top = await box.dir("top").copy(crypto.randomUUID());
  await top.sh(
    `git config -f .gitmodules submodule.t.url ${other.url("t.git")}; git commit -qam t`,
  );
  const { url } = await home.repo("top.git", { from: top });

  const header = ["-c", "http.extraHeader=X-Private: secret"];
  for (
    const [env, ...args] of [
      [{ GITSNAP_TOKEN: "secret" }, url],
      [{}, "--password=secret", url],
      [{}, home.urlWithLogin("top.git")],
    ]
  ) {
    const dir = fresh().withEnv(env);
    const { stderr } = await dir.tryGitsnap(...header, "clone", "--recursive", ...args, ".");
    assertStringIncludes(stderr, "in submodule 't': authentication failed");
    assert(dir.exists("lib/s/n/f"));
    assertEquals(await dir.sh("grep -rl secret .git --include=config || :"), "");
  }
  assert(home.requests.every(({ headers }) => headers.has("x-private")));
  assert(other.requests.length > 0);
  assert(
    !other.requests.some(({ headers }) => headers.has("authorization") || headers.has("x-private")),
  );
});
