/** Commands to cut off, and what must be true afterwards however that happened. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { GITSNAP, PROJECT, Sandbox } from "./sandbox.ts";

/** `other` has every kind of change, and `main` one of its own. `mine` is never committed. */
const history = (files) => `
  fill() { mkdir -p $1; for ((i = 0; i < ${files}; i++)); do echo $1 $2 $i > $1/$i; done; }
  seq 100 > both; echo 1 | tee gone to-dir mine; mkdir to-file; echo 1 > to-file/a; fill edited 1
  git add .; git commit -qm base; git tag -am base base; git checkout -qb other
  git rm -qr gone to-dir to-file; echo 2 > to-file; ln -s both link; fill to-dir 2; fill edited 2
  sed -i 1s/.*/theirs/ both; git add .; git commit -qm other; git checkout -q main
  sed -i 100s/.*/ours/ both; git commit -qam ours
  echo unsaved >> mine`;

const fetching = (refs) => `
  git clone -q --bare --template= . ../upstream; git remote add origin ../upstream
  git config remote.origin.followRemoteHEAD never
  git branch -qD other; git reflog expire --expire=now --all; git gc -q --prune=now
  git update-ref refs/remotes/origin/main base; git update-ref refs/remotes/origin/stale base
  seq -f 'create refs/heads/b%g other' ${refs} | git -C ../upstream update-ref --stdin`;

/** From 64 files or refs on gitsnap packs them, and from 1,000 files on it starts workers. */
export const SCENARIOS = {
  "add": { command: "add new edited", script: "fill new 3; fill edited 3" },
  "commit": { command: "commit -m new edited", script: "fill edited 3" },
  "checkout": { command: "checkout other" },
  "fetch": { command: "fetch --prune origin", script: fetching(2) },
  "merge": { command: "merge -m joined other" },
  "gc": { command: "gc --prune=now", script: "git repack -qd; git commit -qm more --allow-empty" },
  "clean": { command: "clean -fd", script: "fill new/deep 2; touch edited/new" },
  "remote prune": { command: "remote prune origin", script: fetching(2) },
  "fast-forward": { command: "merge other", script: "git reset -q --keep base" },
  "conflicted merge": {
    command: "merge other",
    script: "sed -i 1s/.*/ours/ both; git commit -qm clash both",
    exitCode: 1,
  },
  "autosquash": {
    command: "-c sequence.editor=: rebase -i --autosquash base",
    script: "git commit -qa --fixup HEAD",
  },
  "update-ref": { command: "update-ref -m move refs/heads/other base^0" },
  "symbolic-ref": { command: "symbolic-ref -m move HEAD refs/heads/other" },
  "update-index": {
    command: "update-index --add new/0 edited/0",
    script: "fill new 3; fill edited 3",
  },
  "apply": { command: "apply --cached .git/patch", script: "git diff main...other > .git/patch" },
  "add -p": { command: "add -p edited", script: "fill edited 3" },
  "commit -p": { command: "commit -p -m new edited", script: "fill edited 3" },
  "reset -p": { command: "reset -p", script: "fill edited 3; git add edited" },
  "restore -p": { command: "restore -p edited", script: "fill edited 3" },
  "checkout -p": { command: "checkout -p -- mine" },
  "stash create": { command: "stash create" },
  "stash store": { command: "stash store made", script: "git tag made $(git stash create)" },
  "bulk add": { command: "add new edited", script: "fill new 3; fill edited 3", files: 1000 },
  "bulk checkout": { command: "checkout other", files: 1000 },
  "bulk fetch": { command: "fetch --prune origin", script: fetching(70), files: 1000 },
  "bulk gc": { command: "gc --prune=now", files: 1000 },
};

/** The input of every command, for those that take `-p`. */
const YES = { input: "y\n".repeat(10) };

/** Runs gitsnap, which signals itself as `TRIPWIRE` says: see tripwire.ts. */
export function runWired(dir, TRIPWIRE, args) {
  const preload = ["--preload", join(PROJECT, "tests/support/tripwire.ts")];
  return dir.withEnv({ TRIPWIRE }).exec([...GITSNAP.toSpliced(2, 0, ...preload), ...args], YES);
}

/** Only a process of its own can be given answers. */
export function runAnswering(dir, args) {
  return args.includes("-p") ? dir.spawnGitsnap(args, YES) : dir.tryGitsnap(...args);
}

/** One scenario, with what git makes of it. Each trial runs in a fresh copy. */
export class Trials {
  static async prepare(box, name, place = ".") {
    const { command, script = "", files = 2, exitCode = 0 } = SCENARIOS[name];
    const start = await box.repo(`${history(files)}\n${script}`, { name: `${place}/repo` });
    const finished = await start.copy("finished");
    const args = command.split(" ");
    assertEquals((await finished.exec(["git", ...args], YES)).code, exitCode);
    return Object.assign(new Trials(), {
      start,
      args,
      exitCode,
      allowedRefs: [await refsOf(start), await refsOf(finished)],
      expected: await outcome(finished),
    });
  }

  async fresh() {
    await this.start.sh("rm -rf ../trial");
    return this.start.copy("trial");
  }

  /** How many changes to the disk the command makes when it is left alone. */
  async countSteps() {
    const dir = await this.fresh();
    await runWired(dir.withEnv({ TRIPWIRE_COUNT: dir.join("../count") }), "none:0", this.args);
    assertEquals(await outcome(dir), this.expected);
    return Number(dir.read("../count"));
  }

  /** Runs the command in a copy, with `signal` just before its change number `step`. */
  async signalAt(signal, step) {
    const dir = await this.fresh();
    return { dir, ...await runWired(dir, `${signal}:${step}`, this.args) };
  }

  /** The repository is sound, and doing what gitsnap's messages say leads to git's result. */
  async checkRecovery(dir, label) {
    try {
      await dir.fsck();
      const [before, after] = this.allowedRefs;
      const now = await refsOf(dir);
      for (const name of new Set([before, after, now].flatMap(Object.keys))) {
        assert([before[name], after[name]].includes(now[name]), `${name} is at ${now[name]}`);
      }
      await this.#rerun(dir);
      assertEquals(await outcome(dir), this.expected);
      await dir.fsck();
    } catch (cause) {
      throw new Error(`${this.args.join(" ")}, ${label}: ${cause.message}`, { cause });
    }
  }

  async #rerun(dir) {
    let result = await removingLocks(dir, this.args);
    const advice = /'gitsnap (merge --abort|rebase --abort|reset --merge)'/.exec(result.stderr)
      ?.[1];
    if (advice) {
      assertEquals((await removingLocks(dir, advice.split(" "))).code, 0);
      result = await removingLocks(dir, this.args);
    }
    // These two refuse to do their work twice. The caller compares the outcome all the same.
    const wasFinished = this.args[0] === "apply"
      ? result.stderr.includes("patch does not apply")
      : this.args[0] === "commit" && result.stdout.includes("no changes added");
    if (!wasFinished) assertEquals(result.code, this.exitCode, result.stderr);
  }
}

/** Runs gitsnap until it names no more stale locks. */
export async function removingLocks(dir, args) {
  while (true) {
    const result = await runAnswering(dir, args);
    const locks = [...result.stderr.matchAll(/unable to create '(.*?)': it already exists/g)];
    if (locks.length === 0) return result;
    for (const path of new Set(locks.map(([, path]) => path))) Deno.removeSync(path);
  }
}

async function refsOf(dir) {
  const lines = await dir.git("for-each-ref", "--format=%(refname) %(objectname)");
  return Object.fromEntries(lines.trim().split("\n").map((line) => line.split(" ")));
}

async function outcome(dir) {
  return await dir.state() + await dir.sh("cat .git/MERGE_HEAD .git/MERGE_MSG 2>/dev/null || true");
}

/** Locks and temporary files, in the git directory or among the user's files. */
export function leftovers(dir) {
  return dir.sh(
    "find . -name '*.lock' -o -name 'tmp_*' -o -name '*.gitsnap-draft' -o -name gc.pid",
  );
}

/** A failure to write is one plain message, and leaves nothing lying about. */
export async function checkWriteFailure(dir, { code, stderr }, cause) {
  assert(code !== 0);
  assertStringIncludes(stderr, cause);
  assert(!/\n\s+at |a bug in gitsnap/.test(stderr), stderr);
  assertEquals(await leftovers(dir), "");
}

/** A tmpfs inside a sandbox. Hold it with `await using`. */
export class SmallDisk {
  readonly name = "disk";

  static async mount(box) {
    const disk = Object.assign(new SmallDisk(), { box });
    await box.sh("mkdir disk; mount -t tmpfs -o size=4m tmpfs disk");
    return disk;
  }

  /** Runs `work` with all the space taken but `pages` of 4 KiB. */
  async whileFull(pages, work) {
    await this.box.sh(`cat /dev/zero > disk/filler || truncate -s -${pages * 4096} disk/filler`);
    return await work().finally(() => this.box.write({ "disk/filler": null }));
  }

  [Symbol.asyncDispose]() {
    return this.box.sh("umount -l disk");
  }
}

export async function canMount() {
  using box = new Sandbox();
  await using disk = await SmallDisk.mount(box).catch(() => undefined);
  return disk !== undefined;
}

/** The same numbers in [0, 1) for the same seed. */
export function seededRandom(seed) {
  seed = Math.imul(seed + 1, 0x9e3779b1);
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
