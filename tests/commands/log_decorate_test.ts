import { assertEquals } from "@std/assert";
import { Sandbox } from "../support/sandbox.ts";

// The expected text is git 2.55's: the placeholder is newer than the oldest git that tests run with.
Deno.test("%(decorate) takes its marks from its options", async () => {
  using box = new Sandbox();
  const repo = await box.repo("git commit -qm one --allow-empty; git tag t; git branch z");
  const cases = [
    ["%(decorate)", " (HEAD -> main, tag: t, z)"],
    ["%(decorate:prefix=%x20[,suffix=],separator=%x2C,pointer==,tag=)", " [HEAD=main,t,z]"],
    ["%(decorate:prefix,suffix=%%%n,tag=a,tag=b)", "HEAD -> main, bt, z%\n"],
    ["%(decorate:x=1)", "%(decorate:x=1)"],
    ["%(decoratex)", "%(decoratex)"],
  ];
  const column = (at) => cases.map((row) => row[at]).join("|");
  assertEquals(await repo.gitsnap("log", `--format=${column(0)}`), `${column(1)}\n`);
});
