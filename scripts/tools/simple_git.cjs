// simple-git parses git's output, so its results are checked as well as its effects.
const { deepStrictEqual: same, ok } = require("node:assert");
const { writeFileSync } = require("node:fs");
const process = require("node:process");
const { simpleGit } = require("simple-git");

async function main() {
  const totals = [];
  await simpleGit({ progress: ({ total }) => totals.push(total) }).clone(
    process.env.URL,
    "../copy",
  );
  ok(totals.at(-1) > 0);
  process.chdir("../copy");
  const git = simpleGit();
  const { installed, major } = await git.version();
  same([installed, major, await git.checkIsRepo()], [true, 2, true]);
  same(await simpleGit("..").checkIsRepo(), false);
  same((await git.getRemotes(true))[0].refs.push, process.env.URL);
  await git.addConfig("a.b", "c");
  same([(await git.getConfig("a.b")).value, (await git.listConfig()).all["a.b"]], ["c", "c"]);

  writeFileSync("new.txt", "one\ntwo\n");
  same((await git.status()).not_added, ["new.txt"]);
  const { branch, commit, summary } = await git.add(".").commit("Add a file");
  same([branch, commit, summary.insertions], ["main", await git.revparse("HEAD"), 2]);
  same([(await git.status()).ahead, (await git.log()).latest.message], [1, "Add a file"]);
  same((await git.diffSummary(["HEAD~"])).files.map(({ file }) => file), ["new.txt"]);
  same((await git.push("origin", "main")).update.head.remote, "refs/heads/main");

  await git.checkoutLocalBranch("topic");
  await git.mv("new.txt", "moved.txt");
  same((await git.status()).renamed, [{ from: "new.txt", to: "moved.txt" }]);
  await git.commit("Move it").checkout("main");
  same((await git.merge(["--no-ff", "topic"])).result, "success");
  same((await git.branchLocal()).all, ["main", "topic"]);
  ok((await git.deleteLocalBranch("topic")).success);

  writeFileSync("moved.txt", "changed\n");
  writeFileSync("junk", "");
  same((await git.stash().stashList()).total, 1);
  same((await git.clean("f")).files, ["junk"]);
  same([...(await git.grep("two")).paths], ["moved.txt"]);
  await git.addAnnotatedTag("v1", "One").push();
  same((await git.pushTags()).pushed.map(({ local }) => local), ["refs/tags/v1"]);

  const other = simpleGit("../project");
  same((await other.fetch()).updated.map(({ tracking }) => tracking), ["origin/main"]);
  same((await other.pull()).files, ["moved.txt"]);
  same((await other.tags()).all, ["v1"]);
}

main();
