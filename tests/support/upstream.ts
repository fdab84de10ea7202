/** A repository with some of everything, to clone and fetch from. */
import { assertEquals } from "@std/assert";
import { contentsOf, walk } from "./files.ts";
import { noV2 } from "./hosts.ts";
import { Dir } from "./sandbox.ts";
import { GitServer } from "./server.ts";

/** Defines `c <name>` for a script: a commit, later than those before, that edits a long file. */
export const COMMIT = `c() {
  mkdir -p dir/sub; [ -e dir/long ] || seq 2000 > dir/long; echo $1 >> dir/long; echo $1 > dir/sub/$1
  git add .; GIT_COMMITTER_DATE="$((1700000000 + $(wc -c < dir/long))) +0000" git commit -qm $1
}\n`;

export function makeUpstream(box, flags = "") {
  return box.cachedRepo(
    `${COMMIT}
    echo '#!/bin/sh' > run; chmod +x run; ln -s run link
    c one; git tag light; c two; git tag -am v1 v1; git branch gone
    git switch -qc side; c aside; git tag -am side on-side
    git switch -q main; c three; c four
    git tag -am loose off-branch $(git commit-tree -m loose HEAD^{tree})
    git tag blob HEAD:run; git update-ref refs/pull/1/head side
    git config uploadpack.allowFilter true; git config uploadpack.allowAnySHA1InWant true`,
    { name: "upstream", flags },
  );
}

/** Serves the repositories of `box` where they are. */
export function serve(box, modes = []) {
  const server = new GitServer(box, { modes });
  server.root = box;
  return server;
}

/** The URL of `upstream` for each way to reach it. */
export const ROUTES = {
  v2: (server) => server.url("upstream"),
  v0(server) {
    server.options.modes.push(noV2);
    return server.url("upstream");
  },
  file: (server) => `file://${server.root.join("upstream")}`,
};

async function describeClone(dir: Dir) {
  const lines = (text) => text.split("\n");
  const [isBare, path] = lines(
    await dir.git("rev-parse", "--is-bare-repository", "--absolute-git-dir"),
  );
  const gitDir = new Dir(path, dir.env);
  const objects = await dir.git("rev-list", "--objects", "--all", "--missing=print");
  return {
    refs: await dir.git("for-each-ref", "--format=%(refname) %(objectname) %(symref)"),
    objects: lines(objects).map((line) => line.split(" ")[0]).sort(),
    status: isBare === "true" || await dir.git("status", "--porcelain"),
    heads: gitDir.read("HEAD") + contentsOf(gitDir, "FETCH_HEAD"),
    config: lines(await dir.git("config", "--local", "-l")).sort(),
    shallow: lines(contentsOf(gitDir, "shallow")).sort(),
    reflogs: lines(contentsOf(gitDir, "logs").replace(/\tfetch.*: /g, "\tfetch: ")).sort(),
    leftovers: [...walk(path)].map(([name]) => name).filter((it) => /(^|\/)tmp_|\.lock$/.test(it)),
  };
}

/** Checks `ours` with fsck, and compares it with `theirs` in all that a clone or fetch writes. */
export async function assertSameClone(ours: Dir, theirs: Dir) {
  const [actual, expected] = await Promise.all([
    describeClone(ours),
    describeClone(theirs),
    ours.fsck(),
  ]);
  assertEquals(actual, expected);
}
