import { assertEquals, assertStringIncludes } from "@std/assert";
import { ciLogin } from "../../src/store/ci.ts";
import { Context } from "../../src/system/context.ts";
import { GITSNAP, Sandbox } from "../support/sandbox.ts";

const FIRST = "echo 1 > a; echo 1 > b; git add .; git commit -qm First; mkdir .git/hooks";

function install(repo, hooks, directory = ".git/hooks") {
  for (const [name, script] of Object.entries(hooks)) {
    repo.write({ [`${directory}/${name}`]: `${script}\n` });
    Deno.chmodSync(repo.join(directory, name), 0o755);
  }
}

Deno.test("hooks see what git shows them, and can change the commit", async () => {
  using box = new Sandbox();
  const repo = await box.repo(FIRST);
  const report = `echo "\${0##*/} \${1##*/} $2 $3 $GIT_EDITOR $(git config a.b)"`;
  install(repo, {
    "pre-commit": `${report}; git diff --cached --name-only >&2; echo "$GIT_AUTHOR_DATE"
      echo line >> generated; git add generated`,
    "prepare-commit-msg": `#!/bin/sh\n${report}; echo Prepared >> "$1"`,
    "commit-msg": `${report}; echo Checked >> "$1"`,
    "post-commit": `${report}; git rev-parse HEAD; exit 1`,
    "post-rewrite": `echo "$1"; cat`,
  });
  for (const args of [["-mx"], ["-amx"], ["-mx", "b"], ["-namx"], ["--amend", "--no-edit"]]) {
    await repo.sh("echo more | tee -a a >> b; git add a");
    const { ours, git } = await repo.sameEffect("-c", "a.b=it's", "commit", "-q", ...args);
    assertEquals(ours.stderr, git.stderr);
  }
});

Deno.test("a hook that declines leaves everything as it was", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}; echo 2 > a; git config core.hooksPath own`);
  for (const name of ["commit-msg", "prepare-commit-msg", "pre-commit"]) {
    install(repo, { [name]: `printf 'no from ${name}'; exit 3` }, "own");
    const { ours } = await repo.sameEffect("commit", "-amx", "#exit=1");
    assertEquals(ours.code, 1);
    assertStringIncludes(ours.stderr, `no from ${name}\n`);
  }
  await repo.sh("chmod -x own/*");
  assertStringIncludes((await repo.sameEffect("commit", "-amx")).ours.stderr, "not executable");
});

Deno.test({
  name: "hooks of someone else's repository run only when safe.directory allows",
  ignore: Deno.uid() !== 0,
  async fn() {
    using box = new Sandbox();
    const repo = await box.repo(FIRST);
    install(repo, { "post-commit": "touch ../ran" });
    await repo.sh("chown -R 12345 .");
    const { stderr } = await repo.tryGitsnap("commit", "--allow-empty", "-mx");
    assertEquals([box.exists("ran"), stderr.includes("safe.directory")], [false, true]);
    await box.git("config", "--global", "safe.directory", repo.path);
    await repo.gitsnap("commit", "--allow-empty", "-mx");
    assertEquals(box.exists("ran"), true);
  },
});

Deno.test("a job's token goes only to the job's own server", () => {
  const server = "https://git.example.com";
  for (
    const [username, env] of Object.entries({
      "x-access-token": { GITHUB_ACTIONS: "true", GITHUB_SERVER_URL: server, GITHUB_TOKEN: "t" },
      "gitlab-ci-token": { GITLAB_CI: "true", CI_SERVER_URL: server, CI_JOB_TOKEN: "t" },
    })
  ) {
    const context = new Context({ env });
    assertEquals(ciLogin(context, `${server}/a/b.git`), { username, password: "t" });
    for (const url of ["http://git.example.com/a", `${server}:8443/a`, `${server}.example.org/a`]) {
      assertEquals(ciLogin(context, url), undefined);
    }
  }
});

Deno.test("without a hook, a commit needs no permission to run programs", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${FIRST}; echo 2 > a; touch .git/hooks/pre-commit.sample`);
  const limited = GITSNAP.map((word) => word === "-A" ? "-RWE" : word);
  const { code, stderr } = await repo.exec([...limited, "commit", "-amx"]);
  assertEquals([code, stderr], [0, ""]);
});
