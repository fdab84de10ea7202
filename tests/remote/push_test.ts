/** Pushes to a path, each made once by git and once by gitsnap in twin worlds. */
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { push } from "../../src/ops/push.ts";
import { withoutRewordings } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";

const HELPERS = `
  edit() { echo "$1" >> "\${2:-file}"; git add -A; git commit -qm "$1"; }
  there() { git -C ../remote "$@"; }
  hook() { mkdir -p "$1/hooks"; printf '#!/bin/sh\\n%s\\n' "$3" > "$1/hooks/$2"; chmod +x "$1/hooks/$2"; }
  rival() { there update-ref refs/heads/main $(there commit-tree -p main -m rival 'main^{tree}'); }
`;

/** `main` and `old` are on the remote; `main` has moved on, and `topic` and the tags are new. */
async function makeWorld(box) {
  const world = box.dir("world");
  await world.sh(`${HELPERS}
    git init -q --template= --bare remote; git init -q --template= work; cd work
    git remote add origin ../remote
    edit one; git branch old; edit two; git push -qu origin main old
    git tag light; edit three; git tag -am v1 v1
    git switch -qc topic; edit four; git tag -am v2 v2; git switch -q main
  `);
  return world;
}

const STATE = `
  for side in remote work; do git -C $side for-each-ref; git -C $side config -l --local; done
  cat work/.git/logs/refs/remotes/origin/main remote/shallow remote/file log 2>/dev/null || :
  git -C remote fsck --strict 2>/dev/null
`;

const tableOf = ({ stderr }) =>
  withoutRewordings(stderr).split("\n").filter((l) => /^(To \S+$|Every| [ *+!=-] \S)/.test(l));

function comparePushes(title, cases) {
  Deno.test(title, async (test) => {
    using box = new Sandbox();
    const world = await makeWorld(box);
    for (const [number, [command, setUp = ""]] of cases.entries()) {
      await test.step(`push ${command}${setUp && `, after ${setUp}`}`, async () => {
        const [a, b] = [`git${number}`, `ours${number}`];
        await box.sh(
          `${HELPERS} cp -a ${world.path} ${a}; (cd ${a}/work; ${setUp || ":"}); cp -a ${a} ${b}`,
        );
        const args = ["push", ...command.split(" ").filter(Boolean)];
        const git = await box.dir(`${a}/work`).tryGit(...args);
        const ours = await box.dir(`${b}/work`).tryGitsnap(...args);
        const message = `git: ${git.stderr}\ngitsnap: ${ours.stderr}`;
        assertEquals([ours.code, ours.stdout], [git.code, git.stdout], message);
        assertEquals(tableOf(ours), tableOf(git));
        assertEquals(await box.dir(b).sh(STATE), await box.dir(a).sh(STATE));
      });
    }
  });
}

comparePushes("push chooses refs as git does", [
  [""],
  ["origin old"],
  ["--porcelain origin main old topic v1 main~1:refs/notes/x"],
  ["../remote", "git switch -q topic"],
  ["-u origin HEAD", "git switch -q topic"],
  ["-v --all"],
  ["--tags"],
  ["--follow-tags"],
  ["origin tag v2 topic:other v1:renamed"],
  ["origin :"],
  ["origin refs/heads/*:refs/heads/mine/* ^refs/heads/mine/old"],
  ["--porcelain origin --delete old"],
  ["origin :refs/heads/absent"],
  ["origin :absent"],
  ["--prune --all", "git branch -qD old"],
  ["--mirror", "git branch -qD old"],
  ["-n --porcelain origin main topic"],
  ["origin nothing"],
  ["origin topic", "git tag topic"],
  ["origin main:x topic:x"],
  ["origin main~1:new"],
  ["origin HEAD:main", "git switch -q --detach"],
  ["origin HEAD", "git switch -q --detach"],
  ["--all origin main"],
  ["--delete origin"],
]);

comparePushes("push follows config as git does", [
  ["", "git switch -q topic"],
  ["", "git switch -q --detach"],
  ["", "git remote remove origin"],
  ["", "git switch -q topic; git config push.autoSetupRemote true"],
  ["", "git config branch.main.merge refs/heads/old"],
  ["", "git config branch.main.merge refs/heads/old; git config push.default upstream"],
  ["origin main", "git config branch.main.merge refs/heads/old; git config push.default upstream"],
  ["", "git config push.default nothing"],
  ["origin topic", "git config remote.origin.push 'refs/heads/*:refs/heads/qa/*'"],
  ["", "git config remote.pushDefault .; git config push.followTags true"],
]);

comparePushes("push refuses and forces as git does", [
  ["", "rival"],
  ["--porcelain origin old:main topic"],
  ["--porcelain origin +old:main"],
  ["-q origin old:main topic"],
  ["--porcelain --atomic origin old:main topic"],
  ["origin HEAD:main", "git switch -q --orphan unrelated; edit other"],
  ["origin light", "git push -q origin old:refs/tags/light"],
  ["origin main:refs/x/tree", "git push -q origin main^{tree}:refs/x/tree"],
  ["--force-with-lease origin old:main"],
  ["--force-with-lease", "rival"],
  ["--force-with-lease -f", "rival"],
  ["--force-with-lease=main:old origin main"],
  ["--force-with-lease=topic: --force-with-lease=old: origin topic main:old"],
  ["--force-with-lease --force-if-includes", "rival; git fetch -q"],
]);

const UNBARE =
  "mkdir ../g; mv ../remote ../g/.git; mv ../g ../remote; there config core.bare false; " +
  "there reset -q --hard";
const INSTEAD = `${UNBARE}; there config receive.denyCurrentBranch updateInstead`;
const SHALLOW = "git rev-parse topic > .git/shallow";

comparePushes("a local repository receives as git's does", [
  ["--porcelain origin main topic", UNBARE],
  ["", INSTEAD],
  ["", `${INSTEAD}; echo mine > ../remote/file`],
  ["-f origin old:main", "there config receive.denyNonFastForwards true"],
  ["origin :old", "there config receive.denyDeletes true"],
  ["origin :main"],
  ["origin topic:old/below main"],
  ["--atomic origin topic:old/below main"],
  ["origin main^{tree}:refs/heads/tree main:refs/funny"],
  ["origin topic", "there config receive.hideRefs refs/heads/topic"],
  ["origin main topic", "touch ../remote/refs/heads/main.lock"],
  ["origin main topic", `hook ../remote update 'echo $* >> ../log; [ $1 = refs/heads/main ]'`],
  ["--atomic origin main topic", `hook ../remote update '[ $1 = refs/heads/main ]'`],
  ["", `hook ../remote pre-receive 'read a b c; git cat-file -p $b > ../log; exit 1'`],
  ["-o one origin main"],
  [
    "-o one -o two origin main topic",
    "there config receive.advertisePushOptions true; hook ../remote post-update 'echo $* >> ../log'; " +
    "hook ../remote post-receive '(cat; env | grep GIT_PUSH | sort) >> ../log'",
  ],
  ["origin main topic :old", "hook .git pre-push '(echo $*; cat) > ../log'"],
  ["", "hook .git pre-push 'exit 3'"],
  ["--no-verify", "hook .git pre-push 'exit 3'"],
  ["origin main topic", SHALLOW],
  ["origin topic", `${SHALLOW}; there config receive.shallowUpdate true`],
  ["origin topic", "git rev-parse main~1 > .git/shallow"],
]);

Deno.test("the library fails with the result, which tells a lost race from a refusal", async () => {
  using box = new Sandbox();
  const work = (await makeWorld(box)).dir("work");
  await work.sh(`${HELPERS}
    hook .git pre-push 'git -C ../remote update-ref refs/heads/main refs/heads/old'
    hook ../remote update 'echo no topics; [ $1 != refs/heads/topic ]'
  `);
  const notices = [];
  using repo = work.open({ onNotice: (notice) => notices.push(notice) });
  const error = await assertRejects(() => push(repo, { refspecs: ["main", "topic"] }));
  assertEquals(error.code, "rejected");
  assertEquals(
    error.data.destinations[0].refs.map(({ status, remoteMoved }) => [status, remoteMoved]),
    [["remoteRejected", true], ["remoteRejected", undefined]],
  );
  assert(notices.some(({ kind, text }) => kind === "remote" && text === "no topics"));
});

Deno.test("a repository with receive.fsckObjects keeps a malformed commit out", async () => {
  using box = new Sandbox();
  const world = await makeWorld(box);
  const bad = (await world.dir("work").sh(`${HELPERS} there config receive.fsckObjects true
    git cat-file commit main | sed '/^author/s/<.*>//' | git hash-object -t commit -w --stdin --literally
  `)).trim();
  const { code, stderr } = await world.dir("work").tryGitsnap("push", "origin", `${bad}:main`);
  assertEquals(code, 1);
  assertStringIncludes(stderr, "missingEmail");
  assertEquals((await world.dir("remote").tryGit("cat-file", "-e", bad)).code, 1);
  await world.dir("work").gitsnap("push");
});

Deno.test("what a push cannot do is refused by name", async () => {
  using box = new Sandbox();
  const work = (await makeWorld(box)).dir("work");
  await work.git("init", "-q", "--bare", "--object-format=sha256", "../other");
  for (
    const [words, args] of [
      ["sha256", ["push", "../other"]],
      ["push.gpgSign", ["-c", "push.gpgSign=true", "push"]],
      ["does not appear to be a git repository", ["push", "../nowhere"]],
    ]
  ) {
    const { code, stderr } = await work.tryGitsnap(...args);
    assertEquals(code, 128);
    assertStringIncludes(stderr, words);
  }
});

Deno.test("push -u says that the branch will rebase, as git does", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`
    git commit -q --allow-empty -m one; git config branch.autoSetupRebase remote
    git init -q --bare .git/there; git remote add origin .git/there
  `);
  const { ours, git } = await dir.sameEffect("push", "-u", "origin", "main");
  assertEquals(ours.stdout, git.stdout);
  assertEquals(await dir.git("config", "branch.main.rebase"), "true\n");
});
