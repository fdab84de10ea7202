/** A superproject with nested submodules, and a way to compare what git and gitsnap make of it. */
import { assertEquals } from "@std/assert";
import { assertGitExit, parseCase } from "./exit_code.ts";
import { type Dir, Sandbox } from "./sandbox.ts";

/**
 * Bare repositories in `up/`. `top` has `lib/s`, which has `n`; and `t`, whose commit lies before a
 * tag. Its branch `old` has older commits of `lib/s` and `n`, `none` has no submodule, and
 * `vendored` has plain files at `lib/s`.
 */
const UPSTREAM = `
  git config --global protocol.file.allow always
  start() { git init -q --template= $1; cd $1; echo '*.o' > .gitignore; save 1; }
  save() { echo $1 > f; git add .; git commit -qm $1; }
  link() {
    git config -f .gitmodules submodule.$1.path $1; git config -f .gitmodules submodule.$1.url ../$2.git
    mkdir -p $1; git update-index --add --cacheinfo 160000,$(git -C ../$2 rev-parse $3),$1
  }
  (start n; save 2)
  (start t; save 2; git tag v1)
  (start s; link n n HEAD~; save 2; git tag -am v1 v1; link n n HEAD; save 3)
  (start top; git branch none; git switch -qc vendored; mkdir -p lib/s; echo v > lib/s/f; save v
   git switch -q main; link lib/s s HEAD~; link t t HEAD~; save 2; git branch old; link lib/s s HEAD; save 3)
  for it in n t s top; do git clone -q --bare --template= $it up/$it.git; done
`;

/** Hold it with `using`. */
export async function makeUpstream() {
  const box = new Sandbox();
  await box.sh(UPSTREAM);
  return box;
}

/** Every file, and of each repository its config, HEAD, refs and index. `dir`'s own path is hidden. */
export async function layout(dir) {
  const text = await dir.sh(`
    find . -name .git -type d -prune -o -type f -print | sort | xargs -r grep -H ''
    find . -name .git -prune -o -type d -print | sort
    for head in $(find . -name HEAD -not -path '*/logs/*' -not -path '*/refs/*' | sort); do
      it=$(dirname $head); echo "== $it"; cat $head; git config -f $it/config -l | sort
      git --git-dir=$it --work-tree=. show-ref --head | grep -v origin/HEAD || :
      git --git-dir=$it --work-tree=. ls-files -s
    done`);
  return text.replaceAll(dir.path, "<here>");
}

/** Two sibling directories. Git works in one and gitsnap in the other, and they must stay alike. */
export class Twins {
  constructor(public git: Dir, public ours: Dir) {}

  static async clone(box, ...flags) {
    const [theirs, ours] = [crypto.randomUUID(), crypto.randomUUID()];
    await box.git("clone", "-q", ...flags, "up/top.git", theirs);
    return new Twins(box.dir(theirs), await box.dir(theirs).copy(ours));
  }

  async sh(script) {
    await this.git.sh(script);
    await this.ours.sh(script);
  }

  /** Compares the exit code and, for `submodule`, the output. */
  async run(line, { from = "." } = {}) {
    const { args, code } = parseCase(line.split(" "));
    const git = await this.git.dir(from).tryGit(...args);
    const ours = await this.ours.dir(from).tryGitsnap(...args);
    assertGitExit({ args, code }, git);
    assertEquals(ours.code, git.code, `${line}\n${ours.stderr}`);
    if (args[0] === "submodule") assertEquals(ours.stdout, git.stdout, line);
    return ours;
  }

  /** As `run`, and compares the layout too. */
  async step(line, options = {}) {
    const result = await this.run(line, options);
    assertEquals(await layout(this.ours), await layout(this.git), line);
    return result;
  }
}
