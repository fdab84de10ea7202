/** A 2 GiB LFS object, on each way that it can take. This needs about 6 GiB of free disk. */
import { assertEquals } from "@std/assert";
import { httpBackend } from "../../scripts/lib/http_backend.ts";
import { serveStreaming } from "../../scripts/lib/streaming_server.ts";
import { LFS_ATTRIBUTES, lfsJson } from "../support/lfs.ts";
import { Sandbox } from "../support/sandbox.ts";
import { measured, scaled } from "./measure.ts";

const CEILING = { maxMebibytes: 300 };

Deno.test("a 2 GiB LFS file is added, pushed, published and cloned within 300 MiB", async (test) => {
  using box = new Sandbox();
  const stored = box.join("object");
  await using server = await serveStreaming(async (request) => {
    if (request.url.endsWith("/objects/batch")) {
      const { operation, objects } = await request.json();
      const actions = { [operation]: { href: `${server.origin}/object` } };
      return lfsJson({ objects: objects.map((object) => ({ ...object, actions })) });
    }
    if (!request.url.endsWith("/object")) return httpBackend(request, box.path, box.env);
    if (request.method === "GET") return new Response(Deno.openSync(stored).readable);
    await Deno.writeFile(stored, request.body);
    return new Response(null, { status: request.headers.has("content-length") ? 200 : 501 });
  });
  await box.repo("", { name: "remote.git", flags: "--bare" });
  const url = `${server.origin}/remote.git`;
  const repo = await box.repo(`truncate -s ${scaled(2 ** 31)} large.bin; echo end >> large.bin`);
  const sum = await repo.write({ ".gitattributes": LFS_ATTRIBUTES }).sh("cksum < large.bin");

  await test.step("add", () => measured(repo, ["add", "."], CEILING));
  await repo.gitsnap("commit", "-m", "large");
  await test.step("push", () => measured(repo, ["push", "-q", url, "main"], CEILING));
  assertEquals(await box.sh("cksum < object; rm -r object repo/.git"), sum);
  await test.step("publish", () => measured(repo, ["publish", ".", url, "-b", "site"], CEILING));
  await test.step("clone", () => measured(box, ["clone", "-q", "--lfs", url, "copy"], CEILING));
  assertEquals(await box.sh("cksum < copy/large.bin; rm -r copy"), sum);
  await test.step("get", () => measured(box, ["get", url, "large.bin", "-o", "got"], CEILING));
  assertEquals(await box.sh("cksum < got"), sum);
});
