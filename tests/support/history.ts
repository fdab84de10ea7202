/** Histories for the commands that read them, and a short way to compare many command lines. */
import { QUOTE } from "./platform.ts";

/** Every line must give git's output and exit code. Words are parted by spaces, or in '…'. */
export async function sameForEach(repo, lines) {
  for (const line of lines.trim().split(/\s*\n\s*/)) {
    const words = line.match(/(?:'[^']*'|[^ '])+/g).map((word) => word.replaceAll("'", ""));
    await repo.same(...words);
  }
}

/** The same repository three ways: `[name, make(box)]`. */
export const STORAGES = [
  ["loose", (box) => sampleRepo(box)],
  ["packed", (box) => sampleRepo(box, "git gc -q")],
  ["SHA-256", (box) => sampleRepo(box, "git repack -qd", "--object-format=sha256")],
];

/** Defines `tick`, which moves the clock on, and `save`, which commits everything. */
const CLOCK = `
  tick() {
    n=$((n + 1))
    export GIT_AUTHOR_DATE="$((1600000000 + n * 90000)) +0530"
    export GIT_COMMITTER_DATE="$((1600000500 + n * 90000)) -0800"
  }
  save() { tick; git add -A; git commit -q --cleanup=verbatim --allow-empty-message "$@"; }`;

/** Branches, merges, a rename, tags of every kind, a note, a stash and an upstream. */
export function sampleRepo(box, then = "", flags = "") {
  const keepingReflogs = "git -c gc.reflogExpire=never -c gc.reflogExpireUnreachable=never gc";
  return box.cachedRepo(
    String.raw`${CLOCK}; n=0
    mkdir -p src/deep docs
    seq 30 > src/a.txt; echo b > src/deep/b.txt; echo doc > docs/guide.md; echo x > 'naïve ${QUOTE}q${QUOTE}.txt'
    printf '\0\1' > image.bin; ln -s src/a.txt link
    save -m $'First commit\n'; git tag -a v1.0 -m 'Release one'
    echo 31 >> src/a.txt
    save -m $'\nFix (a+b) bug  \nover two lines\n\n\nBody\twith 日本\ttabs\n\nFixes: #12\nAcked-by: A\n B\n\n' \
      --author 'Old Name <OLD@example.com>'
    git tag light; git switch -qc topic
    sed -i 2s/.*/topic/ src/a.txt; echo t > topic.txt; save -m 'Topic: work... on [it]!'
    echo more >> docs/guide.md; save -m 'Topic docs' --author 'Zoë Ünï <zoe@example.com>'
    git switch -q main
    sed -i 2s/.*/main/ src/a.txt; save -m 'Main work'; git tag -a v1.1 -m 'Release two'
    git merge -q topic >/dev/null || sed -i '/^[<=>]/d' src/a.txt
    save -m "Merge branch 'topic'"
    git mv src/a.txt src/renamed.txt; save -m 'Rename a'
    git switch -qc side HEAD~1; echo s > side.txt; save -m ''
    git switch -q main; tick; git merge -q side -m 'Clean merge'
    echo 'Proper Name <proper@example.com> <old@example.com>' > .mailmap; echo 32 >> src/renamed.txt
    save -m 'Add a mailmap'
    git notes add -m $'A note\n\nin two parts' HEAD~2
    git -c advice.nestedTag=false tag -a nested -m 'Of a tag' v1.0
    git tag -a of-tree -m 'Of a tree' HEAD:src; git tag of-blob HEAD:topic.txt
    git remote add origin ../nowhere; git update-ref refs/remotes/origin/main HEAD~2
    git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/main; git branch -qu origin/main
    echo stashed >> topic.txt; tick; git stash -q`,
    { flags, then: `${CLOCK}; n=10; tick\n${then.replace("git gc", keepingReflogs)}` },
  );
}

/**
 * A tangle of `count` commits, with octopus merges, several roots, equal dates and, with `skew`,
 * wrong ones. Commit n has the tag `c<n>` if `tagEvery` divides n; each line has a branch `b<k>`.
 */
export async function tangledRepo(box, { seed, count = 70, skew = false, tagEvery = 1 }) {
  let state = seed;
  const random = (limit) => (state = state * 48271 % 2147483647) % limit;
  const tips = [];
  let stream = "";
  for (let n = 1; n <= count; n++) {
    const line = random(Math.min(tips.length + 1, 7));
    const first = tips[line] ?? (n > 1 && random(5) ? 1 + random(n - 1) : undefined);
    const others = Array.from({ length: first ? [0, 0, 0, 0, 1, 1, 1, 2, 4][random(9)] : 0 })
      .map(() => random(3) ? tips[random(tips.length)] : 1 + random(n - 1));
    const parents = [...new Set([first, ...others])].filter(Boolean);
    const time = 1600000000 + (n >> 1) * 100 - (skew && random(6) === 0 ? random(900) : 0);
    stream += `commit refs/heads/b${line}\nmark :${n}\n` +
      `committer P${random(3)} <p@example.com> ${time} +0000\ndata <<.\nCommit ${n}\n\nBody\n.\n` +
      parents.map((parent, i) => `${i ? "merge" : "from"} :${parent}\n`).join("") +
      `M 644 inline ${["f", "g", "d/h", "d/i"][random(4)]}\ndata 2\n${random(3)}\n\n`;
    if (n % tagEvery === 0) stream += `reset refs/tags/c${n}\nfrom :${n}\n\n`;
    tips[line] = n;
  }
  const repo = await box.repo("git symbolic-ref HEAD refs/heads/b0", { name: `tangle-${seed}` });
  await repo.exec(["git", "-c", "fastimport.unpackLimit=1", "fast-import", "--quiet"], {
    input: stream,
  });
  await repo.git("rev-parse", "--verify", "b0");
  return repo;
}
