/**
 * Reftable repositories for any git. `tests/fixtures/reftable/` has the tables that git 2.55 wrote
 * for `SCRIPT`. The installed git runs the same script with ref files, which gives the same objects
 * and an oracle. To write the fixtures again, run this file with a git of 2.45 or later on PATH.
 */
import { join } from "@std/path";
import { PROJECT, Sandbox } from "./sandbox.ts";

export const FIXTURES = join(PROJECT, "tests/fixtures/reftable");

/** Small blocks give a few hundred refs indexes of two levels. The newer tables have tombstones. */
const SCRIPT = String.raw`
  echo 1 > a; git add a; git commit -qm one; git tag -am first v1; git branch gone; git branch é
  seq -f 'create refs/tags/many/%03g HEAD' 300 | git update-ref --stdin
  git config reftable.blockSize 256
  for i in $(seq 20); do git update-ref -m "step $i" refs/heads/b$i HEAD; done
  git checkout -qb side; echo side > a; git commit -qam side; git checkout -q main
  git pack-refs --all; git config --unset reftable.blockSize
  echo 2 > a; GIT_COMMITTER_DATE='1700000200 +0545' git commit -qam two
  git branch -qD gone; git update-ref -d refs/tags/many/150; git reflog expire --expire=all b7
  git symbolic-ref refs/tags/alias refs/heads/side
  for i in 3 4 5; do echo $i > a; git stash -q; done; git stash drop -q stash@{1}
  git worktree add -q --detach linked side; echo linked > .git/info/exclude
  git -C linked update-ref refs/bisect/bad HEAD`;

const STACKS = { main: ".git", linked: ".git/worktrees/linked" };

/** The same repository twice: `files` for git, and `tables` for gitsnap. */
export async function reftableTwins(box, hash = "sha1") {
  const make = (name, then) =>
    box.cachedRepo(`mkdir .git/info\n${SCRIPT}`, {
      name,
      flags: `--object-format=${hash}`,
      then: `echo "gitdir: $PWD/${STACKS.linked}" > linked/.git
        echo "$PWD/linked/.git" > ${STACKS.linked}/gitdir\n${then}`,
    });
  const swaps = Object.entries(STACKS).map(([name, gitDir]) =>
    `(cd ${gitDir}; rm -rf refs logs packed-refs ORIG_HEAD AUTO_MERGE; mkdir refs; echo > refs/heads
      echo 'ref: refs/heads/.invalid' > HEAD; cp -r '${FIXTURES}/${hash}/${name}' reftable)`
  );
  const config = `git config core.repositoryFormatVersion 1
    git config extensions.refStorage reftable`;
  return {
    files: await make("files", ""),
    tables: await make("tables", [config, ...swaps].join("\n")),
  };
}

if (import.meta.main) {
  for (const hash of ["sha1", "sha256"]) {
    using box = new Sandbox();
    const flags = `--ref-format=reftable --object-format=${hash}`;
    const repo = await box.repo(`mkdir .git/info\n${SCRIPT}`, { flags });
    await repo.sh(`rm -rf '${FIXTURES}/${hash}'; mkdir -p '${FIXTURES}/${hash}'`);
    for (const [name, gitDir] of Object.entries(STACKS)) {
      await repo.sh(`cp -r ${gitDir}/reftable '${FIXTURES}/${hash}/${name}'`);
    }
  }
}
