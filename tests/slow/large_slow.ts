/** Files and packs past the 2 and 4 GiB marks. These need about 10 GiB of free disk. */
import { assert, assertEquals } from "@std/assert";
import { httpBackend } from "../../scripts/lib/http_backend.ts";
import { serveStreaming } from "../../scripts/lib/streaming_server.ts";
import { Sandbox } from "../support/sandbox.ts";
import { measured, scaled } from "./measure.ts";

const MIB = 2 ** 20;
const CEILING = { maxMebibytes: 300 };
/** Well below the size of one blob, which shows that none is held whole. */
const MAINTENANCE_CEILING = { maxMebibytes: 500 };

Deno.test("a 3 GiB file is added, pushed, cloned and checked out within 300 MiB", async (test) => {
  using box = new Sandbox();
  await using server = await serveStreaming((request) => httpBackend(request, box.path, box.env));
  const remote = await box.repo("", { name: "remote", flags: "--bare" });
  const url = `${server.origin}/remote`;
  // As a pack, which spares git compressing it again.
  await remote.git("config", "receive.unpackLimit", "1");
  // The noise keeps the pack far above the ceiling, and the zeros inflate a thousandfold.
  const repo = await box.repo(`head -c ${scaled(1024 * MIB)} /dev/urandom > large
    truncate -s ${scaled(3072 * MIB)} large; echo end >> large`);
  const sum = await repo.sh("cksum large");
  const copy = box.dir("copy");

  await test.step("add", () => measured(repo, ["add", "large"], CEILING));
  await test.step("commit", () => measured(repo, ["commit", "-qm", "large"], CEILING));
  await test.step("push", () => measured(repo, ["push", "-q", url, "main"], CEILING));
  assertEquals(await remote.git("rev-parse", "main"), await repo.git("rev-parse", "main"));
  box.write({ repo: null });

  await test.step("clone", () => measured(copy, ["clone", "-q", url, "."], CEILING));
  assertEquals(await copy.sh("cksum large"), sum);
  copy.write({ large: null });
  await test.step("checkout", () => measured(copy, ["checkout", "--", "large"], CEILING));
  assertEquals(await copy.sh("cksum large"), sum);
});

Deno.test("a pack over 4 GiB is read, and written", async () => {
  using box = new Sandbox();
  // Stored without compression, so that zeros take their full size.
  const repo = await box.repo(`
    for i in 1 2 3; do echo $i > part$i; truncate -s ${scaled(1400 * MIB)} part$i; done
    seq 1000 > small; seq 1001 > smaller
    git -c pack.compression=0 -c core.bigFileThreshold=1 add .
    git commit -qm large; cksum part3 small > ../sums; rm part* small*`);
  const farthest = () =>
    repo.sh(`cat .git/objects/pack/*.idx | git show-index | sort -n | tail -1`).then(parseInt);
  assert(await farthest() > scaled(4096 * MIB));

  await repo.same("cat-file", "-p", "HEAD:smaller");
  await repo.same("ls-tree", "-l", "HEAD");
  await measured(repo, ["fsck"], MAINTENANCE_CEILING);
  await measured(repo, ["checkout", "--", "part3", "small"], CEILING);
  assertEquals(await repo.sh("cksum part3 small"), box.read("sums"));
  await measured(repo, ["gc"], MAINTENANCE_CEILING);
  // Large blobs now come last, and from 2 GiB on an offset needs the index's second table.
  assert(await farthest() > scaled(2048 * MIB));
  await repo.fsck();
});

Deno.test("60,000 files are checked out and added with 256 descriptors", async () => {
  using box = new Sandbox();
  const count = scaled(60_000);
  const repo = await box.repo();
  for (let i = 0; i < count; i++) repo.write({ [`${i % 600}/${i}`]: `${i}\n` });
  await measured(repo, ["add", "."], { descriptors: 256 });
  await repo.sh("git commit -qm full; git switch -q --orphan empty");
  await measured(repo, ["switch", "-q", "main"], { descriptors: 256 });
  assertEquals(await repo.sh("rm .git/index; git reset -q; git status -s"), "");
  assertEquals(Number(await repo.sh("git ls-files | wc -l")), count);
});
