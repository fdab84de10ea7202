import { assertEquals } from "@std/assert";
import { assertRefused, CONFLICT, likeGit, TWO_BRANCHES } from "../support/checkout.ts";
import { gitIsBefore } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";

// From 2.50 on, git matches a pattern against other names even when a file has that very name.
const BRACKETED = gitIsBefore("2.50") ? "[s]ame" : ":(literal)[s]ame";
const DIRTY = "echo x | tee edited new; git add .; echo y | tee edited dir/a; rm same";

likeGit("restore and checkout put paths back", TWO_BRANCHES, [
  [DIRTY, "restore edited same", "restore --staged .", "checkout dir"],
  [DIRTY, "restore -s other .", "restore -SW -s other ."],
  [DIRTY, "checkout other -- dir swap file", "checkout --no-overlay other gone"],
  [
    DIRTY,
    "restore edited missing #exit=1",
    "restore -s nowhere edited #exit=128",
    "restore #exit=128",
    "checkout other new #exit=1",
  ],
  [
    `touch '[s]ame'; git add .; echo x | tee same '[s]ame'`,
    `commit -qm x ${BRACKETED}`,
    `restore ${BRACKETED}`,
  ],
  [
    CONFLICT,
    "restore . #exit=1",
    "checkout --theirs . #exit=1",
    "restore --theirs .",
    "checkout --ours edited",
  ],
  [CONFLICT, "checkout -f .", "checkout other edited"],
]);

likeGit("reset moves the branch, the index and the files by its mode", TWO_BRANCHES, [
  [DIRTY, "reset --soft other", "reset -q", "reset --hard ORIG_HEAD~"],
  [
    DIRTY,
    "reset edited",
    "reset other -- dir added",
    "reset --hard -- dir #exit=128",
    "reset nowhere #exit=128",
  ],
  ["echo x > same; echo x > dir/a; git add dir", "reset --keep other"],
  ["echo x > same; echo x > dir/a; git add dir", "reset --merge other"],
  ["echo x > edited", "reset --keep other #exit=128", "reset --merge other #exit=128"],
  [CONFLICT, "reset --soft #exit=128", "reset --merge"],
  [CONFLICT, "reset -q"],
  ["git checkout -q --orphan new", "reset same", "reset --hard"],
]);

Deno.test("checkout --into writes a commit from a bare repository, and nothing else", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${TWO_BRANCHES}
    git checkout -q other; echo 'same eol=crlf' > .gitattributes; git add .; git commit -qm three
    git clone -q . ../expected; rm -rf ../expected/.git; git clone -q --bare . ../bare.git`);
  const listing = "find . -printf '%y %m %p %l\\n' -type f -exec cksum {} + | sort";
  const bare = box.dir("bare.git");
  const before = await bare.sh(listing);
  await bare.gitsnap("checkout", "--into", "../new/site", "other");
  assertEquals(await box.dir("new/site").sh(listing), await box.dir("expected").sh(listing));
  assertEquals(await bare.sh(listing), before);

  await assertRefused(repo, "checkout --into dir main", "already_exists");
  await assertRefused(repo, "checkout --into out nowhere", "bad_revision");
});
