/** Runs the workflows that docs/ci.md shows, as they stand there. */
import { assert, assertEquals } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import { parse } from "@std/yaml";
import { ACTION, Job, JOB_TOKEN } from "../support/runner.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const PAGE = Deno.readTextFileSync(join(PROJECT, "docs/ci.md"));

function section(title) {
  return PAGE.split(/^#+ /m).find((text) => text.startsWith(`${title}\n`));
}

function stepsOf(title) {
  const yaml = /^```yaml\n(.*?)^```/ms.exec(section(title))[1];
  return parse(yaml.replaceAll("<url>", toFileUrl(PROJECT).href.replace(/\/$/, ""))).steps;
}

/** Stands in for the project's own build. It can lose a race, by a push of `$RIVAL`. */
const MAKE = `#!/bin/sh -e
case $1 in
  site) mkdir dist; for page in $PAGES; do echo $page > dist/$page; done ;;
  release) echo $VERSION > VERSION ;;
  scrape) mkdir -p data; echo $PRICE > data/prices.json; touch scratch ;;
esac
[ -z "$RIVAL" ] || git -C "$RIVAL" update-ref refs/heads/main rival`;

Deno.test("the recipes", async (test) => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: JOB_TOKEN } });
  const from = await box.repo(`
    echo 0 > VERSION; git add .; git commit -qm first; git switch -qc rival
    touch rival; git add .; git commit -qm rival; git switch -q main
    git config --global gitsnap.retryDelay 20`);
  const remote = await server.repo("repo.git", { from });
  await box.write({ "bin/make": MAKE }).sh("chmod +x bin/make");
  const play = (title, env = {}, contexts = {}) =>
    new Job(box, server, { ...contexts, env }).steps(stepsOf(title));
  const files = (ref) => remote.sh(`git ls-tree -r --name-only ${ref} | xargs echo -n`);
  const preview = (number, action) =>
    play("Previews and their removal", { PAGES: "a" }, { github: { event: { number, action } } });

  await test.step("a site, with previews beside it", async () => {
    await play("A site", { PAGES: "a b old" });
    await preview(1, "opened");
    await preview(12, "opened");
    await play("A site", { PAGES: "a b" });
    assertEquals(await files("gh-pages"), ".nojekyll CNAME a b previews/1/a previews/12/a");
    await preview(1, "closed");
    await preview(1, "closed");
    assertEquals(await files("gh-pages"), ".nojekyll CNAME a b previews/12/a");
  });

  await test.step("a release, though another push comes first", async () => {
    const inputs = { version: "1.2.0" };
    await play("A release commit with its tag", { RIVAL: remote.path }, { inputs });
    assertEquals(
      await remote.sh("git log --format=%s main; git describe main; git show v1.2.0:VERSION"),
      "Release 1.2.0\nrival\nfirst\nv1.2.0\n1.2.0\n",
    );
  });

  await test.step("a scraper, which commits only news", async () => {
    for (const PRICE of ["5", "5", "6"]) await play("A scraper", { PRICE });
    assertEquals(await files("main"), "VERSION data/prices.json rival");
    assertEquals(await remote.git("rev-list", "--count", "v1.2.0..main"), "2\n");
  });

  await test.step("a counter, which gives each job its own number", async () => {
    const GITHUB_OUTPUT = box.join("numbers");
    await Promise.all([1, 2, 3].map(() => play("A counter shared by jobs", { GITHUB_OUTPUT })));
    assertEquals(await remote.git("show", "counters:build"), "3\n");
    assertEquals(await box.sh("sort numbers"), "number=1\nnumber=2\nnumber=3\n");
  });
});

Deno.test("the tables for other tools name only inputs and outputs that the action has", () => {
  const rows = section("Coming from another tool").match(/^\| `.*?\|/gm);
  const names = rows.join("").match(/(?<=`)[a-z][\w-]*/g);
  assert(names.length > 20);
  assertEquals(names.filter((name) => !ACTION.inputs[name] && !ACTION.outputs[name]), []);
});
