import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { publish } from "../../src/ops/publish.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const SITE = ["a.map", "old", "p/1/a.map", "p/1/old", "p/12/i", "p/2/d/i", "q/[x]"];

async function setUp(box, server) {
  const work = await box.repo(`mkdir -p p/1 p/12 p/2/d q
    for f in '${SITE.join("' '")}'; do echo "$f" > "$f"; done
    git add .; git commit -qm one; git tag v1`);
  const remote = await server.repo("repo.git", { from: work });
  await remote.git("config", "uploadpackfilter.tree.maxDepth", "0");
  const notices = [];
  const onNotice = ({ text }) => notices.push(text);
  const run = (source, options) =>
    publish(source, remote.url, { env: box.env, cwd: box.path, onNotice, ...options });
  return { remote, run, notices };
}

Deno.test("publish removes by glob and by path, within --max-delete", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, run } = await setUp(box, server);
  const cases = [
    [{}, { remove: ["p/1"] }, "p/1/a.map p/1/old"],
    [{}, { remove: ["old", "gone/too"] }, "old"],
    [{}, { remove: ["*.map"] }, "a.map p/1/a.map"],
    [{}, { remove: ["./*.map", "old/"] }, "a.map"],
    [{}, { remove: ["p/**/[[:graph:]]"], keep: ["p/1"] }, "p/12/i p/2/d/i"],
    [{}, { remove: ["*.map", "old"], to: "p/1" }, "p/1/a.map p/1/old"],
    [{ i: "" }, { remove: ["p/12"], to: "p/13" }, "p/12/i"],
    [{ "p/1/old": "" }, { remove: ["p/1"], maxDelete: 1 }, "p/1/a.map"],
    [{ "p/2": "a file now" }, { remove: ["p/2/*"] }, "p/2/d/i"],
    [{ "q/[x]": null, "p/2": null, "*": null }, { maxDelete: "29%" }, "p/2/d/i q/[x]"],
    [{ old: "" }, { to: "p/1", delete: true, maxDelete: "50%" }, "p/1/a.map"],
  ];
  for (const [source, options, deleted] of cases) {
    const result = await run(source, { ...options, dryRun: true });
    assertEquals(result.deleted.join(" "), deleted, JSON.stringify(options));
  }
  for (const maxDelete of [1, "0%", "28%"]) {
    await assertRejects(() => run({ "p/1": null }, { maxDelete }), Error, "to delete 2 files");
  }
  for (const [to, keep, amount] of [["", "/p", "2 files of 3"], ["p", "/1", "2 files of 2"]]) {
    const options = { to, keep: [keep], delete: true, maxDelete: "50%" };
    await assertRejects(() => run({ old: "" }, options), Error, amount);
  }
  await box.gitsnap("publish", "--remove", "p/1", remote.url, "-b", "main");
  assertEquals(
    await remote.git("show", "--format=%s", "--name-status"),
    "Remove p/1\n\nD\tp/1/a.map\nD\tp/1/old\n",
  );
  for (const branch of ["main", "absent"]) {
    assertEquals((await run({}, { remove: ["p/1"], branch })).changed, false);
  }
  await run({}, { remove: ["*"] });
  assertEquals(await remote.git("ls-tree", "main"), "");
  await remote.fsck();
});

Deno.test("publish refuses bad options before it connects", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const cases = [
    ...["", "/", ".", "../a", "a[", "a\\", "!a", "*.{js,css}", "a\nb"]
      .map((glob) => [{ remove: [glob] }, "for --remove"]),
    ...["", "-1", "1.5", "101%", "x"].map((maxDelete) => [{ maxDelete }, "invalid --max-delete"]),
    ...["", "https://a.org", "a.org\nb.org"].map((cname) => [{ cname }, "invalid --cname"]),
    [{ remove: "a" }, "a list of globs"],
    [{ keep: ["[[:nope:]]"] }, "for --keep"],
    [{ exclude: ["[a"] }, "for --exclude"],
    [{ tagMessage: "x" }, "needs --tag"],
    [{ tag: "v", tagMessage: " " }, "tag message is empty"],
    [{ reset: true, from: "main" }, "needs --branch"],
    [{ reset: true, from: "main", branch: "b", squash: true }, "together"],
    [{ delete: true, nojekyll: true }, "empty source"],
  ];
  for (const [options, message] of cases) {
    await assertRejects(
      () => publish({}, server.url(), { env: box.env, ...options }),
      Error,
      message,
    );
  }
  assertEquals(server.requests, []);
});

Deno.test("publish follows links, writes the files of Pages, and takes an author and a tag message", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, run } = await setUp(box, server);
  await box.sh(
    `mkdir out lib .git; echo x > lib/x; chmod +x lib/x; ln -s x lib/y; ln -s ../lib out/shared`,
  );
  await box.gitsnap(
    ...["publish", "out", remote.url, "-b", "pages", "--to=v", "--dereference", "--nojekyll"],
    ...["--cname=example.com", "--author=A B <a@b>", "--tag=v2", "--tag-message=Two"],
  );
  assertEquals(
    await remote.sh(`git ls-tree -r --format='%(objectmode) %(path)' pages
      git show pages:CNAME pages:v/shared/y; git log --format='%an <%ae>' pages
      git tag -l --format='%(subject)' v2`),
    "100644 .nojekyll\n100644 CNAME\n100755 v/shared/x\n100755 v/shared/y\n" +
      "example.com\nx\nA B <a@b>\nTwo\n",
  );
  const { commit, previous } = await run({}, { branch: "pages", allowEmpty: true });
  assertEquals(await remote.git("rev-list", "pages"), `${commit}\n${previous}\n`);
  const links = { gone: "nowhere", bad: "nowhere", "../out": "holds it", "../.git": "into .git" };
  for (const [target, problem] of Object.entries(links)) {
    await box.sh(`ln -sfn ${target} lib/bad`);
    await assertRejects(() => run("out", { dereference: true }), Error, problem);
  }
  await remote.fsck();
});

Deno.test("publish --reset keeps a branch one commit on top of --from", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, run, notices } = await setUp(box, server);
  const refresh = (lock) => run({ lock }, { branch: "update", from: "main", reset: true });
  await refresh("1");
  const main = await run({ other: "" });
  const { commit } = await refresh("2");
  assertEquals(await remote.git("log", "--format=%P", "main..update"), `${main.commit}\n`);
  assertStringIncludes(notices.pop(), "the history of 'update' was replaced");
  const again = await refresh("2");
  assertEquals([again.changed, again.commit, notices], [false, commit, []]);
  const merged = await run({ lock: "2" });
  assertEquals((await refresh("2")).commit, merged.commit);
  await assertRejects(
    () => run({}, { branch: "main", from: "HEAD", reset: true }),
    Error,
    "itself",
  );
  await remote.fsck();

  const names = { "origin/docs": 1, v1: 1, "refs/pull/1/merge": 1, "refs/heads/v1": 0, "a/b": 0 };
  for (const [branch, warnings] of Object.entries(names)) {
    notices.length = 0;
    await run({ a: "" }, { branch, dryRun: true });
    assertEquals(notices.length, warnings, branch);
    assert(notices.every((text) => text.includes("is named like")));
  }
});
