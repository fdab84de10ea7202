/** gitsnap against servers and a proxy that are not the tests' own. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { lacks, startDaemon } from "../support/daemons.ts";
import { makeAuthority } from "../support/network.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { LACKS_SSHD, startSshd } from "../support/sshd.ts";

const [NGINX, FCGIWRAP] = ["/usr/sbin/nginx", "/usr/sbin/fcgiwrap"];
const DULWICH = "/usr/lib/python3/dist-packages/dulwich";
const GITOLITE_SHELL = "/usr/share/gitolite3/gitolite-shell";
const TINYPROXY = "/usr/bin/tinyproxy";

const SOURCE = "seq 2000 > a; git add a; git commit -qm one; git tag -am v1 v1";

async function bareRepo(box, name = "served/repo.git") {
  await box.cachedRepo(SOURCE, { name: "source" });
  await box.git("clone", "-q", "--bare", "source", name);
  return box.dir(name);
}

/** Clone, push, publish, pull and get, with the repository behind `url` as the judge. */
async function ordinaryDay(box, url, served) {
  const name = crypto.randomUUID();
  await box.gitsnap("clone", url, name);
  const clone = box.dir(name).write({ [name]: "pushed\n" });
  await clone.gitsnap("add", ".");
  await clone.gitsnap("commit", "-m", "two");
  await clone.gitsnap("push");
  box.write({ [`${name}-site/a`]: clone.read("a") + name });
  await box.gitsnap("publish", `${name}-site`, url, "--branch", "main", "-m", "three");
  await clone.gitsnap("pull");
  assertEquals(clone.read("a"), box.read(`${name}-site/a`));
  const history = (dir) => dir.git("log", "--format=%H %s", "--topo-order", "main", "v1");
  assertEquals(await history(clone), await history(served));
  assertMatch(await history(served), /^\w+ three\n\w+ two\n/);
  await box.gitsnap("get", url, "-o", `${name}-got`);
  assertEquals(box.read(`${name}-got/a`), clone.read("a"));
  await served.fsck();
  return clone;
}

async function failure(dir, ...args) {
  const { code, stderr } = await dir.tryGitsnap(...args);
  assert(code !== 0, `${args.join(" ")} succeeded`);
  return stderr;
}

/** A certificate as the usual one-line recipe makes it, and so marked as an authority. */
async function selfSigned(box, name, { subject = "IP:127.0.0.1", then = "" } = {}) {
  const dir = box.dir(name);
  await dir.sh(`
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=server \
      -addext subjectAltName=${subject} -keyout key.pem -out cert.pem
    ${then}`);
  const tls = { cert: dir.read("cert.pem"), key: dir.read("key.pem") };
  return { file: dir.join("cert.pem"), tls };
}

Deno.test("nginx, with TLS and HTTP/2", { ignore: lacks(NGINX, FCGIWRAP) }, async (test) => {
  using box = new Sandbox();
  const served = await bareRepo(box);
  const dir = box.dir("nginx").write({ users: "me:{PLAIN}pw\n" });
  const backend = `${(await box.git("--exec-path")).trim()}/git-http-backend`;
  await using cgi = await startDaemon(dir, (port) => [FCGIWRAP, "-s", `tcp:127.0.0.1:${port}`]);
  const startNginx = ({ cert, key }) =>
    startDaemon(dir, (port) => {
      const temporary = ["client_body", "fastcgi", "proxy", "scgi", "uwsgi"];
      dir.write({
        "server.pem": cert + key,
        "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {}
          http {
            ${temporary.map((name) => `${name}_temp_path ${name};`).join(" ")}
            access_log access.log;
            server {
              listen 127.0.0.1:${port} ssl http2;
              ssl_certificate server.pem; ssl_certificate_key server.pem;
              auth_basic git; auth_basic_user_file users;
              client_max_body_size 100k;
              location / {
                fastcgi_pass ${cgi.host};
                fastcgi_param SCRIPT_FILENAME ${backend};
                fastcgi_param GIT_PROJECT_ROOT ${box.join("served")};
                fastcgi_param GIT_HTTP_EXPORT_ALL 1;
                fastcgi_param PATH_INFO $uri;
                fastcgi_param QUERY_STRING $query_string;
                fastcgi_param REQUEST_METHOD $request_method;
                fastcgi_param CONTENT_TYPE $content_type;
                fastcgi_param CONTENT_LENGTH $content_length;
                fastcgi_param REMOTE_USER $remote_user;
              }
            }
          }`,
      });
      return [NGINX, "-p", dir.path, "-e", "stderr", "-c", "nginx.conf"];
    });
  box.write({ "home/.netrc": "machine 127.0.0.1 login me password pw\n" });
  const kinds = [
    ["a private authority", await makeAuthority(box), "HTTP/2.0"],
    ["a self-signed certificate", await selfSigned(box, "own"), "HTTP/1.1"],
  ];
  for (const [kind, { file, tls }, version] of kinds) {
    await test.step(kind, async () => {
      dir.write({ "access.log": "" });
      await using nginx = await startNginx(tls);
      const url = `https://${nginx.host}/repo.git`;
      assertMatch(await failure(box, "ls-remote", url), /is not trusted[^]*http\.sslCAInfo/);
      const clone = await ordinaryDay(box.withEnv({ GIT_SSL_CAINFO: file }), url, served);
      assertStringIncludes(dir.read("access.log"), `git-receive-pack ${version}" 200`);
      await clone.sh("head -c 150000 /dev/urandom > big; git add big; git commit -qm big");
      assertMatch(await failure(clone, "push"), /too large.*413/);
      assertStringIncludes(await failure(clone, "fetch", `${url}x`), "repository not found");
    });
  }
});

Deno.test("a self-signed certificate is still checked", async () => {
  using box = new Sandbox();
  const expire = "openssl x509 -in cert.pem -signkey key.pem -days -1 -out old; mv old cert.pem";
  const cases = [
    [await selfSigned(box, "impostor"), /is not trusted/, await selfSigned(box, "true")],
    [await selfSigned(box, "misnamed", { subject: "DNS:example.test" }), /subjectAltName/],
    [await selfSigned(box, "expired", { then: expire }), /renewed/],
  ];
  for (const [shown, message, trusted = shown] of cases) {
    await using server = new GitServer(box, { tls: shown.tls });
    const args = ["-c", `http.sslCAInfo=${trusted.file}`, "ls-remote", server.url()];
    assertMatch(await failure(box, ...args), message);
    assertEquals((await box.tryGit(...args)).code, 128);
    assertEquals(server.requests, []);
  }
});

Deno.test("dulwich", { ignore: lacks(DULWICH) }, async () => {
  using box = new Sandbox();
  const served = await bareRepo(box);
  const script = `
import sys
from dulwich import repo, server, web
from wsgiref.simple_server import make_server
app = web.make_wsgi_chain(server.DictBackend({"/": repo.Repo(".")}))
make_server("127.0.0.1", int(sys.argv[1]), app, web.WSGIServerLogger,
            web.WSGIRequestHandlerLogger).serve_forever()`;
  await using dulwich = await startDaemon(served, (port) => [
    "/usr/bin/python3",
    "-c",
    script,
    `${port}`,
  ]);
  const url = `http://${dulwich.host}`;
  await ordinaryDay(box, url, served);
  await box.gitsnap("clone", "--depth=1", url, "shallow");
  assertEquals(await box.dir("shallow").git("log", "--format=%s"), "three\n");
});

Deno.test("gitolite", { ignore: LACKS_SSHD || lacks(GITOLITE_SHELL) }, async () => {
  using box = new Sandbox();
  await using sshd = await startSshd(box);
  const home = box.dir("gitolite").withEnv({ HOME: box.join("gitolite") });
  await home.sh("gitolite setup -a admin");
  home.write({
    ".gitolite/conf/gitolite.conf": "repo repo\n RW main = me\nrepo testing\n R = me\n",
  });
  const served = await bareRepo(box, "gitolite/repositories/repo.git");
  await home.sh("gitolite compile; gitolite setup --hooks-only");
  const forced = `command="HOME=${home.path} ${GITOLITE_SHELL} me"`;
  sshd.dir.write({ "client.pub": `${forced} ${sshd.dir.read("client.pub")}` });

  const user = box.withEnv({ GIT_SSH_COMMAND: sshd.command });
  const clone = await ordinaryDay(user, "testhost:repo", served);
  assertMatch(await failure(clone, "push", "origin", "main:other"), /DENIED[^]*hook declined/);
  for (const args of [["fetch", "testhost:secret"], ["push", "testhost:testing", "main"]]) {
    assertMatch(await failure(clone, ...args), /access denied to[^]*DENIED by fallthru/);
  }
});

Deno.test("tinyproxy, with a login", { ignore: lacks(TINYPROXY) }, async (test) => {
  using box = new Sandbox();
  const source = await box.cachedRepo(SOURCE);
  await using proxy = await startDaemon(box, (port) => {
    box.write({ "proxy.conf": `Listen 127.0.0.1\nPort ${port}\nBasicAuth me s3cret\n` });
    return [TINYPROXY, "-d", "-c", "proxy.conf"];
  });
  const kinds = [
    ["HTTP", {}],
    ["HTTPS", await makeAuthority(box)],
    ["HTTPS, self-signed", await selfSigned(box, "own")],
  ];
  for (const [kind, { file, tls }] of kinds) {
    await test.step(kind, async () => {
      await using server = new GitServer(box, { tls });
      const { url } = await server.repo("repo.git", { from: source });
      const through = (login) =>
        box.withEnv({ GIT_SSL_CAINFO: file, all_proxy: `http://${login}${proxy.host}` });
      const named = `the proxy http://${proxy.host}`;
      assertStringIncludes(await failure(through(""), "ls-remote", url), `${named} wants a login`);
      const refused = await failure(through("me:mistyped@"), "ls-remote", url);
      assertStringIncludes(refused, `${named} refused the login`);
      assert(!refused.includes("mistyped"));
      assertEquals(server.requests, []);
      assertStringIncludes(await through("me:s3cret@").same("ls-remote", url), "refs/tags/v1");
    });
  }
});
