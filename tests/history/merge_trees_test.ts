import { assertEquals } from "@std/assert";
import { printMergeNotes } from "../../src/cli/merge/notes_text.ts";
import { CommitCache } from "../../src/history/walk/commit_cache.ts";
import { mergeCommits } from "../../src/history/merge/merge_commits.ts";
import { editTree } from "../../src/history/tree/edit.ts";
import { mergeSettings } from "../../src/ops/shared/merge/settings.ts";
import { MemoryObjects } from "../../src/store/objects/objects.ts";
import { Sandbox } from "../support/sandbox.ts";

const HELPERS = String.raw`
  file() { for path; do mkdir -p $(dirname $path); seq 20 | sed "s|^|$path |" > $path; done; }
  edit() { sed -i "$2s/.*/$3/" $1; }
  move() { mkdir -p $(dirname $2); mv $1 $2; }
  link() { git update-index --add --cacheinfo 160000,$(printf %040d $2),$1; mkdir -p $1; }
  save() { git add -A 2> /dev/null; git commit -q --allow-empty -m "$1"; }
`;

/** Branches `ours` and `theirs`, each one commit after a common base. */
function fork(box, base, ours, theirs) {
  return box.repo(`${HELPERS}
    ${base}; save base; git branch theirs; git switch -qc ours
    ${ours}; save ours; git switch -q theirs
    ${theirs}; save theirs; git switch -q ours
  `);
}

async function merge(dir, options = {}, wrap = (objects) => objects) {
  using repo = await dir.open();
  const graph = new CommitCache(wrap(new MemoryObjects(repo.hash, repo.objects)));
  const [ours, theirs] = ["ours", "theirs"].map((name) => repo.refs.oid(`refs/heads/${name}`));
  const labels = { ours: "ours", theirs: "theirs" };
  return await mergeCommits(graph, { ours, theirs }, {
    ...mergeSettings(repo),
    labels,
    ...options,
  });
}

/** The tree, the stages and the messages must be those of `git merge-tree`. */
async function assertMergesAsGit(dir, kinds) {
  const { tree, isClean, stages, notes } = await merge(dir);
  const lines = [tree, ...stages.map((s) => `${s.mode} ${s.oid} ${s.stage}\t${s.path}`), ""];
  printMergeNotes({ line: (text) => lines.push(text) }, notes);
  const git = await dir.tryGit("merge-tree", "--messages", "ours", "theirs");
  assertEquals(`${lines.join("\n")}\n`, git.stdout.replace(/^Recursive merging.*/ms, ""));
  assertEquals(isClean, git.code === 0);
  const found = new Set(notes.map(({ kind }) => kind).filter((kind) => kind !== "autoMerged"));
  assertEquals([...found].sort().join(" "), kinds);
}

/** The base, our change, their change, and the kinds of note that the case is there for. */
const CASES = {
  "separate edits": [
    "file a b c",
    "edit a 2 o; rm b; file d/n",
    "edit a 9 t; chmod +x a; rm b",
    "",
  ],
  "edits that touch": ["file a", "edit a 2 o; edit a 6 o", "edit a 3 t; edit a 6 t", "content"],
  "CRLF and no last newline": [
    String.raw`printf 'a\r\nb' > a`,
    String.raw`printf 'a\r\no' > a`,
    String.raw`printf 'a\r\nt' > a`,
    "content",
  ],
  "add/add": ["file a", "file n m", "file n m; edit n 5 t; chmod +x m", "addAdd"],
  "modify/delete": ["file a b", "edit a 1 o; rm b", "rm a; edit b 1 t", "modifyDelete"],
  "binary": ["file a", String.raw`printf '\0' >> a`, "edit a 1 t", "binary content"],
  "symlinks": ["ln -s a l", "ln -sfn o l", "ln -sfn t l", "content"],
  "file and symlink": ["file a", "edit a 1 o", "ln -sfn t a", "distinctTypes"],
  "symlink and submodule": ["file a", "ln -s o s", "link s 1", "distinctTypes"],
  "submodules": ["link s 1", "link s 2", "link s 3", "submodule submoduleFailed"],
  "file/directory": [
    "file a b",
    "file n n~ours; edit a 1 o",
    "file n/x; rm a; file a/x",
    "fileDirectory modifyDelete",
  ],
  "a directory that empties": ["file d/a", "rm -r d; file d", "rm -r d", ""],
  "rename and edit": ["file a b", "move a x/n; edit b 1 o", "edit a 1 t; mv b m; edit m 9 t", ""],
  "rename and conflict": ["file a", "mv a n; edit n 1 o", "edit a 1 t", "content"],
  "the same rename": ["file a", "mv a n; edit n 1 o", "mv a n; edit n 9 t", ""],
  "the same rename, and a conflict": [
    "file a",
    "mv a n; edit n 1 o",
    "mv a n; edit n 1 t",
    "content",
  ],
  "rename/rename": ["file a", "mv a n; edit n 1 o", "mv a m; edit m 1 t", "renameRename"],
  "rename/delete": [
    "file a b",
    "mv a n; mv b m; edit m 1 o",
    "rm a b",
    "modifyDelete renameDelete",
  ],
  "rename/add": ["file a", "mv a n; edit n 1 o", "edit a 1 t; file n", "addAdd renameCollision"],
  "two files to one name": ["file a b", "mv a n", "mv b n", "addAdd"],
  "empty files": ["touch a", "mv a n", "echo t > a", "modifyDelete"],
  "a common name": [
    "file a/f a/g a/h; cp -r a b; echo b | tee -a b/* > /dev/null",
    "mv a y; mv b x; edit x/f 1 o; edit y/f 1 o",
    "edit a/f 9 ta; edit b/f 9 tb",
    "",
  ],
  "directory rename": ["file d/a d/s/b c", "mv d e", "file d/n d/s/n; mv c d/c", "fileLocation"],
  "directory split": ["file d/a d/b", "move d/a x/a; move d/b y/b", "file d/n", "directorySplit"],
  "a taken location": ["file d/a", "mv d e", "file d/n e/n", "locationTaken"],
  "a shared location": ["file c/a d/b", "mv c e; mv d/b e", "file c/n d/n", "locationShared"],
  "a chain of directories": [
    "file a/x b/y",
    "mv a/x b; file b/m",
    "mv b c; file a/n",
    "directoryRenameSkipped fileLocation",
  ],
  "merge attributes": [
    String
      .raw`file u b w; printf 'u merge=union\nb -merge\nw conflict-marker-size=12\n' > .gitattributes`,
    "edit u 1 o; edit b 1 o; edit w 1 o",
    "edit u 1 t; edit b 9 t; edit w 1 t",
    "binary content",
  ],
};

for (const [name, [base, ours, theirs, kinds]] of Object.entries(CASES)) {
  Deno.test(`merges as git does: ${name}`, async () => {
    using box = new Sandbox();
    await assertMergesAsGit(await fork(box, base, ours, theirs), kinds);
  });
}

Deno.test("of a deleted file's equal successors, the first gets the other side's edits", async () => {
  using box = new Sandbox();
  const dir = await fork(box, "file c/f", "mkdir a b; cp c/f a/x; mv c/f b/y", "edit c/f 1 t");
  const { tree, isClean } = await merge(dir);
  const expected = await dir.sh(`${HELPERS} edit a/x 1 t; git add -A; git write-tree`);
  assertEquals([tree, isClean], [expected.trim(), true]);
});

Deno.test("merges follow git's settings", async () => {
  using box = new Sandbox();
  const dir = await fork(
    box,
    "file a d/b",
    String.raw`edit a 5 'same\no\nsame'; mv d e`,
    String.raw`edit a 5 'same\nt\nsame'; file d/n; edit d/b 1 t`,
  );
  for (
    const [setting, kinds] of [
      ["merge.conflictStyle diff3", "content fileLocation"],
      ["merge.conflictStyle zdiff3", "content fileLocation"],
      ["merge.directoryRenames true", "content pathUpdated"],
      ["merge.directoryRenames false", "content"],
    ]
  ) {
    await dir.sh(`git config ${setting}`);
    await assertMergesAsGit(dir, kinds);
  }
});

Deno.test("a favoured side wins conflicting lines, binaries and symlinks", async () => {
  using box = new Sandbox();
  const change = (who) => `edit a 5 ${who}; printf '\\0${who}' > b; ln -sfn ${who} l`;
  const dir = await fork(box, "file a b; ln -s a l", change("o"), `${change("t")}; edit a 15 t`);
  for (const favor of ["ours", "theirs"]) {
    const { tree, isClean } = await merge(dir, { favor });
    const git =
      `git merge -q --no-commit -X ${favor} theirs >&2; git write-tree; git merge --abort`;
    assertEquals([tree, isClean], [(await dir.sh(git)).trim(), true]);
  }
});

Deno.test("several merge bases are merged first, conflicts and all", async () => {
  using box = new Sandbox();
  const change = (who, line) => `edit a 5 ${who}; edit b ${line} ${who}; printf '\\0${who}' > c`;
  const dir = await fork(box, "file a b c", change("o", 1), change("t", 9));
  await dir.sh(`${HELPERS}
    git config merge.conflictStyle diff3
    git merge -q -X ours theirs; edit b 1 again; save again
    git switch -q theirs; git merge -q -X ours ours~2
  `);
  await assertMergesAsGit(dir, "binary content");
});

Deno.test("a checked-out submodule advances to the commit that holds the other", async () => {
  using box = new Sandbox();
  const advance = "git -C s commit -q --allow-empty -m next";
  const dir = await fork(box, `git init -q s; ${advance}`, advance, advance);
  await assertMergesAsGit(dir, "submoduleAdvanced");
});

Deno.test("a merge reads no directory that only one side changed", async () => {
  using box = new Sandbox();
  const dir = await fork(box, "file o/a t/a same/a a", "edit o/a 1 o", "edit t/a 1 t");
  const read = new Set();
  await merge(dir, {}, (objects) => {
    const readTree = objects.readTree.bind(objects);
    objects.readTree = (oid) => (oid !== objects.hash.emptyTree && read.add(oid), readTree(oid));
    return objects;
  });
  const tops = await dir.git("rev-parse", "main^{tree}", "ours^{tree}", "theirs^{tree}");
  assertEquals([...read], tops.trim().split("\n"));
});

Deno.test("editing a tree replaces what is in the way and drops empty directories", async () => {
  using box = new Sandbox();
  const dir = await box.repo(`${HELPERS} file a d/x e/f/y keep/z; save first`);
  using repo = await dir.open();
  const file = { mode: "100644", oid: (await dir.git("rev-parse", "HEAD:a")).trim() };
  const edits = [["a/n", file], ["d", file], ["e/f/y", undefined], ["keep/z/none", undefined]];
  const tree = await editTree(repo.objects, (await dir.git("write-tree")).trim(), edits);
  const git = "rm -r d e; mv a d; mkdir a; cp d a/n; git add -A; git write-tree";
  assertEquals(tree, (await dir.sh(git)).trim());
});
