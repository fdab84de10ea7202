/** In the checkouts that CI runners hand over, add, commit and push need no further set-up. */
import { assert, assertEquals } from "@std/assert";
import { basicOnly, oneAuthorization } from "../support/hosts.ts";
import { makeAuthority } from "../support/network.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const TOKEN = "job-token-1234";
const HEADER = `AUTHORIZATION: basic ${btoa(`x-access-token:${TOKEN}`)}`;
const ON_BRANCH = "git checkout -q -B main origin/main";
const DETACHED = "git checkout -q --detach origin/main";
const V4 = `git config "http.$SERVER/.extraheader" '${HEADER}'`;
const V6 = `git config -f "$HOME/login.config" "http.$SERVER/.extraheader" '${HEADER}'
  git config "includeIf.gitdir:$PWD/.git.path" "$HOME/login.config"`;

const GITHUB = {
  username: "x-access-token",
  bot: "github-actions[bot]",
  env: ({ origin }) => ({ GITHUB_ACTIONS: "true", GITHUB_SERVER_URL: origin }),
};
const GITLAB = {
  username: "gitlab-ci-token",
  bot: "GitLab CI",
  hasOwnAuthority: true,
  env: ({ origin }, authority) => ({
    GITLAB_CI: "true",
    CI_SERVER_URL: origin,
    CI_SERVER_TLS_CA_FILE: authority.file,
  }),
};

/** `login` runs before the fetch, and `checkout` after it. */
const CHECKOUTS = {
  "actions/checkout v4 and v5": { ...GITHUB, login: V4, checkout: ON_BRANCH },
  "actions/checkout v6": { ...GITHUB, login: V6, checkout: ON_BRANCH },
  "actions/checkout of a pull request": { ...GITHUB, login: V4, checkout: DETACHED },
  "actions/checkout owned by another user": {
    ...GITHUB,
    login: V6,
    checkout: `${ON_BRANCH}; chown -R 12345 .`,
    ignore: Deno.uid() !== 0,
  },
  "actions/checkout, sparse": {
    ...GITHUB,
    login: V4,
    flags: "--filter=blob:none",
    checkout: `git sparse-checkout set site; ${ON_BRANCH}; test ! -e other`,
  },
  "actions/checkout without its login, with GITHUB_TOKEN": {
    ...GITHUB,
    login: V4,
    checkout: `${ON_BRANCH}; git config --unset "http.$SERVER/.extraheader"`,
    secrets: { GITHUB_TOKEN: TOKEN },
  },
  "GitLab Runner with insteadOf": {
    ...GITLAB,
    login: `
      git config -f "$HOME/runner.conf" "url.\${SERVER/\\/\\////gitlab-ci-token:${TOKEN}@}.insteadOf" $SERVER
      git config include.path "$HOME/runner.conf"`,
    checkout: DETACHED,
  },
  "GitLab Runner with a helper in GIT_CONFIG_GLOBAL": {
    ...GITLAB,
    login: `git config --global "credential.$SERVER.username" gitlab-ci-token
      git config --global "credential.$SERVER.helper" \
        '!f(){ if [ "$1" = "get" ] ; then echo "password=\${CI_JOB_TOKEN}" ; fi ; } ; f'`,
    checkout: DETACHED,
    // Without the server's URL, only the helper can supply the token.
    secrets: { CI_JOB_TOKEN: TOKEN, CI_SERVER_URL: undefined },
    hasOwnGlobalConfig: true,
  },
  "GitLab Runner with only its token": {
    ...GITLAB,
    login: `git config http.extraHeader 'Authorization: Basic ${btoa(`gitlab-ci-token:${TOKEN}`)}'`,
    checkout: `${DETACHED}; git config --unset http.extraHeader`,
    secrets: { CI_JOB_TOKEN: TOKEN },
  },
};

for (const [name, runner] of Object.entries(CHECKOUTS)) {
  Deno.test(name, { ignore: runner.ignore ?? false }, async () => {
    using box = new Sandbox();
    const authority = runner.hasOwnAuthority ? await makeAuthority(box) : undefined;
    const modes = [oneAuthorization, basicOnly(runner.username, TOKEN)];
    await using server = new GitServer(box, { modes, tls: authority?.tls });
    const source = await box.repo(`mkdir site other
      for n in 1 2; do echo $n | tee site/page > other/file$n; git add .; git commit -qm $n; done`);
    const bare = await server.repo("owner/project", { from: source });
    const job = box.dir("job").withEnv({
      ...Object.fromEntries(
        Object.keys(box.env).filter((key) => /AUTHOR|COMMITTER/.test(key)).map((key) => [key]),
      ),
      ...runner.env(server, authority),
      ...runner.secrets,
      GIT_CONFIG_GLOBAL: runner.hasOwnGlobalConfig && box.join("job.config"),
    });
    await job.withEnv({ SERVER: server.origin, GIT_SSL_CAINFO: authority?.file }).sh(`
      git init -q --template=; git remote add origin ${bare.url}
      ${runner.login}
      git fetch -q --no-tags --depth=1 ${runner.flags ?? ""} origin
      ${runner.checkout}`);

    job.write({ "site/page": "built\n", "site/new": "new\n" });
    const target = runner.checkout.includes(DETACHED) ? ["origin", "HEAD:main"] : [];
    for (const args of [["add", "-A"], ["commit", "-m", "Build"], ["push", ...target]]) {
      const { code, stdout, stderr } = await job.tryGitsnap(...args);
      assertEquals(code, 0, stderr);
      assert(!(stdout + stderr).includes(TOKEN));
    }
    assertEquals(
      await bare.git("show", "--name-status", "--format=%an: %s", "main"),
      `${runner.bot}: Build\n\nA\tsite/new\nM\tsite/page\n`,
    );
    await bare.fsck();
    assertEquals((await job.exec(["grep", "-rl", TOKEN, ".git"])).stdout, "");
  });
}
