import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { FILES, LfsServer, world } from "../support/lfs.ts";

Deno.test("LFS in a submodule gets the superproject's login, on that server only", async (test) => {
  const login = { password: "secret" };
  await using it = await world();
  const { box, server, repo } = it;
  await using other = new LfsServer(box, { login });
  other.hold(...Object.values(FILES));
  server.options.login = login;

  // The Git data of `far` is at home too, so that its LFS download is what goes to `other`.
  const far = await repo.copy("far");
  await far.sh(`git config -f .lfsconfig lfs.url ${other.url("far.git")}/info/lfs
    git add .lfsconfig; git commit -qm far`);
  await server.repo("far.git", { from: far });
  const top = box.dir("top");
  await box.sh(`git init -q top; cd top
    link() {
      git config -f .gitmodules submodule.$1.path $1; git config -f .gitmodules submodule.$1.url $2
      git update-index --add --cacheinfo 160000,$(git -C "$3" rev-parse HEAD),$1
    }
    link near ../repo.git '${repo.path}'; link far ../far.git '${far.path}'
    git add .gitmodules; git commit -qm top`);
  const { url } = await server.repo("top.git", { from: top });

  const ways = {
    token: [{ GITSNAP_TOKEN: "secret" }, url],
    flag: [{}, "--password=secret", url],
    url: [{}, server.urlWithLogin("top.git")],
  };
  for (const [name, [env, ...args]] of Object.entries(ways)) {
    await test.step(`clone --lfs --recursive, with a login by ${name}`, async () => {
      const { stderr } = await box.withEnv(env)
        .tryGitsnap("clone", "--lfs", "--recursive", ...args, name);
      assertStringIncludes(stderr, "in submodule 'far'");
      assertEquals(box.read(`${name}/near/a.bin`), FILES["a.bin"], stderr);
      assert(await box.dir(`${name}/near`).git("config", "--local", "filter.lfs.smudge"));
    });
  }

  await box.git("config", "--global", "filter.lfs.smudge", "cat");
  await test.step("a submodule that lives on another server", async () => {
    const added = await other.repo("open.git", { from: repo });
    other.options.login = undefined;
    other.options.fault = ({ url }) =>
      url.pathname.includes("/lfs/") ? new Response(null, { status: 401 }) : undefined;
    const clone = box.dir("token").withEnv({ GITSNAP_TOKEN: "secret" });
    await clone.sh(
      `git config -f .gitmodules submodule.far.url ${added.url}; git config submodule.far.url ${added.url}
      rm -rf far .git/modules/far; git update-index --cacheinfo 160000,$(git -C near rev-parse HEAD),far`,
    );
    await clone.tryGitsnap("submodule", "update", "--password=secret", "far");
    assert(other.requests.some(({ url }) => `${url}`.includes("open.git/info/lfs")));
  });

  await test.step("submodule add", async () => {
    await box.dir("flag").gitsnap("submodule", "add", "--password=secret", "../repo.git", "added");
    assertEquals(box.read("flag/added/a.bin"), FILES["a.bin"]);
  });

  assert(other.requests.some(({ url }) => `${url}`.includes("far.git/info/lfs")));
  assert(!other.requests.some(({ headers }) => headers.has("authorization")));
});
