import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { publish } from "../../src/ops/publish.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

Deno.test("publish stores what git add would under the branch's attributes", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const work = await box.repo(String.raw`
    mkdir site; printf 'old\r\n' > site/kept; git add .
    printf '* text=auto\n*.c ident\n*.ini working-tree-encoding=UTF-16\n*.f filter=f\n' > .gitattributes
    git add .gitattributes; git commit -qm one; git config --global filter.f.clean cat
  `);
  const remote = await server.repo("repo.git", { from: work });
  await work.sh(String.raw`cd site
    printf 'a\r\n' | tee text raw.dat a.f; printf 'a\0\r\n' > binary; echo '$Id: old $' > a.c
    printf '\377\376a\0\r\0\n\0' > a.ini; echo '*.dat -text' > .gitattributes; git add .
  `);
  const notices = [];
  const options = { env: box.env, to: "site", onNotice: ({ text }) => notices.push(text) };
  const run = (source) => publish(source, remote.url, options);
  await run(work.join("site"));
  assertEquals(await remote.git("rev-parse", "main^{tree}"), await work.git("write-tree"));
  assertStringIncludes(notices.join(), "does not run the filter 'f'");
  assertEquals((await run(work.join("site"))).changed, false);
  assertEquals((await run({ "a.ini": "a\n", text: "a\r\n" })).changed, false);
  await assertRejects(() => run({ "a.ini": "a\0" }), Error, "BOM is required");
  await remote.fsck();
});
