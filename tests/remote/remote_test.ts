import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { parseRefspec } from "../../src/format/refs/refspec.ts";
import { displayUrl, maskUrl, parseRemoteUrl } from "../../src/remote/url.ts";
import { pushDestinationOf, upstreamOf } from "../../src/store/config/remotes.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const HISTORY = `
  git commit -q --allow-empty -m one; git tag light; git tag -am note v1; git branch topic/main
  git commit -q --allow-empty -m two; git tag -am note v2; git update-ref refs/pull/1/head HEAD
  git symbolic-ref refs/heads/alias refs/heads/main`;

async function cloned(box) {
  await box.repo(HISTORY, { name: "source" });
  await box.git("clone", "-q", "--template=", "source", "clone");
  return box.dir("clone");
}

Deno.test("ls-remote prints what git prints, for a path and in both protocols", async () => {
  using box = new Sandbox();
  const clone = await cloned(box);
  await using server = new GitServer(box);
  const { url } = await server.repo("repo.git", { from: box.dir("source"), flags: "--mirror" });
  const cases = [
    [["--symref"], []],
    [["--heads", "--tags", "--refs"], []],
    [["--tags"], ["v*"]],
    [["--exit-code"], ["main", "v1"]],
    [["--exit-code"], ["v2^{}"]],
    [["--exit-code", "--heads"], ["ain", "#exit=2"]],
  ];
  for (const [version, remote] of [[2, "origin"], [2, url], [0, url]]) {
    for (const [flags, patterns] of cases) {
      await clone.same(
        "-c",
        `protocol.version=${version}`,
        "ls-remote",
        ...flags,
        remote,
        ...patterns,
      );
    }
  }
  await clone.same("ls-remote");
  await clone.dir("below").same("ls-remote", "../source");
  await box.same("ls-remote", `file://${box.join("source")}`);
  await box.same("ls-remote", "missing", "#exit=128");
  await box.same("ls-remote", "#exit=128");
  await box.dir("source").git("config", "transfer.hideRefs", "refs/pull");
  await box.same("ls-remote", "source");
});

Deno.test("ls-remote reads empty and SHA-256 repositories", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const from = await box.repo(HISTORY, { flags: "--object-format=sha256" });
  for (const { url } of [await server.repo("empty"), await server.repo("wide", { from })]) {
    for (const version of [0, 2]) {
      await box.same("-c", `protocol.version=${version}`, "ls-remote", url);
    }
  }
});

Deno.test("remote changes config, refs and reflogs as git does", async () => {
  using box = new Sandbox();
  const ours = await cloned(box);
  await ours.sh(`
    git config remote.pushDefault origin; git config branch.main.pushRemote origin
    git config url.https://long.invalid/.insteadOf short:
    git config url.ssh://push.invalid/.pushInsteadOf short:
    git update-ref -m earlier refs/remotes/origin/extra HEAD`);
  const theirs = await ours.copy("twin");
  const facts = (dir) =>
    dir.sh(`git config --local -l; git for-each-ref --format='%(refname) %(objectname) %(symref)'
      cat .git/logs/refs/remotes/*/extra 2>/dev/null || true`);
  const lines = `
    add other short:x.git
    add -t a -t b --no-tags narrow git@host.invalid:x.git
    add other again
    add bad..name url
    add lonely
    -v
    get-url --push other
    get-url missing
    set-url other /new
    set-url --add other /second
    set-url other /third
    set-url other /third sec.nd
    set-url other /third absent
    set-url --push other /push
    get-url --all other
    set-url --delete other /
    set-url --delete other new
    set-url --push --delete other push
    set-url missing /x
    rename origin other
    rename missing x
    rename origin upstream
    -v
    remove upstream
    rm other
    remove missing
    frobnicate`;
  for (const line of lines.trim().split("\n")) {
    const args = ["remote", ...line.trim().split(" ")];
    const [a, b] = [await ours.tryGitsnap(...args), await theirs.tryGit(...args)];
    assertEquals([a.code, a.stdout], [b.code, b.stdout], line + a.stderr);
    assertEquals(await facts(ours), await facts(theirs), line);
  }
});

Deno.test("remote keeps a login in config and out of its output", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  await repo.gitsnap("remote", "add", "origin", "https://me:secret@host.invalid/x.git");
  assertStringIncludes(await repo.git("remote", "-v"), "me:secret@");
  for (const args of [["-v"], ["get-url", "origin"], ["--json"]]) {
    const output = await repo.gitsnap("remote", ...args);
    assertStringIncludes(output, "https://***@host.invalid/x.git");
    assertEquals(output.includes("secret"), false);
  }
});

Deno.test("a branch's upstream and push destination are git's", async () => {
  using box = new Sandbox();
  const clone = await cloned(box);
  await clone.sh(
    `git remote add fork ../source; git fetch -q fork; git branch -q -t side origin/main
    git branch -q -t local main; git update-ref refs/remotes/origin/side HEAD`,
  );
  const settings = [
    "push.default=simple",
    "push.default=current",
    "push.default=upstream",
    "push.default=nothing",
    "remote.pushDefault=fork",
    "remote.origin.push=refs/heads/*:refs/heads/topic/*",
  ];
  for (const setting of settings) {
    using repo = clone.open({ config: [setting] });
    const ours = ["local", "main", "side"].map((name) =>
      [upstreamOf, pushDestinationOf].map((find) =>
        find(repo, `refs/heads/${name}`)?.trackingRef ?? ""
      )
        .join(" ") + "\n"
    );
    const format = "--format=%(upstream) %(push)";
    const git = await clone.git("-c", setting, "for-each-ref", format, "refs/heads/[ms]*");
    assertEquals(ours.slice(1).join(""), git, setting);
    assertEquals(ours[0].split(" ")[0], "refs/heads/main");
  }
});

Deno.test("a refspec is valid exactly when git says so", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const refspecs =
    "a +a:b a: :b : @ a*:b* a*:b a:b* a* a**:b** ^a ^a* ^a:b ^ a..b:c a:b..c a~1:b a~1";
  for (const direction of ["fetch", "push"]) {
    for (const text of refspecs.split(" ")) {
      const git = await repo.tryGit("-c", `remote.x.${direction}=${text}`, "remote");
      if (git.code === 0) parseRefspec(text, direction);
      else {assertThrows(
          () => parseRefspec(text, direction),
          Error,
          "refspec",
          `${direction} ${text}`,
        );}
    }
  }
});

Deno.test("URLs are told apart, and shown without their login", () => {
  const ssh = (destination, port, path) => ({ kind: "ssh", destination, port, path });
  const local = (path, isFileUrl) => ({ kind: "local", path, isFileUrl });
  const parsed = {
    "git@host:a/b.git": ssh("git@host", undefined, "a/b.git"),
    "[host:22]:a": ssh("host", "22", "a"),
    "me@[::1]:a": ssh("me@::1", undefined, "a"),
    "ssh://me@[::1]:22/~you/a%20b": ssh("me@::1", "22", "~you/a b"),
    "./a:b": local("./a:b", false),
    "file:///a%20b": local("/a b", true),
    "HTTPS://m%40e:p%2F@Host:443/a/": {
      kind: "http",
      base: "https://host/a",
      username: "m@e",
      password: "p/",
    },
  };
  for (const [text, expected] of Object.entries(parsed)) {
    assertEquals(parseRemoteUrl(text), expected);
  }
  for (
    const [text, name] of [["git://h/a", "git://"], ["ftp://h/a", "ftp://"], ["ext::sh", "ext::"]]
  ) {
    assertThrows(() => parseRemoteUrl(text), Error, name);
  }
  for (const login of ["token", "me:pw", "me:p@w", "me:p/w", "me:p#w", "me:p?w"]) {
    assertEquals(displayUrl(`https://${login}@host/a`), "https://host/a");
    assertEquals(maskUrl(`https://${login}@host/a`), "https://***@host/a");
  }
  for (const text of ["https://host:8080/@scope/a", "/srv/a@b", "host:a@b", "a@b"]) {
    assertEquals(displayUrl(text), text);
  }
  assertEquals([displayUrl("git@host:a"), maskUrl("git@host:a")], ["host:a", "git@host:a"]);
});
