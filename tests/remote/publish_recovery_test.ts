/** A slip with publish can be undone, and a server's untrue answer is not passed on. */
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { publish } from "../../src/ops/publish.ts";
import { pathFilter } from "../../src/ops/publish/globs.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import * as hosts from "../support/hosts.ts";

async function setUp(box, server) {
  const work = await box.repo(
    `mkdir -p previews/1 previews/2; for f in previews/1/i previews/2/i; do echo $f > $f; git add .; git commit -qm $f; done`,
  );
  const remote = await server.repo("repo.git", { from: work });
  const tip = async (name = "main") => (await remote.git("rev-parse", name)).trim();
  const run = async (options, files = { page: "new" }) => {
    const said = [];
    const context = {
      env: box.env,
      config: ["gitsnap.retryDelay=1"],
      onNotice: ({ text }) => said.push(text),
    };
    return {
      ...await publish(files, remote.url, { ...context, ...options }),
      said: said.join("\n"),
    };
  };
  return { remote, tip, run };
}

const noAtomic = hosts.editAdvertisement((text) => text.replace(" atomic", ""));

Deno.test("the commands that publish names bring the previous tip back", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, tip, run } = await setUp(box, server);
  const before = await tip();
  for (
    const [i, options] of [{ delete: true }, { squash: true, branch: "main" }, { squash: true }]
      .entries()
  ) {
    const { previous, said, backup } = await run(options);
    assertEquals([previous, backup !== undefined], [before, i === 2]);
    const anywhere = await box.repo("", { name: `anywhere-${i}` });
    for (const [, line] of said.matchAll(/^ +gitsnap (.*)/gm)) {
      await anywhere.gitsnap(...line.split(" "));
    }
    assertEquals(await tip(), before);
  }
  const { previous, said } = await run({ branch: "fresh", delete: true, squash: true });
  assertEquals([previous, said], [null, ""]);
  await remote.fsck();
});

for (const modes of [[], [noAtomic]]) {
  Deno.test(`a squash of an unnamed branch keeps its history, or does not happen (${modes.length} quirks)`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box, { modes });
    const { remote, tip, run } = await setUp(box, server);
    const before = await tip();
    const planned = await run({ squash: true, dryRun: true });
    await remote.write({ "hooks/update": "#!/bin/sh\n[ $1 = refs/heads/main ]\n" }).sh(
      "chmod +x hooks/*",
    );
    assertStringIncludes((await assertRejects(() => run({ squash: true }))).hint, "--branch");
    assertEquals(await tip(), before);

    remote.write({ hooks: null });
    const { backup, commit, said } = await run({ squash: true });
    assertEquals([backup, await tip(backup), await tip()], [planned.backup, before, commit]);
    assertStringIncludes(said, `kept as the branch '${backup}'`);
    assertEquals((await run({ squash: true }, { page: "newer" })).backup, undefined);
  });
}

Deno.test("publish warns of a --delete that reaches further than was named", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { run } = await setUp(box, server);
  const preview = (options) => run({ delete: true, dryRun: true, ...options });
  assertStringIncludes((await preview({ to: "site" })).said, "no --branch is named");
  assertStringIncludes((await preview({ branch: "main", to: "" })).said, "--to is empty");
  for (const to of [undefined, "."]) assertEquals((await preview({ branch: "main", to })).said, "");
  assertEquals((await preview({ to: "previews", keep: ["previews/2"] })).deleted, ["previews/1/i"]);
});

Deno.test("--keep counts from --to and from the top", () => {
  for (
    const [globs, isKept] of [
      ["a/b.js", true],
      ["/a", true],
      [".site/a/*.js", true],
      ["./.site/a/", true],
      [".site", true],
      ["/b.js", false],
      ["other/a", false],
      [".*", false],
      ["*.js !a/b.js", false],
      ["*.js !.site/a/b.js", false],
    ]
  ) {
    assertEquals(pathFilter(globs.split(" "), ".site")(".site/a/b.js", false), isKept, globs);
  }
});

for (const quirks of [[], [hosts.noV2]]) {
  Deno.test(`publish reads the ref again where a stale push is reported as done (${quirks.length} quirks)`, async () => {
    using box = new Sandbox();
    await using server = new GitServer(box);
    const { remote, tip, run } = await setUp(box, server);
    await remote.git("config", "uploadpack.allowAnySHA1InWant", "false");
    const rival = () =>
      remote.sh("git update-ref refs/heads/main $(git commit-tree -p main -m rival main^{tree})");
    const report = `${hosts.packet("unpack ok\n")}${hosts.packet("ok refs/heads/main\n")}0000`;
    for (const rivalIsFirst of [true, false]) {
      const alwaysOk = async (request, next) => {
        if (rivalIsFirst) await rival();
        await (await next()).bytes();
        if (!rivalIsFirst) await rival();
        return hosts.smart(request, `${hosts.packet(`\x01${report}`)}0000`);
      };
      server.options.modes = [
        ...quirks,
        noAtomic,
        hosts.times(1, ({ isPush }) => isPush, alwaysOk),
      ];
      const { changed, commit, attempts } = await run({}, { page: `${rivalIsFirst}` });
      assertEquals(
        [changed, commit, attempts],
        rivalIsFirst ? [true, await tip(), 2] : [true, await tip("main~"), 1],
      );
    }
  });
}
