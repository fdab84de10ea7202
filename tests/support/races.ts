/** gitsnap and git at work in one repository, each trying again until it is told of success. */
import { assert, assertEquals } from "@std/assert";

/** Returns how often each had to try again. However they interleave, the end must be the same. */
export async function race(box, rounds) {
  const repo = await box.repo("git commit -q --allow-empty -m start");
  const retries = { git: 0, gitsnap: 0 };
  const attempts = {
    git: async (args) => (await repo.tryGit(...args)).code === 0,
    async gitsnap(args) {
      const { code, stdout } = await repo.tryGitsnap("--json", ...args);
      // Meeting the other is the only excuse.
      assert(code === 0 || /"code": ?"(locked|ref_moved)"/.test(stdout), `${args}: ${stdout}`);
      return code === 0;
    },
  };
  async function insist(who, ...args) {
    for (let tries = 0; !await attempts[who](args); tries++, retries[who]++) {
      assert(tries < 2000, `${who} ${args.join(" ")} never succeeds`);
      await new Promise((resume) => setTimeout(resume, 30 * Math.random()));
    }
  }

  const namesOf = (who) => Array.from({ length: rounds }, (_, i) => `${who}-${i}`);
  async function add(who) {
    for (const name of namesOf(who)) {
      repo.write({ [name]: name });
      await insist(who, "add", name);
    }
  }
  // `git commit` reads the index before it locks it, and so can undo anyone's `add` in between.
  const adding = Promise.all([add("git"), add("gitsnap")]);
  async function commit(who) {
    await adding;
    // Git reads its message back from COMMIT_EDITMSG, which any other commit overwrites meanwhile.
    // So the author tells the commits apart.
    for (const name of namesOf(who)) {
      await insist(
        who,
        "commit",
        "--allow-empty",
        "--allow-empty-message",
        "-m",
        name,
        `--author=${name} <a@example.com>`,
      );
    }
  }
  async function tag(who) {
    for (const name of namesOf(who)) {
      await insist(who, "tag", `brief/${name}`);
      await insist(who, "tag", "-am", name, `kept/${name}`);
      await insist(who, "tag", "-d", `brief/${name}`);
    }
  }
  let isBusy = true;
  async function tidy(who, ...args) {
    do {
      await attempts[who](args);
      await new Promise((resume) => setTimeout(resume, 200 * Math.random()));
    } while (isBusy);
  }

  const tidying = Promise.allSettled([
    tidy("git", "pack-refs", "--all"),
    tidy("git", "gc", "-q"),
    tidy("gitsnap", "gc"),
  ]);
  const work = await Promise.allSettled(["git", "gitsnap"].flatMap((it) => [commit(it), tag(it)]));
  isBusy = false;
  for (const { reason } of [...work, ...await tidying]) if (reason) throw reason;

  const names = [...namesOf("git"), ...namesOf("gitsnap")].sort();
  const lines = async (...args) => (await repo.git(...args)).trim().split("\n").sort();
  assertEquals(await lines("log", "--format=%an"), ["Test Author", ...names]);
  assertEquals(await lines("log", "--format=%s", "--author=gitsnap"), namesOf("gitsnap").sort());
  assertEquals(await lines("ls-tree", "--name-only", "HEAD"), names);
  assertEquals(await lines("tag"), names.map((name) => `kept/${name}`));
  assertEquals(await repo.git("status", "--porcelain"), "");
  assertEquals(await repo.sh("find .git -name '*.lock' -o -name gc.pid"), "");
  await repo.fsck();
  return retries;
}
