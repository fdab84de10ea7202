import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { maskLogins } from "../../src/base/mask.ts";
import { loadAllCommands } from "../../src/cli/registry.ts";
import { push, toGitsnapError } from "../../src/mod.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("a login is masked in every shape that a URL takes", () => {
  const masked = {
    "'https://ann:pw@host/x'": "'https://***@host/x'",
    "HTTP://token@host:8080/x@y": "HTTP://***@host:8080/x@y",
    "https://ann:p/w+x y@z@host/x": "https://***@host/x",
    "https://ann@mail.example:pw@host": "https://***@host",
    "https://ann:1234@host https://:pw@host": "https://***@host https://***@host",
    "ssh://ann:pw@host/x": "ssh://***@host/x",
    "/cwd/https:/token@host/x": "/cwd/https:/***@host/x",
    "C:\\cwd\\https:\\ann:pw@host\\x": "C:\\cwd\\https:\\***@host\\x",
    "path '//token@host/x'": "path '//***@host/x'",
    "ann:pw@example.com/x": "***@example.com/x",
  };
  for (const [text, expected] of Object.entries(masked)) {
    assertEquals([maskLogins(text), maskLogins(expected)], [expected, expected]);
  }
  for (
    const text of [
      "ssh://git@host:22/x and git@example.com:a/b@c",
      "https://host:8080/@scope/x, by <ann@example.com>",
      "pull https://host: done by ann@example.com",
      "http://[::1]:80/a@b",
      "file:///C:/a@b",
      "main:logo@2x.png stash@{0} npm:left-pad@1.3.0/index.js mailto:ann@example.com",
    ]
  ) assertEquals(maskLogins(text), text);
});

/** Each command, with `url` in each place among its arguments and as the value of each flag. */
async function slips(url) {
  const lines = [[url], ["help", url], ["-C", url, "status"], ["-c", url, "status"]];
  const subcommands = {
    remote: ["add", "remove", "rename", "set-url", "get-url"],
    stash: ["push", "show", "pop"],
  };
  for (const { name, flags } of await loadAllCommands()) {
    const other = /^(push|pull|fetch|ls-remote|remote|snap)$/.test(name) ? "origin" : "main";
    for (const start of [[name], ...(subcommands[name] ?? []).map((word) => [name, word])]) {
      lines.push([...start, url], [...start, url, other], [...start, other, url]);
    }
    lines.push([name, "--", url], [name, `--unknown=${url}`], [name, "--json", url]);
    for (const [flag, { value }] of Object.entries(flags)) {
      // The text of a format or a prefix is printed on request.
      if (!value || /^(format|pretty|date|default|src-prefix|dst-prefix)$/.test(flag)) continue;
      lines.push([name, ...flag.length > 1 ? [`--${flag}=${url}`] : [`-${flag}`, url]]);
    }
  }
  lines.push(["checkout", "--track", url], ["push", "--delete", "origin", url]);
  lines.push(["remote", "add", "-t", url, "other", "."], ["commit", "--allow-empty", "-m", url]);
  return lines;
}

Deno.test("no command echoes a login, whichever argument the URL is in", async () => {
  using box = new Sandbox();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response("", { status: 404 }),
  );
  const origin = await box.repo("echo a > main; git add .; git commit -qm one", { name: "origin" });
  const leaks = [];
  for (const [i, login] of ["s3cret:s3cret", "s3cret"].entries()) {
    await box.git("clone", "-q", origin.path, `clone${i}`);
    const repo = box.dir(`clone${i}`)
      .withEnv({ GITSNAP_DEBUG: "1", GIT_SSH_COMMAND: "false", GIT_EDITOR: "false" });
    for (const words of await slips(`http://${login}@127.0.0.1:${server.addr.port}/x.git`)) {
      const { stdout, stderr } = await repo.tryGitsnap(...words, ...i ? ["--json"] : []);
      if (/s3cret/.test(stdout + stderr)) leaks.push(`${words.join(" ")}: ${stdout}${stderr}`);
    }
    assertEquals(await repo.sh("grep -rs s3cret .git/logs .git/FETCH_HEAD || true"), "");
  }
  assertEquals(leaks, []);
});

Deno.test("data that was asked for keeps its logins, and the library's errors do not", async () => {
  using box = new Sandbox();
  const url = "https://ann:s3cret@host.invalid/x.git";
  const dir = await box.repo(`
    echo ${url} > a; git add a; git commit -qm 'Use ${url}'; git config url.${url}.x ${url}
    printf '#!/bin/sh\\ncat a; false' > hook; chmod +x hook; mkdir .git/hooks; mv hook .git/hooks/pre-push
  `);
  for (
    const words of [
      ["log", "-p", "--grep", url],
      ["show", "HEAD:a"],
      ["cat-file", "-p", "HEAD"],
      ["branch", "-v"],
      ["config", "--get", `url.${url}.x`],
    ]
  ) assertStringIncludes(await dir.same(...words), url);

  await dir.gitsnap("push", "--no-verify", ".", "main:ann@example.com/looks-like-a-login");

  const notices = [];
  using repo = dir.open({ onNotice: ({ text }) => notices.push(text) });
  const errors = [
    await assertRejects(() => push(repo, { remote: ".", refspecs: [url] })),
    await assertRejects(() => push(repo, { remote: ".", refspecs: ["main:b"] })),
    toGitsnapError(await assertRejects(() => Deno.stat(dir.join(url)))),
  ];
  assertEquals(notices, ["https://***@host.invalid/x.git"]);
  for (const error of errors) assert(!Deno.inspect(error).includes("s3cret"), Deno.inspect(error));
});
