/** Every command line that parses does what git's does, or is refused by name. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { hasOpposite } from "../../src/cli/flags.ts";
import { loadAllCommands } from "../../src/cli/registry.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";

const COMMANDS = await loadAllCommands();

const HISTORY = `
  seq 30 >a; seq 50 >b; echo 1 >pop; git add .; git commit -qm one; git tag -am v v1
  git switch -qc side; echo s >s; git add s; git commit -qm side; git tag light
  git switch -q main; git mv b c; sed -i 's/^9$/x/' a; git commit -qam two
  git merge -q side -m merge; git notes add -m note; git update-ref refs/remotes/o/main HEAD~
  echo 0 >>a; git stash -q; echo 1 >>a; rm pop; echo n >new; echo i >ignored
  mkdir .git/info; echo ignored >.git/info/exclude; git config a.b 1; git remote add o ../o`;

/** Settings that a negation has to beat. */
const CONTRARY_CONFIG = `log.decorate=full log.date=iso log.abbrevCommit=true log.mailmap=false
  core.abbrev=12 diff.renames=copies diff.context=1 status.showUntrackedFiles=no status.short=true
  status.branch=true status.showStash=true color.diff=never`
  .split(/\s+/).flatMap((setting) => ["-c", setting]);

const lines = (text) => text.trim().split("\n").map((line) => line.trim().split(" "));
const oppositeOf = (name) => name.startsWith("no-") ? `--${name.slice(3)}` : `--no-${name}`;

Deno.test("each of git's subcommands and short flags means the same here, or is refused", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  for (const { name, flags, usage, subcommands = {}, lackingSubcommands = [] } of COMMANDS) {
    const { stdout, stderr } = await repo.tryGit(name, "-h");
    const help = stdout + stderr;
    const named = [...help.matchAll(new RegExp(`git ${name} ([a-z][a-z-]+)`, "g"))];
    for (const [, word] of named) {
      assert(word in subcommands || lackingSubcommands.includes(word), `${name} ${word}`);
    }
    for (const word of Object.keys(subcommands)) {
      assert(word === "rm" || usage.some((form) => form.includes(word)), `${name} ${word}`);
    }
    for (const [, letter, long] of help.matchAll(/^ +-(\w), --(?:\[no-\])?([\w-]+)/gm)) {
      const [ours, flag] = Object.entries(flags).find(([, { short }]) => short === letter) ?? [];
      assert(!ours || [ours, ...flag.aliases ?? []].includes(long), `${name} -${letter}`);
    }
  }
});

Deno.test("a declaration names only flags that it has", () => {
  for (const { name, flags, subcommands = {}, sharedFlags = [] } of COMMANDS) {
    const named = [
      ...sharedFlags,
      ...Object.values(subcommands).flatMap(({ flags }) => flags),
      ...Object.values(flags).flatMap(({ excludes = [] }) => excludes),
    ];
    assertEquals(named.filter((flag) => !(flag in flags)), [], name);
  }
});

// Where config can stand in for a flag, `--no-x` must beat it: such a flag declares `negated`.
Deno.test("--no-x only forgets the value of flags for which that is right", () => {
  const forgetful = `author batch batch-check branch branches chmod committer contains create date
    deepen default depth diff-algorithm diff-filter dirty exclude file filter find-copies
    force-create force-with-lease from grep ignore-submodules ignored initial-branch into keep
    local-user mainline match max-count max-parents merged message min-parents object-format onto
    origin orphan password path pathspec-from-file points-at pretty push-option rebase ref-format remote
    remotes reedit-message reuse-message set-upstream-to since skip source stat strategy-option tag
    tags to track type unified until untracked-files username value
    exec fixup squash
    cname max-delete output remove tag-message count format refs
    jobs name recurse-submodules trailer include reason`.split(/\s+/);
  const undecided = COMMANDS.flatMap((command) =>
    Object.entries(command.flags).filter(([name, flag]) =>
      flag.value && name.length > 1 && hasOpposite(name, flag) && flag.negated === undefined &&
      !forgetful.includes(name)
    ).map(([name]) => `${command.name} --${name}`)
  );
  assertEquals(undecided, []);
});

Deno.test("every negation that git takes prints what git prints, whatever config says", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  const samples = lines(`
    status
    diff v1
    log --raw -3
    describe
    ls-files
    ls-tree HEAD
    show-ref
    rev-parse HEAD`);
  for (const [command, ...rest] of samples) {
    const { flags } = COMMANDS.find(({ name }) => name === command);
    for (const [name, flag] of Object.entries(flags)) {
      if (name.length === 1 || !hasOpposite(name, flag)) continue;
      const words = [...CONTRARY_CONFIG, command, ...rest.filter((word) => word[0] === "-")];
      words.push(oppositeOf(name), ...rest.filter((word) => word[0] !== "-"));
      const git = await repo.tryGit(...words);
      // Any flag may be taken back here, but only git's own opposites may have a meaning.
      if (git.code !== 0) assert(!name.startsWith("no-"), `${command} ${oppositeOf(name)}`);
      else {
        const { stdout } = await repo.tryGitsnap(...words);
        const message = `${command} ${oppositeOf(name)}`;
        assertEquals(stdout.replaceAll("gitsnap", "git"), git.stdout, message);
      }
    }
  }
});

Deno.test("rival flags, and flags that are given twice, are read as git reads them", async () => {
  using box = new Sandbox();
  const repo = await box.repo(HISTORY);
  for (
    const words of lines(`
      branch -a -r
      config --bool --no-type a.b
      branch -r -a
      -c tag.sort=-refname tag --no-sort
      status --porcelain=v2 -s
      log --oneline --merges --no-merges
      log --oneline --merges --min-parents=1
      log --oneline --reverse --reverse
      log --oneline --no-walk -2
      log --oneline -2 --no-walk
      log --oneline --notes
      log --no-abbrev-commit --oneline
      log --relative-date --date=short
      log --oneline --diff-merges=first-parent
      log --oneline --diff-merges=first-parent --stat
      log --oneline --cc --diff-merges=first-parent
      log --oneline -p --abbrev=9
      log --show-signature
      -c log.showSignature=true log
      diff -U5 -s -p
      diff -p --no-patch
      show-ref --abbrev=8 --hash=12
      show-ref --hash=12 --abbrev=8
      show-ref --abbrev=8 --hash
      show-ref -h main
      ls-remote -h .
      stash show --only-untracked -u
      reflog main --`)
  ) {
    const [ours, git] = [await repo.gitsnap(...words), await repo.git(...words)];
    assertEquals(ours, git, words.join(" "));
  }
});

Deno.test("subcommands and rival flags change what git's change", async () => {
  using box = new Sandbox();
  const original = await box.repo(HISTORY);
  const cases = lines(`
    stash save -u half done
    stash save -m unused pop
    stash -a -u
    stash -u --no-all
    stash -- pop
    add -A --ignore-removal .
    add --ignore-removal -A .
    add --no-ignore-removal
    add --ignore-removal -u
    checkout --no-detach a`);
  for (const [i, words] of cases.entries()) {
    const { ours } = await (await original.copy(`case-${i}`)).sameEffect(...words);
    assertEquals(ours.code, 0, words.join(" "));
  }
  const message = ["-c", "commit.cleanup=verbatim", "commit", "--no-cleanup", "-am", "x  "];
  // Newer git falls back on the setting here.
  if (gitIsBefore("2.40")) await original.sameEffect(...message);
});

Deno.test("words that would be misread or ignored are refused by name", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY}
    git cat-file commit HEAD | sed '/^committer/a gpgsig x' | git hash-object -wt commit --stdin >.git/refs/heads/signed`);
  const before = [await repo.state(), repo.read(".git/config")];
  for (
    const [named, ...words] of lines(`
      'pop' stash -q pop
      'save' stash -u save x
      create stash -u create
      export stash export --print
      'sve' stash -u sve x
      --index stash --index
      'get-url' remote --push get-url o
      'add' remote -- add x y
      repair worktree repair
      list reflog list
      expire reflog expire --all
      'show' reflog -1 show
      missing reflog exists
      --oneline reflog exists --oneline HEAD
      --all config edit --all
      'set' config --local set a.b 2
      --get config set --get a.b 2
      --regexp config unset --regexp a.b
      --show-origin config --show-origin a.b 2
      --value config set --append --value=1 a.b 2
      --value config --remove-section --value=2 a
      --int config --bool --int a.b
      --append config --append a.b
      --no-unset config --no-unset a.b 2
      --no-abort rebase --no-abort
      --unset-upstream branch -u side --unset-upstream
      --walk log --walk
      --prefix diff --prefix
      -C diff -C -C
      editor -c core.editor=false tag -e fresh
      --git-dir --git-dir= reset --hard
      --frob version --frob`)
  ) {
    const { code, stdout, stderr } = await repo.tryGitsnap(...words);
    assert(code !== 0 && stdout === "", words.join(" "));
    assertStringIncludes(stderr, named, words.join(" "));
  }
  assertEquals([await repo.state(), repo.read(".git/config")], before);
});
