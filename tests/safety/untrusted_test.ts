/** Whoever made a repository, or runs a server, controls nothing outside the files checked out. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { concatBytes } from "../../src/base/bytes.ts";
import { HASHES } from "../../src/format/hash.ts";
import { encodeIndexFile } from "../../src/format/index/file.ts";
import { EntryTable } from "../../src/format/index/table.ts";
import { entryFor } from "../../src/worktree/checkout/steps.ts";
import { Forge } from "../support/forge.ts";
import { editAdvertisement, moved, packet, plain, smart } from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const TWO_COMMITS =
  "echo a > a; git add a; git commit -qm one; echo b > b; git add b; git commit -qm two";

const BAD_NAMES = [
  ..."..|.|../x|/x|x/y|..\\x|.git|.GiT|git~1|GIT~1|.git.|.git |.git . |git~1 .|x\\.git".split("|"),
  ...[".git::$INDEX_ALLOCATION", ".git:x", "git~1:x", ".g\u200cit", "\ufeff.git", ".git\u202e"],
];

async function errorCode(dir, command) {
  const { stdout } = await dir.tryGitsnap("--json", ...command.split(" "));
  return JSON.parse(stdout)?.error?.code;
}

/** Every name and checksum in the sandbox. A refused merge may leave objects, and ORIG_HEAD. */
function everything(box) {
  return box.sh(`find . -name objects -prune -o ! -name ORIG_HEAD ! -name index -print | sort
    find . -name objects -prune -o -type f ! -name ORIG_HEAD ! -name index -exec cksum {} + | sort
    git -C repo ls-files -s`);
}

Deno.test("no command writes a path that leaves the worktree or enters .git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_COMMITS}; git config core.ignoreCase true`);
  const forge = new Forge(repo);
  const [head, base, headTree] = (await repo.git("rev-parse", "@", "@~", "@^{tree}")).split("\n");
  const target = forge.object("blob", "../.git");
  const inner = forge.tree([["100644", "config", target]]);
  const tricks = [
    ...BAD_NAMES.map((name, i) => [i % 2 ? ["100644", name, target] : ["40000", name, inner]]),
    [["120000", "x", target], ["40000", "x", inner]],
    [["100644", "x", target], ["100644", "x", target]],
    [["120000", "X", target], ["40000", "x", inner]],
    [["120000", "e\u0301", target], ["40000", "\u00e9", inner]],
    [["120000", ".gitmodules", target]],
  ];
  const commands = tricks.flatMap((entries, i) => {
    const tree = forge.tree([["100644", "a", forge.object("blob", "a\n")], [
      "40000",
      "d",
      forge.tree(entries),
    ]]);
    const bad = forge.branch(`bad${i}`, forge.commit(tree, [base]));
    const staged = forge.commit(headTree, [head]);
    const all = [
      `checkout ${bad}`,
      `checkout --into ../out ${bad}`,
      `checkout ${bad} -- d`,
      `restore -s ${bad} -SW .`,
      `reset --hard ${bad}`,
      `merge ${bad}`,
      `merge ${forge.commit(tree, [head])}`,
      `cherry-pick ${bad}`,
      `rebase ${bad}`,
      `stash apply ${forge.commit(tree, [head, staged])}`,
      `stash apply ${
        forge.commit(headTree, [
          head,
          staged,
          forge.commit(forge.tree([["40000", "d", forge.tree(entries)]])),
        ])
      }`,
    ];
    // Whether case counts in a new clone is the file system's choice.
    if (!/^(X|e\u0301)$/.test(entries[0][1])) all.push(`clone -b bad${i} --single-branch . ../out`);
    // One check serves all names, so the others take turns.
    const isAlias = i > 6 && i < BAD_NAMES.length;
    return all.filter((_, n) => !isAlias || (n + i) % 4 === 0).map((it) => [it, `${entries}`]);
  });
  const before = await everything(box);
  const wrong = [];
  for (const [command, entries] of commands) {
    const code = await errorCode(repo, command);
    if (code !== "unsafe_path") wrong.push(`${command} with ${entries}: ${code}`);
  }
  assertEquals(wrong, []);
  assertEquals(await everything(box), before);
});

Deno.test("a malformed tree is refused though the pathspec passed it over elsewhere", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const forge = new Forge(repo);
  const blob = forge.object("blob", "text");
  const twice = forge.tree([["100644", "x", blob], [
    "40000",
    "y",
    forge.tree([["100644", "p/q", blob]]),
  ]]);
  const tree = forge.tree([["40000", "a", twice], ["40000", "b", twice]]);
  for (const command of ["checkout", "reset"]) {
    assertEquals(await errorCode(repo, `${command} ${tree} -- a/x b/y`), "unsafe_path", command);
  }
});

Deno.test("a forged index cannot have a file outside the worktree moved or deleted", async () => {
  using box = new Sandbox();
  box.write({ victim: "mine" });
  const repo = await box.repo(`${TWO_COMMITS}; git branch old @~; cp ../victim .git/victim`);
  const forge = new Forge(repo);
  const file = forge.tree([["100644", "victim", forge.object("blob", "mine")]]);
  const commands = [
    "reset --hard old",
    "switch -f old",
    "switch old",
    "rm -rf .",
    "stash",
    "mv .. x",
  ];
  commands.push("restore -s old .", "merge old");
  for (const [i, name] of ["..", ".git"].entries()) {
    const oid = forge.commit(forge.tree([["40000", name, file]]), []);
    forge.branch("main", oid);
    assertEquals(await errorCode(repo, "reset"), "unsafe_path");
    const entry = entryFor(`${name}/victim`, { mode: "100644", oid: forge.object("blob", "mine") });
    const index = { version: 2, entries: new EntryTable([entry]), extensions: new Map() };
    repo.write({ ".git/index": concatBytes(await encodeIndexFile(index, HASHES.sha1)) });
    for (const [n, command] of commands.entries()) {
      const copy = await repo.copy(`copy${i}-${n}`);
      assert(await errorCode(copy, command) !== "internal", command);
      assertEquals(copy.read(entry.path), "mine", command);
    }
    await repo.sh("rm .git/index");
  }
});

Deno.test("a symlink that one commit checks out is not a way in for the next", async () => {
  using box = new Sandbox();
  box.write({ "outside/f": "mine" });
  const repo = await box.repo(`git commit -q --allow-empty -m base; git checkout -qb other
    mkdir d; echo theirs > d/f; git add d; git commit -qm directory; git checkout -q main
    mkdir d; echo stashed > d/f; git stash -qu
    ln -s ../outside d; git add d; git commit -qm link`);
  const commands = ["switch other", "reset --hard other", "restore -s other d/f", "merge other"];
  commands.push(
    "checkout other -- d/f",
    "cherry-pick other",
    "rebase other",
    "stash pop",
    "rm -f d/f",
  );
  for (const [i, command] of commands.entries()) {
    const copy = await repo.copy(`copy${i}`);
    assert(await errorCode(copy, command) !== "internal", command);
    assertEquals(await box.sh("ls -A outside; cat outside/f"), "f\nmine", command);
  }
});

Deno.test("a server's ref names never become paths outside refs/", async () => {
  using box = new Sandbox();
  const names = ["heads/../../config", "heads/a/../../../../../x", "heads/x.lock", "tags/..\\x"];
  names.push("heads//x", "tags/.x", "heads/\x1b]0;x\x07", "heads/\u009b2J", "../HEAD");
  const hostile = async (request, next) => {
    request.headers.delete("git-protocol");
    const edit = editAdvertisement((line) =>
      line.replace("HEAD:refs/heads/main", "HEAD:refs/../x")
    );
    const response = await edit(request, next);
    if (request.method !== "GET") return response;
    const lines = names.map((name) => packet(`${oid} refs/${name}\n`)).join("");
    return smart(request, `${(await response.text()).slice(0, -4)}${lines}0000`);
  };
  await using server = new GitServer(box, { modes: [hostile] });
  const source = await box.repo(TWO_COMMITS);
  const oid = (await source.git("rev-parse", "HEAD")).trim();
  const { url } = await server.repo("repo.git", { from: source });
  const { code, stderr } = await box.tryGitsnap("clone", url, "clone");
  assertEquals([code, stderr.match(/ignoring/g).length], [0, names.length]);
  const clone = box.dir("clone");
  await clone.gitsnap("fetch", "--tags", "origin", "+refs/*:refs/all/*");
  assertEquals(
    await clone.sh(
      "git symbolic-ref HEAD; git for-each-ref --format='%(refname)'; git rev-parse @",
    ),
    `refs/heads/main\nrefs/all/heads/main\nrefs/heads/main\nrefs/remotes/origin/HEAD\nrefs/remotes/origin/main\n${oid}\n`,
  );
  await clone.fsck();
});

Deno.test("nothing that a server says reaches the terminal as an escape sequence", async () => {
  using box = new Sandbox();
  const ESCAPES = "mark\x1b]0;title\x07\x1b[2J\u009b2J\udc9b2J\b\x7f";
  const repo = await box.repo(TWO_COMMITS);
  await using server = new GitServer(box);
  const { url } = await server.repo("repo.git", { from: repo });
  await repo.sh("git commit -q --allow-empty -m three");
  await server.root.sh("git -C repo.git branch new $(git -C repo.git commit-tree -m new @^{tree})");
  const posts = (body) => (request, next) => {
    request.headers.delete("git-protocol");
    return request.method === "POST" ? smart(request, body) : next();
  };
  const report = (...lines) => posts(`${packet(`\x01${lines.map(packet).join("")}0000`)}0000`);
  const [fetch, push] = [["fetch", url, "new"], ["push", "--porcelain", url, "main"]];
  const cases = [
    [() => plain(403, ESCAPES), fetch],
    [(request) => smart(request, packet(`ERR ${ESCAPES}`)), fetch],
    [(request) => smart(request, packet(ESCAPES)), fetch],
    [(request) => smart(request, `${packet(`${"1".repeat(40)} refs/${ESCAPES}\0`)}0000`), [
      "ls-remote",
      url,
    ]],
    [moved("repo.git", "/mark%1b[2J.git"), fetch],
    [posts(packet(`BAD ${ESCAPES}`) + packet("NAK\n")), fetch],
    [posts(packet("NAK\n") + packet(`\x02${ESCAPES}\n`) + packet(`\x03${ESCAPES}`)), fetch],
    [report(`unpack ${ESCAPES}\n`), push],
    [report("unpack ok\n", `ng refs/heads/main ${ESCAPES}\n`), push],
    [report("unpack ok\n", `ng refs/heads/main ${ESCAPES}\n`), ["push", url, "main"]],
  ];
  for (const [i, [mode, command]] of cases.entries()) {
    server.options.modes = [mode];
    for (const flags of [[], ["--json"]]) {
      const { stdout, stderr } = await repo.tryGitsnap(
        "-c",
        "gitsnap.retries=0",
        ...flags,
        ...command,
      );
      const shown = stdout + stderr;
      assertStringIncludes(shown, "mark", `case ${i}: ${shown}`);
      assert(
        !/(?![\t\n])\p{Cc}|[\udc80-\udc9f]/u.test(shown),
        `case ${i}: ${JSON.stringify(shown)}`,
      );
    }
  }
});

Deno.test("no name, URL or value adds a line to config", async () => {
  using box = new Sandbox();
  const INJECTED = '"]\n[core]\r\n\tpager = x\\';
  const branch = 'x"]#;';
  const source = await box.repo(`${TWO_COMMITS}; git branch -m '${branch}'`, {
    name: `a${INJECTED}b`,
  });
  await box.gitsnap("clone", source.path, "clone");
  const clone = box.dir("clone");
  await clone.gitsnap("config", "a.b", INJECTED);
  assertEquals((await clone.tryGitsnap("config", `a.${INJECTED}.b`, "c")).code === 0, false);
  assertEquals((await clone.tryGitsnap("remote", "add", INJECTED, "url")).code === 0, false);
  const listed = (await clone.git("config", "--local", "-lz")).split("\0");
  assertEquals(listed.filter((entry) => !/^core\.(?!pager)|^$|\.fetch\n/.test(entry)), [
    `remote.origin.url\n${source.path}`,
    `branch.${branch}.remote\norigin`,
    `branch.${branch}.merge\nrefs/heads/${branch}`,
    `a.b\n${INJECTED}`,
  ]);
});

Deno.test("no part of a URL adds a field for a credential helper", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "secret" } });
  await box.git("config", "--global", "credential.helper", '!cat >> "$HOME/heard"; :');
  await box.git("config", "--global", "credential.useHttpPath", "true");
  const withUser = (user) => server.url().replace("//", `//${user}@`);
  for (const end of ["%0a", "%0d", "%00"]) {
    for (const url of [withUser(`me${end}host=other`), server.url(`x${end}host=other`)]) {
      assertEquals(await errorCode(box, `ls-remote ${url}`), "invalid_argument", url);
    }
  }
  assert(!box.exists("home/heard"));
  await box.tryGitsnap("ls-remote", withUser("me"));
  assertStringIncludes(box.read("home/heard"), "username=me\n");
});
