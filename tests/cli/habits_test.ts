/** The flags that scripts pass by habit, and what is said of a name that gitsnap does not know. */
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { VERSION } from "../../src/base/version.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `
  echo 1 >a.txt; echo 1 >'*.txt'; mkdir d; echo 1 >d/B.txt; git add .; git commit -qm one
  git commit -q --allow-empty -m two; git replace --graft HEAD; echo 2 >a.txt
  git remote add origin .; git update-ref refs/remotes/origin/feature HEAD
  git config alias.vars '!env | grep -E "^GIT_(NO_REPL|OPTIONAL|[A-Z]*_PATHSPECS)" | sort'`;

const lines = (text) => text.trim().split("\n").map((line) => line.trim().split(" "));

Deno.test("the flags that scripts pass by habit do what git's do", async () => {
  using box = new Sandbox();
  const repo = (await box.cachedRepo(HISTORY)).withEnv({ LENGTH: "12" });
  for (
    const words of lines(`
      --no-replace-objects log --oneline
      --literal-pathspecs ls-files *.txt
      --literal-pathspecs --no-literal-pathspecs ls-files *.txt
      --noglob-pathspecs ls-files *.txt
      --glob-pathspecs ls-files *.txt
      --icase-pathspecs ls-files d/b.txt
      --config-env=core.abbrev=LENGTH log --oneline
      --config-env=core.abbrev=UNSET log #exit=128
      -p log --oneline
      diff --no-ext-diff --no-color --no-relative --no-textconv --no-renames
      -c diff.noprefix diff --src-prefix=old/ --submodule=short
      -c diff.mnemonicPrefix diff --dst-prefix=new/ --patch-with-stat
      show --no-prefix --dst-prefix=new/ --patch-with-raw
      diff --raw --abbrev=9
      branch -v --no-abbrev
      -c i18n.logOutputEncoding=UTF-16 log --encoding=UTF-8
      -c url./elsewhere.insteadOf=. ls-remote --get-url
      fetch --no-progress --no-recurse-submodules --no-tags . HEAD
      merge --progress HEAD
      checkout --progress --no-recurse-submodules -q main
      switch --no-progress -q main
      restore --progress d`)
  ) await repo.same(...words);

  for (const program of ["git", "gitsnap"]) {
    assertEquals(await repo.dir("d")[program]("diff", "--output", box.join(program)), "");
  }
  assertEquals(box.read("gitsnap"), box.read("git"));

  const inherited = ["--no-replace-objects", "--no-optional-locks", "--literal-pathspecs", "vars"];
  assertEquals(await repo.spawnGitsnap(inherited), await repo.tryGit(...inherited));

  const quiet = await repo.git("-c", "advice.statusHints=false", "status");
  assertEquals(await repo.gitsnap("--no-advice", "status"), quiet);

  Deno.utimeSync(repo.join("d/B.txt"), 1e9, 1e9);
  const index = Deno.readFileSync(repo.join(".git/index"));
  await repo.gitsnap("--no-optional-locks", "status");
  assertEquals(Deno.readFileSync(repo.join(".git/index")), index);
});

Deno.test("the flags of common aliases and prompts do what git's do", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: `git replace -d HEAD; git tag -am v v1; git tag light HEAD~; git commit -qam three
      git update-index --assume-unchanged a.txt; git clone -q . sub; git add sub 2>/dev/null
      git config -f .gitmodules submodule.s.path sub; git config submodule.s.ignore dirty
      echo 3 >sub/a.txt; git -C sub tag gone; echo 1 >new; : >empty; git add -N new empty`,
  });
  for (
    const words of lines(`
      describe --contains HEAD~ HEAD~2
      describe --contains --match=v* HEAD~2
      describe --contains --always
      describe --contains #exit=128
      ls-files -v --no-recurse-submodules
      branch --no-recurse-submodules
      diff --cached --raw --ita-visible-in-index
      diff --ita-visible-in-index
      diff --ita-visible-in-index --ita-invisible-in-index
      -c push.gpgSign push --no-signed . HEAD:refs/heads/pushed -q
      push --signed . HEAD:refs/heads/signed #exit=128
      -c pull.twohead=ours merge -s ort HEAD
      diff --ignore-submodules=none
      diff-files --ignore-submodules=none
      diff --cached --quiet --ignore-submodules`)
  ) await repo.same(...words);

  const clone = repo.dir("sub");
  await repo.git("tag", "new");
  await clone.gitsnap("fetch", "-n", "-j4", "--no-write-fetch-head", "--no-auto-gc");
  assertEquals(clone.exists(".git/FETCH_HEAD"), false);
  assertEquals(await clone.git("tag"), "gone\nlight\nv1\n");
  await clone.gitsnap("fetch", "-p", "-P");
  assertEquals(await clone.git("tag"), "light\nnew\nv1\n");
});

Deno.test("rev-parse tells tools where things are, as git does", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY, {
    then: `git worktree add -q ../linked; git init -q d/other; git init -q d/sub
      git -C d/sub commit -q --allow-empty -m one; git add d/sub 2>/dev/null`,
  });
  const paths = "hooks/x index objects/y HEAD logs/HEAD refs/heads/x refs/bisect/x info/exclude"
    .split(" ").flatMap((name) => ["--git-path", name]);
  const queries = [...paths, "--git-dir", "--git-common-dir", "--show-superproject-working-tree"];
  for (const place of [".", "d", "d/sub", "d/other", "../linked"]) {
    const formats = ["absolute", "relative"].flatMap((it) => [`--path-format=${it}`, ...queries]);
    await repo.same("-C", place, "rev-parse", ...queries, ...formats, "--show-toplevel");
  }
  await repo.same("-C", "d", "-c", "core.hooksPath=.husky", "rev-parse", ...paths);
  await repo.same("rev-parse", "--revs-only", "HEAD", "missing", "HEAD");
  await repo.same("ls-remote", "--tags", ".", "-l", "v1");
});

Deno.test("clone and init take settings and templates, and make a mirror a worktree", async () => {
  using box = new Sandbox();
  await box.cachedRepo(HISTORY);
  box.write({ "template/info/exclude": "from the template" });
  const results = [];
  for (const program of ["git", "gitsnap"]) {
    const settings = ["-c", "core.autocrlf", "--config", "a.b=1", "-c", "a.b=2=3"];
    await box[program]("clone", ...settings, "--template=template", "repo", `${program}-1`);
    await box[program]("clone", "--mirror", "--template=", "repo", `${program}-2/.git`);
    const [first, second] = [1, 2].map((number) => box.dir(`${program}-${number}`));
    await second[program]("init", "--template=");
    await second[program]("checkout", "origin/feature");
    results.push([
      [first.read("a.txt"), first.read(".git/info/exclude"), second.read("a.txt")],
      [await first.git("config", "--get-all", "a.b"), await second.git("config", "core.bare")],
    ]);
  }
  assertEquals(results[1], results[0]);
});

Deno.test("a program git-<name> on the PATH is a command, unless it is git's own", async () => {
  using box = new Sandbox();
  const script = '#!/bin/sh\necho "$1"; git config a.b; exit 3';
  await box.write({ "bin/git-mine": script, "bin/git-daemon": script }).sh("chmod +x bin/*");
  const dir = box.withEnv({ PATH: `${box.join("bin")}:${box.env.PATH}` });
  const line = ["-c", "a.b=c", "mine", "$(one) two"];
  assertEquals(await dir.spawnGitsnap(line), await dir.tryGit(...line));
  assertStringIncludes((await dir.tryGitsnap("daemon")).stderr, "not a gitsnap command");
});

Deno.test("the version has git's form only under git's name", async () => {
  using box = new Sandbox();
  assertEquals(await box.gitsnap("--version"), `gitsnap version ${VERSION}\n`);
  for (const word of ["--version", "version"]) {
    assertEquals(await box.gitsnap("--as-git", word), `git version 2.39.0 (gitsnap ${VERSION})\n`);
  }
});

Deno.test("a flag of git's that gitsnap lacks is told apart from a typo", async () => {
  using box = new Sandbox();
  for (
    const [expected, option, ...before] of lines(`
      lacking --dirstat diff
      lacking --dirstat=lines show
      lacking -L log
      lacking --no-thin push
      lacking --namespace=x
      typo --dirstat status
      typo --drstat diff
      typo -Y log
      typo --dirstat`)
  ) {
    const { code, stderr } = await box.tryGitsnap(...before, option);
    const name = option.split("=")[0];
    const message = expected === "typo"
      ? `unknown option '${name}'`
      : `git's option '${name}' is not supported`;
    assertEquals([code, stderr.split("\n")[0]], [129, `error: ${message}`]);
  }
  assertStringIncludes((await box.tryGitsnap("fast-export")).stderr, "one of git's");
  assertStringIncludes((await box.tryGitsnap("--as-git", "fast-export")).stderr, "its full path");
});

Deno.test("a mistyped branch gets a suggestion, and a path gets none", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(HISTORY);
  for (
    const [meant, ...words] of lines(`
      main checkout mian
      feature switch faeture
      main merge mian
      origin/feature rebase orign/feature
      main log HEAD..mian~2
      main push origin mian
      origin/feature branch -u origin/faeture
      - checkout -- mian
      - show HEAD:mian
      - switch elsewhere`)
  ) {
    const { code, stderr } = await repo.tryGitsnap(...words);
    assertMatch(`${code}`, /^(1|128)$/);
    assertEquals(/Did you mean '(.*)'/.exec(stderr)?.[1] ?? "-", meant, words.join(" "));
  }
});
