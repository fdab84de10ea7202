/** A crowd of jobs, each a process with the default settings, publishes to one branch at once. */
import { assertEquals } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";
import { scaled } from "./measure.ts";

Deno.test("a crowd of 100 jobs all land", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const remote = await server.repo();
  await remote.git("config", "uploadpackfilter.tree.maxDepth", "0");
  const names = Array.from({ length: scaled(100) }, (_, i) => `jobs/${i}`).sort();
  box.write(Object.fromEntries(names.map((name) => [name, name])));

  const start = performance.now();
  const runs = await Promise.all(
    names.map((name) =>
      box.spawnGitsnap(["publish", name, remote.url, "-b", "main", "--to", name])
    ),
  );
  const seconds = Math.round((performance.now() - start) / 1000);
  const attempts = runs.map(({ stdout }) => Number(/(\d+) attempts/.exec(stdout)?.[1] ?? 1));
  console.log(
    `${names.length} jobs: ${seconds} s, ${server.requests.length} requests, ` +
      `${attempts.reduce((a, b) => a + b)} attempts, at most ${Math.max(...attempts)} for one job`,
  );
  assertEquals(runs.filter(({ code, stderr }) => code !== 0 || /cannot lock/.test(stderr)), []);
  assertEquals(await remote.git("ls-tree", "-r", "--name-only", "main"), `${names.join("\n")}\n`);
  await remote.fsck();
});
