import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { decodeText, encodeText } from "../../src/base/text.ts";
import { isDamagedPointer, parsePointer } from "../../src/format/lfs/pointer.ts";
import { get } from "../../src/ops/get.ts";
import { publish, update } from "../../src/ops/publish.ts";
import { findLfsServer } from "../../src/remote/lfs/discovery.ts";
import { Config } from "../../src/store/config/config.ts";
import { Context } from "../../src/system/context.ts";
import { FILES, lfsJson, lfsPath, pointerFor, save, sha256, world } from "../support/lfs.ts";

const POINTERS = Object.values(FILES).map(pointerFor);
const contents = (dir) => Object.keys(FILES).map((path) => dir.read(path));

async function fails(running, pattern) {
  const { code, stderr } = await running;
  assert(code !== 0, stderr);
  assertMatch(stderr, pattern);
  return stderr;
}

Deno.test("pointers are read as git-lfs 3.3 reads them", () => {
  const good = pointerFor("hi\n");
  const [version, oid, size] = good.split("\n");
  const cases = [
    [good, "pointer"],
    [good.replaceAll("\n", "\r\n"), "pointer"],
    [good.trim(), "pointer"],
    [`\n ${version}\n\n${oid}\n${size}\n\n`, "pointer"],
    [good.replace("git-lfs", "hawser"), "pointer"],
    [`${version}\n${size}\n${oid}\n`, "damaged"],
    [`${good}zz a\n`, "damaged"],
    [`\ufeff${good}`, "damaged"],
    [good.replace("98ea", "98EA"), "damaged"],
    [good.replace("size 3", "size -3"), "damaged"],
    [good.slice(0, 70), "damaged"],
    [good + " ".repeat(1024), "content"],
    ["version 2\n", "content"],
  ];
  for (const [text, kind] of cases) {
    const data = encodeText(text);
    const pointer = kind === "pointer" ? { oid: sha256("hi\n"), size: 3 } : undefined;
    assertEquals([parsePointer(data), isDamagedPointer(data)], [pointer, kind === "damaged"], text);
  }
});

Deno.test("the LFS server is found by the remote's URL and the settings", () => {
  const cases = [
    ["https://h.test/a/b", {}, "https://h.test/a/b.git/info/lfs"],
    ["https://h.test/a/b.git/", {}, "https://h.test/a/b.git/info/lfs"],
    ["https://h.test/a", { "remote.o.lfsurl": "https://r.test/x" }, "https://r.test/x"],
    ["/a", { "remote.o.lfsurl": "https://r.test", "lfs.url": "https://l.test" }, "https://l.test"],
    ["/a", { "lfs.url": "https://l.test", "lfs.pushurl": "https://p.test" }, "https://p.test"],
    ["/a", { "lfs.url": "l:x", "url.https://l.test/.insteadof": "l:" }, "https://l.test/x"],
  ];
  for (const [url, settings, expected] of cases) {
    const entries = Object.entries(settings).map(([key, value]) => ({ key, value }));
    const config = new Config(entries, new Context({ env: {} }));
    assertEquals(findLfsServer({ url, remote: "o", config }, "upload").url.base, expected);
  }
});

Deno.test("LFS files are stored, pushed and checked out", async (test) => {
  await using it = await world({}, { pushes: false });
  const { box, server, remote, repo } = it;

  await test.step("storing needs no set-up, and a pointer or an empty file stays", async () => {
    await save(repo, { "empty.bin": "", "pointer.bin": POINTERS[0] });
    assertEquals(await repo.git("show", ":a.bin", ":empty.bin"), POINTERS[0]);
    assertEquals(
      await repo.git("rev-parse", ":pointer.bin"),
      await repo.git("rev-parse", ":a.bin"),
    );
    assertEquals(repo.read(`.git/${lfsPath("first\n")}`), "first\n");
    await save(repo, { "pointer.bin": null });
  });
  await test.step("status and diff compare pointers, and stash keeps the content", async () => {
    await repo.sh("touch art/b.bin");
    assertEquals(await repo.write({ "a.bin": "FIRST\n" }).gitsnap("status", "-s"), " M a.bin\n");
    assertStringIncludes(await repo.gitsnap("diff"), `+oid sha256:${sha256("FIRST\n")}\n`);
    assert(!repo.exists(`.git/${lfsPath("FIRST\n")}`));
    await repo.gitsnap("stash");
    await repo.gitsnap("stash", "pop");
    assertEquals(repo.read("a.bin"), "FIRST\n");
    await repo.gitsnap("restore", "a.bin");
    assertEquals(contents(repo), Object.values(FILES));
  });
  await test.step("no ref moves unless the objects are there", async () => {
    server.options.fault = ({ method }) =>
      method === "PUT" ? lfsJson({ message: "Over quota" }, 507) : undefined;
    await fails(repo.tryGitsnap("push", "origin", "main"), /HTTP 507.*\nremote: Over quota/);
    assertEquals(await remote.git("for-each-ref"), "");
    server.options.fault = undefined;
  });
  await test.step("git-lfs's hook does not stop a push, and the user's lines still run", async () => {
    repo.write({
      ".git/hooks/pre-push": '#!/bin/sh\ncommand -v git-lfs >/dev/null 2>&1 || { echo >&2 "no"; ' +
        'exit 2; }\ngit lfs pre-push "$@"\necho "$1" > ../hook-ran\n',
    });
    await repo.sh("chmod +x .git/hooks/pre-push");
    await repo.gitsnap("push", "-u", "origin", "main");
    assertEquals(box.read("hook-ran"), "origin\n");
    assertEquals([...server.objects.keys()].sort(), Object.values(FILES).map(sha256).sort());
    assertEquals(server.requests.filter(({ url }) => url.pathname === "/verify").length, 3);
  });
  await test.step("a clone without set-up has pointers, until 'lfs pull'", async () => {
    const { stderr } = await box.tryGitsnap("clone", remote.url, "plain");
    assertMatch(stderr, /3 files are in Git LFS.*gitsnap lfs pull/);
    const clone = box.dir("plain");
    assertEquals(contents(clone), POINTERS);
    await clone.gitsnap("lfs", "pull", "-I", "art", "-X", "c.*");
    assertEquals(contents(clone), [POINTERS[0], "second\n", POINTERS[2]]);
    assertMatch(await clone.gitsnap("lfs", "ls-files"), /^\w{10} - a.bin\n\w{10} \* art\/b.bin\n/);
    clone.write({ "a.bin": "mine\n", ".lfsconfig": "[lfs]\nfetchinclude = x\nfetchexclude = *\n" });
    await clone.gitsnap("lfs", "pull", "--no-include", "--no-exclude");
    assertEquals(contents(clone), ["mine\n", "second\n", "third\n"]);
    assertEquals(await clone.gitsnap("status", "-s", "-uno"), " M a.bin\n");
  });
  await test.step("clone --lfs downloads in one batch, and so does a later pull", async () => {
    server.requests.length = 0;
    await box.gitsnap("clone", "--lfs", remote.url, "full");
    assertEquals(server.requests.filter(({ url }) => url.pathname.endsWith("batch")).length, 1);
    const clone = box.dir("full");
    await save(repo, { "new.bin": "new\n" });
    await repo.gitsnap("push");
    await clone.gitsnap("pull");
    assertEquals([...contents(clone), clone.read("new.bin")], [...Object.values(FILES), "new\n"]);
    assertEquals(await clone.gitsnap("status", "-s"), "");
  });
  await test.step("after 'lfs install', what is skipped or excluded stays a pointer", async () => {
    await box.gitsnap("lfs", "install");
    await box.withEnv({ GIT_LFS_SKIP_SMUDGE: "1" }).gitsnap("clone", remote.url, "skip");
    assertEquals(contents(box.dir("skip")), POINTERS);
    await box.gitsnap("-c", "lfs.fetchexclude=x, /art/", "clone", remote.url, "some");
    const some = box.dir("some");
    assertEquals(contents(some), ["first\n", POINTERS[1], POINTERS[2]]);
    await some.git("config", "lfs.fetchexclude", "*.bin");
    await some.write({ "a.bin": null }).gitsnap("restore", "a.bin");
    await some.gitsnap("lfs", "pull", "-X", "a.bin,c.bin");
    assertEquals(contents(some), [POINTERS[0], "second\n", POINTERS[2]]);
  });
  await test.step("a repository on this machine needs no server", async () => {
    const local = await box.repo("", { name: "local.git", flags: "--bare" });
    await repo.dir("art").gitsnap("push", "../local.git", "main");
    assertEquals(local.read(lfsPath("third\n")), "third\n");
    await box.gitsnap("clone", "local.git", "near");
    assertEquals(contents(box.dir("near")), Object.values(FILES));
  });
  await test.step("'lfs track' makes add convert a file that Git has already", async () => {
    await save(repo, { "old one.psd": "old\n" });
    await repo.gitsnap("lfs", "track", "old one.psd");
    await save(repo, {});
    assertEquals(await repo.git("show", "HEAD:old one.psd"), pointerFor("old\n"));
    await fails(repo.tryGitsnap("lfs", "track", ".git*"), /\.gitattributes must stay in Git/);
    await fails(
      repo.tryGitsnap("lfs", "migrate", "--everything"),
      /'lfs migrate' is not supported/,
    );
  });
});

Deno.test("missing and damaged LFS data is named, and nothing is lost", async (test) => {
  await using it = await world();
  const { box, server, remote, repo } = it;
  await box.gitsnap("clone", "--lfs", remote.url, "clone");
  const clone = box.dir("clone");
  await save(repo, { "a.bin": "changed\n", "plain": "x", "d.bin": "fourth\n" });
  await repo.gitsnap("push");
  const isBatch = ({ url }) => url.pathname.endsWith("batch");
  const onContent = (response) => ({ url }) =>
    url.pathname.endsWith(sha256("changed\n")) ? response() : undefined;
  const faults = [
    [onContent(() => new Response("CHANGED\n")), /a\.bin \(\w+\): the content on the remote does/],
    [onContent(() => new Response("changed\nand more")), /a\.bin .*does not match the pointer/],
    [onContent(() => new Response(null, { status: 404 })), /a\.bin .*HTTP 404/],
    [(request) => isBatch(request) ? new Response("<html>") : undefined, /it is not JSON/],
    [(request) => isBatch(request) ? lfsJson({}, 404) : undefined, /has Git LFS turned on/],
    [() => void server.objects.delete(sha256("changed\n")), /a\.bin .*Object does not exist/],
  ];

  await test.step("a pull that cannot get an object changes no file", async () => {
    for (const [fault, message] of faults) {
      server.options.fault = fault;
      await fails(clone.tryGitsnap("pull"), message);
      assertEquals([contents(clone), clone.exists("plain")], [Object.values(FILES), false]);
      assertEquals(await clone.gitsnap("status", "-s"), "");
      assertEquals(await clone.sh("ls .git/lfs/tmp"), "");
    }
    server.options.fault = undefined;
  });
  await test.step("download errors can be skipped, and 'lfs push' repairs the server", async () => {
    await clone.gitsnap("-c", "lfs.skipdownloaderrors=true", "pull");
    assertEquals([clone.read("a.bin"), clone.read("d.bin")], [pointerFor("changed\n"), "fourth\n"]);
    await repo.gitsnap("lfs", "push", "--all", "origin");
    let failures = 2;
    server.options.fault = onContent(() => failures-- > 0 ? lfsJson({}, 503) : undefined);
    await clone.gitsnap("lfs", "pull");
    assertEquals([clone.read("a.bin"), failures], ["changed\n", -1]);
  });
  await test.step("transfers run in parallel, and an expired action is asked for again", async () => {
    const expired = { download: { href: `${server.origin}/expired`, expires_in: -1 } };
    const allBegun = Promise.withResolvers();
    let [batches, downloads] = [0, 0];
    server.options.fault = async (request) => {
      if (isBatch(request) && batches++ === 0) {
        return lfsJson({
          objects: [...server.objects.keys()].map((oid) => ({ oid, actions: expired })),
        });
      }
      if (isBatch(request)) return;
      if (++downloads === 4) allBegun.resolve();
      await allBegun.promise;
    };
    await clone.write({ ".git/lfs": null }).gitsnap("-c", "gitsnap.timeout=20", "lfs", "fetch");
    server.options.fault = undefined;
    assertEquals([batches, downloads, clone.read(`.git/${lfsPath("fourth\n")}`)], [
      5,
      4,
      "fourth\n",
    ]);
  });
  await test.step("a damaged object in the store is downloaded again", async () => {
    clone.write({ [`.git/${lfsPath("third\n")}`]: "THIRD\n", "art/c.bin": null });
    assertMatch((await clone.tryGitsnap("restore", ".")).stderr, /'art\/c.bin' is damaged/);
    assertEquals(clone.read("art/c.bin"), "third\n");
  });
  await test.step("an object that is damaged or nowhere stops the push", async () => {
    await save(repo, { "lost.bin": "lost\n" });
    const before = await remote.git("for-each-ref");
    repo.write({ [`.git/${lfsPath("lost\n")}`]: "LOST\n" });
    await fails(repo.tryGitsnap("push"), /lost\.bin .*on this machine does not match/);
    repo.write({ [`.git/${lfsPath("lost\n")}`]: null });
    await fails(repo.tryGitsnap("push"), /lost\.bin .*neither here nor on the remote/);
    assertEquals(await remote.git("for-each-ref"), before);
    await repo.gitsnap("-c", "lfs.allowincompletepush=true", "push");
  });
  await test.step("a damaged pointer is checked out as it is, with a warning", async () => {
    const damaged = POINTERS[0].slice(0, 80);
    await repo.write({ "cut.bin": damaged }).sh("git add cut.bin; git commit -qm cut; rm cut.bin");
    assertMatch((await repo.tryGitsnap("restore", "cut.bin")).stderr, /'cut.bin' is damaged/);
    assertEquals(repo.read("cut.bin"), damaged);
  });
});

Deno.test("an LFS login stays with its origin", async (test) => {
  const login = { password: "s3cret" };
  await using it = await world({ login, storage: true }, { pushes: false });
  const { box, server, storage, remote } = it;
  const [repo, user] = [it.repo, box].map((dir) => dir.withEnv({ GITSNAP_TOKEN: "s3cret" }));
  const logins = ({ requests }) => requests.flatMap((r) => r.headers.get("authorization") ?? []);

  await test.step("an object store gets its ticket, and a large body with its length", async () => {
    const large = "large\n".repeat(400_000);
    await save(repo, { "large.bin": large });
    await repo.gitsnap("push", "origin", "main");
    await box.gitsnap("clone", "--lfs", server.urlWithLogin(), "clone");
    assert(box.read("clone/large.bin") === large);
    assert(storage.requests.every(({ headers }) => headers.has("x-ticket")));
    assertEquals([storage.requests.length, logins(storage)], [8, []]);
  });
  await test.step("a redirect to another origin drops the action's headers", async () => {
    server.options.storage = undefined;
    server.options.token = "Bearer ticket";
    server.objects = storage.objects;
    server.options.fault = ({ url: { pathname } }) =>
      pathname.startsWith("/content") ? Response.redirect(storage.origin + pathname) : undefined;
    await user.gitsnap("clone", "--lfs", remote.url, "redirected");
    assertEquals([storage.requests.length, logins(storage)], [12, []]);
  });
  await test.step("a server that .lfsconfig names does not get the token", async () => {
    storage.options.login = login;
    const lfsConfig = `[lfs]\nurl = ${storage.url()}/info/lfs\n[credential]\nhelper = !touch ran\n`;
    await save(repo, { ".lfsconfig": lfsConfig, "e.bin": "fifth\n" });
    await fails(repo.tryGitsnap("push", "origin", "main"), /belongs to another server/);
    assertEquals([logins(storage), repo.exists("ran")], [[], false]);
    const helper = "!f() { echo username=u; echo password=s3cret; }; f";
    await box.git("config", "--global", `credential.${storage.origin}.helper`, helper);
    await repo.gitsnap("push", "origin", "main");
    server.objects = new Map();
    await user.dir("clone").gitsnap("pull");
    assertEquals(box.read("clone/e.bin"), "fifth\n");
  });
});

Deno.test("an SSH remote gives its LFS server and login through git-lfs-authenticate", async () => {
  await using it = await world({ login: { password: "no" }, token: "Remote t" }, { pushes: false });
  const { box, server, remote, repo } = it;
  const answer = { href: `${remote.url}/info/lfs`, header: { Authorization: "Remote t" } };
  box.write({
    "bin/ssh":
      '#!/bin/sh\nfor last; do :; done; PATH="$PATH:$(git --exec-path)" exec sh -c "$last"\n',
    "bin/git-lfs-authenticate": `#!/bin/sh\necho "$@" >> ${box.join("asked")}
      echo '${JSON.stringify(answer)}'\n`,
  });
  await box.sh("chmod +x bin/ssh bin/git-lfs-authenticate");
  const url = `ssh://127.0.0.1:${new URL(server.origin).port}${remote.path}`;
  await repo.gitsnap("push", url, "main");
  await box.gitsnap("clone", "--lfs", url, "clone");
  assertEquals(contents(box.dir("clone")), Object.values(FILES));
  assertEquals(box.read("asked"), `${remote.path} upload\n${remote.path} download\n`);
  box.write({ "bin/git-lfs-authenticate": "#!/bin/sh\necho Permission denied >&2; exit 1\n" });
  await fails(
    box.tryGitsnap("clone", "--lfs", url, "denied"),
    /authentication failed.*\nPermission/,
  );
});

Deno.test("LFS works without a clone", async (test) => {
  await using it = await world();
  const { box, server, remote, repo } = it;
  const options = { env: box.env, cwd: box.path };

  await test.step("publish stores pointers where the branch's attributes ask for them", async () => {
    box.write({
      "site/a.bin": "built\n",
      "site/raw/.gitattributes": "*.bin -filter\n*.dat filter=lfs\n",
      "site/raw/b.bin": "raw\n",
      "site/raw/c.dat": "data\n",
      "site/same.bin": POINTERS[0],
    });
    const args = ["publish", "site", remote.url, "--to", "art", "--strict"];
    server.options.fault = ({ method }) => method === "PUT" ? lfsJson({}, 403) : undefined;
    await fails(box.tryGitsnap(...args), /LFS request .* \(HTTP 403\)/);
    assertEquals(await remote.git("rev-parse", "main"), await repo.git("rev-parse", "main"));
    server.options.fault = undefined;
    await box.gitsnap(...args);
    assertEquals(
      await remote.git("show", "main:art/a.bin", "main:art/raw/b.bin", "main:art/raw/c.dat"),
      `${pointerFor("built\n")}raw\n${pointerFor("data\n")}`,
    );
    assertEquals((await publish("site", remote.url, { ...options, to: "art" })).changed, false);
  });
  await test.step("update and get have the content, in memory and on disk", async () => {
    await update(remote.url, "a.bin", (old) => `${decodeText(old)}again\n`, options);
    assertEquals(await remote.git("show", "main:a.bin"), pointerFor("first\nagain\n"));
    const { files: [{ content }] } = await get(remote.url, "art/raw/c.dat", options);
    assertEquals(decodeText(content), "data\n");
    // The second time, files that have their content are not in the way.
    for (const _ of [1, 2]) await get(remote.url, "art", { ...options, output: "out" });
    const read = (path) => box.read(`out/${path}`);
    assertEquals(["a.bin", "raw/c.dat", "same.bin"].map(read), ["built\n", "data\n", "first\n"]);
  });
  await test.step("in UTF-16, .lfsconfig is read and attributes set nothing, as in a clone", async () => {
    const utf16 = (text) => new Uint8Array(Uint16Array.from(text, (it) => it.charCodeAt(0)).buffer);
    const files = {
      ".lfsconfig": utf16("\ufeff[lfs]\nfetchexclude = x\n"),
      "art/.gitattributes": utf16("\ufeff*.bin -filter\n"),
      "art/a.bin": "wide\n",
    };
    const onBranch = { ...options, branch: "utf16" };
    await publish(files, remote.url, { ...onBranch, from: "main" });
    await update(remote.url, "art/a.bin", (old) => `${decodeText(old)}again\n`, onBranch);
    assertEquals(await remote.git("show", "utf16:art/a.bin"), pointerFor("wide\nagain\n"));
    const { files: [{ content }] } = await get(remote.url, "art/a.bin", onBranch);
    assertEquals(decodeText(content), "wide\nagain\n");
  });
  await test.step("snap uploads, downloads what came first, and stores nothing in a dry run", async () => {
    await repo.gitsnap("lfs", "install");
    await repo.write({ "snap.bin": "snap\n" }).gitsnap("snap", "-m", "snap", "--dry-run");
    assert(!repo.exists(`.git/${lfsPath("snap\n")}`) && !server.objects.has(sha256("snap\n")));
    await repo.gitsnap("snap", "-m", "snap");
    assert(server.objects.has(sha256("snap\n")));
    assertEquals(repo.read("art/a.bin"), "built\n");
    await box.dir("fresh").write({ "f.bin": "fresh\n" }).gitsnap(
      "snap",
      "--init",
      "--remote",
      remote.url,
      "-m",
      "f",
    );
    assertEquals([box.read("fresh/snap.bin"), server.objects.has(sha256("fresh\n"))], [
      "snap\n",
      true,
    ]);
  });
});
