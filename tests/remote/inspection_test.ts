import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { publish, snap } from "../../src/mod.ts";
import { Inspection } from "../../src/ops/shared/push/inspection.ts";
import { Context } from "../../src/system/context.ts";
import { Sandbox } from "../support/sandbox.ts";

const BODY = "A".repeat(64);
const pem = (kind, headers = "") =>
  `-----BEGIN ${kind}-----\n${headers}${BODY}\n${BODY}\n-----END ${kind}-----\n`;
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${
  "a".repeat(64)
}\nsize 5\n`;

/** Each file's path, its content (`->` makes a symlink), and the warning that it gets. */
const FILES = [
  [".env", "A=1", "env_file"],
  ["app/.ENV.production", "A=1", "env_file"],
  ["prod.env", "A=1", "env_file"],
  [".env.example", "A="],
  ["env.js", "1"],
  ["id_ed25519", pem("OPENSSH PRIVATE KEY"), "private_key"],
  ["notes.txt", `\ufeff${pem("PRIVATE KEY").replaceAll("\n", "\r\n")}`, "private_key"],
  ["both.pem", pem("CERTIFICATE") + pem("RSA PRIVATE KEY", "Proc-Type: 4\n\n"), "private_key"],
  ["signing.asc", pem("PGP PRIVATE KEY BLOCK", "\n"), "private_key"],
  ["cloud.json", JSON.stringify({ private_key: pem("PRIVATE KEY") }), "private_key"],
  ["certificate.pem", pem("CERTIFICATE")],
  ["guide.html", `<pre>\n${pem("PRIVATE KEY")}</pre>`],
  ["video.mp4", POINTER, "lfs_pointer"],
  ["up", "->../lib", "symlink_outside"],
  ["app/around", "->../../out/env.js", "symlink_outside"],
  ["absolute", "->/nowhere", "symlink_outside"],
  ["app/inside", "->../env.js"],
];
const EXPECTED = FILES.filter((file) => file[2]).map(([path, , code]) => `${path} ${code}`).sort();
const found = ({ warnings = [] }) => warnings.map(({ path, code }) => `${path} ${code}`).sort();

function fill(dir) {
  for (const [path, text] of FILES) {
    if (text.startsWith("->")) Deno.symlinkSync(text.slice(2), dir.join(path));
    else dir.write({ [path]: text });
  }
  return dir;
}

Deno.test("publish warns of new files, also in a dry run, and strict stops it", async () => {
  using box = new Sandbox();
  await box.git("init", "-q", "--bare", "server.git");
  const [out, url] = [fill(box.dir("out")), box.join("server.git")];
  const run = (options) => publish(out.path, url, { env: box.env, to: "a/b", ...options });
  const expected = EXPECTED.map((text) => `a/b/${text}`);
  assertEquals(found(await run({ dryRun: true })), expected);
  assertEquals(found((await assertRejects(() => run({ strict: true }))).data), expected);
  assertEquals(await box.git("-C", url, "for-each-ref"), "");
  assertEquals(found(await run()), expected);

  const exclude = ["*.js", "app/", "*.map", ".git", "!x"];
  assertEquals(found(await run({ exclude })), ["*.map unmatched_exclude"]);
  out.write({ ".env": "A=2" });
  const { code, stderr } = await box.tryGitsnap("publish", "out", url, "--to=a/b", "--strict");
  assertEquals(code, 128);
  assertStringIncludes(stderr, "--strict:\n\t'a/b/.env' is an environment file");
});

Deno.test("snap warns of the files of every commit that it sends", async () => {
  using box = new Sandbox();
  await box.git("init", "-q", "--bare", "server.git");
  const repo = await box.repo(
    "git remote add origin ../server.git; git commit -qm 1 --allow-empty",
  );
  const run = (options) => snap(repo.path, { env: box.env, ...options });
  const refused = async () => found((await assertRejects(() => run({ strict: true }))).data);
  fill(repo);
  assertEquals(await refused(), EXPECTED);
  assertEquals(await repo.sh("git ls-files; git log --format=%s"), "1\n");

  await repo.sh("git add -A; git commit -qm 2; git rm -rq .; git commit -qm 3");
  assertEquals(await refused(), EXPECTED);
  assertEquals(await box.git("-C", "server.git", "for-each-ref"), "");
  assertEquals(found(await run({ dryRun: true })), EXPECTED);
  assertEquals(found(await run()), EXPECTED);
  assertEquals(found(await run({ branch: "copy", strict: true })), []);

  await repo.write({ "in.bin": POINTER }).sh("git add -A; git commit -qm 4");
  repo.write({ ".git/info/attributes": "*.bin filter=lfs\n" });
  assertEquals(found(await run({ paths: [":!*.bin"], noVerify: true, dryRun: true })), []);
});

Deno.test("among many files, only a suspect name or size costs a read", async () => {
  const limit = 100 * 1024 * 1024;
  const sizes = { "at.bin": limit, "over.bin": limit + 1, "site.key": 200 };
  const paths = [...Object.keys(sizes), ...Array.from({ length: 2000 }, (_, i) => `${i}.html`)];
  const reads = [];
  const objects = {
    has: () => true,
    info: (oid) => ({ size: sizes[oid] ?? 2000 }),
    readBlob: (oid) => (reads.push(oid), new TextEncoder().encode(pem("EC PRIVATE KEY"))),
  };
  const inspection = new Inspection(new Context(), {});
  const changes = paths.map((path) => ({ path, after: { mode: "100644", oid: path } }));
  await inspection.inspect(objects, changes);
  assertEquals(found(inspection.result), ["over.bin large_file", "site.key private_key"]);
  assertEquals(reads, ["site.key"]);
});
