/** Less common settings that change a result: each is obeyed, or refused by name. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused, TWO_BRANCHES } from "../support/checkout.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

Deno.test("the reference-transaction hook hears what git tells it, and has a veto", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git commit -q --allow-empty -m one; mkdir .git/hooks
    cat > .git/hooks/reference-transaction <<'END'
#!/bin/sh
lines=$(sort); echo "$1 $lines" >> .git/heard
case $1$lines in preparing*early | prepared*late) exit 1; esac
END
    chmod +x .git/hooks/*`);
  await repo.gitsnap("commit", "--allow-empty", "-m", "two");
  const move = (await repo.git("rev-parse", "@~", "@")).replaceAll("\n", " ");
  const both = `${move}HEAD\n${move}refs/heads/main\n`;
  assertEquals(repo.read(".git/heard"), `preparing ${move}HEAD\nprepared ${both}committed ${both}`);
  for (const [tag, states] of [["early", "preparing"], ["late", "preparing prepared aborted"]]) {
    await repo.sh("rm .git/heard");
    await assertRefused(repo, `tag ${tag}`, "hook_failed");
    assertEquals(repo.read(".git/heard").match(/^\w+/gm).join(" "), states);
  }
  assertEquals(await repo.sh("find .git -name '*.lock'"), "");
});

Deno.test("http.cookieFile sends the cookies that git sends", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { url } = await server.repo();
  const cookies = [
    "127.0.0.1 FALSE / FALSE 0 plain 1",
    "#HttpOnly_127.0.0.1 FALSE /repo.git FALSE 4102444800 hidden a=b",
    "#127.0.0.1 FALSE / FALSE 0 comment 1",
    "127.0.0.1 FALSE /repo FALSE 0 otherPath 1",
    "127.0.0.1 FALSE / FALSE 1 expired 1",
    ".0.0.1 TRUE / FALSE 0 noDomain 1",
    "example.com TRUE / FALSE 0 otherHost 1",
  ];
  box.write({ "home/cookies": cookies.join("\r\n").replaceAll(" ", "\t") });
  await box.git("config", "--global", "http.cookieFile", "~/cookies");
  for (const program of ["git", "gitsnap"]) {
    server.requests = [];
    await box[program]("ls-remote", url);
    const sent = server.requests.map(({ headers }) => headers.get("cookie").split("; ").sort());
    assertEquals(sent, Array(2).fill(["hidden=a=b", "plain=1"]), program);
  }
  box.write({ "home/cookies": "127.0.0.1\tFALSE\t/\tTRUE\t0\tonlyOverTls\t1\n" });
  await box.gitsnap("ls-remote", url);
  assertEquals(server.requests.at(-1).headers.get("cookie"), null);
});

Deno.test("a replace ref that would change files is refused by name", async () => {
  using box = new Sandbox();
  const repo = await box.repo(TWO_BRANCHES);
  const commands = ["ls-tree other", "diff main other", "switch other", "restore -s other ."];
  commands.push("checkout --into out", "reset other", "merge other");
  for (const path of [":edited", ":dir", ""]) {
    await repo.git("replace", `other${path}`, `main${path}`);
    for (const command of commands) {
      const { stdout } = await repo.tryGitsnap("--json", ...command.split(" "));
      assertStringIncludes(JSON.parse(stdout).error.message, "a replace ref", command);
    }
    await repo.withEnv({ GIT_NO_REPLACE_OBJECTS: "1" }).same("ls-tree", "-r", "other");
    await repo.sh("rm .git/refs/replace/*");
  }
  await repo.git("replace", "--graft", "other");
  await repo.sameEffect("switch", "other");
});

Deno.test("settings that cannot be obeyed are named", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const repo = await box.repo(`${TWO_BRANCHES} echo ours > edited; git commit -qam ours
    git remote add origin ${server.url().replace("http://", "https://me:secret@")}`);
  const cases = [
    ["pull.twohead=ours", "merge other"],
    ["attr.tree=other", "switch other"],
    ["remote.origin.vcs=hg", "fetch"],
    ["transfer.credentialsInUrl=die", "fetch"],
    ["http.sslVersion=tlsv1.3", "fetch"],
    ["http.sslCipherList=HIGH", "fetch"],
    ["http.saveCookies=true", "-c http.cookieFile=x fetch"],
  ];
  for (const [setting, command] of cases) {
    const { code, stderr } = await repo.tryGitsnap("-c", setting, ...command.split(" "));
    assertStringIncludes(stderr, setting.split("=")[0]);
    assert(code !== 0 && !stderr.includes("secret"), stderr);
  }
});

Deno.test("clone.rejectShallow refuses a shallow source", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES} git clone -q --depth 1 -b other file://$PWD ../cut`);
  await assertRefused(repo, "-c clone.rejectShallow=true clone ../cut copy", "rejected");
  await repo.gitsnap("-c", "clone.rejectShallow=true", "clone", ".", "copy");
});
