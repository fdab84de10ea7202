import { assertEquals, assertNotEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

Deno.test("a new user's slips with snap, publish and get each name the way out", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const [dir, url] = [box.dir("plain").write({ a: "" }), server.url()];
  for (
    const [line, advice] of [
      ["snap", "gitsnap snap --init --remote <url>"],
      [`get a ${url}`, "the URL first"],
      [`get ${url} /a`, "Leave the first '/' out"],
      [`publish a ${url} --to /docs`, "Leave the first '/' out"],
      [`publish --remove a ${url} --delete`, "--remove needs no --delete"],
    ]
  ) {
    const { code, stderr } = await dir.tryGitsnap(...line.split(" "));
    assertNotEquals(code, 0, line);
    assertStringIncludes(stderr, advice);
  }
  assertEquals([server.requests, dir.exists(".git")], [[], false]);
});
