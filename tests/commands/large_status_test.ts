/** From 12,000 files on, workers compare stat data, and only what differs comes back from them. */
import { assertStringIncludes } from "@std/assert";
import { unixTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

unixTest("status finds each kind of change among 13,000 files", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    for d in $(seq 100); do mkdir d$d; for f in $(seq 130); do echo text > d$d/é$f; done; done
    ln -s nowhere d50/link; : > d51/empty
    find d* -exec touch -h -d '1 hour ago' {} +
    git add .; git commit -qm Files
    echo edit > d1/é1; echo longer > d99/é99; echo new > d51/empty; rm d33/é64
    chmod +x d77/é7; touch d8/é8; ln -sf elsewhere d50/link
    mv d60 moved; ln -s moved d60; rm d70/é1; mkdir d70/é1; touch d70/é1/new d20/new; git add -N d20`);
  // Neither program may refresh the index for the other.
  const reading = repo.withEnv({ GIT_OPTIONAL_LOCKS: "0" });
  assertStringIncludes(await reading.same("status", "--porcelain"), ' M "d77/');
  await reading.same("-c", "core.fileMode=false", "status", "--porcelain", ":!d3*");
});
