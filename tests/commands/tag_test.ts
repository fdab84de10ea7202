import { sameRecords } from "../support/same_records.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = "git commit -q --allow-empty -m one; git commit -q --allow-empty -m two -m body";

Deno.test("tag creates and deletes as git does", async () => {
  using box = new Sandbox();
  const repo = (await box.repo(`${HISTORY}; git config core.logAllRefUpdates always`))
    .write({ note: "From a file  \r\n\r\n# comment\r\nend" })
    .withEnv({ GIT_EDITOR: "sed -i '1s/^/Edited /'" });
  for (
    const line of [
      "light",
      "light #exit=128",
      "-f light HEAD^",
      "-m One -m Two annotated",
      "-F note file HEAD^{tree}",
      "-F note --cleanup=verbatim exact",
      "-m Nested nested annotated",
      "-a written",
      "-fa annotated",
      "-e -m text edited",
      "a..b #exit=128",
      "x nothing #exit=128",
      "-a #exit=129",
      "-d light absent nested #exit=1",
    ]
  ) await sameRecords(repo, "tag", ...line.split(" "));
  await sameRecords(repo.withEnv({ GIT_EDITOR: "true" }), "tag", "-a", "blank", "#exit=128");
  await repo.fsck();
});

Deno.test("tag lists as git does", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`${HISTORY}
    for name in v1.10 v1.9 v1.9-rc1 v1.09 v1.0 v1.00 v10; do git tag $name HEAD^; done
    GIT_COMMITTER_DATE='1600000000 +0000' git tag -m First -m Second a-name-longer-than-the-column
    git tag tree HEAD^{tree}; git pack-refs --all; git tag -m '' v2`);
  for (
    const line of [
      "-l",
      "-l v1.* tree",
      "-n",
      "-n3",
      "--sort=version:refname",
      "--sort=-creatordate",
      "--sort=-refname --sort=taggerdate",
      "--points-at HEAD",
      "--contains",
      "--contains HEAD^",
      "--no-contains HEAD",
      "--merged HEAD^",
    ]
  ) await repo.same("tag", ...line.split(" "));
  await repo.same("-c", "tag.sort=-v:refname", "tag");
});
