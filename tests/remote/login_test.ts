import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { lsRemote } from "../../src/ops/ls_remote.ts";
import { Login } from "../../src/remote/http/login.ts";
import { configForUrl } from "../../src/remote/http/url_config.ts";
import { Config } from "../../src/store/config/config.ts";
import { Context } from "../../src/system/context.ts";
import { moved, plain } from "../support/hosts.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";
import { basicLogin, GitServer } from "../support/server.ts";

const LOGIN = { username: "me", password: "pä ss:/@" };

async function serve(box, options = { login: LOGIN }) {
  const server = new GitServer(box, options);
  await server.repo();
  return server;
}

/** What each request so far logged in with, and then forgets them. */
function logins(server) {
  return server.requests.splice(0).map(({ headers }) =>
    Object.values(basicLogin(headers) ?? {}).join(" ") || headers.get("authorization")
  );
}

function program(box, name, script) {
  box.write({ [`bin/${name}`]: `#!/bin/sh\n${script}\n` });
  Deno.chmodSync(box.join("bin", name), 0o755);
  return box.join("bin", name);
}

Deno.test("logins are taken in the documented order", async () => {
  using box = new Sandbox();
  await using server = await serve(box, { login: { password: "none of them" } });
  const sources = {
    url: { url: server.url().replace("//", "//me:url@") },
    flag: { flags: ["--password", "flag"] },
    variable: { env: { GIT_PASSWORD: "variable" } },
    token: { env: { GITSNAP_TOKEN: "token\n" } },
    header: { config: ["-c", `http.extraHeader=Authorization: Basic ${btoa("me:header")}`] },
    job: { env: { GITLAB_CI: "true", CI_SERVER_URL: server.origin, CI_JOB_TOKEN: "job" } },
    helper: { config: ["-c", "credential.helper=!echo password=helper; :"] },
    askPass: { env: { GIT_ASKPASS: program(box, "ask", "echo askPass") } },
  };
  for (const [i, expected] of Object.keys(sources).entries()) {
    const left = Object.values(sources).slice(i);
    const all = (field) => left.flatMap((source) => source[field] ?? []);
    const dir = box.withEnv(Object.assign({ GIT_USERNAME: "me" }, ...all("env")));
    const url = left[0].url ?? server.url();
    const { code } = await dir.tryGitsnap(...all("config"), "ls-remote", ...all("flags"), url);
    assertEquals(code, 128);
    const user = expected === "job" ? "gitlab-ci-token" : "me";
    const fallback = ["token", "job"].includes(expected) ? ["me helper"] : [];
    assertEquals(logins(server).filter(Boolean), [`${user} ${expected}`, ...fallback]);
  }
});

Deno.test("a wrong password is named as such, and never shown", async () => {
  using box = new Sandbox();
  const echo = ({ headers }) =>
    plain(401, `bad ${headers.get("authorization")} ${basicLogin(headers).password}`);
  await using server = await serve(box, { modes: [echo] });
  for (const json of [[], ["--json"]]) {
    const url = server.url().replace("//", "//me:hunter2@");
    const { code, stdout, stderr } = await box.tryGitsnap("ls-remote", ...json, url);
    assertEquals(code, 128);
    assertStringIncludes(stdout + stderr, "the login from the URL was refused");
    assertStringIncludes(stdout + stderr, "bad Basic *** ***");
  }
});

Deno.test("a login in a URL reaches no output, FETCH_HEAD or reflog", async () => {
  using box = new Sandbox();
  await using server = await serve(box, { login: { password: "hunter2" } });
  const repo = await box.repo("git commit -q --allow-empty -m one");
  const url = server.urlWithLogin();
  repo.write({ page: "text" });
  for (const [name, flags] of [["text", []], ["json", ["--json"]]]) {
    const commands = [
      ["push", url, `main:${name}`],
      ["fetch", url, `${name}:${name}`],
      ["clone", "-b", name, url, name],
      ["publish", "page", url, "--branch", name],
    ];
    for (const args of commands) {
      const { code, stdout, stderr } = await repo.tryGitsnap(...args, ...flags);
      assertEquals(code, 0, stderr);
      assert(!(stdout + stderr).includes("hunter2"), args[0]);
    }
  }
  assertStringIncludes(repo.read(".git/FETCH_HEAD"), server.origin);
  assertEquals((await repo.exec(["grep", "-rl", "--exclude=config", "hunter2", "."])).stdout, "");
});

Deno.test("a token works as the URL's user, and any character in a password", async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  await box.gitsnap("ls-remote", server.urlWithLogin());
  server.options.login = { username: "token", password: "" };
  await box.gitsnap("ls-remote", server.url().replace("//", "//token@"));
});

Deno.test("a public repository is not sent the token, nor another server the job's", async () => {
  using box = new Sandbox();
  await using open = await serve(box, {});
  await using closed = await serve(box);
  await box.withEnv({ GITSNAP_TOKEN: "token" }).gitsnap("ls-remote", open.url());
  assertEquals(logins(open), [null, null]);
  const job = { GITHUB_ACTIONS: "true", GITHUB_SERVER_URL: open.origin, GITHUB_TOKEN: "job" };
  const { stderr } = await box.withEnv(job).tryGitsnap("ls-remote", closed.url());
  assertStringIncludes(stderr, "it needs a login");
  assertEquals(logins(closed), [null]);
});

Deno.test("when the job's token may not push, a helper's login is tried", async () => {
  using box = new Sandbox();
  const readOnly = ({ headers }, next) =>
    basicLogin(headers)?.password === "job" ? plain(403) : next();
  await using server = await serve(box, { login: { password: "own" }, modes: [readOnly] });
  const repo = (await box.repo("git commit -q --allow-empty -m one"))
    .withEnv({ GITLAB_CI: "true", CI_SERVER_URL: server.origin, CI_JOB_TOKEN: "job" });
  assertStringIncludes((await repo.tryGitsnap("push", server.url())).stderr, "access denied");
  const helper = "credential.helper=!echo username=me; echo password=own; :";
  await repo.gitsnap("-c", helper, "push", server.url());
});

Deno.test("the token goes only to its hosts, and with a warning where it is not encrypted", () => {
  const cases = [
    ["", "https://a.example", "sent"],
    ["A.example", "https://a.example:8443", "sent"],
    ["a.example", "https://sub.a.example", "withheld"],
    ["a.example", "https://a.example.org", "withheld"],
    ["a.example:443", "https://a.example", "sent"],
    ["a.example:443", "https://a.example:8443", "withheld"],
    ["https://a.example/", "http://a.example", "withheld"],
    ["b.example, a.example\n", "https://a.example", "sent"],
    ["a.example", "http://a.example", "warned"],
    ["", "http://127.0.0.1.example", "warned"],
    ["", "http://localhost:1", "sent"],
    ["[::1]", "http://[::1]:1", "sent"],
    ["a.example/team", "https://a.example", "bad_config"],
    ["*.example", "https://a.example", "bad_config"],
  ];
  for (const [hosts, url, expected] of cases) {
    const notices = [];
    const env = { GITSNAP_TOKEN: "token", GITSNAP_TOKEN_HOST: hosts };
    const context = new Context({ env, onNotice: (notice) => notices.push(notice) });
    const settings = { context, config: new Config([], context) };
    let outcome;
    try {
      const { header } = new Login(
        settings,
        { url: new URL(url) },
        { inUrl: {}, inOptions: {} },
        true,
      );
      outcome = notices.length > 0 ? "warned" : header ? "sent" : "withheld";
    } catch (error) {
      outcome = error.code;
    }
    assertEquals(outcome, expected, `${hosts} ${url}`);
  }
});

Deno.test("the user's login beats the runner's insteadOf, and a refused token gives way", async () => {
  using box = new Sandbox();
  await using server = await serve(box, { login: { password: "own" } });
  const { origin } = server;
  const job = { GITLAB_CI: "true", CI_SERVER_URL: origin, CI_JOB_TOKEN: "job" };
  const runner = `url.${origin.replace("//", "//gitlab-ci-token:job@")}.insteadOf=${origin}`;
  const helper = "credential.helper=!echo username=me; echo password=own; :";
  const cases = [
    [{ ...job, GITSNAP_TOKEN: "own" }, [runner], ["x-access-token own"]],
    [{ ...job, GIT_USERNAME: "me", GIT_PASSWORD: "own" }, [runner], ["me own"]],
    [job, [runner, helper], ["gitlab-ci-token job", "me own"]],
    [{ GITSNAP_TOKEN: "old" }, [helper], ["x-access-token old", "oauth2 old", "me own"]],
    [{ GITSNAP_TOKEN: "old", GITSNAP_TOKEN_HOST: "127.0.0.1:1" }, [helper], ["me own"]],
  ];
  for (const [env, config, expected] of cases) {
    await box.withEnv(env).gitsnap(...config.flatMap((c) => ["-c", c]), "ls-remote", server.url());
    assertEquals([...new Set(logins(server).filter(Boolean))], expected);
  }
});

Deno.test("a login follows a redirect within its origin only", async () => {
  using box = new Sandbox();
  await using other = await serve(box);
  const modes = [moved("old", "/repo.git"), moved("gone", other.url())];
  await using server = await serve(box, { login: LOGIN, modes });
  await box.gitsnap("ls-remote", server.urlWithLogin("old"));
  const url = server.url("gone");
  const attempts = [
    () => box.tryGitsnap("ls-remote", server.urlWithLogin("gone")),
    () => box.tryGitsnap("ls-remote", "--password", "secret", url),
    () => box.withEnv({ GITSNAP_TOKEN: "secret" }).tryGitsnap("ls-remote", url),
    () => box.tryGitsnap("-c", "http.extraHeader=Authorization: Bearer secret", "ls-remote", url),
    () => box.tryGitsnap("-c", `http.${server.origin}.extraHeader=X-Key: secret`, "ls-remote", url),
  ];
  for (const attempt of attempts) {
    assertStringIncludes((await attempt()).stderr, `authentication failed for '${other.url()}'`);
    assert(!other.requests[0].headers.has("x-key"));
    assertEquals(logins(other), [null]);
  }
  const helper = `!printf 'username=me\\npassword=${LOGIN.password}\\n'; :`;
  await box.gitsnap("-c", `credential.${other.origin}.helper=${helper}`, "ls-remote", url);
});

Deno.test("a token that went to one remote does not go to a second", async () => {
  using box = new Sandbox();
  await using first = await serve(box, { login: { password: "token" } });
  await using second = await serve(box, { login: { password: "token" } });
  const repo = await box.repo(`git commit -q --allow-empty -m one
    git remote add origin ${first.url()}; git remote set-url --add origin ${second.url()}`);
  const dir = repo.withEnv({ GITSNAP_TOKEN: "token" });
  const { stderr } = await dir.tryGitsnap("push", "origin", "main");
  assertStringIncludes(stderr, "belongs to another server");
  assertStringIncludes(await first.root.dir("repo.git").git("branch"), "main");
  assertEquals(logins(second), [null]);
});

Deno.test("extra headers are chosen by URL as git chooses them", async () => {
  using box = new Sandbox();
  await using server = await serve(box, {});
  const { origin } = server;
  const patterns = [
    [""],
    ["", origin, `${origin}/repo.git/`],
    [`${origin}/repo.git`, origin, ""],
    [`${origin}/repo`, origin.replace("http", "https"), "http://127.0.0.1"],
    [origin, origin.replace("//", "//someone@")],
  ];
  for (const list of patterns) {
    const config = list.flatMap((
      url,
      i,
    ) => ["-c", `http.${url}${url && "."}extraHeader=X-A: ${i}`]);
    server.requests = [];
    await box.same(...config, "ls-remote", server.url());
    const [ours, git] = [0, -1].map((at) => server.requests.at(at).headers.get("x-a"));
    assertEquals(ours, git, list.join(" "));
  }
  const bad = await box.tryGitsnap(
    "-c",
    "http.extraHeader=A: secret\nB: c",
    "ls-remote",
    server.url(),
  );
  assertStringIncludes(bad.stderr, "bad value for http.extraHeader");
  assert(!bad.stderr.includes("secret"));
});

Deno.test("a star in a setting's URL stands for one part of the host, as in git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`git config 'http.https://*.example.com.proxy' star
    git config http.https://a.example.com:443/x.proxy path; git config http.proxy general`);
  using settings = repo.open();
  for (const rest of ["a.example.com/x/y", "A.example.com/xy", "a.b.example.com", "example.com"]) {
    const url = new URL(`https://${rest}`);
    const ours = configForUrl(settings, "http", { url }).string("http.proxy");
    assertEquals(`${ours}\n`, await repo.git("config", "--get-urlmatch", "http.proxy", url.href));
  }
});

Deno.test("a helper hears get, then store or erase, exactly as from git", async () => {
  using box = new Sandbox();
  await using server = await serve(box, { login: { username: "me", password: "right" } });
  const script = `{ echo "$*"; cat; } >> "$HOME/log"; printf 'username=me\\r\\npassword=%s\\n' $1`;
  const path = program(box, "git-credential-test", script);
  const dir = box.withEnv({ PATH: `${box.join("bin")}:${box.env.PATH}` });
  for (const helper of ["test right", "test wrong", `${path} right`, `!${path} wrong`]) {
    const args = [
      ...["-c", "credential.helper=!exit 9", "-c", "credential.helper="],
      ...["-c", `credential.${server.origin}.helper=${helper}`],
      ...["-c", `credential.useHttpPath=${helper.startsWith("test")}`, "ls-remote", server.url()],
    ];
    const heard = async (running) => {
      const result = [(await running).code, box.read("home/log")];
      box.write({ "home/log": null });
      return result;
    };
    const ours = await heard(dir.tryGitsnap(...args));
    const [code, log] = await heard(dir.tryGit(...args));
    // Older git offers the helper none of the protocol's extensions.
    const known = (text) =>
      gitIsBefore("2.46") ? text.replace(/^(capability|wwwauth)\[\]=.*\n/gm, "") : text;
    assertEquals([ours[0], known(ours[1])], [code, known(log)]);
  }
  const inExecPath = box.withEnv({ GIT_EXEC_PATH: box.join("bin") });
  await inExecPath.gitsnap("-c", "credential.helper=test right", "ls-remote", server.url());
  box.write({ "home/log": null });
  const injected = server.url().replace("//", "//me%0Ahost=elsewhere@");
  const { stderr } = await dir.tryGitsnap("-c", "credential.helper=test x", "ls-remote", injected);
  assertStringIncludes(stderr, "line break");
  assert(!box.exists("home/log"));
});

Deno.test("the helper 'store' shares its file with git, and needs no git", async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  const args = ["-c", "credential.helper=store", "ls-remote", server.url()];
  const ask = program(box, "ask", `case $1 in User*) echo me;; *) echo '${LOGIN.password}';; esac`);
  const gitless = box.withEnv({ PATH: "" });
  await box.withEnv({ GIT_ASKPASS: ask }).git(...args);
  const written = box.read("home/.git-credentials");
  await gitless.gitsnap(...args);
  box.write({ "home/.git-credentials": null });
  await gitless.withEnv({ GIT_ASKPASS: ask }).gitsnap(...args);
  assertEquals(box.read("home/.git-credentials"), written);
  assertEquals(Deno.statSync(box.join("home/.git-credentials")).mode & 0o777, 0o600);

  box.write({ "home/saved": `\ufeff${written.trim()}\r\nhttps://a:b@other.invalid\r\n` });
  args[1] += " --file ~/saved";
  await gitless.gitsnap(...args);
  server.options.login = { password: "changed" };
  assertEquals((await gitless.tryGitsnap(...args)).code, 128);
  assertEquals(box.read("home/saved"), "https://a:b@other.invalid\n");
  const cache = await gitless.tryGitsnap(
    "-c",
    "credential.helper=cache",
    "ls-remote",
    server.url(),
  );
  assertStringIncludes(cache.stderr, "'cache' is not supported");
});

Deno.test("the prompt is asked once per repository, unless it is turned off", async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  const asked = [];
  const prompt = (question, { secret }) => {
    asked.push(question);
    return Promise.resolve(secret ? LOGIN.password : LOGIN.username);
  };
  const remote = server.url();
  await assertRejects(() => lsRemote({ env: box.env, prompt }, { remote }), Error, "needs a login");
  using repo = (await box.repo()).withEnv({ GIT_TERMINAL_PROMPT: undefined }).open({ prompt });
  await lsRemote(repo, { remote });
  await lsRemote(repo, { remote });
  assertEquals(asked, [
    `Username for '${server.origin}':`,
    `Password for '${server.origin.replace("//", "//me@")}':`,
  ]);
});

Deno.test("someone else's repository cannot choose a helper, askPass or ssh", {
  ignore: Deno.uid() !== 0,
}, async () => {
  using box = new Sandbox();
  await using server = await serve(box);
  const trap = program(box, "trap", `: > "$HOME/../ran"`);
  program(box, "ssh", "exit 255");
  const repo = await box.repo(`
    for key in credential.helper core.askPass core.sshCommand; do git config $key ${trap}; done
    chown -R 12345 .`);
  for (const url of [server.url(), "127.0.0.1:repo"]) {
    assertEquals(
      (await repo.withEnv({ PATH: box.join("bin") }).tryGitsnap("ls-remote", url)).code,
      128,
    );
  }
  assert(!box.exists("ran"));
  await repo.tryGitsnap("-c", `safe.directory=${repo.path}`, "ls-remote", server.url());
  assert(box.exists("ran"));
});
