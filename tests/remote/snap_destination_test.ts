/** Snap sends the user's own commits and nothing else, and reports the remote as it is afterwards. */
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { snap } from "../../src/ops/snap.ts";
import * as hosts from "../support/hosts.ts";
import { Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const SAVE = `save() { echo $1 > $1; git add -A; git commit -qm $1; }\n`;

/**
 * main is `a b secret`, and `old` is at `a`. `side` and `topic` each add a commit to `b`, and
 * refs/pull/1/merge merges `topic` into main. `job` gives a checkout with these refs restored.
 */
async function setUp(box, server) {
  await box.git("config", "--global", "gitsnap.retryDelay", "1");
  const seed = await box.repo(`${SAVE} save a; git branch old; save b
    git switch -qc side; save s; git switch -qc topic main; save t; git switch -q main; save secret
    git switch -q --detach; git merge -q topic; git update-ref refs/pull/1/merge HEAD
    git switch -q main`);
  const remote = await server.repo("repo.git", { from: seed });
  let jobs = 0;
  const job = async (script) => {
    const dir = box.dir(`job-${jobs++}`);
    await dir.sh(`${SAVE} URL=${remote.url}; S() { git -C '${remote.path}' "$@"; }
      git -C '${seed.path}' push -q --mirror '${remote.path}'
      clone() { git clone -q --template= "$@" $URL .; }
      start() { git init -q --template=; git remote add origin $URL; }
      rival() { (git clone -q '${remote.path}' ../rival; cd ../rival; save $1; git push -q); rm -rf ../rival; }
      ${script}`);
    return dir;
  };
  return { remote, job };
}

async function run(dir, options = {}) {
  const warnings = [];
  using repo = dir.open({ onNotice: ({ text }) => warnings.push(text) });
  return { ...await snap(repo, { message: "mine", ...options }), warnings: warnings.join("\n") };
}

const lines = async (dir, ...args) => (await dir.git(...args)).split("\n").filter(Boolean);
const history = async (remote, ref) =>
  (await lines(remote, "log", "--reverse", "--format=%s", ref)).join(" ");
const id = async (dir, name) => (await dir.git("rev-parse", name)).trim();

const EDIT = "echo 1 > new";
const REWIND = "S update-ref refs/heads/main main~";
const PULL_REQUEST = "start; git fetch -q $DEPTH origin refs/pull/1/merge";

/** What the job does before its snap, the branch, and the history of that branch afterwards. */
const CASES = {
  "a rewound branch": [`clone $DEPTH; ${REWIND}; ${EDIT}`, "main", "a b mine"],
  "a rewind that was fetched": [
    `clone $DEPTH; ${REWIND}; git fetch -q; ${EDIT}`,
    "main",
    "a b mine",
  ],
  "a rewind, and nothing new": [`clone $DEPTH; ${REWIND}`, "main", "a b"],
  "a rewind that another branch missed": [
    `clone $DEPTH; S branch copy main; ${REWIND}; ${EDIT}`,
    "main",
    "a b mine",
  ],
  "a rewind, with only FETCH_HEAD to tell": [
    `start; git fetch -q $DEPTH $URL main; git checkout -q FETCH_HEAD; ${REWIND}; ${EDIT}`,
    "main",
    "a b mine",
  ],
  "a rewind, through another push URL": [
    `clone $DEPTH; git config remote.origin.pushurl "$(S rev-parse --absolute-git-dir)"; ${REWIND}; ${EDIT}`,
    "main",
    "a b mine",
  ],
  "a new branch from a rewound one": [`clone $DEPTH; ${REWIND}; ${EDIT}`, "fresh", "a b mine"],
  "a new branch from one that moved on": [
    `clone $DEPTH; rival r; ${EDIT}`,
    "fresh",
    "a b secret mine",
  ],
  "a new branch, and nothing new": ["clone $DEPTH", "fresh", "a b secret"],
  "a branch that is behind": ["clone $DEPTH", "old", "a b secret"],
  "a branch that has diverged": [`clone $DEPTH; ${EDIT}`, "side", "a b s mine"],
  "a branch that was merged and deleted": [
    `clone $DEPTH -b topic; S update-ref refs/heads/main refs/pull/1/merge; S branch -qD topic`,
    "topic",
    "a b t",
  ],
  "a test merge in FETCH_HEAD": [
    `${PULL_REQUEST}; git checkout -q FETCH_HEAD; ${EDIT}`,
    "topic",
    "a b t mine",
  ],
  "a test merge on a local branch": [
    `${PULL_REQUEST}:topic; git checkout -q topic; rm .git/FETCH_HEAD; ${EDIT}`,
    "topic",
    "a b t mine",
  ],
  "a test merge, for a new branch": [
    `${PULL_REQUEST}:refs/remotes/origin/pr/1/merge; git checkout -q FETCH_HEAD; ${EDIT}`,
    "fresh",
    "a b t mine",
  ],
};

for (const depth of ["", "--depth=1"]) {
  Deno.test(`snap sends what is due from a ${depth ? "depth-1" : "full"} clone`, async (t) => {
    using box = new Sandbox();
    await using server = new GitServer(box);
    const { remote, job } = await setUp(box, server);
    for (const [name, [script, branch, expected]] of Object.entries(CASES)) {
      await t.step(name, async () => {
        const { commit, commits, changed, previous } = await run(
          await job(`DEPTH=${depth}; ${script}`),
          { branch },
        );
        assertEquals(await history(remote, branch), expected);
        assertEquals([commit, changed], [await id(remote, branch), commit !== previous]);
        if (branch !== "old") assertEquals(commits, expected.endsWith("mine") ? [commit] : []);
      });
    }
  });
}

Deno.test("snap refuses where a dropped commit cannot be left out", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job } = await setUp(box, server);
  for (
    const script of [
      `clone --depth=1 -b topic; S branch -qD topic; S update-ref -d refs/pull/1/merge; ${EDIT}`,
      `clone -b topic; S branch -qD topic; git fetch -q --prune; ${EDIT}`,
      "clone; git merge -q origin/side; S branch -qD side",
    ]
  ) {
    const dir = await job(script);
    const before = await remote.git("for-each-ref");
    const { code, hint } = await assertRejects(() => run(dir));
    assertEquals([code, await remote.git("for-each-ref")], ["not_fast_forward", before]);
    assertStringIncludes(hint, "To send it too");
  }
});

Deno.test("snap with nothing new fills another repository, however that is named", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { job } = await setUp(box, server);
  const other = await server.repo("other.git");
  const behind = `git push -q '${other.path}' origin/old:refs/heads/main`;
  for (
    const [script, remote] of [
      [behind, other.url],
      [`${behind}; git config remote.origin.pushurl ${other.url}`],
      [`git remote set-url origin ${other.url}`],
    ]
  ) {
    const dir = await job(`git -C '${other.path}' update-ref -d refs/heads/main; clone; ${script}`);
    const { changed, commits, previous } = await run(dir, { remote });
    assertEquals([changed, await history(other, "main")], [true, "a b secret"]);
    assertEquals(
      commits,
      await lines(other, "rev-list", "--reverse", "main", ...previous ? [`^${previous}`] : []),
    );
  }
});

Deno.test("snap remembers what it sent to a bare URL, on a server without v2", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { modes: [hosts.noV2] });
  const remote = await server.repo();
  const dir = await box.repo(`${SAVE} save a; save secret`);
  await run(dir, { remote: remote.url });
  await remote.git("update-ref", "refs/heads/main", "main~");
  const { warnings } = await run(dir.write({ new: "" }), { remote: remote.url });
  assertEquals([await history(remote, "main"), dir.exists("secret")], ["a mine", false]);
  assertStringIncludes(warnings, "the remote has dropped it");
});

Deno.test("snap with nothing new needs no right to push, and reports the branch's tip", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job } = await setUp(box, server);
  const dir = await job("clone --depth=1; rival r");
  server.options.modes = [
    ({ service }, next) => service === "git-receive-pack" ? hosts.plain(403) : next(),
  ];
  const { commit, warnings } = await run(dir);
  assertEquals([commit, warnings], [await id(remote, "main"), ""]);
  assertStringIncludes((await run(dir, { branch: "side" })).warnings, "'side' lacks");
  server.options.modes = [() => hosts.plain(403)];
  assertStringIncludes((await run(dir)).warnings, "the remote was not checked");
  await assertRejects(() => run(dir, { branch: "fresh" }), Error, "access denied");
});

Deno.test("under push.followTags a tag goes with its commit, and only after the branch", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job } = await setUp(box, server);
  const tagged = "clone -c push.followTags=true; save x; git tag -am v1 v1";
  const conflicting = await job(`${tagged} HEAD~; rival new; echo other > new`);
  assertEquals([(await assertRejects(() => run(conflicting))).code, await remote.git("tag")], [
    "conflict",
    "",
  ]);

  const replayed = await job(`${tagged}; rival r; ${EDIT}`);
  const { tags, commits } = await run(replayed);
  assertEquals([tags, await id(remote, "v1^{}")], [["v1"], await id(remote, "main~")]);
  assertEquals(await id(replayed, "v1"), await id(remote, "v1"));
  assertEquals(commits, await lines(remote, "rev-list", "--reverse", "-2", "main"));

  const refused = await job(tagged);
  await remote.write({ "hooks/update": "#!/bin/sh\n[ $1 = refs/heads/main ]\n" }).sh(
    "chmod +x hooks/*",
  );
  const { changed, warnings } = await run(refused);
  assertEquals([changed, await remote.git("tag")], [true, ""]);
  assertStringIncludes(warnings, "the branch was pushed, but not refs/tags/v1");
});

Deno.test("snap lists what a hook staged, and takes a hook's undoing for nothing new", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { job } = await setUp(box, server);
  const hook = (text) =>
    `mkdir -p .git/hooks; printf '#!/bin/sh\\n${text}\\n' > .git/hooks/pre-commit; chmod +x .git/hooks/*`;
  const dir = await job(`clone; ${EDIT}; ${hook("touch made; git add made; git rm -q a")}`);
  const { added, deleted } = await run(dir);
  assertEquals([added, deleted], [["made", "new"], ["a"]]);
  await dir.sh(`echo 2 > b; ${hook("git checkout -q HEAD b")}`);
  const { changed, modified } = await run(dir);
  assertEquals([changed, modified], [false, []]);
});

Deno.test("snap does not undo another job's submodule bump, but records the user's", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job } = await setUp(box, server);
  const dir = await job(`clone; git init -q s; (cd s; save 1; save 2; git checkout -q HEAD~)
    git add s 2>/dev/null; git commit -qm s; git push -q
    git update-index --cacheinfo 160000,$(git -C s rev-parse main),s; git commit -qm bump
    git push -q $URL; git reset -q HEAD~; git commit -q --amend -C HEAD; git reflog expire --expire=all HEAD; ${EDIT}`);
  const submodule = dir.dir("s");
  assertStringIncludes((await run(dir)).warnings, "the submodule 's' has not followed");
  for (const paths of [undefined, ["s"]]) assertEquals((await run(dir, { paths })).changed, false);
  assertEquals(await id(remote, "main:s"), await id(submodule, "main"));
  for (const move of ["git checkout -q main; save 3", "git checkout -q main~"]) {
    await submodule.sh(SAVE + move);
    assertEquals((await run(dir)).modified, ["s"]);
    assertEquals(await id(remote, "main:s"), await id(submodule, "HEAD"));
  }
});

Deno.test("snap reports a push that landed, though its answer was lost and a rival built on it", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box);
  const { remote, job } = await setUp(box, server);
  const dir = await job(`clone --depth=1; ${EDIT}`);
  server.options.modes = [hosts.times(1, ({ isPush }) => isPush, async (_, next) => {
    await (await next()).bytes();
    await remote.sh("git update-ref refs/heads/main $(git commit-tree -p main -m r main^{tree})");
    return hosts.plain(502);
  })];
  const { changed, commits } = await run(dir);
  assertEquals([changed, commits], [true, [await id(remote, "main~")]]);
  assert((await history(remote, "main")).endsWith("secret mine r"));
});
