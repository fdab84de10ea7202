import { assertEquals, assertStringIncludes } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

const SAMPLE = `# top comment
[core]
\tbare = false ; why
[A]
\tFlag
\tempty =
\tspaced =   a  "  b ; c"  d\\t\\\\ \\
   goes on # not this
\tsize = 2k
\tword = on
\thome = ~/x
[a "Sub.Section \\" q"] inline = 1
[old.Style]
\tmany = one
\tmany = two
; before the last
[last]
\tonly = 日本語`;

Deno.test("config reads as git does", async () => {
  using box = new Sandbox();
  const repo = (await box.repo()).write({ ".git/config": SAMPLE, "other": "[x]\ny = 1\n" });
  for (
    const line of [
      "-l",
      "-l -z --show-origin --show-scope",
      "-l --local --name-only",
      "-l --global --show-origin",
      "-l -f other --show-origin --show-scope",
      "-l -f absent #exit=128",
      "-f absent a.b #exit=1",
      "a.flag",
      "--bool a.flag",
      "--bool a.empty",
      "--type=int a.size",
      "--int a.word #exit=128",
      "--bool-or-int a.word",
      "--path a.home",
      "A.SPACED",
      "a.missing #exit=1",
      "--default 1k --int a.missing",
      "old.style.many",
      "--get old.style.many ^o",
      "--get-all old.style.many",
      "--get-all old.style.many !^o",
      "--get-all --fixed-value old.style.many o #exit=1",
      "--get-regexp ^A\\.[[:lower:]]+$",
      "--get-regexp -z many t",
      "--get-regexp nothing #exit=1",
      "--get-regexp ( #exit=6",
      "nodot #exit=1",
      "a.1b #exit=1",
      "--get --unset a.b #exit=129",
      "--global --local a.b #exit=129",
      "--get #exit=129",
    ]
  ) await repo.same("config", ...line.split(" "));
  await repo.dir("sub").same("config", "--show-origin", "a.size");
  await box.same("config", "-l");
  await box.same("config", "--local", "-l", "#exit=128");
  await box.same("config", "a.b", "c", "#exit=128");
});

Deno.test("config edit opens the file that git opens, also outside a repository", async () => {
  using box = new Sandbox();
  const GIT_EDITOR = `echo >${box.join("opened")}`;
  const repo = (await box.repo()).dir("below").withEnv({ GIT_EDITOR });
  const outside = box.withEnv({ GIT_EDITOR });
  for (const [dir, ...flags] of [[repo], [repo, "-f", "own"], [outside, "--global"]]) {
    await dir.git("config", "--edit", ...flags);
    const expected = box.read("opened");
    for (const form of ["-e", "edit"]) {
      await dir.write({ [dir === repo ? "../../opened" : "opened"]: "" }).gitsnap(
        "config",
        form,
        ...flags,
      );
      assertEquals(box.read("opened"), expected);
    }
  }
  await outside.same("config", "--edit", "#exit=128");
  assertEquals((await repo.tryGitsnap("config", "--edit", "a.b")).code, 129);
  assertEquals((await repo.withEnv({ GIT_EDITOR: "false" }).tryGitsnap("config", "-e")).code, 1);
});

Deno.test("config edits a file to the bytes that git leaves", async () => {
  using box = new Sandbox();
  for (
    const args of [
      ["core.bare", "true"],
      ["core.New", "x"],
      ["last.more", " padded # "],
      ['New.Sub " \\.Key', 'a\n[evil]\n\tb = "c"\\'],
      ["a.b\nc.d", "x"],
      ["nodot", "x"],
      ["old.style.many", "x"],
      ["old.style.many", "x", "^t"],
      ["old.style.many", "x", "none"],
      ["--add", "old.style.many", "x"],
      ["--replace-all", "old.style.many", "x"],
      ["--bool", "a.word", "yes"],
      ["--int", "a.size", "1m"],
      ["--int", "a.size", "many"],
      ["--unset", "a.spaced"],
      ["--unset", "a.missing"],
      ["--unset", "old.style.many"],
      ["--unset", "last.only"],
      ["--unset", "core.bare"],
      ["--unset-all", "old.style.many"],
      ["--remove-section", "last"],
      ["--remove-section", "missing"],
      ["--rename-section", "core", "new.sub name"],
    ]
  ) {
    box.write({ ours: SAMPLE, theirs: SAMPLE });
    const ours = await box.tryGitsnap("config", "-f", "ours", ...args);
    const git = await box.tryGit("config", "-f", "theirs", ...args);
    assertEquals([ours.code, box.read("ours")], [git.code, box.read("theirs")], args.join(" "));
  }
});

Deno.test("config subcommands do what the classic flags do", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  await repo.gitsnap("config", "set", "a.b", "one");
  await repo.gitsnap("config", "set", "--append", "a.b", "two");
  await repo.gitsnap("config", "set", "--value=^o", "a.b", "three");
  await repo.gitsnap("config", "set", "--global", "g.h", "i");
  await repo.gitsnap("config", "rename-section", "a", "c");
  assertEquals(await repo.git("config", "--get-all", "c.b"), "three\ntwo\n");
  assertEquals(await repo.gitsnap("config", "get", "--all", "c.b"), "three\ntwo\n");
  assertEquals(await repo.gitsnap("config", "list"), await repo.git("config", "-l"));
  assertEquals(JSON.parse(await repo.gitsnap("config", "get", "g.h", "--json")), [
    { key: "g.h", value: "i", scope: "global", file: box.join("home/.gitconfig") },
  ]);
  assertEquals((await repo.tryGitsnap("config", "unset", "c.b")).code, 5);
  await repo.gitsnap("config", "unset", "--all", "c.b");
  assertEquals((await repo.tryGit("config", "c.b")).code, 1);
});

Deno.test("config follows scopes, includes and the environment as git does", async () => {
  using box = new Sandbox();
  const conditions = [
    "gitdir:repo/",
    "gitdir:~/../repo/",
    "gitdir:REPO/",
    "gitdir/i:REPO/",
    `gitdir:${box.path}/repo/.git`,
    "onbranch:ma*",
    "onbranch:other",
    "hasconfig:remote.*.url:https://example.com/**",
    "unknown:x",
  ];
  box.write({
    "system": "[from]\nscope = system\n",
    "home/.config/git/config": "[from]\nscope = xdg\n[include]\npath = ~/nested\npath = absent\n",
    "home/nested": conditions.map((text, i) => `[includeIf "${text}"]\npath = ${i}\n`).join(""),
    ...Object.fromEntries(conditions.map((_, i) => [`home/${i}`, `[held]\nnumber = ${i}\n`])),
  });
  const repo = await box.repo(`git remote add origin https://example.com/a/b
    git config extensions.worktreeConfig true; git config --worktree from.scope worktree`);
  const dir = repo.withEnv({
    GIT_CONFIG_NOSYSTEM: undefined,
    GIT_CONFIG_SYSTEM: box.join("system"),
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "from.Scope",
    GIT_CONFIG_VALUE_0: "count",
    GIT_CONFIG_PARAMETERS: `'from.scope'='it'\\''s' 'from.old=style' 'from.flag'=`,
  });
  await dir.same("-c", "from.scope=a=b", "-c", "from.Bare", "config", "-l", "--show-scope");
  await dir.same("config", "-l", "--no-includes");
  await dir.same("config", "-l", "--worktree");
  await dir.same("config", "-l", "--includes", "-f", box.join("home/nested"));
  await dir.withEnv({ GIT_CONFIG_COUNT: "2" }).same("config", "-l", "#exit=128");
});

Deno.test("config takes files as editors save them, and names what it cannot read", async () => {
  using box = new Sandbox();
  box.write({ windows: `\ufeff${SAMPLE.replaceAll("\n", "\r\n")}`, clean: SAMPLE });
  const expected = await box.git("config", "-lf", "clean");
  assertEquals(await box.gitsnap("config", "-lf", "windows"), expected);
  await box.gitsnap("config", "-f", "windows", "last.next", "x");
  assertEquals(await box.git("config", "-lf", "windows"), `${expected}last.next=x\n`);

  box.write({ open: "[a]\nb = c\\" });
  await box.gitsnap("config", "-f", "open", "a.d", "e");
  assertEquals(await box.git("config", "-lf", "open"), "a.b=c\na.d=e\n");

  for (
    const [content, cause] of [
      [new Uint8Array([0x5b, 0, 0x61, 0]), "UTF-16"],
      ['[a]\nb = "c\n', "line 2"],
      ["[a]\nb = C:\\Users\n", "backslash"],
      ["[a]\rb = c\r", "CR alone"],
      ["[a]\n\u00a0b = c\n", "U+00A0"],
      ["[include]\npath = bad\n", "depth of config includes"],
    ]
  ) {
    const { code, stderr } = await box.write({ bad: content })
      .tryGitsnap("config", "--includes", "-lf", "bad");
    assertEquals(code, 128);
    assertStringIncludes(stderr, cause);
  }
});
