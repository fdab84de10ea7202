/** The scan searches the index's bytes for each name that a directory lists. */
import { assertStringIncludes } from "@std/assert";
import { linuxTest } from "../support/platform.ts";
import { Sandbox } from "../support/sandbox.ts";

linuxTest("tracked names are told from their neighbours in the index's order", async () => {
  using box = new Sandbox();
  const repo = await box.repo(`
    for d in . plain é 😀/Ａ; do
      mkdir -p $d/a $d/é1 $d/b.d
      (cd $d; touch a/x a- a.c a0 ab é1/x é1.c é2 Ａ1 😀1 b.d/x "$(printf 'latin\\351')")
    done
    find . -name .git -prune -o -exec touch -d '1 hour ago' {} +
    git add .; git commit -qm Files
    for d in . plain é 😀/Ａ; do
      (cd $d; mkdir b a1 é1x; touch a/y a.cc a. b/x a1/x é1/y é1x/x é3 Ａ2 😀2; rm ab; mkdir ab; touch ab/x)
    done
    git add -N plain/a.cc`);
  assertStringIncludes(await repo.same("status", "--porcelain"), "?? plain/b/\n");
  await repo.same("status", "--porcelain", "-uall");
  await repo.same("-c", "core.ignoreCase=true", "status", "--porcelain");
});
