/** Real git-lfs as the other client of the same server, and of the same repository. */
import { assert, assertEquals } from "@std/assert";
import { publish } from "../../src/mod.ts";
import { LFS_ATTRIBUTES, LfsServer, pointerFor, sha256, world } from "../support/lfs.ts";
import { makeAuthority, startProxy } from "../support/network.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const { success: hasGitLfs } = new Deno.Command("git", { args: ["lfs", "version"] }).outputSync();

Deno.test("gitsnap and git-lfs take turns", { ignore: !hasGitLfs }, async (test) => {
  using box = new Sandbox();
  await using server = new LfsServer(box, { login: { username: "u", password: "p" } });
  await server.repo();
  const url = server.urlWithLogin();
  const [ours, theirs] = [
    await box.repo("", { name: "ours" }),
    await box.repo("", { name: "theirs" }),
  ];
  const store = (dir) => dir.sh("cd .git/lfs/objects; find . -type f -exec cksum {} + | sort");
  const files = (dir) => dir.sh("git ls-files -z | xargs -0 cksum");

  await test.step("install and track write what git-lfs writes", async () => {
    await ours.gitsnap("lfs", "install", "--local");
    await theirs.git("lfs", "install", "--local");
    const filter = (dir) => dir.sh("git config --get-regexp ^filter | sort");
    assertEquals(await filter(ours), await filter(theirs));
    // Given several patterns at once, git-lfs writes them in a random order.
    for (const pattern of ["*.bin", "a b#.psd"]) {
      const track = ["lfs", "track", pattern];
      assertEquals(await ours.gitsnap(...track), await theirs.git(...track));
    }
    assertEquals(ours.read(".gitattributes"), theirs.read(".gitattributes"));
  });
  await test.step("both make the same commit and the same store", async () => {
    for (const dir of [ours, theirs]) {
      await dir.sh(`seq 400000 > big.bin; printf 'a\\r\\n' > 'a b#.psd'; : > empty.bin
        git lfs pointer --file big.bin | sed 's/$/\\r/' > pointer.bin; seq 5 > plain`);
    }
    await theirs.sh("git add -A; git commit -qm one");
    await ours.gitsnap("add", "-A");
    await ours.gitsnap("commit", "-qm", "one");
    assertEquals(await ours.git("rev-parse", "HEAD"), await theirs.git("rev-parse", "HEAD"));
    assertEquals(await store(ours), await store(theirs));
    await ours.same("lfs", "ls-files");
  });
  await test.step("git push uploads what gitsnap stored, and git-lfs takes over the hook", async () => {
    await ours.git("push", url, "main");
    assertEquals(server.objects.size, 2);
    await ours.git("lfs", "install", "--local");
  });
  await test.step("each downloads what the other has uploaded", async () => {
    await ours.write({ "ours.bin": "ours\n".repeat(300_000) }).gitsnap("add", "-A");
    await ours.gitsnap("commit", "-qm", "ours");
    await ours.gitsnap("push", url, "main");
    await theirs.sh(`git remote add origin ${url}; git pull -q origin main
      seq 9 > theirs.bin; git add -A; git commit -qm theirs; git push -q origin main`);
    await ours.gitsnap("pull", url, "main");
    assertEquals(await files(ours), await files(theirs));
    assertEquals(await store(ours), await store(theirs));
    await ours.sh("touch *.bin; git lfs fsck --objects");
    assertEquals(await ours.same("status", "--short"), "");
  });
});

Deno.test("a large upload trusts http.sslCAInfo and goes through the proxy", async () => {
  using box = new Sandbox();
  const { tls, file } = await makeAuthority(box);
  for (const options of [{ tls }, {}]) {
    await using server = new LfsServer(box, options);
    await using proxy = startProxy(server, { login: "me:p@ss" });
    const { url } = await server.repo();
    const settings = [
      `http.sslCAInfo=${file}`,
      `http.proxy=${proxy.origin.replace("//", "//me:p%40ss@")}`,
    ];
    const files = { ".gitattributes": LFS_ATTRIBUTES, "large.bin": "large\n".repeat(300_000) };
    await publish(files, url, { env: box.env, config: settings });
    assertEquals(server.objects.size, 1);
    // The upload has a connection of its own. Only the tunnels that `fetch` opens name an agent.
    const isUpload = (head) => head.startsWith("PUT ") || !/^user-agent:/im.test(head);
    assertEquals(proxy.heads.filter(isUpload).length, 1, proxy.heads.join());
  }
});

Deno.test("after 'lfs install' without git-lfs, git converts and uploads through gitsnap", async () => {
  await using it = await world();
  const { box, server, repo } = it;
  await repo.gitsnap("lfs", "install");
  await repo.sh("echo text > plain.bin; git add plain.bin; git rm -qf plain.bin");

  box.write({ "bin/gitsnap": `#!/bin/sh\nexec '${GITSNAP.join("' '")}' "$@"\n` });
  await box.sh("chmod +x bin/gitsnap");
  await repo.gitsnap("lfs", "install");
  // With these out of the index, git starts the filter for one file only.
  await repo.sh(`git rm -qr --cached -f a.bin art; rm -r a.bin art; echo git > g.bin
    touch -t 200001010000 g.bin; git add g.bin; git commit -qm git; git push -q`);
  assertEquals(await repo.git("show", "HEAD:g.bin"), pointerFor("git\n"));
  assert(server.objects.has(sha256("git\n")));
  await repo.sh("rm -r g.bin .git/lfs; git checkout g.bin");
  assertEquals(repo.read("g.bin"), "git\n");
});
