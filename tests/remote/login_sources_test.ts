/** Logins from `.netrc`, and the extensions of the credential helpers' protocol. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { splitChallenges } from "../../src/format/credential.ts";
import { moved } from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { basicLogin, GitServer } from "../support/server.ts";

const HOST = "machine 127.0.0.1";

/** Answers 401 to all, so that a client shows every login that it has. */
const refuseAll = () =>
  new Response("", { status: 401, headers: { "www-authenticate": 'Basic realm="x"' } });

const loginsSeen = (server) => [
  ...new Set(
    server.requests.splice(0).flatMap(({ headers }) => basicLogin(headers) ?? [])
      .map(({ username, password }) => `${username}:${password}`),
  ),
];

Deno.test(".netrc gives the login that it gives git", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { modes: [refuseAll] });
  const cases = [
    [`${HOST} login me password pw\n`, "me:pw"],
    [`machine other login a password b\n${HOST}\n\tpassword p#w\n\tlogin me\n`, "me:p#w"],
    [`# ${HOST} login a password b\n${HOST} login me account x password pw`, "me:pw"],
    [`${HOST}\r\nlogin me\r\npassword pw\r\n`, "me:pw"],
    [`${HOST} login me password "a \\"b\\\\"\n`, 'me:a "b\\'],
    [`macdef init\n${HOST} login a password b\n\n${HOST} login me password pw\n`, "me:pw"],
    ["machine other login a password b\ndefault login me password pw\n", "me:pw"],
    [`${HOST} login a password b\n${HOST} login me password pw\n`, "a:b"],
    [`${HOST} login a password b\n${HOST} login me password pw\n`, "me:pw", "me@"],
    ["machine 127.0.0.11 login me password pw\n"],
  ];
  for (const [text, login, user = ""] of cases) {
    box.write({ "home/.netrc": text });
    const url = server.url().replace("//", `//${user}`);
    for (const run of [box.tryGit, box.tryGitsnap]) {
      await run.call(box, "ls-remote", url);
      // gitsnap also tries a URL's user alone, which may be a token.
      const seen = loginsSeen(server).filter((text) => !text.endsWith(":"));
      assertEquals(seen, login ? [login] : [], `${run.name}: ${text}`);
    }
  }
});

Deno.test(".netrc waits to be asked, gives way to helpers, and is stored nowhere", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  await server.repo();
  box.write({ "home/.netrc": `\ufeff${HOST} login me password s3cret\n` });
  const list = (...args) => box.tryGitsnap(...args, "ls-remote", server.url());
  assertEquals([(await list()).code, loginsSeen(server)], [0, []]);

  server.options.login = { password: "s3cret" };
  assertEquals((await list("-c", "credential.helper=store")).code, 0);
  assert(!box.exists("home/.git-credentials"));

  server.options.login = { password: "new" };
  const { stderr } = await list();
  assertStringIncludes(stderr, "the login from ~/.netrc was refused");
  assert(!stderr.includes("s3cret"));
  const helper = "credential.helper=!printf 'username=me\\npassword=new\\n'; :";
  assertEquals((await list("-c", helper)).code, 0);
  assertEquals(loginsSeen(server), ["me:s3cret", "me:new"]);

  box.write({ "home/.netrc": null }).dir("home/.netrc");
  assertEquals((await list("-c", helper)).code, 0);
});

Deno.test(".netrc's default login does not follow a redirect to another origin", async () => {
  using box = new Sandbox();
  await using other = new GitServer(box, { modes: [refuseAll] });
  await using server = new GitServer(box, { modes: [moved("repo.git", other.url())] });
  box.write({ "home/.netrc": "default login me password pw\n" });
  await box.tryGitsnap("ls-remote", server.url());
  assertEquals([other.requests.length, loginsSeen(other)], [1, []]);
});

Deno.test("a helper hears the challenges, and may answer with another authtype", async () => {
  using box = new Sandbox();
  const challenges = ['Bearer realm="a, b", scope=c', 'Basic realm="x"'];
  const wantsBearer = ({ headers }, next) => {
    const given = headers.get("authorization");
    return given === "Bearer good" ? next() : new Response(`not ${given}`, {
      status: 401,
      headers: challenges.map((value) => ["www-authenticate", value]),
    });
  };
  await using server = new GitServer(box, { modes: [wantsBearer] });
  await server.repo();
  const where = `protocol=http host=${new URL(server.origin).host}`;
  const about = [where, ...challenges.map((value) => `wwwauth[]=${value}`)].join(" ");
  const [authtype, state] = ["capability[]=authtype", "capability[]=state"];
  const get = `get ${authtype} ${state} ${about}`;
  const bearer = (token) => `authtype=Bearer credential=${token}`;
  const list = async (first, second = first) => {
    box.write({
      log: "",
      helper: `set -f; heard=$(cat); echo $1 $heard >> log
        case $heard in *=one*) printf '%s\\n' ${second};; *) printf '%s\\n' ${first};; esac`,
    });
    const helpers = ["-c", "credential.helper=store", "-c", "credential.helper=!sh helper"];
    const { code, stderr } = await box.tryGitsnap(...helpers, "ls-remote", server.url());
    assert(!stderr.includes("s3cret"), stderr);
    return [code, ...box.read("log").trimEnd().split("\n")];
  };

  // The fields and their order are those of git 2.55.
  const good = `${authtype} ${bearer("good")} ephemeral=1`;
  assertEquals(await list(good), [0, get, `store ${good} ${where}`]);
  const bad = `${authtype} ${state} ${bearer("s3cret")}`;
  const stage = `${bad} state[]=one`;
  assertEquals(await list(stage), [128, get, `erase ${bad} ${about} state[]=one`]);
  assertEquals(await list(`${stage} continue=1`, good), [
    0,
    get,
    `get ${authtype} ${state} authtype=Bearer ${about} state[]=one`,
    `store ${good} ${where}`,
  ]);
  assertEquals((await list(`${stage} continue=1`)).length, 6, "endless stages are cut short");
  assertEquals(await list(`${good} password_expiry_utc=1`), [128, get]);
  assertEquals(await list(`${authtype} ${bearer("s3cret☃")}`), [128, get]);
  assert(!box.exists("home/.git-credentials"));
});

Deno.test("joined WWW-Authenticate headers come apart again", () => {
  const challenges = ["Negotiate", "NTLM YWI=", 'Digest a="x\\", Basic y", b = c', "Basic realm=d"];
  assertEquals(splitChallenges(challenges.join(", ")), challenges);
  assertEquals(splitChallenges(""), []);
});
