import { assertEquals, assertStringIncludes } from "@std/assert";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

Deno.test("built-in diff drivers give git's hunk headings", async () => {
  using box = new Sandbox();
  const repo = await box.repo();
  const samples = Deno.readTextFileSync(new URL("heading_samples.txt", import.meta.url));
  const languages = samples.split(/^=== /m).slice(1).map((text) => text.trimEnd().split("\n"));
  const write = (end) => {
    for (const [name, ...lines] of languages) {
      repo.write({ [name]: lines.map((line, i) => `${line}\n ${i}${end}\n`).join("") });
    }
  };
  repo.write({ ".gitattributes": languages.map(([name]) => `${name} diff=${name}\n`).join("") });
  write("");
  await repo.git("add", ".");
  write(" 1");
  assertStringIncludes(await repo.same("diff", "-U0"), "@@ public int Size\n");
});

const CHANGES = String.raw`
  echo '*.x diff=x text eol=crlf' > .gitattributes; seq 20 > old.x; mkdir dir
  printf 'a\0b\n' > binary.x; echo a | tee dir/same.x gone.x plain type.x; ln -s a link.x
  git add .; git commit -qm one
  git mv old.x new.x; seq 21 | sed 's/$/\r/' > new.x; git add new.x; printf 'a\0c\n' > binary.x
  printf 'A\r\n' > dir/same.x; echo b > plain; rm gone.x; ln -sf b link.x; ln -sf b type.x
`;

unixTest("textconv changes patches, and not their counts", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${CHANGES}
    git config diff.x.textconv "tr 'a-z\\\\0\\\\r' 'A-Z0R' <"
  `);
  assertStringIncludes(await repo.same("diff", "--stat", "-p"), "+A0C\n");
  await repo.same("diff", "--no-textconv");
  const failed = await repo.tryGitsnap("-c", "diff.x.textconv=false", "diff");
  assertEquals(failed.code, 128);
  assertStringIncludes(failed.stderr, "failed on 'binary.x'");
  await repo.git("commit", "-qam", "two");
  await repo.same("log", "-p");
  await repo.same("show", "HEAD:binary.x");
  await repo.same("show", "--textconv", "HEAD:binary.x", "HEAD:plain");
});

unixTest("an external diff gets git's arguments", async () => {
  using box = new Sandbox();
  box.write({
    tool: `echo "$GIT_DIFF_PATH_COUNTER/$GIT_DIFF_PATH_TOTAL $1 $3 $4 $6 $7 $8 $9"; cat "$2" "$5"`,
  });
  const repo = await box.repo(`${CHANGES} git config diff.external 'sh ../tool'`);
  assertStringIncludes(await repo.dir("dir").same("diff", "--stat", "-p"), "1/6 binary.x");
  await repo.same("diff", "--cached", "--exit-code", "#exit=1");
  await repo.same("diff", "--no-ext-diff");
  await repo.same("show");
  await repo.same("show", "--ext-diff");
  await repo.withEnv({ GIT_EXTERNAL_DIFF: "echo env #" })
    .same("-c", "diff.x.command=echo driver #", "diff");
  await repo.same("-c", "diff.external=false", "diff", "#exit=128");
  for (const [program, code] of [["true", 0], ["false", 1], ["exit 2 #", 128]]) {
    const config = ["-c", `diff.external=${program}`, "-c", "diff.trustExitCode"];
    for (const flag of ["--quiet", "--exit-code"]) {
      assertEquals((await repo.tryGitsnap(...config, "diff", flag)).code, code, program + flag);
    }
  }
});

Deno.test("merge drivers merge, conflict and fail as in git", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf '*.j merge=join conflict-marker-size=9\nlock merge=ours\ntext merge\n' > .gitattributes
    git config merge.ours.driver true; git config merge.default no
    git config merge.join.driver 'echo %L %P | cat - %O "%B" >> %A'
    git config merge.no.driver 'cp %B %A; false'; git config merge.inner.driver 'echo inner > %A'
    put() { printf "$1\0\n" | tee "it's.j" lock other; git add .; git commit -qm $1; }
    put base; git switch -qc side; put side; git switch -q -; put main; git tag main1
  `);
  const before = await repo.state();
  const crashed = await repo.tryGitsnap("-c", "merge.no.driver=exit 139", "merge", "side");
  assertStringIncludes(crashed.stderr, "the merge driver 'no' failed on 'other'");
  assertEquals([crashed.code, await repo.state()], [128, before]);
  await repo.sameEffect("merge", "side", "#exit=1");
  await repo.sh(`
    git commit -qam one; git switch -q side; git merge main1 || git commit -qam two
    git switch -q -; git config merge.join.recursive inner; git config merge.no.driver true
  `);
  await repo.sameEffect("merge", "side", "-m", "three");
  assertStringIncludes(repo.read("it's.j"), "inner");
});

Deno.test("merge.renormalize merges across a change of attributes", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf '1\r\n2\r\n3\r\n' | tee a gone; echo gone >> gone; git add .; git commit -qm base
    git switch -qc normal; echo '* text=auto' > .gitattributes
    git add --renormalize .; git add .; git commit -qm normal
    git switch -qc old HEAD~; printf '4\r\n' >> a; git rm -q gone; git commit -qam old
    git config merge.renormalize true
  `);
  const other = await repo.copy("other");
  await repo.gitsnap("merge", "normal");
  await other.git("switch", "normal");
  await other.sameEffect("merge", "old", "-m", "merge");
  assertEquals(await repo.git("show", ":a"), "1\n2\n3\n4\n");
  assertEquals(await repo.git("ls-files", "-s"), await other.git("ls-files", "-s"));
});

Deno.test("-X renormalize overrides the setting, and outlasts a stop", async () => {
  using box = new Sandbox();
  const repo = await box.repo(String.raw`
    printf '1\r\n2\r\n3\r\n' > a; git add .; git commit -qm base
    git switch -qc old; echo old > clash; git add .; git commit -qm clash
    printf '4\r\n' >> a; git commit -qam old
    git switch -q main; echo '* text=auto' > .gitattributes; echo main > clash
    git add --renormalize .; git add .; git commit -qm normal
  `);
  const cases = [
    ["merge -Xrenormalize -Xours old"],
    ["-c branch.main.mergeOptions=-Xrenormalize merge -Xours old"],
    ["-c branch.main.remote=. -c branch.main.merge=refs/heads/old pull --no-rebase -Xours -Xrenormalize"],
    ["cherry-pick -Xrenormalize main..old", "cherry-pick --skip"],
    ["rebase -Xrenormalize main old", "rebase --skip"],
  ];
  for (const [at, lines] of cases.entries()) {
    const copy = await repo.copy(`copy${at}`);
    for (const line of lines) await copy.tryGitsnap(...line.split(" "));
    assertEquals(await copy.git("show", "HEAD:a"), "1\n2\n3\n4\n", lines[0]);
  }
  await repo.git("config", "merge.renormalize", "true");
  await repo.sameEffect("cherry-pick", "-Xno-renormalize", "old", "#exit=1");
});
