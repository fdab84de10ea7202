import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { dirname, join } from "@std/path";
import { PROJECT, Sandbox } from "../support/sandbox.ts";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...[...Deno.readDirSync(join(PROJECT, "docs"))].map(({ name }) => `docs/${name}`),
].map((name) => join(PROJECT, name));

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split("#");
  const path = file ? join(dirname(page), file) : page;
  try {
    if (!anchor) return Boolean(Deno.statSync(path));
    return Deno.readTextFileSync(path).match(/(?<=^#+ ).*/gm)
      .some((title) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-") === anchor);
  } catch {
    return false;
  }
}

Deno.test("every link in the docs leads somewhere", () => {
  const links = PAGES.flatMap((page) =>
    Deno.readTextFileSync(page).match(/(?<=\]\()[^):]+(?=\))/g)?.map((link) => [page, link]) ?? []
  );
  assert(links.length > PAGES.length);
  assertEquals(links.filter(([page, link]) => !leadsSomewhere(page, link)), []);
});

Deno.test("the architecture page shows the real ids and sizes", async () => {
  using box = new Sandbox();
  const bot = { NAME: "Bot", EMAIL: "bot@example.com", DATE: "1800000000 +0000" };
  const repo = box.dir("repo").write({ "hello.txt": "hello\n" }).withEnv(Object.fromEntries(
    Object.entries(bot).flatMap(([part, value]) =>
      ["AUTHOR", "COMMITTER"].map((role) => [`GIT_${role}_${part}`, value])
    ),
  ));
  for (const line of ["init", "add -A", "commit -m Snapshot"]) {
    await repo.gitsnap(...line.split(" "));
  }
  const page = Deno.readTextFileSync(join(PROJECT, "docs/architecture.md"));
  const objects = await repo.git("cat-file", "--batch-all-objects", "--batch-check");
  for (const [oid, type, size] of objects.trim().split("\n").map((line) => line.split(" "))) {
    assertStringIncludes(page, oid);
    assertStringIncludes(page, `${type} ${size}\\0`);
  }
});
