/** Settings and rules that came after git 2.39. The expected values are git 2.55's. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused } from "../support/checkout.ts";
import { Sandbox } from "../support/sandbox.ts";
import { basicLogin, GitServer } from "../support/server.ts";

const words = (text) => text.split(" ");

Deno.test("an optional path counts if its file exists, and otherwise as not given", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`mkdir d hooks; echo 1 > a; git add a; git commit -qm one
    touch d/secret d/other; echo secret > ../home/rules; echo other > rules; echo ../a > d/list
    echo 'exit 1' > hooks/pre-commit; chmod +x hooks/*; echo '* ident' > attributes`);
  const below = repo.dir("d");
  for (
    const [values, untracked] of [
      [[":(optional)~/rules"], "other"],
      [[":(optional)rules"], "secret"],
      [[":(optional)absent"], "other secret"],
      [["~/rules", ":(optional)absent"], "other"],
    ]
  ) {
    const settings = values.flatMap((value) => ["-c", `core.excludesFile=${value}`]);
    const listed = await below.gitsnap(...settings, "status", "-s", "-uall", ".");
    assertEquals(listed.match(/other|secret/g), words(untracked), `${values}`);
  }
  const commit = "commit --allow-empty -m two";
  for (
    const [command, code, output] of [
      ["-c a.b=:(optional)rules config --path a.b", 0, "rules\n"],
      ["-c a.b=:(optional)absent config --path a.b", 1, ""],
      ["-c a.b=:(optional)absent config --path --default z a.b", 0, "z\n"],
      ["-c a.b=:(optional)absent config a.b", 0, ":(optional)absent\n"],
      [`-c core.hooksPath=:(optional)hooks ${commit}`, 1],
      [`-c core.hooksPath=:(optional)absent ${commit} -F :(optional)absent`, 0],
      ["-c diff.orderFile=:(optional)absent diff", 0],
      ["-c fsck.skipList=:(optional)absent fsck", 0],
      ["tag -F :(optional)list annotated", 0],
      ["log -1 --format=%s annotated", 0, "two\n"],
      ["rm --cached --pathspec-from-file=:(optional)list", 0, "rm 'a'\n"],
      ["add --pathspec-from-file=:(optional)absent other", 0],
    ]
  ) {
    const { stdout, stderr, ...ours } = await below.tryGitsnap(...words(command));
    assertEquals([ours.code, stdout], [code, output ?? stdout], `${command}\n${stderr}`);
  }
  assertStringIncludes(await repo.git("cat-file", "tag", "annotated"), "\n\n../a\n");
  repo.write({ a: "$Id: old $\n" });
  await repo.gitsnap("-c", "core.attributesFile=:(optional)attributes", "add", "a");
  assertEquals(await repo.git("show", ":a"), "$Id$\n");
});

Deno.test("names, config values and aliases are read as newer git reads them", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`touch new; git remote add outer ../x
    printf '[a]\\nb = x\\ty\\n[alias "hämta"]\\ncommand = config a.b\\n' >> .git/config`);
  assertEquals(await repo.gitsnap("hämta"), "x\ty\n");
  await repo.withEnv({ GIT_AUTHOR_NAME: "Ann Jr.," }).gitsnap(
    ...words("-c core.commentString=// -c core.commentChar=; commit --allow-empty --cleanup=strip"),
    "-m//kept\n;dropped",
  );
  const commit = await repo.git("cat-file", "commit", "HEAD");
  assertStringIncludes(commit, "author Ann Jr. <");
  assertEquals(commit.split("\n\n")[1], "//kept\n");
  const elsewhere = await repo.withEnv({ GIT_REFERENCE_BACKEND: "files://x" }).tryGitsnap(
    "tag",
    "t",
  );
  assertStringIncludes(elsewhere.stderr, "GIT_REFERENCE_BACKEND");
  assertEquals([elsewhere.code, await repo.git("tag")], [128, ""]);
  for (
    const [command, warning] of [
      ["add -u new", "no tracked file"],
      ["remote add outer/inner ../y", "overwrite each other"],
      ["tag HEAD", "ambiguous"],
    ]
  ) assertStringIncludes((await repo.tryGitsnap(...words(command))).stderr, warning);
});

Deno.test("newer settings of remotes choose where to fetch and push", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m one; git branch side
    for name in old origin other; do
      git clone -q --bare . ../$name; git remote add $name ../$name; done
    git config remote.old.skipFetchAll false; git config remote.old.skipDefaultUpdate true
    git config fetch.all true; git -C ../other update-ref refs/slip HEAD`);
  const tracking = () => repo.git("for-each-ref", "--format=%(refname:lstrip=2)", "refs/remotes");
  await repo.gitsnap("fetch", "--no-all");
  assertEquals(await tracking(), "origin/main\norigin/side\n");
  const { remote, others } = JSON.parse(await repo.gitsnap("fetch", "--json"));
  assertEquals([remote, others.map(({ remote }) => remote)], ["origin", ["other"]]);

  const head = () => repo.read(".git/refs/remotes/origin/HEAD").trim().split("/").at(-1);
  for (
    const [policy, theirs, ours, warns = false] of [
      ["create", "main", "main"],
      ["create", "side", "main"],
      ["warn", "side", "main", true],
      ["warn-if-not-side", "side", "main"],
      ["never", "side", "main"],
      ["always", "side", "side"],
    ]
  ) {
    box.write({ "origin/HEAD": `ref: refs/heads/${theirs}\n` });
    const setting = `remote.origin.followRemoteHEAD=${policy}`;
    const { stderr } = await repo.tryGitsnap("-c", setting, "fetch", "origin");
    assertEquals([head(), stderr.includes("warning")], [ours, warns], policy);
  }

  for (const key of ["url", "pushurl"]) {
    const urls = ["../old", "", "../other"].flatMap((url) => ["-c", `remote.origin.${key}=${url}`]);
    await repo.gitsnap(...urls, "push", "origin", `main:${key}`);
    assertEquals(["old", "other"].filter((to) => box.exists(`${to}/refs/heads/${key}`)), ["other"]);
  }
  await repo.gitsnap("push", "other", ":refs/slip");
  assertEquals(box.exists("other/refs/slip"), false);
});

Deno.test("pull.autoStash, stash.index and diff.algorithm change a merge", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`save() { printf '%s\\n' $1 > f; git add .; git commit -qm "$1"; }
    echo 1 > g; save 'u a a a a'; git branch old; git branch ours; save 'a a a a u'
    git checkout -q ours; save 'u a a x a a'; git checkout -q old; echo 2 > g; git add g`);
  const pull = words("pull --rebase . main");
  await assertRefused(
    repo,
    `-c rebase.autoStash -c pull.autoStash=no ${pull.join(" ")}`,
    "local_changes",
  );
  await repo.gitsnap("-c", "pull.autoStash", "-c", "stash.index", ...pull);
  assertEquals(await repo.git("status", "-s"), "M  g\n");
  await repo.sh("git checkout -qf ours");
  for (const [algorithm, code] of [["patience", 1], ["myers", 0]]) {
    const merged = await repo.tryGitsnap("-c", `diff.algorithm=${algorithm}`, "merge", "main");
    assertEquals(merged.code, code, algorithm);
    if (code) await repo.git("merge", "--abort");
  }
  assertEquals(repo.read("f"), "a\na\nx\na\na\nu\n");
});

Deno.test("gc keeps what gc.recentObjectsHook names, and all if that fails", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m one; echo 1 > a; git add a
    git write-tree > .git/wanted; git rm -qf a; echo 2 | git hash-object -w --stdin > .git/idle`);
  const has = async (name) => (await repo.tryGit("cat-file", "-e", name)).code === 0;
  const [tree, idle] = ["wanted", "idle"].map((name) => repo.read(`.git/${name}`).trim());
  for (const [hook, fails] of [["false", true], ["echo x", true], ["cat .git/wanted", false]]) {
    const { code } = await repo.tryGitsnap(
      "-c",
      `gc.recentObjectsHook=${hook}`,
      "gc",
      "--prune=now",
    );
    assertEquals([code !== 0, await has(idle), await has(`${tree}:a`)], [fails, fails, true], hook);
  }
});

Deno.test("newer settings of logins and requests change what a server gets", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const repo = await box.repo(`git remote add origin ${(await server.repo()).url}`);
  const list = (...settings) => {
    server.requests.length = 0;
    return repo.tryGitsnap(...settings.flatMap((setting) => ["-c", setting]), "ls-remote");
  };
  const passwords = () => server.requests.map(({ headers }) => basicLogin(headers)?.password);
  const helper = (lines) => `credential.helper=!printf '%s\\n' username=me ${lines}; :`;

  await list("remote.origin.serverOption=trace");
  assertStringIncludes(server.requests.at(-1).text, "server-option=trace\n");
  const inV0 = await list("remote.origin.serverOption=trace", "protocol.version=0");
  assertStringIncludes(inV0.stderr, "remote.origin.serverOption");
  await list("http.proactiveAuth=basic", helper("password=early"));
  assertEquals(passwords(), ["early", "early"]);

  server.options.login = { password: "fresh" };
  await list(
    helper("password=stale password_expiry_utc=1 oauth_refresh_token=again"),
    "credential.helper=!f() { cat > ../$1; echo password=fresh; echo password_expiry_utc=9999999999; }; f",
  );
  assertEquals(passwords(), [undefined, "fresh", "fresh"]);
  assertStringIncludes(box.read("get"), "username=me\noauth_refresh_token=again\n");
  assertStringIncludes(
    box.read("store"),
    "oauth_refresh_token=again\npassword_expiry_utc=9999999999",
  );
  await list("core.askPass=echo", "credential.interactive=false");
  assertEquals(passwords(), [undefined]);
});

Deno.test("negotiationRestrict keeps other branches' commits from the server", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const repo = await box.repo(`git commit -q --allow-empty -m one; git branch public
    git commit -q --allow-empty -m private`);
  const from = await box.repo("git commit -q --allow-empty -m theirs", { name: "theirs" });
  await repo.git("remote", "add", "origin", (await server.repo("repo.git", { from })).url);
  await repo.gitsnap("-c", "remote.origin.negotiationRestrict=refs/heads/pub*", "fetch");
  const offered = server.requests.flatMap(({ text }) => text.match(/(?<=have )\w+\n/g) ?? []);
  assertEquals(offered, [await repo.git("rev-parse", "public")]);
});
