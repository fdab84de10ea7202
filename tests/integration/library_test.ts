import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import * as gitsnap from "../../src/mod.ts";
import { PROJECT, Sandbox } from "../support/sandbox.ts";
import { GitServer } from "../support/server.ts";

const manyFiles = (text) =>
  Object.fromEntries(Array.from({ length: 1200 }, (_, i) => [`d${i % 9}/${i}`, text + i]));

function deno(box, ...args) {
  const inProject = box.withEnv({ NO_COLOR: "1", TMPDIR: box.path });
  inProject.path = PROJECT;
  return inProject.exec([Deno.execPath(), ...args]);
}

Deno.test("the library exports these names, which later releases must keep", () => {
  const names =
    `GitsnapError abortMerge abortPick abortRebase add addRemote applyStash catFile checkIgnore
    checkoutInto cherryPick clearStashes clone commit continueMerge continuePick continueRebase
    createBranch createTag deleteBranches deleteTags describe diff dropStash fetch fetchAll
    fetchLfs fsck gc get getConfig getRemote hashObject init installLfs isAncestor listBranches
    listLfsFiles listRemotes listStashes listTags log lsFiles lsRemote lsTree merge mergeBase
    move open popStash publish pull pullLfs push pushLfs pushStash rebase reflog remove
    removeRemote renameBranch renameConfigSection renameRemote reset restore revList revParse
    revert setConfig setRemoteUrl setUpstream show showRef showStash skipPick skipRebase snap
    status switchBranch toGitsnapError trackLfs update verifyTag
    editRebaseTodo previewCommit quitMerge quitPick quitRebase
    absorbSubmodules addSubmodule deinitSubmodules initSubmodules listSubmodules setSubmodule
    syncSubmodules updateSubmodules
    currentBranch readFile readTextFile resolveRevision writeBlob writeCommit writeRef writeTree
    applyPatch blame branchFromStash clean createStash diffPaths grep shortlog storeStash
    addWorktree listWorktrees lockWorktree moveWorktree pruneWorktrees removeWorktree unlockWorktree
    pruneRemote setRemoteBranches setRemoteHead showRemote
    countObjects diffTree forEachRef nameRev symbolicRef updateIndex writeRefs writeTreeFromIndex`;
  assertEquals(Object.keys(gitsnap).sort(), names.split(/\s+/).sort());
});

Deno.test("every export is documented", async () => {
  using box = new Sandbox();
  const { code, stderr } = await deno(box, "doc", "--lint", "src/mod.ts");
  assertEquals(code, 0, stderr);
});

Deno.test("the examples type-check and run", async () => {
  using box = new Sandbox();
  const { code, stdout, stderr } = await deno(
    box,
    "test",
    "-A",
    "--doc",
    "src/mod.ts",
    "docs/library.md",
  );
  assertEquals(code, 0, stdout + stderr);
  assertStringIncludes(stdout, "7 passed");
});

Deno.test("each main export is called in an example", () => {
  const main = `add cherryPick clone commit createBranch createTag currentBranch deleteBranches diff
    fetch get getConfig init listBranches listTags log lsRemote lsTree merge move open popStash
    publish pull push pushStash readFile readTextFile rebase remove reset resolveRevision restore
    revert setConfig show snap status switchBranch update writeBlob writeCommit writeRef writeTree`;
  const examples = Deno.readTextFileSync(`${PROJECT}/docs/library.md`).match(/```ts.*?```/gs);
  const called = new Set(examples.join().match(/(?<=\s|git\.)\w+(?=\()/g));
  assertEquals(main.split(/\s+/).filter((name) => !called.has(name)), []);
});

Deno.test("two repositories are used at once, each with its own hash and surroundings", async () => {
  using box = new Sandbox();
  await using server = new GitServer(box, { login: { password: "secret" } });
  await Promise.all(["sha1", "sha256"].map(async (objectFormat) => {
    const remote = await server.repo(`${objectFormat}.git`, {
      flags: `--object-format=${objectFormat}`,
    });
    const dir = box.dir(objectFormat).write(manyFiles(objectFormat)).withEnv({
      GIT_AUTHOR_NAME: objectFormat,
    });
    const phases = new Set();
    gitsnap.init(dir.path, { env: dir.env, objectFormat });
    using repo = gitsnap.open(dir.path, {
      env: dir.env,
      onProgress: ({ phase }) => phases.add(phase),
    });
    await gitsnap.add(repo);
    const { oid } = await gitsnap.commit(repo, { message: "Snapshot" });
    await gitsnap.push(repo, { remote: remote.url, username: "user", password: "secret" });
    assertEquals(await remote.git("log", "--format=%H %an"), `${oid} ${objectFormat}\n`);
    assert(phases.size > 0);
    await remote.fsck();
  }));
});

Deno.test("a cancelled add leaves nothing behind", async () => {
  using box = new Sandbox();
  const dir = (await box.repo()).write(manyFiles("x"));
  const before = await dir.sh("find .git -type f | sort");
  const controller = new AbortController();
  using repo = dir.open({ signal: controller.signal, onProgress: () => controller.abort() });
  assertEquals(
    (await assertRejects(() => gitsnap.add(repo), gitsnap.GitsnapError)).code,
    "aborted",
  );
  assertEquals(await dir.sh("find .git -type f | sort"), before);
});

Deno.test("a clone that waits for its server can be cancelled", async () => {
  using box = new Sandbox();
  const controller = new AbortController();
  const cancelMeanwhile = (request, next) => {
    if (request.method === "POST") controller.abort(new Error("a reason of the caller's"));
    return next();
  };
  await using server = new GitServer(box, { modes: [cancelMeanwhile] });
  const { url } = await server.repo("repo.git", {
    from: await box.repo("git commit -q --allow-empty -m one"),
  });
  const options = { cwd: box.path, env: box.env, directory: "copy", signal: controller.signal };
  assertEquals(
    (await assertRejects(() => gitsnap.clone(url, options), gitsnap.GitsnapError)).code,
    "aborted",
  );
  assert(!box.exists("copy"));
});

Deno.test("--json prints what the library returns", async () => {
  using box = new Sandbox();
  const dir = await box.repo("echo 1 > a; git add a; git commit -qm one; echo 2 > a; touch b");
  using repo = dir.open();
  const plain = (data) => JSON.parse(JSON.stringify(data));
  for (
    const [command, result] of [
      ["status", await gitsnap.status(repo)],
      ["diff", await Array.fromAsync(gitsnap.diff(repo))],
      ["log", await Array.fromAsync(gitsnap.log(repo))],
      ["branch", await gitsnap.listBranches(repo)],
      ["ls-files", await gitsnap.lsFiles(repo)],
      ["show-ref", await gitsnap.showRef(repo)],
    ]
  ) assertEquals(JSON.parse(await dir.gitsnap(command, "--json")), plain(result), command);
});
