import { assertEquals, assertStringIncludes } from "@std/assert";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

/** `f` has a new mode and three hunks, of which the first can be split and the last is staged. */
const CHANGES = String.raw`
  seq 40 > f; echo x > gone; printf 'a\r\nb' > unended; git add .; git commit -qm first
  sed -i s/^35$/staged/ f; git add f; sed -i 's/^2$/two\nmore/; /^5$/d; s/^20$/twenty/' f
  chmod +x f; rm gone; printf 'a\r\nc' > unended`;

/** Git and gitsnap get the same answers, and must ask the same and end up the same. */
async function samePicks(repo, command, answers) {
  const args = command.split(" ");
  const input = answers.replaceAll(" ", "\n") + "\n";
  const twin = await repo.copy(crypto.randomUUID());
  await twin.tryGit("update-index", "-q", "--refresh");
  const git = await twin.exec(["git", ...args], { input });
  const ours = await repo.spawnGitsnap(args, { input });
  // Which keys are offered depends on git's version.
  const prompts = ({ code, stdout }) => [code, stdout.match(/^\(\d\/\d\) [\w ]+/gm)];
  assertEquals(prompts(ours), prompts(git), `${command}\n${ours.stderr}`);
  assertEquals(await repo.state(), await twin.state(), command);
}

unixTest("-p picks the hunks that git picks", async (t) => {
  using box = new Sandbox();
  const cases = [
    ["add -p", "y s n y n y y y", "echo new > new; git add -N new"],
    ["commit -p -m part f", "n n y"],
    ["commit -p --no-edit f", "n n y"],
    ["restore -p -SW f gone", "y y y y y y", "git add f; sed -i s/twenty/again/ f; git rm -q gone"],
    ["reset -p", "n s y n a y d", "git add -A"],
    ["checkout -p HEAD -- f", "y n y y y"],
    ["restore -p --source HEAD^{tree}", "n s y n n y y q"],
    ["stash -p -m part", "y s n y n y y n"],
    [
      "stash -p",
      "d y y y",
      "echo new > new; git add new; git checkout unended; git rm --cached unended",
    ],
  ];
  for (const [i, [command, answers, then]] of cases.entries()) {
    const repo = await box.cachedRepo(CHANGES, { name: `repo${i}`, then });
    await t.step(command, () => samePicks(repo, command, answers));
  }
});

Deno.test("-p takes an edited hunk if it fits, and shows hunks through the diff filter", async () => {
  using box = new Sandbox();
  const repo = await box.cachedRepo(CHANGES);
  // The first edit spoils the context; the second mends it, and is saved with CRLF.
  box.write({
    editor: String
      .raw`if grep -q BAD "$1"; then sed -i 's/BAD/3/; s/^-5/ 5/; /^+more/d; s/$/\r/' "$1"
      else sed -i 's/^ 3/ BAD/' "$1"; fi`,
  });
  const settings = ["-c", "color.ui=always", "-c", "interactive.diffFilter=sed s/twenty/XX/"];
  const { stdout } = await repo.withEnv({ GIT_EDITOR: "sh ../editor" })
    .spawnGitsnap([...settings, "add", "-p"], { input: "/twenty\nK\ng1\nj\ne\ny\nq\n" });
  assertStringIncludes(stdout, "Your edited hunk does not apply");
  assertStringIncludes(stdout, "XX");
  assertEquals(
    await repo.git("show", ":f"),
    await repo.sh("seq 40 | sed 's/^2$/two/; s/35/staged/'"),
  );
});

Deno.test("add -p stores the content of an LFS file whose pointer it stages", async () => {
  using box = new Sandbox();
  const repo = await box.repo(
    "echo 'big filter=lfs' > .gitattributes; echo data > big; git add -N big",
  );
  await repo.spawnGitsnap(["add", "-p"], { input: "y\n" });
  await repo.write({ big: null }).gitsnap("restore", "big");
  assertStringIncludes(await repo.git("show", ":big"), "oid sha256:");
  assertEquals(repo.read("big"), "data\n");
});
