/** Settings and rules that came after git 2.39. The expected values are git 2.55's. */
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertRefused } from "./support/checkout.ts";
import { Sandbox } from "./support/sandbox.ts";

const words = (text) => text.split(" ");

Deno.test("an optional path counts if its file exists, and otherwise as not given", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`mkdir d hooks; echo 1 > a; git add a; git commit -qm one
    touch d/secret d/other; echo secret > ../home/rules; echo other > rules; echo ../a > d/list
    echo 'exit 1' > hooks/pre-commit; chmod +x hooks/*; echo '* ident' > attributes`);
  const below = repo.dir("d");
  for (
    const [values, untracked] of [
      [[":(optional)~/rules"], "other"],
      [[":(optional)rules"], "secret"],
      [[":(optional)absent"], "other secret"],
      [["~/rules", ":(optional)absent"], "other"],
    ]
  ) {
    const settings = values.flatMap((value) => ["-c", `core.excludesFile=${value}`]);
    const listed = await below.snap(...settings, "status", "-s", "-uall", ".");
    assertEquals(listed.match(/other|secret/g), words(untracked), `${values}`);
  }
  const commit = "commit --allow-empty -m two";
  for (
    const [command, code, output] of [
      ["-c a.b=:(optional)rules config --path a.b", 0, "rules\n"],
      ["-c a.b=:(optional)absent config --path a.b", 1, ""],
      ["-c a.b=:(optional)absent config --path --default z a.b", 0, "z\n"],
      ["-c a.b=:(optional)absent config a.b", 0, ":(optional)absent\n"],
      [`-c core.hooksPath=:(optional)hooks ${commit}`, 1],
      [`-c core.hooksPath=:(optional)absent ${commit} -F :(optional)absent`, 0],
      ["-c diff.orderFile=:(optional)absent diff", 0],
      ["-c fsck.skipList=:(optional)absent fsck", 0],
      ["tag -F :(optional)list annotated", 0],
      ["log -1 --format=%s annotated", 0, "two\n"],
      ["rm --cached --pathspec-from-file=:(optional)list", 0, "rm 'a'\n"],
      ["add --pathspec-from-file=:(optional)absent other", 0],
    ]
  ) {
    const { stdout, stderr, ...ours } = await below.trySnap(...words(command));
    assertEquals([ours.code, stdout], [code, output ?? stdout], `${command}\n${stderr}`);
  }
  assertStringIncludes(await repo.git("cat-file", "tag", "annotated"), "\n\n../a\n");
  await assertRefused(repo, "-c core.attributesFile=:(optional)attributes add a", "unsupported");
});
